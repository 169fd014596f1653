# Tests of libhexr alone, one program for each file.

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source ${sources})
    hexr_add_test(${source})
endforeach()

set_tests_properties(unit_half_exhaustive PROPERTIES LABELS exhaustive)
set_tests_properties(unit_half_exhaustive.portable PROPERTIES LABELS "exhaustive;portable")

# Where AVX-512 is the best instruction set, the runs above pass over the AVX2 conversion.
if(EXISTS /proc/cpuinfo AND NOT CMAKE_CROSSCOMPILING)
    file(STRINGS /proc/cpuinfo avx512 REGEX avx512bw LIMIT_COUNT 1)
endif()
if(avx512)
    foreach(name unit_half unit_half_exhaustive)
        add_test(NAME ${name}.avx2 COMMAND ${name})
        set_tests_properties(${name}.avx2 PROPERTIES ENVIRONMENT HEXR_CPU=avx2)
    endforeach()
    set_tests_properties(unit_half_exhaustive.avx2 PROPERTIES LABELS exhaustive)
endif()

foreach(cap sse4 avx2 avx512 nonsense)
    add_test(NAME unit_cpu.${cap} COMMAND unit_cpu)
    set_tests_properties(unit_cpu.${cap} PROPERTIES ENVIRONMENT HEXR_CPU=${cap})
endforeach()
