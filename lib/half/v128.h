/* Converting eight values in 128-bit vectors, for passes that merge that with more.
 *
 * Only NEON has instructions for it. Rounding must be to nearest: see base/rounding.h. Nothing
 * here meets a subnormal float that matters, so flushing those to zero does no harm. */
#ifndef HX_HALF_V128_H
#define HX_HALF_V128_H

#include "base/v128.h"
#include "half/tables.h"

#if HX_VECTORS
enum {
    /* The greatest magnitude that hx_widen_8() gets right. */
    HX_WIDENED_UP_TO = HX_ARM ? HX_HALF_INFINITY : HX_HALF_LARGEST,
    HX_BIAS_DIFFERENCE = 127 - 15,
    HX_SMALLEST_NORMAL = (HX_BIAS_DIFFERENCE + 1) << 23 /* half's, 2^-14, as the bits of a float */
};

typedef struct hx_floats_8 {
    hx_v128 low, high;
} hx_floats_8;

HX_V128 HX_INLINE hx_floats_8 hx_load_floats_8(const void *from)
{
    return (hx_floats_8){hx_v_load(from), hx_v_load((const uint8_t *)from + 16)};
}

HX_V128 HX_INLINE void hx_store_floats_8(void *to, hx_floats_8 floats)
{
    hx_v_store(to, floats.low);
    hx_v_store((uint8_t *)to + 16, floats.high);
}

HX_V128 HX_INLINE hx_v128 hx_half_magnitudes(hx_v128 halves)
{
    return hx_v_and(halves, hx_v16_all(HX_HALF_MAGNITUDE));
}

HX_V128 HX_INLINE bool hx_any_above(hx_v128 magnitudes, uint32_t bound)
{
    return hx_v_any(hx_v16_sub_saturated_u(magnitudes, hx_v16_all(bound)));
}

/* Takes a half's fields in a float's places, with the exponent one too high. That is twice a
 * normal value, or a subnormal one plus 2^-14; the right reading is always the smaller. */
HX_V128 HX_INLINE hx_v128 hx_settle_4(hx_v128 raised)
{
    return hx_v32_min(hx_v32_sub(raised, hx_v32_all(1 << 23)),
                      hx_vf_sub(raised, hx_v32_all(HX_SMALLEST_NORMAL)));
}

HX_V128 HX_INLINE hx_floats_8 hx_widen_8(hx_v128 halves)
{
#if HX_ARM
    const float16x8_t lanes = HX_AS(f16, halves);
    return (hx_floats_8){HX_OF(f32, vcvt_f32_f16(vget_low_f16(lanes))),
                         HX_OF(f32, vcvt_high_f32_f16(lanes))};
#else
    const hx_v128 magnitudes = hx_half_magnitudes(halves);
    const hx_v128 signs = hx_v_xor(halves, magnitudes);
    const hx_v128 bottoms = hx_v16_left(halves, 13);
    const hx_v128 tops =
        hx_v16_add(hx_v16_right_u(magnitudes, 3), hx_v16_all(HX_SMALLEST_NORMAL >> 16));
    return (hx_floats_8){
        hx_v_or(hx_settle_4(hx_v16_zip_low(bottoms, tops)), hx_v16_zip_low(hx_v_zero(), signs)),
        hx_v_or(hx_settle_4(hx_v16_zip_high(bottoms, tops)), hx_v16_zip_high(hx_v_zero(), signs))};
#endif
}

/* Adding a power of two 13 binades above a value, or above 2^-14 if that is more, rounds it to a
 * half's precision. The sum's low word then counts the half's steps, and its high word holds the
 * exponent at bit 7, from where a product moves it to bit 10. */
HX_V128 HX_INLINE hx_v128 hx_round_4(hx_v128 floats)
{
    const hx_v128 binade =
        hx_v32_max(hx_v_and(floats, hx_v32_all(HX_FLOAT_INFINITY)), hx_v32_all(HX_SMALLEST_NORMAL));
    const hx_v128 sum = hx_vf_add(hx_v_and(floats, hx_v32_all(HX_FLOAT_MAGNITUDE)),
                                  hx_v32_add(binade, hx_v32_all(13 << 23)));
    return hx_v32_sub(hx_v16_dot(sum, hx_v32_all(8 << 16 | 1)),
                      hx_v32_all((HX_BIAS_DIFFERENCE + 14) << 10));
}

/* Of the readings as a normal and as a subnormal half, the right one is always the greater. */
HX_V128 HX_INLINE hx_v128 hx_truncate_4(hx_v128 floats)
{
    const hx_v128 magnitudes = hx_v_and(floats, hx_v32_all(HX_FLOAT_MAGNITUDE));
    const hx_v128 small = hx_v32_min(magnitudes, hx_v32_all(HX_SMALLEST_NORMAL));
    return hx_v32_max(
        hx_v32_sub(hx_v32_right_u(magnitudes, 13), hx_v32_all(HX_BIAS_DIFFERENCE << 10)),
        hx_vf_to_integer(hx_v32_add(small, hx_v32_all(24 << 23))));
}

/* The magnitudes that hx_narrow_8() gives. */
HX_V128 HX_INLINE hx_v128 hx_narrow_magnitudes_8(hx_floats_8 floats, bool toward_zero)
{
    return toward_zero ? hx_v32_pack(hx_truncate_4(floats.low), hx_truncate_4(floats.high))
                       : hx_v32_pack(hx_round_4(floats.low), hx_round_4(floats.high));
}

/* NaN and what is too large for half give some magnitude above HX_HALF_LARGEST. `largest` rises
 * to the magnitudes, so that the caller can find that out later. */
HX_V128 HX_INLINE hx_v128 hx_narrow_8(hx_floats_8 floats, bool toward_zero, hx_v128 *largest)
{
#if HX_ARM
    if (!toward_zero) {
        const float16x4_t low = vcvt_f16_f32(HX_AS(f32, floats.low));
        const hx_v128 halves = HX_OF(f16, vcvt_high_f16_f32(low, HX_AS(f32, floats.high)));
        *largest = hx_v16_max_u(*largest, hx_half_magnitudes(halves));
        return halves;
    }
#endif
    const hx_v128 magnitudes = hx_narrow_magnitudes_8(floats, toward_zero);
    const hx_v128 signs = hx_v_and(hx_v32_pack(floats.low, floats.high), hx_v16_all(HX_HALF_SIGN));
    *largest = hx_v16_max_u(*largest, magnitudes);
    return hx_v_or(magnitudes, signs);
}
#endif

#endif
