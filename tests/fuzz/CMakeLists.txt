# libFuzzer targets, which scripts/fuzz runs. Other builds can compile them, and do not link them.

add_executable(fuzz_seeds EXCLUDE_FROM_ALL seeds.c)
target_link_libraries(fuzz_seeds PRIVATE hexr_formats_support)
add_custom_target(fuzzers DEPENDS fuzz_seeds)

function(hexr_add_fuzzer name source)
    if(HEXR_BUILD_FUZZERS)
        add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL ${source})
    endif()
    target_link_libraries(fuzz_${name} PRIVATE hexr_formats_static hexr_test_support)
    add_dependencies(fuzzers fuzz_${name})
endfunction()

foreach(name header round_trip deflate inflate radiance pfm tiff texture image_metadata)
    hexr_add_fuzzer(${name} ${name}.c)
endforeach()

if(HEXR_HAVE_ZSTD)
    hexr_add_fuzzer(zstd zstd.c)
endif()

# The same code, started from different seeds.
hexr_add_fuzzer(flat file.c)
hexr_add_fuzzer(deep file.c)

foreach(codec rle zip piz pxr24 b44a dwaa htj2k32 lj2k)
    string(TOUPPER ${codec} name)
    hexr_add_fuzzer(${codec} codec.c)
    target_compile_definitions(fuzz_${codec} PRIVATE COMPRESSION=HEXR_COMPRESSION_${name})
    if(codec MATCHES j2k)
        target_compile_definitions(fuzz_${codec} PRIVATE SHAPE_OF=jpeg2000_shape_of)
    endif()
endforeach()
