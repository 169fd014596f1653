/* B44's blocks of 4 x 4 halves.
 *
 * Blocks hold keys, 16-bit integers that sort as the halves do. A full block is
 * a big-endian bit string: the first key, a 6-bit shift, and 6 bits for each
 * other sample, column by column. Those are 32 plus the shifted difference from
 * the key to the left, or in the first column from the key above. A flat block
 * is one key for all 16 samples and a byte that is no valid shift. */
#ifndef HX_B44_BLOCKS_H
#define HX_B44_BLOCKS_H

#include "base/bits.h"
#include "base/kernels.h"

#include <stddef.h>

enum {
    HX_B44_SIDE = 4,
    HX_B44_ROW_BYTES = 2 * HX_B44_SIDE,
    HX_B44_FULL_BYTES = 14,
    HX_B44_FLAT_BYTES = 3,
    HX_B44_BIAS = 32,
    HX_B44_FLAT_MARK = 0xFC,
    HX_B44_LOWEST_FLAT_MARK = 13 << 2
};

typedef struct hx_b44_packing {
    bool flat_blocks; /* B44A */
    bool exact_first; /* the first sample comes back exactly, instead of the largest */
} hx_b44_packing;

/* Both kernels work on `count` blocks side by side and return where their bytes
 * end. They stop early once that is past `end`, which HX_PADDING bytes follow. */
typedef uint8_t *hx_b44_pack_fn(uint8_t *out, const uint8_t *end,
                                const uint8_t *const rows[HX_B44_SIDE], size_t count,
                                hx_b44_packing how);
typedef const uint8_t *hx_b44_unpack_fn(const uint8_t *in, const uint8_t *end,
                                        uint8_t *const rows[HX_B44_SIDE], size_t count);

typedef struct hx_b44_kernels {
    hx_b44_pack_fn *pack;
    hx_b44_unpack_fn *unpack;
} hx_b44_kernels;

HX_DECLARE_KERNELS(b44);

hx_b44_pack_fn hx_b44_pack_v128, hx_b44_pack_avx2;
hx_b44_unpack_fn hx_b44_unpack_v128, hx_b44_unpack_avx2;

/* A block takes the smallest shift with which all its differences fit. Rounding
 * changes one by at most a step, so none below this can do. */
static inline unsigned hx_b44_least_shift(uint32_t largest_difference)
{
    const uint32_t steps = (largest_difference + HX_B44_BIAS) / (HX_B44_BIAS + 1);
    return steps > 1 ? hx_highest_bit(steps - 1) + 1 : 0;
}

static inline uint8_t *hx_b44_put_key(uint8_t *out, uint32_t key)
{
    out[0] = (uint8_t)(key >> 8);
    out[1] = (uint8_t)key;
    return out + 2;
}

#endif
