# Tests of libhexr alone, one program for each file.

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source ${sources})
    hexr_add_test(${source})
endforeach()

set_tests_properties(unit_half_exhaustive PROPERTIES LABELS exhaustive)
set_tests_properties(unit_half_exhaustive.portable PROPERTIES LABELS "exhaustive;portable")

# The runs above pass over the conversions of the instruction sets between the least and the best.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    foreach(cap sse4 avx2)
        foreach(name unit_half unit_half_exhaustive)
            add_test(NAME ${name}.${cap} COMMAND ${name})
            set_tests_properties(${name}.${cap} PROPERTIES ENVIRONMENT HEXR_CPU=${cap})
        endforeach()
        set_tests_properties(unit_half_exhaustive.${cap} PROPERTIES LABELS exhaustive)
    endforeach()
endif()

foreach(cap sse4 avx2 avx512 nonsense)
    add_test(NAME unit_cpu.${cap} COMMAND unit_cpu)
    set_tests_properties(unit_cpu.${cap} PROPERTIES ENVIRONMENT HEXR_CPU=${cap})
endforeach()
