# Failing allocations, reads and writes; real files; threads; and extreme sizes.

set(sources envmap.c injected.c threads.c)
if(NOT WIN32)
    list(APPEND sources disk.c sizes.c)
endif()
foreach(source ${sources})
    hexr_add_test(${source} hexr_formats_static)
endforeach()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    hexr_add_test(system.c)
endif()
