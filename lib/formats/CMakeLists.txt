# libhexr-formats, shared and static, from one set of objects.

option(HEXR_USE_LCMS "Apply ICC profiles with Little CMS if it is found" ON)

find_package(PNG)
find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb)
if(NOT PNG_FOUND OR NOT STB_INCLUDE_DIR)
    if(PROJECT_IS_TOP_LEVEL)
        message(FATAL_ERROR "libhexr-formats and the command need libpng and stb_image.h. "
                            "For libhexr alone, set HEXR_BUILD_FORMATS to OFF.")
    endif()
    message(STATUS "No libhexr-formats: it needs libpng and stb_image.h")
    return()
endif()
set(dependencies PNG::PNG ZLIB::ZLIB)
if(UNIX)
    list(APPEND dependencies m)
endif()

set(HEXR_HAVE_LCMS OFF CACHE INTERNAL "")
if(HEXR_USE_LCMS)
    find_path(LCMS_INCLUDE_DIR lcms2.h)
    find_library(LCMS_LIBRARY lcms2)
    if(LCMS_INCLUDE_DIR AND LCMS_LIBRARY)
        set(HEXR_HAVE_LCMS ON CACHE INTERNAL "")
        list(APPEND dependencies ${LCMS_LIBRARY})
    endif()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(hexr_formats_objects OBJECT ${sources})
hexr_strict_warnings(hexr_formats_objects)
target_include_directories(hexr_formats_objects PRIVATE .. ../include)
target_include_directories(hexr_formats_objects SYSTEM PRIVATE
    ${STB_INCLUDE_DIR} $<$<BOOL:${HEXR_HAVE_LCMS}>:${LCMS_INCLUDE_DIR}>)
target_compile_definitions(hexr_formats_objects PRIVATE HX_HAVE_LCMS=$<BOOL:${HEXR_HAVE_LCMS}>)
target_link_libraries(hexr_formats_objects PRIVATE ${dependencies})

# libhexr does not export base/ and deflate/, so the shared library takes a hidden copy of
# them from the archive. libhexr comes first, and so supplies all the public functions.
add_library(hexr_formats SHARED $<TARGET_OBJECTS:hexr_formats_objects>)
target_link_libraries(hexr_formats PUBLIC hexr PRIVATE hexr_static ${dependencies})
if(NOT APPLE)
    target_link_options(hexr_formats PRIVATE LINKER:--exclude-libs,ALL)
endif()
set_target_properties(hexr_formats PROPERTIES OUTPUT_NAME hexr-formats EXPORT_NAME formats
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
add_library(hexr::formats ALIAS hexr_formats)

add_library(hexr_formats_static STATIC $<TARGET_OBJECTS:hexr_formats_objects>)
target_link_libraries(hexr_formats_static PUBLIC hexr_static PRIVATE ${dependencies})
set_target_properties(hexr_formats_static PROPERTIES OUTPUT_NAME hexr-formats
                      EXPORT_NAME formats_static)
add_library(hexr::formats_static ALIAS hexr_formats_static)

# stb_image's JPEG arithmetic overflows on damaged files, which must wrap and not be undefined.
set_source_files_properties(decode/stb.c PROPERTIES
    COMPILE_OPTIONS "-fwrapv;-fno-sanitize=shift;-Wno-unused-function")
