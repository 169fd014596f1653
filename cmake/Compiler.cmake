# The language, warnings and sanitizers that hexr's own targets are built with. No other file
# spells a compiler's flag. MSVC is also true for clang-cl, which takes the same ones.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
if(EMSCRIPTEN)
    add_compile_options(-msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext)
else()
    set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()

if(WIN32)
    add_compile_definitions(_WIN32_WINNT=0x0A00 WIN32_LEAN_AND_MEAN NOMINMAX
                            _CRT_SECURE_NO_WARNINGS _CRT_NONSTDC_NO_WARNINGS _USE_MATH_DEFINES)
    # Windows looks for a DLL beside the program.
    if(PROJECT_IS_TOP_LEVEL)
        set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    endif()
endif()
if(NOT MSVC)
    add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
endif()

# Where the system has them apart from its C library.
set(hexr_math_library "")
if(UNIX)
    set(hexr_math_library m)
endif()

# A fused multiply-add rounds differently, and output must not depend on the processor.
if(MSVC)
    # From Visual Studio 2022 on, /fp:precise fuses nothing; 17.5 brought <stdatomic.h>.
    add_compile_options(/fp:precise /utf-8)
    if(CMAKE_C_COMPILER_ID STREQUAL "Clang")
        add_compile_options(/clang:-ffp-contract=off)
    elseif(MSVC_VERSION LESS 1935)
        message(FATAL_ERROR "hexr needs Visual Studio 2022 17.5 or later")
    else()
        add_compile_options($<$<COMPILE_LANGUAGE:C>:/experimental:c11atomics>)
    endif()
else()
    # The other two flags change no result, and let plain loops be vectorised.
    add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
endif()
if(MINGW)
    # No DLL of the compiler's, such as libgcc or winpthreads, has to travel with ours.
    add_link_options(-static)
endif()
if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL "GNU" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    # GCC spills AVX registers as if the stack were aligned to 32 bytes, and Windows gives 16.
    add_compile_options(-Wa,-muse-unaligned-vector-move)
endif()

if(HEXR_SANITIZE AND MSVC)
    add_compile_options(/fsanitize=${HEXR_SANITIZE})
elseif(HEXR_SANITIZE)
    add_compile_options(-fsanitize=${HEXR_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${HEXR_SANITIZE})
    # These need the runtime for C++, which a C program that loads a module does not have.
    add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,Clang>:-fno-sanitize=vptr,function>)
endif()

if(HEXR_BUILD_FUZZERS)
    add_compile_options(-fsanitize=fuzzer-no-link)
    add_link_options(-fsanitize=fuzzer-no-link)
endif()

function(hexr_strict_warnings target)
    if(MSVC)
        target_compile_options(${target} PRIVATE /W3 $<$<BOOL:${HEXR_WERROR}>:/WX>)
        return()
    endif()
    target_compile_options(${target} PRIVATE
        -Wall -Wextra -Wconversion -Wpedantic -Wshadow -Wcast-qual -Wvla -Wundef -Wformat=2
        "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>" -Wwrite-strings
        $<$<BOOL:${HEXR_WERROR}>:-Werror>)
    if(MINGW)
        # Its isnan() and isfinite() macros narrow a double in a branch that is never taken.
        target_compile_options(${target} PRIVATE -Wno-float-conversion)
    endif()
endfunction()

# For a file that compiles another project's code, whose arithmetic must wrap on damaged input.
function(hexr_foreign_source source)
    if(NOT MSVC)
        set_source_files_properties(${source} PROPERTIES
            COMPILE_OPTIONS "-fwrapv;-fno-sanitize=shift;-Wno-unused-function")
    endif()
endfunction()

# Keeps a shared library from exporting what it takes from static ones. A DLL never does.
function(hexr_hide_archives target)
    if(NOT APPLE AND NOT WIN32)
        target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
    endif()
endfunction()
