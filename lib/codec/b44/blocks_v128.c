/* B44's kernels for 128-bit vectors. */
#include "codec/b44/blocks.h"

#include "base/v128.h"
#include "half/tables.h"

#if HX_VECTORS
/* Two rows in each vector. */
typedef struct block {
    hx_v128 upper, lower;
} block;

HX_V128 HX_INLINE hx_v128 load_keys(const uint8_t *first_row, const uint8_t *second_row)
{
    const hx_v128 halves = hx_v64_zip_low(hx_v_load_low(first_row), hx_v_load_low(second_row));
    const hx_v128 exponent = hx_v16_all(HX_HALF_INFINITY);
    const hx_v128 finite = hx_v_and_not(halves, hx_v16_equal(hx_v_and(halves, exponent), exponent));
    return hx_v_xor(finite, hx_v_or(hx_v16_right(finite, 15), hx_v16_all(HX_HALF_SIGN)));
}

HX_V128 HX_INLINE hx_v128 first_column(hx_v128 rows)
{
    return hx_v_and(rows, hx_v64_all(0xFFFF));
}

/* For each sample, the one it is stored as a difference from; for the first, itself. */
HX_V128 HX_INLINE block neighbours(block of)
{
    const block above = {hx_v64_zip_low(of.upper, of.upper), HX_V_WINDOW(of.upper, of.lower, 8)};
    return (block){hx_v_or(hx_v64_left(of.upper, 16), first_column(above.upper)),
                   hx_v_or(hx_v64_left(of.lower, 16), first_column(above.lower))};
}

HX_V128 HX_INLINE hx_v128 distances(hx_v128 a, hx_v128 b)
{
    return hx_v16_sub(hx_v16_max_u(a, b), hx_v16_min_u(a, b));
}

/* Divides the distance from the top by 2^shift, ties to even. It stays below 0xF800, which
 * leaves room to round. */
HX_V128 HX_INLINE hx_v128 count_steps(uint32_t top, hx_v128 keys, int32_t shift)
{
    const hx_v128 distance = hx_v16_sub(hx_v16_all(top), keys);
    const hx_v128 fraction = hx_v16_all((1U << shift) - 1);
    const hx_v128 odd =
        hx_v_and(hx_v16_right_u(distance, shift), hx_v_and(fraction, hx_v16_all(1)));
    return hx_v16_right_u(hx_v16_add(distance, hx_v16_add(hx_v16_right_u(fraction, 1), odd)),
                          shift);
}

/* A byte for each sample. Those that do not fit 6 bits have one of the top two set. */
HX_V128 HX_INLINE hx_v128 fields_of(block steps)
{
    const block others = neighbours(steps);
    const hx_v128 differences =
        hx_v16_pack(hx_v16_sub(others.upper, steps.upper), hx_v16_sub(others.lower, steps.lower));
    return hx_v8_add(differences, hx_v8_all(HX_B44_BIAS));
}

/* Writes 12 bytes, and 4 too many. The shift takes the place of the first field. */
HX_V128 HX_INLINE void put_fields(uint8_t *out, hx_v128 fields, int32_t shift)
{
    const hx_v128 by_column = HX_V8(128, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    const hx_v128 big_endian = HX_V8(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0);
    const hx_v128 bytes = hx_v_or(hx_v8_look_up(fields, by_column),
                                  hx_v_and(hx_v32_all((uint32_t)shift), HX_V8(0xFF)));
    const hx_v128 twos = hx_v8_dot(bytes, hx_v16_all(1 << 8 | 1 << 6));
    const hx_v128 fours = hx_v16_dot(twos, hx_v32_all(1 << 16 | 1 << 12));
    hx_v_store(out, hx_v8_look_up(fours, big_endian));
}

HX_V128 HX_INLINE uint8_t *pack_block(uint8_t *out, block keys, hx_b44_packing how)
{
    const block others = neighbours(keys);
    const uint32_t largest_difference = hx_v16_highest_u(
        hx_v16_max_u(distances(keys.upper, others.upper), distances(keys.lower, others.lower)));
    const uint32_t first = hx_v32_first(keys.upper);
    if (how.flat_blocks && largest_difference == 0) {
        *hx_b44_put_key(out, first) = HX_B44_FLAT_MARK;
        return out + HX_B44_FLAT_BYTES;
    }
    const uint32_t top = hx_v16_highest_u(hx_v16_max_u(keys.upper, keys.lower));
    for (int32_t shift = (int32_t)hx_b44_least_shift(largest_difference);; shift++) {
        const block steps = {count_steps(top, keys.upper, shift),
                             count_steps(top, keys.lower, shift)};
        const hx_v128 fields = fields_of(steps);
        if (!hx_v_any(hx_v_and(fields, hx_v8_all(0xC0)))) {
            const uint32_t rounded = top - (hx_v32_first(steps.upper) << shift);
            put_fields(hx_b44_put_key(out, how.exact_first ? first : rounded), fields, shift);
            return out + HX_B44_FULL_BYTES;
        }
    }
}

HX_V128 uint8_t *hx_b44_pack_v128(uint8_t *out, const uint8_t *end,
                                  const uint8_t *const rows[HX_B44_SIDE], size_t count,
                                  hx_b44_packing how)
{
    const uint8_t *const from[HX_B44_SIDE] = {rows[0], rows[1], rows[2], rows[3]};
    for (size_t at = 0; at < count * HX_B44_ROW_BYTES && out <= end; at += HX_B44_ROW_BYTES) {
        const block keys = {load_keys(from[0] + at, from[1] + at),
                            load_keys(from[2] + at, from[3] + at)};
        out = pack_block(out, keys, how);
    }
    return out;
}

/* Takes words that have their fields `to_top` below the top, as a factor. */
HX_V128 HX_INLINE hx_v128 differences_of(hx_v128 words, hx_v128 to_top, int32_t shift)
{
    const hx_v128 fields = hx_v16_right_u(hx_v16_mul(words, to_top), 10);
    return hx_v16_left(hx_v16_sub(fields, hx_v16_all(HX_B44_BIAS)), shift);
}

HX_V128 HX_INLINE hx_v128 add_down(hx_v128 rows)
{
    return hx_v16_add(rows, first_column(HX_V_DELAY(rows, 8)));
}

HX_V128 HX_INLINE hx_v128 add_along(hx_v128 rows)
{
    rows = hx_v16_add(rows, hx_v64_left(rows, 16));
    return hx_v16_add(rows, hx_v64_left(rows, 32));
}

/* Each column is three bytes, so the fields of a row all lie alike within two of them. */
HX_V128 HX_INLINE block unpack_full_block(const uint8_t *in)
{
    const hx_v128 bytes = hx_v_load(in);
    const block words = {
        hx_v8_look_up(bytes, HX_V8(1, 0, 6, 5, 9, 8, 12, 11, 3, 2, 6, 5, 9, 8, 12, 11)),
        hx_v8_look_up(bytes, HX_V8(4, 3, 7, 6, 10, 9, 13, 12, 4, 3, 7, 6, 10, 9, 13, 12))};
    const int32_t shift = in[2] >> 2;
    hx_v128 upper = differences_of(words.upper, HX_V16(1, 1, 1, 1, 64, 64, 64, 64), shift);
    hx_v128 lower =
        differences_of(words.lower, HX_V16(16, 16, 16, 16, 1024, 1024, 1024, 1024), shift);
    upper = add_down(hx_v_select(HX_V16(0xFFFF), words.upper, upper)); /* with the first key */
    lower = hx_v16_add(add_down(lower), first_column(hx_v64_zip_high(upper, upper)));
    return (block){add_along(upper), add_along(lower)};
}

HX_V128 HX_INLINE void store_halves(uint8_t *first_row, uint8_t *second_row, hx_v128 keys)
{
    const hx_v128 negative = hx_v16_greater(keys, hx_v16_all(0xFFFF));
    const hx_v128 halves = hx_v_xor(keys, hx_v_or(negative, hx_v16_all(HX_HALF_SIGN)));
    hx_v_store_low(first_row, halves);
    hx_v_store_high(second_row, halves);
}

HX_V128 const uint8_t *hx_b44_unpack_v128(const uint8_t *in, const uint8_t *end,
                                          uint8_t *const rows[HX_B44_SIDE], size_t count)
{
    uint8_t *const to[HX_B44_SIDE] = {rows[0], rows[1], rows[2], rows[3]};
    for (size_t at = 0; at < count * HX_B44_ROW_BYTES && in <= end; at += HX_B44_ROW_BYTES) {
        block keys;
        if (in[2] >= HX_B44_LOWEST_FLAT_MARK) {
            keys.upper = keys.lower = hx_v16_all(hx_swap16(hx_load16(in)));
            in += HX_B44_FLAT_BYTES;
        } else {
            keys = unpack_full_block(in);
            in += HX_B44_FULL_BYTES;
        }
        store_halves(to[0] + at, to[1] + at, keys.upper);
        store_halves(to[2] + at, to[3] + at, keys.lower);
    }
    return in;
}
#endif
