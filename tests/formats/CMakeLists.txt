# Tests of libhexr-formats, one program for each file.

if(NOT HEXR_BUILD_FORMATS)
    return()
endif()

find_package(PNG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source ${sources})
    hexr_add_test(${source} hexr_formats_static PNG::PNG)
endforeach()
