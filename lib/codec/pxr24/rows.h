/* What PXR24 does to one row of one channel.
 *
 * Floats are rounded to their top 24 bits. Each sample becomes its difference
 * from the one before, and the differences are laid out as runs of `width`
 * bytes: all the most significant bytes, then all the next, and so on. */
#ifndef HX_PXR24_ROWS_H
#define HX_PXR24_ROWS_H

#include "base/kernels.h"
#include "hexr/types.h"

static inline size_t hx_pxr24_sample_size(hexr_type type)
{
    return type == HEXR_FLOAT ? 3 : hexr_type_size(type);
}

/* Splits samples into runs, or joins runs into samples.
 * A kernel may read and write HX_PADDING bytes past the end of the row. */
typedef void hx_pxr24_row_fn(uint8_t *restrict to, const uint8_t *restrict from, size_t width,
                             hexr_type type);

/* Gives an inline function its type as a constant, so that each type gets a loop of its own. */
HX_INLINE void hx_pxr24_by_type(hx_pxr24_row_fn *row, uint8_t *restrict to,
                                const uint8_t *restrict from, size_t width, hexr_type type)
{
    if (type == HEXR_HALF) {
        row(to, from, width, HEXR_HALF);
    } else if (type == HEXR_FLOAT) {
        row(to, from, width, HEXR_FLOAT);
    } else {
        row(to, from, width, HEXR_UINT);
    }
}

typedef struct hx_pxr24_kernels {
    hx_pxr24_row_fn *split, *join;
} hx_pxr24_kernels;

HX_DECLARE_KERNELS(pxr24);

hx_pxr24_row_fn hx_pxr24_split_v128, hx_pxr24_split_avx2, hx_pxr24_join_v128, hx_pxr24_join_avx2;

#endif
