# Tests of libhexr alone, one program for each file.

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source ${sources})
    hexr_add_test(${source})
endforeach()
