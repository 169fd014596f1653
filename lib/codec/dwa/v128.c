/* DWA's block kernels for 128-bit vectors. */
#include "codec/dwa/blocks.h"

#include "codec/dwa/unpack.h"
#include "half/v128.h"

#if HX_VECTORS
typedef hx_v128 hx_dwa_lanes;
#define HX_DWA_TARGET HX_V128
#define HX_DWA_ADD hx_vf_add
#define HX_DWA_SUB hx_vf_sub
#define HX_DWA_TIMES(factor, lanes) hx_vf_mul(hx_vf_all(factor), lanes)
#include "codec/dwa/transform.h"

/* The left and the right four columns of a block, row by row. */
typedef struct floats {
    hx_v128 sides[2][8];
} floats;

HX_V128 HX_INLINE hx_floats_8 row_of(const floats *block, size_t y)
{
    return (hx_floats_8){block->sides[0][y], block->sides[1][y]};
}

/* `largest` rises to the magnitudes. */
HX_V128 HX_INLINE void widen(floats *out, const hx_dwa_block *block, hx_v128 *largest)
{
    HX_UNROLLED
    for (size_t y = 0; y < 8; y++) {
        const hx_v128 halves = hx_v_load(block->at + 8 * y);
        const hx_floats_8 row = hx_widen_8(halves);
        out->sides[0][y] = row.low;
        out->sides[1][y] = row.high;
        *largest = hx_v16_max_u(*largest, hx_half_magnitudes(halves));
    }
}

HX_V128 HX_INLINE void transpose_4(hx_v128 *out, const hx_v128 *in)
{
    const hx_v128 pairs[4] = {hx_v32_zip_low(in[0], in[1]), hx_v32_zip_low(in[2], in[3]),
                              hx_v32_zip_high(in[0], in[1]), hx_v32_zip_high(in[2], in[3])};
    out[0] = hx_v64_zip_low(pairs[0], pairs[1]);
    out[1] = hx_v64_zip_high(pairs[0], pairs[1]);
    out[2] = hx_v64_zip_low(pairs[2], pairs[3]);
    out[3] = hx_v64_zip_high(pairs[2], pairs[3]);
}

/* Transforms the columns, transposes, and transforms the columns again. */
HX_V128 HX_INLINE void transform(floats *block, void (*columns)(hx_dwa_lanes rows[8]))
{
    floats turned;
    HX_UNROLLED
    for (size_t side = 0; side < 2; side++) {
        columns(block->sides[side]);
        transpose_4(turned.sides[0] + 4 * side, block->sides[side]);
        transpose_4(turned.sides[1] + 4 * side, block->sides[side] + 4);
    }
    columns(turned.sides[0]);
    columns(turned.sides[1]);
    *block = turned;
}

HX_V128 HX_INLINE hx_v128 smear(hx_v128 bits)
{
    HX_UNROLLED
    for (int32_t i = 0; i < 4; i++) {
        bits = hx_v_or(bits, hx_v16_right_u(bits, 1 << i));
    }
    return bits;
}

/* See the portable twin. `above` can reach 0x8000, so `top` is compared in its place. */
HX_V128 HX_INLINE hx_v128 simplest(hx_v128 low, hx_v128 value, hx_v128 high)
{
    const hx_v128 free_bits = smear(hx_v_xor(low, high));
    const hx_v128 shared = hx_v_and_not(low, free_bits);
    const hx_v128 rest = smear(hx_v_and(value, free_bits));
    const hx_v128 top = hx_v16_add(shared, rest);
    const hx_v128 below = hx_v16_sub(top, hx_v16_right_u(rest, 1));
    const hx_v128 above = hx_v16_add(top, hx_v16_all(1));
    const hx_v128 nearer = hx_v16_greater(hx_v16_sub(value, below), hx_v16_sub(above, value));
    const hx_v128 go_up =
        hx_v_and(hx_v16_greater(high, top), hx_v_or(hx_v16_greater(low, below), nearer));
    return hx_v_select(hx_v16_equal(low, shared), low, hx_v_select(go_up, above, below));
}

HX_V128 HX_INLINE hx_v128 quantise(hx_floats_8 coefficients, const float tolerances[8])
{
    hx_v128 value = hx_v_zero();
    const hx_v128 exact = hx_narrow_8(coefficients, false, &value);
    const hx_floats_8 rounded = hx_widen_8(value);
    const hx_floats_8 room = hx_load_floats_8(tolerances);
    const hx_floats_8 least = {hx_vf_sub(rounded.low, room.low),
                               hx_vf_sub(rounded.high, room.high)};
    const hx_v128 vanishes = hx_v_or(hx_v16_right(hx_v32_pack(least.low, least.high), 15),
                                     hx_v16_equal(value, hx_v_zero()));
    if (!hx_v_any(hx_v_xor(vanishes, hx_v8_all(0xFF)))) {
        return hx_v_zero();
    }
    const hx_floats_8 most = {hx_vf_add(rounded.low, room.low), hx_vf_add(rounded.high, room.high)};
    const hx_v128 under = hx_narrow_magnitudes_8(least, true);
    const hx_v128 low = hx_v16_min_u(hx_v16_add(under, hx_v16_all(1)), value);
    const hx_v128 high =
        hx_v16_min_u(hx_narrow_magnitudes_8(most, true), hx_v16_all(HX_HALF_LARGEST));
    return hx_v_and_not(hx_v_or(hx_v_xor(exact, value), simplest(low, value, high)), vanishes);
}

HX_V128 void hx_dwa_forward_v128(hx_dwa_block *coefficients, const hx_dwa_block *samples,
                                 size_t components, const hx_dwa_tolerances *tolerances)
{
    floats blocks[3];
    hx_v128 largest = hx_v_zero();
    for (size_t c = 0; c < components; c++) {
        widen(&blocks[c], &samples[c], &largest);
    }
    for (size_t side = 0; components == 3 && side < 2; side++) {
        for (size_t y = 0; y < 8; y++) {
            hx_dwa_from_rgb(&blocks[0].sides[side][y], &blocks[1].sides[side][y],
                            &blocks[2].sides[side][y]);
        }
    }
    for (size_t c = 0; c < components; c++) {
        transform(&blocks[c], hx_dwa_forward_columns);
        for (size_t y = 0; y < 8; y++) {
            hx_v_store(coefficients[c].at + 8 * y,
                       quantise(row_of(&blocks[c], y), tolerances->at[c > 0] + 8 * y));
        }
    }
}

HX_V128 void hx_dwa_inverse_v128(hx_dwa_block *samples, const hx_dwa_block *coefficients,
                                 size_t components)
{
    floats blocks[3];
    hx_v128 largest = hx_v_zero();
    for (size_t c = 0; c < components; c++) {
        floats block;
        widen(&block, &coefficients[c], &largest);
        transform(&block, hx_dwa_inverse_columns);
        blocks[c] = block;
    }
    /* Up to this, a sample stays finite: it is at most 16 * (1 + 1.8556) times as large. */
    enum { SAFE_COEFFICIENT = 0x6400 /* 1024 */ };
    if (HX_UNLIKELY(hx_any_above(largest, SAFE_COEFFICIENT))) {
        hx_dwa_inverse_portable(samples, coefficients, components);
        return;
    }
    for (size_t y = 0; y < 8; y++) {
        if (components == 3) {
            hx_floats_8 rows[3] = {row_of(blocks, y), row_of(blocks + 1, y), row_of(blocks + 2, y)};
            hx_dwa_to_rgb(&rows[0].low, &rows[1].low, &rows[2].low);
            hx_dwa_to_rgb(&rows[0].high, &rows[1].high, &rows[2].high);
            HX_UNROLLED
            for (size_t c = 0; c < 3; c++) {
                hx_v_store(samples[c].at + 8 * y, hx_narrow_8(rows[c], false, &largest));
            }
        } else {
            hx_v_store(samples->at + 8 * y, hx_narrow_8(row_of(blocks, y), false, &largest));
        }
    }
}

/* Byte i of the result is byte places[i] of a table of 64, or 0 for a place beyond. */
HX_V128 HX_INLINE hx_v128 look_up(const hx_v128 table[4], hx_v128 places)
{
    hx_v128 found = hx_v_zero();
    HX_UNROLLED
    for (uint32_t i = 0; i < 4; i++) {
        found = hx_v_or(found, hx_v8_look_up_any(table[i], hx_v_xor(places, hx_v8_all(16 * i))));
    }
    return found;
}

HX_V128 uint64_t hx_dwa_nonzero_v128(const hx_dwa_block *coefficients)
{
    hx_v128 bytes[4];
    HX_UNROLLED
    for (size_t i = 0; i < 4; i++) {
        const hexr_half *two_rows = coefficients->at + 16 * i;
        bytes[i] = hx_v16_pack(hx_v_load(two_rows), hx_v_load(two_rows + 8));
    }
    uint64_t zeros = 0;
    HX_UNROLLED
    for (size_t i = 0; i < 4; i++) {
        const hx_v128 ordered = look_up(bytes, hx_v_load(hx_dwa_zigzag + 16 * i));
        zeros |= (uint64_t)hx_v8_bits(hx_v8_equal(ordered, hx_v_zero())) << 16 * i;
    }
    return ~zeros;
}

/* A byte for each of 16 words: 0 for a coefficient, 1 for an end, else 1 more than the run. */
HX_V128 HX_INLINE hx_v128 word_kinds(const uint16_t *words)
{
    const hx_v128 last_literal = hx_v16_all(HX_DWA_END - 1);
    return hx_v16_pack_u(hx_v16_sub_saturated_u(hx_v_load(words), last_literal),
                         hx_v16_sub_saturated_u(hx_v_load(words + 8), last_literal));
}

/* How many places in the coding order the words cover up to each of them, 255 at most. */
HX_V128 HX_INLINE hx_v128 word_reaches(hx_v128 kinds)
{
    const hx_v128 one = hx_v8_all(1);
    hx_v128 sums = hx_v8_max_u(hx_v8_sub(kinds, hx_v8_min_u(kinds, one)), one);
    sums = hx_v_or(sums, hx_v8_equal(kinds, one));
    sums = hx_v8_add_saturated_u(sums, HX_V_DELAY(sums, 1));
    sums = hx_v8_add_saturated_u(sums, HX_V_DELAY(sums, 2));
    sums = hx_v8_add_saturated_u(sums, HX_V_DELAY(sums, 4));
    return hx_v8_add_saturated_u(sums, HX_V_DELAY(sums, 8));
}

/* Stores where the words of a block go, counting from `base`; runs go to the DC coefficient.
 * Returns how many words the block has. */
HX_V128 HX_INLINE size_t aim_block(uint16_t *targets, const uint16_t *words, hx_v128 base)
{
    const hx_v128 order[4] = {hx_v_load(hx_dwa_zigzag), hx_v_load(hx_dwa_zigzag + 16),
                              hx_v_load(hx_dwa_zigzag + 32), hx_v_load(hx_dwa_zigzag + 48)};
    hx_v128 so_far = hx_v_zero();
    for (size_t first = 0;; first += 16) {
        const hx_v128 kinds = word_kinds(words + first);
        const hx_v128 reaches = hx_v8_add_saturated_u(word_reaches(kinds), so_far);
        const hx_v128 places = hx_v_and(look_up(order, reaches), hx_v8_equal(kinds, hx_v_zero()));
        hx_v_store(targets + first, hx_v16_add(hx_v8_zip_low(places, hx_v_zero()), base));
        hx_v_store(targets + first + 8, hx_v16_add(hx_v8_zip_high(places, hx_v_zero()), base));
        const uint32_t ended =
            hx_v8_bits(hx_v8_equal(hx_v8_max_u(reaches, hx_v8_all(63)), reaches));
        if (ended != 0) {
            return first + hx_trailing_zeros(ended) + 1;
        }
        so_far = hx_v8_look_up(reaches, hx_v8_all(15));
    }
}

HX_V128 HX_INLINE size_t clear_and_aim(hx_dwa_block *block, uint16_t *targets,
                                       const uint16_t *words, size_t index)
{
    HX_UNROLLED
    for (size_t y = 0; y < 8; y++) {
        hx_v_store(block->at + 8 * y, hx_v_zero());
    }
    return *words != HX_DWA_END ? aim_block(targets, words, hx_v16_all(64 * (uint32_t)index)) : 0;
}

HX_V128 const uint16_t *hx_dwa_unpack_v128(hx_dwa_block *blocks, size_t count,
                                           const uint16_t *words, const uint16_t *end,
                                           uint64_t *busy)
{
    return hx_dwa_unpack_with(clear_and_aim, blocks, count, words, end, busy);
}
#endif
