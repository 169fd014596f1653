# How libhexr and libhexr-formats are put together from their objects and optional libraries.

include(${CMAKE_CURRENT_LIST_DIR}/HexrFindLibrary.cmake)

# The public headers of libhexr-formats. All the others are libhexr's.
set(hexr_formats_headers formats.h png.h)

# hexr_optional_library(<objects> <NAME> <header> <library> <Debian package>)
#
# Adds the option HEXR_USE_<NAME>. HEXR_HAVE_<NAME> in CMake, and HX_HAVE_<NAME> in the objects,
# say whether the library is used. The packages and their files for find_package and pkg-config
# learn of it from here.
function(hexr_optional_library objects name header library package)
    option(HEXR_USE_${name} "Use lib${library} if it is found" ON)
    set(used OFF)
    if(HEXR_USE_${name})
        find_path(${name}_INCLUDE_DIR ${header})
        if(${name}_INCLUDE_DIR)
            hexr_find_library(${name} ${library} GLOBAL)
        endif()
    endif()
    if(HEXR_USE_${name} AND ${name}_INCLUDE_DIR AND ${name}_LIBRARY)
        set(used ON)
        target_include_directories(${objects} SYSTEM PRIVATE ${${name}_INCLUDE_DIR})
        target_link_libraries(${objects} PRIVATE hexr::with_${name})
        set_property(TARGET ${objects} APPEND PROPERTY HEXR_OPTIONAL ${name}=${library})
        set_property(GLOBAL APPEND PROPERTY HEXR_DEBIAN_PACKAGES ${package})
    elseif(HEXR_USE_${name})
        message(STATUS "hexr does without lib${library}, which was not found")
    endif()
    set(HEXR_HAVE_${name} ${used} CACHE INTERNAL "")
    target_compile_definitions(${objects} PRIVATE HX_HAVE_${name}=$<BOOL:${used}>)
endfunction()

# Has a DLL export exactly the functions of these public headers. With a list in place of
# dllexport, the static library can be made of the same objects and exports nothing.
function(hexr_export_from_dll library)
    set(definition "EXPORTS\n")
    foreach(header IN LISTS ARGN)
        set(header ${PROJECT_SOURCE_DIR}/lib/include/hexr/${header})
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
        file(READ ${header} text)
        string(REGEX MATCHALL "\nHEXR_API[^(]*" names "${text}")
        list(TRANSFORM names REPLACE "^.*[ *\n](hexr_[a-z0-9_]+)$" "    \\1\n")
        string(APPEND definition ${names})
    endforeach()
    file(CONFIGURE OUTPUT ${library}.def CONTENT "${definition}")
    target_sources(${library} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${library}.def)
    target_compile_definitions(${library} INTERFACE HEXR_DLL)
endfunction()

# Makes <library> and <library>_static of <library>_objects, as hexr::<alias> and its twin.
function(hexr_add_libraries library alias file_name)
    get_target_property(dependencies ${library}_objects LINK_LIBRARIES)
    add_library(${library} SHARED $<TARGET_OBJECTS:${library}_objects>)
    add_library(${library}_static STATIC $<TARGET_OBJECTS:${library}_objects>)
    foreach(suffix "" _static)
        target_link_libraries(${library}${suffix} PRIVATE ${dependencies})
        set_target_properties(${library}${suffix} PROPERTIES
                              OUTPUT_NAME ${file_name} EXPORT_NAME ${alias}${suffix})
        add_library(hexr::${alias}${suffix} ALIAS ${library}${suffix})
    endforeach()
    set_target_properties(${library} PROPERTIES
                          VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    if(MSVC OR EMSCRIPTEN)
        # The DLL's import library has the plain name, as has Emscripten's "shared" library.
        set_target_properties(${library}_static PROPERTIES OUTPUT_NAME ${file_name}-static)
    endif()
    if(WIN32)
        file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/lib/include/hexr
             ${PROJECT_SOURCE_DIR}/lib/include/hexr/*.h)
        list(REMOVE_ITEM headers ${hexr_formats_headers})
        if(library STREQUAL hexr_formats)
            set(headers ${hexr_formats_headers})
        endif()
        hexr_export_from_dll(${library} ${headers})
    endif()
endfunction()
