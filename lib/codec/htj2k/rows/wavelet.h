/* Lifting steps as plain loops, which each instruction set compiles for itself.
 *
 * Lossy results equal OpenEXR's only with this very order of operations. */
#ifndef HX_J2K_WAVELET_H
#define HX_J2K_WAVELET_H

#include "base/bytes.h"
#include "codec/htj2k/rows/rows.h"

/* What a step of the 9/7 wavelet multiplies the sum of the neighbours by. */
HX_INLINE float hx_j2k_weight(uint32_t step, bool inverse)
{
    static const float weights[HX_J2K_MOST_STEPS] = {-1.586134342059924F, -0.052980118572961F,
                                                     0.882911075530934F, 0.443506852043971F};
    return inverse ? -weights[step] : weights[step];
}

HX_INLINE void *hx_j2k_at(hx_j2k_number number, void *row, ptrdiff_t index)
{
    return (uint8_t *)row + index * (ptrdiff_t)hx_j2k_size_of(number);
}

HX_INLINE void hx_j2k_copy_one(hx_j2k_number number, void *row, ptrdiff_t to, ptrdiff_t from)
{
    memcpy(hx_j2k_at(number, row, to), hx_j2k_at(number, row, from), hx_j2k_size_of(number));
}

/* Adjusts each coefficient of the row by those of `a` and `b`. */
HX_INLINE void hx_j2k_sweep(hx_j2k_number number, uint32_t step, bool inverse, void *row,
                            const void *a, const void *b, size_t count)
{
    const bool adds = (step == 1) != inverse;
    const float weight = hx_j2k_weight(step, inverse);
    for (size_t i = 0; i < count; i++) {
        if (number == HX_J2K_INT32) {
            const uint32_t sum = ((const uint32_t *)a)[i] + ((const uint32_t *)b)[i] + 2 * step;
            const uint32_t change = (uint32_t)((int32_t)sum >> (1 + step));
            ((uint32_t *)row)[i] += adds ? change : 0 - change;
        } else if (number == HX_J2K_INT64) {
            /* Vectors shift 64 bits only as unsigned, so the sum is made positive first. */
            const uint64_t bias = UINT64_C(1) << 63;
            const uint64_t sum = ((const uint64_t *)a)[i] + ((const uint64_t *)b)[i] + 2 * step;
            const uint64_t change = ((sum + bias) >> (1 + step)) - (bias >> (1 + step));
            ((uint64_t *)row)[i] += adds ? change : 0 - change;
        } else {
            ((float *)row)[i] += (((const float *)a)[i] + ((const float *)b)[i]) * weight;
        }
    }
}

HX_INLINE void hx_j2k_lift_exact(hx_j2k_number number, uint32_t step, bool inverse, void *row,
                                 const void *above, const void *below, size_t width)
{
    if (step == 0 && inverse) {
        hx_j2k_sweep(number, 0, true, row, above, below, width);
    } else if (step == 0) {
        hx_j2k_sweep(number, 0, false, row, above, below, width);
    } else if (inverse) {
        hx_j2k_sweep(number, 1, true, row, above, below, width);
    } else {
        hx_j2k_sweep(number, 1, false, row, above, below, width);
    }
}

HX_INLINE void hx_j2k_lift(hx_j2k_number number, uint32_t step, bool inverse, void *row,
                           const void *above, const void *below, size_t width)
{
    if (number == HX_J2K_INT32) {
        hx_j2k_lift_exact(HX_J2K_INT32, step, inverse, row, above, below, width);
    } else if (number == HX_J2K_INT64) {
        hx_j2k_lift_exact(HX_J2K_INT64, step, inverse, row, above, below, width);
    } else {
        hx_j2k_sweep(HX_J2K_REAL, step, inverse, row, above, below, width);
    }
}

/* Mirrors the half that a step reads, past its ends. */
HX_INLINE void hx_j2k_mirror(hx_j2k_number number, uint32_t step, void *low, void *high,
                             size_t width)
{
    const ptrdiff_t lows = (ptrdiff_t)(width + 1) / 2;
    const ptrdiff_t highs = (ptrdiff_t)width / 2;
    if (step % 2 == 0) {
        hx_j2k_copy_one(number, low, lows, lows - 1);
    } else {
        hx_j2k_copy_one(number, high, -1, 0);
        hx_j2k_copy_one(number, high, highs, highs - 1);
    }
}

/* The wavelet leaves a row of one coefficient as it is. */
HX_INLINE void hx_j2k_pass_one(const hx_j2k_halves *halves, void *to, const void *from)
{
    if (halves->number == HX_J2K_REAL) {
        *(float *)to = *(const float *)from * halves->scale;
    } else if (halves->number == HX_J2K_INT32) {
        *(int32_t *)to = *(const int32_t *)from;
    } else {
        *(int64_t *)to = *(const int64_t *)from;
    }
}

#endif
