# libhexr-formats, shared and static, from one set of objects.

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
set(HEXR_HAVE_LIBPNG ON CACHE INTERNAL "")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(hexr_formats_objects OBJECT ${sources})
hexr_strict_warnings(hexr_formats_objects)
target_include_directories(hexr_formats_objects PRIVATE .. ../include)
target_include_directories(hexr_formats_objects SYSTEM PRIVATE ${STB_INCLUDE_DIR})
target_link_libraries(hexr_formats_objects PRIVATE PNG::PNG ZLIB::ZLIB ${hexr_math_library})
hexr_optional_library(hexr_formats_objects LCMS lcms2.h lcms2 liblcms2-dev)

# libhexr does not export base/ and deflate/, so the shared library takes a hidden copy of
# them from the archive. libhexr comes first, and so supplies all the public functions.
hexr_add_libraries(hexr_formats formats hexr-formats)
target_link_libraries(hexr_formats PUBLIC hexr PRIVATE hexr_static)
hexr_hide_archives(hexr_formats)
target_link_libraries(hexr_formats_static PUBLIC hexr_static)

# stb_image's JPEG arithmetic overflows on damaged files.
file(GLOB_RECURSE stb_source stb.c)
hexr_foreign_source(${stb_source})
