# Tests of libhexr-formats, one program for each file.

if(NOT HEXR_BUILD_FORMATS)
    return()
endif()

find_package(PNG REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(hexr_formats_support STATIC ${support})
target_link_libraries(hexr_formats_support PUBLIC hexr_formats_static hexr_test_support PNG::PNG)
target_include_directories(hexr_formats_support SYSTEM PUBLIC ${STB_INCLUDE_DIR})
target_compile_definitions(hexr_formats_support PUBLIC HAVE_LCMS=$<BOOL:${HEXR_HAVE_LCMS}>)

file(GLOB sources CONFIGURE_DEPENDS *.c)
if(NOT HEXR_CORPUS)
    list(FILTER sources EXCLUDE REGEX "/cases\\.c$")
endif()
foreach(source ${sources})
    hexr_add_test(${source} hexr_formats_support)
endforeach()
