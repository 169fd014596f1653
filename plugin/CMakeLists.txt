# The plugins whose hosts are found.

find_package(PkgConfig QUIET)
if(NOT UNIX OR NOT PkgConfig_FOUND)
    return()
endif()

add_custom_target(install-plugins)

# A module that holds its own copy of libhexr, so that it loads inside a thumbnailer's sandbox.
# It is installed where FOLDER lies below HOST_PREFIX, but below the install prefix; that
# relative path is left in `destination`. The target install-plugins uses HOST_PREFIX itself.
function(hexr_add_plugin target)
    cmake_parse_arguments(PARSE_ARGV 1 plugin "" "COMPONENT;HOST;HOST_PREFIX;FOLDER" SOURCES)
    add_library(${target} MODULE ${plugin_SOURCES} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/common/viewer.c)
    hexr_strict_warnings(${target})
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
    target_link_libraries(${target} PRIVATE hexr_static ${plugin_HOST})
    hexr_hide_archives(${target})

    file(RELATIVE_PATH destination ${plugin_HOST_PREFIX} ${plugin_FOLDER})
    if(destination MATCHES "^\\.\\.")
        string(REGEX REPLACE "^/" "" destination ${plugin_FOLDER})
    endif()
    install(TARGETS ${target} LIBRARY DESTINATION ${destination} COMPONENT ${plugin_COMPONENT})
    set(destination ${destination} PARENT_SCOPE)

    add_custom_target(install-${plugin_COMPONENT}
        COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --config $<CONFIG>
                --component ${plugin_COMPONENT} --prefix ${plugin_HOST_PREFIX}
        DEPENDS ${target} USES_TERMINAL VERBATIM)
    add_dependencies(install-plugins install-${plugin_COMPONENT})
endfunction()

pkg_check_modules(GDK_PIXBUF QUIET IMPORTED_TARGET GLOBAL gdk-pixbuf-2.0>=2.36)
if(GDK_PIXBUF_FOUND)
    add_subdirectory(gdk-pixbuf)
else()
    message(STATUS "No GdkPixbuf plugin: gdk-pixbuf-2.0 was not found")
endif()

pkg_check_modules(IMLIB2 QUIET IMPORTED_TARGET GLOBAL imlib2>=1.10)
find_path(IMLIB2_LOADER_INCLUDE_DIR Imlib2_Loader.h HINTS ${IMLIB2_INCLUDEDIR})
if(IMLIB2_FOUND AND IMLIB2_LOADER_INCLUDE_DIR)
    add_subdirectory(imlib2)
else()
    message(STATUS "No Imlib2 plugin: it needs Imlib2 1.10 or later, with Imlib2_Loader.h")
endif()

include(CheckLanguage)
check_language(CXX)
pkg_check_modules(OCIO QUIET IMPORTED_TARGET OpenColorIO>=2.1)
if(OCIO_FOUND AND CMAKE_CXX_COMPILER AND TARGET hexr_formats)
    enable_language(CXX)
    add_subdirectory(ocio)
else()
    message(STATUS "No OpenColorIO module: it needs OpenColorIO 2.1 or later, and C++17")
endif()
