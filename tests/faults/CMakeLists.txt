# Failing allocations, reads and writes; real files; threads; and extreme sizes.

foreach(source injected.c disk.c threads.c sizes.c)
    hexr_add_test(${source} hexr_formats_static)
endforeach()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    hexr_add_test(system.c)
endif()
