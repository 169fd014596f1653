/* What the code asks of the compiler and the platform beyond C11.
 *
 * Here and in the rest of base/, each such thing has a spelling for GCC and Clang, one for
 * Microsoft's compiler, and a fallback in plain C11, which defining HX_PLAIN_C selects. */
#ifndef HX_COMPILER_H
#define HX_COMPILER_H

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "hexr moves samples between files and memory as they are, so it needs a little-endian target"
#endif

#if !defined(HX_PLAIN_C) && (defined(__GNUC__) || defined(__clang__))
#define HX_GNU 1
#else
#define HX_GNU 0
#endif

#if !defined(HX_PLAIN_C) && !HX_GNU && defined(_MSC_VER)
#define HX_MSVC 1
#include <intrin.h>
#else
#define HX_MSVC 0
#endif

/* HX_INLINE is for a body that callers specialise by passing constants. HX_IN_MEMORY makes the
 * compiler forget what an array holds, so that it loads the elements. */
#if HX_GNU
#define HX_INLINE static inline __attribute__((always_inline))
#define HX_NOINLINE __attribute__((noinline))
#define HX_IN_MEMORY(array) __asm__("" : "+m"(array))
#elif HX_MSVC
#define HX_INLINE static __forceinline
#define HX_NOINLINE __declspec(noinline)
#define HX_IN_MEMORY(array) (void)(array)
#else
#define HX_INLINE static inline
#define HX_NOINLINE
#define HX_IN_MEMORY(array) (void)(array)
#endif

#if HX_GNU
#define HX_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define HX_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#else
#define HX_LIKELY(condition) (condition)
#define HX_UNLIKELY(condition) (condition)
#endif

#if HX_GNU
#define HX_PREFETCH(address) __builtin_prefetch(address)
#elif HX_MSVC && defined(_M_X64)
#define HX_PREFETCH(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#elif HX_MSVC && defined(_M_ARM64)
#define HX_PREFETCH(address) __prefetch(address)
#else
#define HX_PREFETCH(address) (void)(address)
#endif

#if HX_GNU && defined(__MINGW32__)
#define HX_PRINTF(at, first) __attribute__((format(gnu_printf, at, first)))
#elif HX_GNU
#define HX_PRINTF(at, first) __attribute__((format(printf, at, first)))
#else
#define HX_PRINTF(at, first)
#endif

/* HX_UNROLLED is for a loop whose count is a constant once it is inlined, so that the arrays it
 * indexes can live in registers. Given a number, Clang would unroll it too early.
 * HX_UNROLLED_BY_8 is for a loop of any count with a tiny body. HX_ROLLED is for a short sum that
 * GCC would unroll, and then fail to vectorise. */
#if HX_GNU && defined(__clang__)
/* Under the sanitizers it cannot unroll every loop, and need not. */
#pragma clang diagnostic ignored "-Wpass-failed"
#define HX_UNROLLED _Pragma("clang loop unroll(full)")
#define HX_UNROLLED_BY_8 _Pragma("clang loop unroll_count(8)")
#define HX_ROLLED
#elif HX_GNU
#define HX_UNROLLED _Pragma("GCC unroll 16")
#define HX_UNROLLED_BY_8 _Pragma("GCC unroll 8")
#define HX_ROLLED _Pragma("GCC unroll 1")
#else
#define HX_UNROLLED
#define HX_UNROLLED_BY_8
#define HX_ROLLED
#endif

#define HX_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define HX_MIN(a, b) ((a) < (b) ? (a) : (b))
#define HX_MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
