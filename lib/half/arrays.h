/* Array conversion: the kernels of each instruction set, and the choice among them.
 *
 * Arrays are untyped because they may have any alignment. No kernel reads or
 * writes past the end. */
#ifndef HX_ARRAYS_H
#define HX_ARRAYS_H

#include "base/kernels.h"
#include "half/tables.h"

typedef void hx_widen_fn(void *floats, const void *halves, size_t count);

/* Returns how many finite values overflowed. */
typedef size_t hx_narrow_fn(void *halves, const void *floats, size_t count, hx_narrowing how);

typedef struct hx_half_kernels {
    hx_widen_fn *widen;
    hx_narrow_fn *narrow;
} hx_half_kernels;

HX_DECLARE_KERNELS(half);

/* These call the best kernel. */
hx_widen_fn hx_widen_array;
hx_narrow_fn hx_narrow_array;

/* Vector code does not keep every NaN as it is, and counts no overflows, so these
 * kernels give the rare vector with such a value to the portable ones. */
hx_widen_fn hx_widen_portable, hx_widen_v128, hx_widen_avx2, hx_widen_avx512;
hx_narrow_fn hx_narrow_portable, hx_narrow_v128, hx_narrow_avx2, hx_narrow_avx512;

/* Arrays this long outgrow any cache. Memory sets their pace, and the AVX2 kernels write past the
 * cache. */
#define HX_STREAMING_COUNT ((size_t)1 << 24)

#endif
