# Failing allocations, reads and writes; real files; threads; and extreme sizes.

set(sources injected.c stages.c threads.c)
if(NOT WIN32)
    list(APPEND sources disk.c sizes.c)
endif()
foreach(source ${sources})
    hexr_add_test(${source} hexr_formats_static)
endforeach()
target_compile_definitions(faults_stages PRIVATE HAVE_JPEG=$<BOOL:${HEXR_HAVE_JPEG}>)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    hexr_add_test(system.c)
endif()
