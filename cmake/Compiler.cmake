# The language, warnings and sanitizers that hexr's own targets are built with.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)

# A fused multiply-add rounds differently, and output must not depend on the processor.
# The other two flags change no result, and let plain loops be vectorised.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)

if(HEXR_SANITIZE)
    add_compile_options(-fsanitize=${HEXR_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${HEXR_SANITIZE})
endif()

if(HEXR_BUILD_FUZZERS)
    add_compile_options(-fsanitize=fuzzer-no-link)
    add_link_options(-fsanitize=fuzzer-no-link)
endif()

function(hexr_strict_warnings target)
    target_compile_options(${target} PRIVATE
        -Wall -Wextra -Wconversion -Wpedantic -Wshadow -Wcast-qual -Wvla -Wundef -Wformat=2
        -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings
        $<$<BOOL:${HEXR_WERROR}>:-Werror>)
    if(MINGW)
        # Its isnan() and isfinite() macros narrow a double in a branch that is never taken.
        target_compile_options(${target} PRIVATE -Wno-float-conversion)
    endif()
endfunction()
