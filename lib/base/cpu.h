/* The instruction sets that this build has kernels for, and the one that they may use.
 *
 * A kernel's functions carry the mark of its set, so no file needs its own flags:
 *
 *     inside #if HX_VECTORS   HX_V128     SSE4.1, NEON or WebAssembly SIMD
 *     inside #if HX_X86       HX_AVX2     with F16C, BMI1, BMI2, LZCNT and POPCNT
 *                             HX_AVX512   F, BW, VL, VBMI and VBMI2: from Ice Lake and Zen 4 on */
#ifndef HX_CPU_H
#define HX_CPU_H

#include "base/compiler.h"

#include <stdbool.h>
#include <stdint.h>

#if (HX_GNU && defined(__x86_64__)) || (HX_MSVC && defined(_M_X64) && !defined(_M_ARM64EC))
#define HX_X86 1
#else
#define HX_X86 0
#endif

#if (HX_GNU && defined(__aarch64__)) || (HX_MSVC && defined(_M_ARM64))
#define HX_ARM 1
#else
#define HX_ARM 0
#endif

/* WebAssembly cannot ask at run time: a module that has vectors needs them to load. */
#if HX_GNU && defined(__wasm_simd128__)
#define HX_WASM 1
#else
#define HX_WASM 0
#endif

#define HX_VECTORS (HX_X86 || HX_ARM || HX_WASM)

#if HX_X86 && HX_GNU
#define HX_V128 __attribute__((target("sse4.1")))
/* FMA is left out on purpose: it rounds once where portable code rounds twice. */
#define HX_AVX2 __attribute__((target("avx2,f16c,bmi,bmi2,lzcnt,popcnt")))
#define HX_AVX512                                                                                  \
    __attribute__((target("avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,"                      \
                          "avx2,f16c,bmi,bmi2,lzcnt,popcnt")))
#else
/* Microsoft's compiler takes any intrinsic in any function. */
#define HX_V128
#define HX_AVX2
#define HX_AVX512
#endif

/* A processor that has one of these has those before it. */
typedef enum hx_cpu { HX_CPU_PORTABLE, HX_CPU_V128, HX_CPU_AVX2, HX_CPU_AVX512 } hx_cpu;

/* The best set that the processor has. Asking it is slow. */
hx_cpu hx_cpu_present(void);

/* The best of those that HEXR_CPU allows. Cheap after the first call. */
hx_cpu hx_cpu_level(void);

const char *hx_cpu_name(hx_cpu level);

/* The cores this process may use, going by its affinity and its CPU quota. */
uint32_t hx_cpu_cores(void);

#endif
