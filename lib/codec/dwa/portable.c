/* DWA's block kernels in portable code, and the choice of kernels. */
#include "codec/dwa/blocks.h"

#include "half/arrays.h"

#include <math.h>

typedef float hx_dwa_lanes;
#define HX_DWA_TARGET
#define HX_DWA_ADD(a, b) ((a) + (b))
#define HX_DWA_SUB(a, b) ((a) - (b))
#define HX_DWA_TIMES(factor, lanes) ((factor) * (lanes))
#include "codec/dwa/transform.h"

/* JPEG's order, for blocks stored column by column. */
const uint8_t hx_dwa_zigzag[64] = {
    0,  8,  1,  2,  9,  16, 24, 17, 10, 3,  4,  11, 18, 25, 32, 40, 33, 26, 19, 12, 5,  6,
    13, 20, 27, 34, 41, 48, 56, 49, 42, 35, 28, 21, 14, 7,  15, 22, 29, 36, 43, 50, 57, 58,
    51, 44, 37, 30, 23, 31, 38, 45, 52, 59, 60, 53, 46, 39, 47, 54, 61, 62, 55, 63,
};

static const hx_narrowing to_nearest = {.toward_zero = false};
static const hx_narrowing toward_zero = {.toward_zero = true};

/* A loop that compilers vectorise. */
HX_INLINE void transform_columns(float block[64], void (*transform)(float rows[8]))
{
    for (size_t x = 0; x < 8; x++) {
        float column[8];
        HX_UNROLLED
        for (size_t y = 0; y < 8; y++) {
            column[y] = block[8 * y + x];
        }
        transform(column);
        HX_UNROLLED
        for (size_t y = 0; y < 8; y++) {
            block[8 * y + x] = column[y];
        }
    }
}

/* Leaves the result transposed. */
HX_INLINE void transform_block(float block[64], void (*transform)(float rows[8]))
{
    float before[64];
    transform_columns(block, transform);
    memcpy(before, block, sizeof before);
    for (size_t y = 0; y < 8; y++) {
        for (size_t x = 0; x < 8; x++) {
            block[8 * y + x] = before[8 * x + y];
        }
    }
    transform_columns(block, transform);
}

/* Sets every bit below the highest one. */
static uint16_t smear(uint16_t bits)
{
    bits |= bits >> 1;
    bits |= bits >> 2;
    bits |= bits >> 4;
    return bits | bits >> 8;
}

/* Of the numbers from low to high, one with the fewest bits set, and of those the
 * nearest to `value`. They all share the bits above the first in which low and
 * high differ. Unless low has no others, the best have just one more. */
static uint16_t simplest(uint16_t low, uint16_t value, uint16_t high)
{
    const uint16_t free_bits = smear(low ^ high);
    const uint16_t shared = low & (uint16_t)~free_bits;
    const uint16_t rest = smear(value & free_bits);
    const uint16_t below = (uint16_t)(shared + rest - (rest >> 1));
    const uint16_t above = (uint16_t)(shared + rest + 1);
    const bool go_up = above <= high && (below < low || above - value < value - below);
    if (low == shared) {
        return low;
    }
    return go_up ? above : below;
}

static void quantise(hx_dwa_block *block, const float tolerances[64])
{
    float lows[64];
    float highs[64];
    hx_widen_portable(highs, block->at, 64);
    for (size_t i = 0; i < 64; i++) {
        const float magnitude = fabsf(highs[i]);
        lows[i] = magnitude - tolerances[i];
        highs[i] = magnitude + tolerances[i];
    }
    hx_dwa_block under;
    hx_dwa_block high;
    hx_narrow_portable(under.at, lows, 64, toward_zero);
    hx_narrow_portable(high.at, highs, 64, toward_zero);
    for (size_t i = 0; i < 64; i++) {
        const uint16_t value = block->at[i] & HX_HALF_MAGNITUDE;
        const uint16_t low = (uint16_t)HX_MIN(under.at[i] + 1, value);
        const bool vanishes = value == 0 || (under.at[i] & HX_HALF_SIGN) != 0;
        const uint16_t sign = block->at[i] & HX_HALF_SIGN;
        block->at[i] = vanishes ? 0 : sign | simplest(low, value, high.at[i]);
    }
}

static void forward(hx_dwa_block *coefficients, const hx_dwa_block *samples, size_t components,
                    const hx_dwa_tolerances *tolerances)
{
    float blocks[3][64];
    hx_widen_portable(blocks, samples, components * 64);
    for (size_t i = 0; components == 3 && i < 64; i++) {
        hx_dwa_from_rgb(&blocks[0][i], &blocks[1][i], &blocks[2][i]);
    }
    for (size_t c = 0; c < components; c++) {
        transform_block(blocks[c], hx_dwa_forward_columns);
        hx_narrow_portable(coefficients[c].at, blocks[c], 64, to_nearest);
        quantise(&coefficients[c], tolerances->at[c > 0]);
    }
}

void hx_dwa_inverse_portable(hx_dwa_block *samples, const hx_dwa_block *coefficients,
                             size_t components)
{
    float blocks[3][64];
    hx_widen_portable(blocks, coefficients, components * 64);
    for (size_t c = 0; c < components; c++) {
        transform_block(blocks[c], hx_dwa_inverse_columns);
    }
    for (size_t i = 0; components == 3 && i < 64; i++) {
        hx_dwa_to_rgb(&blocks[0][i], &blocks[1][i], &blocks[2][i]);
    }
    hx_narrow_portable(samples, blocks, components * 64, to_nearest);
}

static uint64_t nonzero(const hx_dwa_block *coefficients)
{
    uint64_t bits = 0;
    for (size_t k = 0; k < 64; k++) {
        bits |= (uint64_t)(coefficients->at[hx_dwa_zigzag[k]] != 0) << k;
    }
    return bits;
}

static const uint16_t *unpack(hx_dwa_block *blocks, size_t count, const uint16_t *words,
                              const uint16_t *end, uint64_t *busy)
{
    memset(blocks, 0, count * sizeof *blocks);
    *busy = 0;
    for (size_t i = 0; i < count; i++) {
        *busy |= (uint64_t)(*words != HX_DWA_END) << i;
        for (size_t k = 1; k < 64; words++) {
            /* Runs come at random, so they are handled without a branch. The end
             * of the block counts as a run of 256. */
            const uint32_t is_run = 0U - (*words >= HX_DWA_END);
            blocks[i].at[hx_dwa_zigzag[k]] = (hexr_half)(*words & ~is_run);
            k += 1 + ((*words - 1U) & 0xFFU & is_run);
        }
        if (words > end) {
            return NULL;
        }
    }
    return words;
}

void hx_dwa_fill(hx_dwa_kernels *table, hx_cpu level)
{
    *table = (hx_dwa_kernels){forward, hx_dwa_inverse_portable, nonzero, unpack};
    HX_IF_V128(level, table->forward = hx_dwa_forward_v128);
    HX_IF_V128(level, table->inverse = hx_dwa_inverse_v128);
    HX_IF_V128(level, table->nonzero = hx_dwa_nonzero_v128);
    HX_IF_V128(level, table->unpack = hx_dwa_unpack_v128);
    HX_IF_AVX2(level, table->forward = hx_dwa_forward_avx2);
    HX_IF_AVX2(level, table->inverse = hx_dwa_inverse_avx2);
    HX_IF_AVX2(level, table->nonzero = hx_dwa_nonzero_avx2);
    HX_IF_AVX2(level, table->unpack = hx_dwa_unpack_avx2);
}

HX_CHOOSE_KERNELS(dwa)

void hx_dwa_inverse_flat(hexr_half *samples, const hexr_half *dc, size_t components)
{
    float values[3];
    for (size_t c = 0; c < components; c++) {
        values[c] = HX_DWA_C4 * (HX_DWA_C4 * hx_widen(dc[c]));
    }
    if (components == 3) {
        hx_dwa_to_rgb(&values[0], &values[1], &values[2]);
    }
    for (size_t c = 0; c < components; c++) {
        samples[c] = hx_narrow(values[c]);
    }
}
