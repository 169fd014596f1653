# libhexr, shared and static, from one set of objects.

find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
set(dependencies ZLIB::ZLIB Threads::Threads)
if(UNIX)
    list(APPEND dependencies m)
endif()

set(HEXR_HAVE_LIBDEFLATE OFF CACHE INTERNAL "")
if(HEXR_USE_LIBDEFLATE)
    find_path(LIBDEFLATE_INCLUDE_DIR libdeflate.h)
    find_library(LIBDEFLATE_LIBRARY deflate)
    if(LIBDEFLATE_INCLUDE_DIR AND LIBDEFLATE_LIBRARY)
        set(HEXR_HAVE_LIBDEFLATE ON CACHE INTERNAL "")
        list(APPEND dependencies ${LIBDEFLATE_LIBRARY})
    endif()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     base/*.c half/*.c deflate/*.c codec/*.c exr/*.c color/*.c layers/*.c stream/*.c picture/*.c
     convert/*.c compare/*.c preview/*.c)
add_library(hexr_objects OBJECT ${sources})
hexr_strict_warnings(hexr_objects)
target_include_directories(hexr_objects PRIVATE . include)
target_compile_definitions(hexr_objects PRIVATE
    HX_HAVE_LIBDEFLATE=$<BOOL:${HEXR_HAVE_LIBDEFLATE}> $<$<BOOL:${WIN32}>:HEXR_BUILDING_SHARED>)
target_link_libraries(hexr_objects PRIVATE ${dependencies})
if(HEXR_HAVE_LIBDEFLATE)
    target_include_directories(hexr_objects SYSTEM PRIVATE ${LIBDEFLATE_INCLUDE_DIR})
endif()

add_library(hexr SHARED $<TARGET_OBJECTS:hexr_objects>)
add_library(hexr_static STATIC $<TARGET_OBJECTS:hexr_objects>)
foreach(library hexr hexr_static)
    target_link_libraries(${library} PRIVATE ${dependencies})
    target_include_directories(${library} PUBLIC
        $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    set_target_properties(${library} PROPERTIES OUTPUT_NAME hexr)
    add_library(hexr::${library} ALIAS ${library})
endforeach()
set_target_properties(hexr PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

if(HEXR_BUILD_FORMATS)
    add_subdirectory(formats)
endif()
