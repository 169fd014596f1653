# Tests of libhexr-formats, one program for each file.

if(NOT HEXR_BUILD_FORMATS)
    return()
endif()

find_package(PNG)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(hexr_formats_support STATIC ${support})
target_link_libraries(hexr_formats_support PUBLIC hexr_formats_static hexr_test_support
                      $<TARGET_NAME_IF_EXISTS:PNG::PNG>)
target_include_directories(hexr_formats_support SYSTEM PUBLIC ${STB_INCLUDE_DIR})
target_compile_definitions(hexr_formats_support PUBLIC HAVE_LCMS=$<BOOL:${HEXR_HAVE_LCMS}>
                                                       HAVE_TIFF=$<BOOL:${HEXR_HAVE_TIFF}>
                                                       HAVE_ZSTD=$<BOOL:${HEXR_HAVE_ZSTD}>)

file(GLOB sources CONFIGURE_DEPENDS *.c)
if(NOT HEXR_CORPUS)
    list(FILTER sources EXCLUDE REGEX "/cases\\.c$")
endif()
if(NOT PNG_FOUND)
    list(FILTER sources EXCLUDE REGEX "/png_write\\.c$")
    hexr_skip_test(formats_png_write libpng)
endif()
if(NOT HEXR_HAVE_TIFF)
    list(FILTER sources EXCLUDE REGEX "/tiff\\.c$")
    hexr_skip_test(formats_tiff libtiff)
endif()
if(NOT HEXR_HAVE_JPEG)
    list(FILTER sources EXCLUDE REGEX "/jpeg_write\\.c$")
    hexr_skip_test(formats_jpeg_write libjpeg-turbo)
endif()
foreach(source ${sources})
    hexr_add_test(${source} hexr_formats_support)
endforeach()
if(HEXR_HAVE_TIFF)
    target_include_directories(formats_tiff SYSTEM PRIVATE ${TIFF_INCLUDE_DIR})
    target_link_libraries(formats_tiff PRIVATE ${TIFF_LIBRARY})
endif()
