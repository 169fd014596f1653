/* The one way to choose kernels, the inner loops that exist for several instruction sets.
 *
 * A module has a struct of function pointers, hx_NAME_kernels. Its hx_NAME_fill() enters the
 * portable kernels, and then lets each set up to a given level override the entries that it has.
 * All the kernels of an entry give the same result, which tests/kernels checks. */
#ifndef HX_KERNELS_H
#define HX_KERNELS_H

#include "base/cpu.h"
#include "base/thread.h"

/* Follows the struct. hx_NAME_best() gives the table for hx_cpu_level(). */
#define HX_DECLARE_KERNELS(name)                                                                   \
    void hx_##name##_fill(hx_##name##_kernels *table, hx_cpu level);                               \
    const hx_##name##_kernels *hx_##name##_best(void)

/* Follows hx_NAME_fill(), and defines hx_NAME_best(). */
#define HX_CHOOSE_KERNELS(name)                                                                    \
    static hx_##name##_kernels best_##name##_kernels;                                              \
                                                                                                   \
    static void choose_##name##_kernels(void)                                                      \
    {                                                                                              \
        hx_##name##_fill(&best_##name##_kernels, hx_cpu_level());                                  \
    }                                                                                              \
                                                                                                   \
    const hx_##name##_kernels *hx_##name##_best(void)                                              \
    {                                                                                              \
        static hx_once once = HX_ONCE_INIT;                                                        \
        hx_call_once(&once, choose_##name##_kernels);                                              \
        return &best_##name##_kernels;                                                             \
    }

/* Each evaluates `override` if the level includes its set. In a build without that set it is
 * dropped, so it may name a kernel that is not compiled. */
#define HX_IF_LEVEL(level, set, override) ((level) >= (set) ? (void)(override) : (void)0)

#if HX_WASM
/* There is no choice, so the kernels that these replace need not be downloaded. */
#define HX_IF_V128(level, override) ((void)(level), (void)(override))
#elif HX_VECTORS
#define HX_IF_V128(level, override) HX_IF_LEVEL(level, HX_CPU_V128, override)
#else
#define HX_IF_V128(level, override) (void)(level)
#endif

/* HX_IF_SSE4 is for plain loops that the compiler vectorises: on Arm and in WebAssembly, it does
 * that in the portable kernel already. */
#if HX_X86
#define HX_IF_SSE4(level, override) HX_IF_LEVEL(level, HX_CPU_V128, override)
#define HX_IF_AVX2(level, override) HX_IF_LEVEL(level, HX_CPU_AVX2, override)
#define HX_IF_AVX512(level, override) HX_IF_LEVEL(level, HX_CPU_AVX512, override)
#else
#define HX_IF_SSE4(level, override) (void)(level)
#define HX_IF_AVX2(level, override) (void)(level)
#define HX_IF_AVX512(level, override) (void)(level)
#endif

#endif
