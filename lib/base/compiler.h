/* What the code asks of the compiler and the platform beyond C11. */
#ifndef HX_COMPILER_H
#define HX_COMPILER_H

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "hexr moves samples between files and memory as they are, so it needs a little-endian target"
#endif

#ifdef __MINGW32__
#define HX_PRINTF(at, first) __attribute__((format(gnu_printf, at, first)))
#else
#define HX_PRINTF(at, first) __attribute__((format(printf, at, first)))
#endif

/* For a body that callers specialise by passing constants. */
#define HX_INLINE static inline __attribute__((always_inline))
#define HX_NOINLINE __attribute__((noinline))
#define HX_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define HX_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* For a loop whose count is a constant once it is inlined, so that the arrays it
 * indexes can live in registers. Given a number, Clang would unroll it too early. */
#ifdef __clang__
/* Under the sanitizers it cannot unroll every loop, and need not. */
#pragma clang diagnostic ignored "-Wpass-failed"
#define HX_UNROLLED _Pragma("clang loop unroll(full)")
#else
#define HX_UNROLLED _Pragma("GCC unroll 16")
#endif

#define HX_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define HX_MIN(a, b) ((a) < (b) ? (a) : (b))
#define HX_MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
