/* The instruction set that kernels may use.
 *
 * Kernels for one set live in a file of their own, inside `#if HX_X86` or
 * `#if HX_ARM`, and carry HX_AVX2 or HX_AVX512, so no file needs its own flags. */
#ifndef HX_CPU_H
#define HX_CPU_H

#include <stdbool.h>
#include <stdint.h>

#if defined(__x86_64__)
#define HX_X86 1
/* FMA is left out on purpose: it rounds once where portable code rounds twice. */
#define HX_AVX2 __attribute__((target("avx2,f16c,bmi,bmi2,lzcnt,popcnt")))
#define HX_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,avx2,f16c,bmi,bmi2,popcnt")))
#else
#define HX_X86 0
#endif

#if defined(__aarch64__)
#define HX_ARM 1
#else
#define HX_ARM 0
#endif

typedef enum hx_cpu { HX_CPU_PORTABLE, HX_CPU_AVX2, HX_CPU_AVX512, HX_CPU_NEON } hx_cpu;

/* The best set that the processor has and HEXR_CPU allows. Cheap after the first call. */
hx_cpu hx_cpu_level(void);

static inline bool hx_cpu_has_avx2(void)
{
    const hx_cpu level = hx_cpu_level();
    return level == HX_CPU_AVX2 || level == HX_CPU_AVX512;
}

/* The one to use of a pair named KERNEL_avx2 and KERNEL_portable. */
#if HX_X86
#define HX_BEST(kernel) (hx_cpu_has_avx2() ? kernel##_avx2 : kernel##_portable)
#else
#define HX_BEST(kernel) kernel##_portable
#endif

const char *hx_cpu_name(hx_cpu level);

/* The cores this process may use, going by its affinity and its CPU quota. */
uint32_t hx_cpu_cores(void);

#endif
