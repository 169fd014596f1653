# libhexr, shared and static, from one set of objects.

set(dependencies "")
if(NOT EMSCRIPTEN)
    find_package(Threads REQUIRED)
    set(dependencies Threads::Threads)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     base/*.c half/*.c deflate/*.c codec/*.c exr/*.c color/*.c layers/*.c stream/*.c picture/*.c
     convert/*.c compare/*.c preview/*.c)
add_library(hexr_objects OBJECT ${sources})
hexr_strict_warnings(hexr_objects)
target_include_directories(hexr_objects PRIVATE . include)
target_link_libraries(hexr_objects PRIVATE ${dependencies} ${hexr_math_library})
hexr_optional_library(hexr_objects ZSTD zstd.h zstd libzstd-dev)

hexr_add_libraries(hexr hexr hexr)
foreach(library hexr hexr_static)
    target_include_directories(${library} PUBLIC
        $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

if(HEXR_BUILD_FORMATS)
    add_subdirectory(formats)
endif()
