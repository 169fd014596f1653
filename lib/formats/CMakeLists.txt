# libhexr-formats, shared and static, from one set of objects.

find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb)
if(NOT STB_INCLUDE_DIR)
    if(PROJECT_IS_TOP_LEVEL)
        message(FATAL_ERROR "libhexr-formats and the command need stb_image.h. "
                            "For libhexr alone, set HEXR_BUILD_FORMATS to OFF.")
    endif()
    message(STATUS "No libhexr-formats: it needs stb_image.h")
    return()
endif()

find_package(ZLIB REQUIRED)

option(HEXR_USE_LIBPNG "Use libpng if it is found" ON)
set(HEXR_HAVE_LIBPNG OFF CACHE INTERNAL "")
if(HEXR_USE_LIBPNG)
    find_package(PNG)
    set(HEXR_HAVE_LIBPNG ${PNG_FOUND} CACHE INTERNAL "")
endif()

# load_on_demand(<NAME> <header> <library> <text that the header must hold>)
#
# As hexr_optional_library(), for a library that is not linked with, but loaded when it is needed.
# <NAME>_FILE in the cache is what the system's loader is then asked for. On Windows, where only
# the import library is found, it must be given.
function(load_on_demand name header library needed)
    option(HEXR_USE_${name} "Use lib${library} if it is found" ON)
    find_path(${name}_INCLUDE_DIR ${header})
    find_library(${name}_LIBRARY ${library})
    set(found "")
    if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
        file(STRINGS ${${name}_INCLUDE_DIR}/${header} found REGEX ${needed})
        get_filename_component(file ${${name}_LIBRARY} REALPATH)
        if(file MATCHES "(.*\\.dylib)$" OR file MATCHES "([^/]*\\.so(\\.[0-9]+)?)[.0-9]*$")
            set(${name}_FILE ${CMAKE_MATCH_1} CACHE STRING "The file that lib${library} is loaded from")
        endif()
    endif()
    set(used OFF)
    if(HEXR_USE_${name} AND found AND ${name}_FILE)
        set(used ON)
        target_include_directories(hexr_formats_objects SYSTEM PRIVATE ${${name}_INCLUDE_DIR})
    elseif(HEXR_USE_${name})
        message(STATUS "hexr does without lib${library}: no shared one that is new enough was found")
    endif()
    set(HEXR_HAVE_${name} ${used} CACHE INTERNAL "")
    target_compile_definitions(hexr_formats_objects PRIVATE
        HX_HAVE_${name}=$<BOOL:${used}> HX_${name}_FILE="${${name}_FILE}")
endfunction()

add_library(hexr_formats_objects OBJECT)
hexr_strict_warnings(hexr_formats_objects)
target_include_directories(hexr_formats_objects PRIVATE .. ../include)
target_include_directories(hexr_formats_objects SYSTEM PRIVATE ${STB_INCLUDE_DIR})
target_link_libraries(hexr_formats_objects PRIVATE ZLIB::ZLIB ${CMAKE_DL_LIBS}
                      ${hexr_math_library})
hexr_optional_library(hexr_formats_objects LCMS lcms2.h lcms2 liblcms2-dev)
hexr_optional_library(hexr_formats_objects ZSTD zstd.h zstd libzstd-dev)
load_on_demand(TIFF tiffio.h tiff TIFFClientOpenExt) # from 4.5 on
load_on_demand(JPEG jpeglib.h jpeg jpeg_CreateCompress)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
if(NOT HEXR_HAVE_TIFF)
    list(FILTER sources EXCLUDE REGEX "/tiff/(handle|read|tags|unpack)\\.c$")
endif()
if(HEXR_HAVE_LIBPNG)
    list(FILTER sources EXCLUDE REGEX "_without_libpng\\.c$")
    target_link_libraries(hexr_formats_objects PRIVATE PNG::PNG)
else()
    list(FILTER sources EXCLUDE REGEX "/png/(read|write_chunks)\\.c$")
endif()
target_compile_definitions(hexr_formats_objects PRIVATE HX_HAVE_LIBPNG=$<BOOL:${HEXR_HAVE_LIBPNG}>)
target_sources(hexr_formats_objects PRIVATE ${sources})

# libhexr does not export base/ and deflate/, so the shared library takes a hidden copy of
# them from the archive. libhexr comes first, and so supplies all the public functions.
hexr_add_libraries(hexr_formats formats hexr-formats)
target_link_libraries(hexr_formats PUBLIC hexr PRIVATE hexr_static)
hexr_hide_archives(hexr_formats)
target_link_libraries(hexr_formats_static PUBLIC hexr_static)

# stb_image's JPEG arithmetic overflows on damaged files.
file(GLOB_RECURSE stb_source stb.c)
hexr_foreign_source(${stb_source})
