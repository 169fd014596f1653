/* Finding out which instruction sets the processor has. */
#include "base/cpu.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#if HX_X86
#if HX_GNU
#include <cpuid.h>
#endif

typedef enum cpuid_register { EAX, EBX, ECX, EDX } cpuid_register;

static uint32_t cpuid(uint32_t leaf, cpuid_register which)
{
#if HX_GNU
    uint32_t values[4];
    __cpuid_count(leaf, 0, values[EAX], values[EBX], values[ECX], values[EDX]);
#else
    int values[4];
    __cpuidex(values, (int)leaf, 0);
#endif
    return (uint32_t)values[which];
}

static bool has_all(uint32_t leaf, cpuid_register which, uint32_t features)
{
    /* The first leaf of the basic and of the extended range tells the last. */
    return leaf <= cpuid(leaf & 0x80000000U, EAX) && (cpuid(leaf, which) & features) == features;
}

/* Whether the operating system keeps these registers across a switch of threads. */
static bool are_saved(uint32_t registers)
{
#if HX_GNU
    uint32_t saved = 0;
    __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
#else
    const uint32_t saved = (uint32_t)_xgetbv(0);
#endif
    return (saved & registers) == registers;
}

hx_cpu hx_cpu_present(void)
{
    enum { SSSE3 = 1 << 9, SSE41 = 1 << 19, POPCNT = 1 << 23, XGETBV = 1 << 27 };
    enum { AVX = 1 << 28, F16C = 1 << 29, LZCNT = 1 << 5 };
    enum { BMI1 = 1 << 3, AVX2 = 1 << 5, BMI2 = 1 << 8 };
    enum { VBMI = 1 << 1, VBMI2 = 1 << 6 };
    enum { UP_TO_YMM = 0x06, UP_TO_ZMM = 0xE6 };
    const uint32_t avx512_f_bw_vl = 1U << 16 | 1U << 30 | 1U << 31;

    if (!has_all(1, ECX, SSSE3 | SSE41)) {
        return HX_CPU_PORTABLE;
    }
    if (!has_all(1, ECX, POPCNT | XGETBV | AVX | F16C) || !has_all(0x80000001U, ECX, LZCNT) ||
        !has_all(7, EBX, BMI1 | AVX2 | BMI2) || !are_saved(UP_TO_YMM)) {
        return HX_CPU_V128;
    }
    return has_all(7, EBX, avx512_f_bw_vl) && has_all(7, ECX, VBMI | VBMI2) && are_saved(UP_TO_ZMM)
               ? HX_CPU_AVX512
               : HX_CPU_AVX2;
}
#else
hx_cpu hx_cpu_present(void)
{
    return HX_VECTORS ? HX_CPU_V128 : HX_CPU_PORTABLE;
}
#endif

const char *hx_cpu_name(hx_cpu level)
{
    static const char *const names[] = {
        [HX_CPU_PORTABLE] = "portable",
#if HX_ARM
        [HX_CPU_V128] = "neon",
#elif HX_WASM
        [HX_CPU_V128] = "simd128",
#else
        [HX_CPU_V128] = "sse4",
#endif
        [HX_CPU_AVX2] = "avx2",
        [HX_CPU_AVX512] = "avx512",
    };
    return names[level];
}

static hx_cpu apply_cap(hx_cpu best, const char *cap)
{
    for (hx_cpu level = HX_CPU_PORTABLE; cap != NULL && level < best; level++) {
        if (strcmp(cap, hx_cpu_name(level)) == 0) {
            return level;
        }
    }
    return best;
}

hx_cpu hx_cpu_level(void)
{
    /* Threads that race here all store the same answer. */
    static _Atomic int32_t known = -1;
    int32_t level = atomic_load_explicit(&known, memory_order_relaxed);
    if (HX_UNLIKELY(level < 0)) {
        level = (int32_t)apply_cap(hx_cpu_present(), getenv("HEXR_CPU"));
        atomic_store_explicit(&known, level, memory_order_relaxed);
    }
    return (hx_cpu)level;
}
