/* PXR24's kernels for 128-bit vectors. A step takes 16 samples, one vector of each run. */
#include "codec/pxr24/rows.h"

#include "base/v128.h"
#include "half/tables.h"

#if HX_VECTORS
enum { STEP = 16 };

HX_V128 HX_INLINE hx_v128 round_floats(hx_v128 bits)
{
    const hx_v128 infinity = hx_v32_all(HX_FLOAT_INFINITY);
    const hx_v128 top = hx_v32_all(~0xFFU);
    const hx_v128 magnitude = hx_v_and(bits, hx_v32_all(HX_FLOAT_MAGNITUDE));
    const hx_v128 has_room = hx_v32_greater(hx_v32_all(HX_FLOAT_INFINITY - 0x80), magnitude);
    const hx_v128 faint_nan = hx_v_and(hx_v32_greater(magnitude, infinity),
                                       hx_v32_equal(hx_v_and(magnitude, top), infinity));
    const hx_v128 added =
        hx_v_or(hx_v_and(has_room, hx_v32_all(0x80)), hx_v_and(faint_nan, hx_v32_all(0x100)));
    return hx_v_and(hx_v32_add(bits, added), top);
}

HX_V128 HX_INLINE hx_v128 load_samples(const uint8_t *from, hexr_type type)
{
    return type == HEXR_FLOAT ? round_floats(hx_v_load(from)) : hx_v_load(from);
}

/* Leaves the runs of the 16 samples from x on in `v`, the most significant first. */
HX_V128 HX_INLINE void split_step(hx_v128 *v, const uint8_t *samples, size_t x, hexr_type type)
{
    const size_t size = hexr_type_size(type);
    const hx_v128 by_byte = size == 2 ? HX_V8(1, 3, 5, 7, 9, 11, 13, 15, 0, 2, 4, 6, 8, 10, 12, 14)
                                      : HX_V8(3, 7, 11, 15, 2, 6, 10, 14, 1, 5, 9, 13, 0, 4, 8, 12);
    hx_v128 before = x > 0 ? load_samples(samples + size * x - 16, type) : hx_v_zero();
    hx_v128 sorted[4];
    for (size_t i = 0; i < size; i++) {
        const hx_v128 here = load_samples(samples + size * x + 16 * i, type);
        const hx_v128 differences = size == 2 ? hx_v16_sub(here, HX_V_WINDOW(before, here, 14))
                                              : hx_v32_sub(here, HX_V_WINDOW(before, here, 12));
        sorted[i] = hx_v8_look_up(differences, by_byte);
        before = here;
    }
    if (size == 4) {
        const hx_v128 front = hx_v32_zip_high(sorted[0], sorted[1]);
        const hx_v128 back = hx_v32_zip_high(sorted[2], sorted[3]);
        v[2] = hx_v64_zip_low(front, back);
        v[3] = hx_v64_zip_high(front, back);
        sorted[0] = hx_v32_zip_low(sorted[0], sorted[1]);
        sorted[1] = hx_v32_zip_low(sorted[2], sorted[3]);
    }
    v[0] = hx_v64_zip_low(sorted[0], sorted[1]);
    v[1] = hx_v64_zip_high(sorted[0], sorted[1]);
}

/* Goes from right to left: what the last step writes past the end of a run lands on the start of
 * the next, which is written later. */
HX_V128 HX_INLINE void split(uint8_t *runs, const uint8_t *samples, size_t width, hexr_type type)
{
    for (size_t step = (width + STEP - 1) / STEP; step-- > 0;) {
        hx_v128 v[4];
        split_step(v, samples, step * STEP, type);
        for (size_t run = 0; run < hx_pxr24_sample_size(type); run++) {
            hx_v_store(runs + run * width + step * STEP, v[run]);
        }
    }
}

HX_V128 void hx_pxr24_split_v128(uint8_t *restrict to, const uint8_t *restrict from, size_t width,
                                 hexr_type type)
{
    hx_pxr24_by_type(split, to, from, width, type);
}

/* Each stores the running sums of differences, and moves `carry` on by their total. */
HX_V128 HX_INLINE void put_halves(uint8_t *to, hx_v128 sums, hx_v128 *carry)
{
    sums = hx_v16_add(sums, HX_V_DELAY(sums, 2));
    sums = hx_v16_add(sums, HX_V_DELAY(sums, 4));
    sums = hx_v16_add(sums, HX_V_DELAY(sums, 8));
    hx_v_store(to, hx_v16_add(sums, *carry));
    *carry = hx_v16_add(*carry, hx_v8_look_up(sums, hx_v16_all(0x0F0E)));
}

HX_V128 HX_INLINE void put_wides(uint8_t *to, hx_v128 sums, hx_v128 *carry)
{
    sums = hx_v32_add(sums, HX_V_DELAY(sums, 4));
    sums = hx_v32_add(sums, HX_V_DELAY(sums, 8));
    hx_v_store(to, hx_v32_add(sums, *carry));
    *carry = hx_v32_add(*carry, hx_v8_look_up(sums, hx_v32_all(0x0F0E0D0C)));
}

HX_V128 void hx_pxr24_join_v128(uint8_t *restrict to, const uint8_t *restrict from, size_t width,
                                hexr_type type)
{
    hx_v128 carry = hx_v_zero();
    for (size_t x = 0; x < width; x += STEP) {
        const hx_v128 first = hx_v_load(from + x);
        const hx_v128 second = hx_v_load(from + width + x);
        const hx_v128 tops[2] = {hx_v8_zip_low(second, first), hx_v8_zip_high(second, first)};
        if (type == HEXR_HALF) {
            put_halves(to + 2 * x, tops[0], &carry);
            put_halves(to + 2 * x + 16, tops[1], &carry);
            continue;
        }
        const hx_v128 third = hx_v_load(from + 2 * width + x);
        const hx_v128 fourth = type == HEXR_UINT ? hx_v_load(from + 3 * width + x) : hx_v_zero();
        const hx_v128 bottoms[2] = {hx_v8_zip_low(fourth, third), hx_v8_zip_high(fourth, third)};
        for (size_t i = 0; i < 2; i++) {
            put_wides(to + 4 * x + 32 * i, hx_v16_zip_low(bottoms[i], tops[i]), &carry);
            put_wides(to + 4 * x + 32 * i + 16, hx_v16_zip_high(bottoms[i], tops[i]), &carry);
        }
    }
}
#endif
