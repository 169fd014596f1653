/* The wavelets as plain loops, which each instruction set compiles for itself.
 *
 * Lossy results equal OpenEXR's only with this very order of operations. */
#ifndef HX_J2K_WAVELET_H
#define HX_J2K_WAVELET_H

#include "base/bytes.h"
#include "codec/htj2k/rows/rows.h"

/* Every so many coefficients of a row. */
typedef struct hx_j2k_run {
    void *start;
    size_t stride;
} hx_j2k_run;

typedef struct hx_j2k_source {
    const void *start;
    size_t stride;
} hx_j2k_source;

HX_INLINE void *hx_j2k_at(hx_j2k_number number, void *row, ptrdiff_t index)
{
    return (uint8_t *)row + index * (ptrdiff_t)hx_j2k_size_of(number);
}

HX_INLINE void hx_j2k_copy_one(hx_j2k_number number, void *row, ptrdiff_t to, ptrdiff_t from)
{
    memcpy(hx_j2k_at(number, row, to), hx_j2k_at(number, row, from), hx_j2k_size_of(number));
}

/* Sets coefficient i of `to` to that of `from`, adjusted by those of `a` and `b`. */
HX_INLINE void hx_j2k_lift_one(hx_j2k_number number, uint32_t step, bool inverse, size_t i,
                               hx_j2k_run to, hx_j2k_source from, hx_j2k_source a, hx_j2k_source b)
{
    static const float weights[HX_J2K_MOST_STEPS] = {-1.586134342059924F, -0.052980118572961F,
                                                     0.882911075530934F, 0.443506852043971F};
    const bool adds = (step == 1) != inverse;
    if (number == HX_J2K_INT32) {
        const uint32_t sum = ((const uint32_t *)a.start)[i * a.stride] +
                             ((const uint32_t *)b.start)[i * b.stride] + 2 * step;
        const uint32_t change = (uint32_t)((int32_t)sum >> (1 + step));
        const uint32_t old = ((const uint32_t *)from.start)[i * from.stride];
        ((uint32_t *)to.start)[i * to.stride] = adds ? old + change : old - change;
    } else if (number == HX_J2K_INT64) {
        /* Vectors shift 64 bits only as unsigned, so the sum is made positive first. */
        const uint64_t bias = UINT64_C(1) << 63;
        const uint64_t sum = ((const uint64_t *)a.start)[i * a.stride] +
                             ((const uint64_t *)b.start)[i * b.stride] + (bias + 2 * step);
        const uint64_t change = (sum >> (1 + step)) - (bias >> (1 + step));
        const uint64_t old = ((const uint64_t *)from.start)[i * from.stride];
        ((uint64_t *)to.start)[i * to.stride] = adds ? old + change : old - change;
    } else {
        const float sum =
            ((const float *)a.start)[i * a.stride] + ((const float *)b.start)[i * b.stride];
        const float old = ((const float *)from.start)[i * from.stride];
        ((float *)to.start)[i * to.stride] = old + sum * (inverse ? -weights[step] : weights[step]);
    }
}

HX_INLINE void hx_j2k_sweep(hx_j2k_number number, uint32_t step, bool inverse, void *restrict row,
                            const void *restrict a, const void *restrict b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        hx_j2k_lift_one(number, step, inverse, i, (hx_j2k_run){row, 1}, (hx_j2k_source){row, 1},
                        (hx_j2k_source){a, 1}, (hx_j2k_source){b, 1});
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

/* One step along a row whose halves are apart. */
HX_INLINE void hx_j2k_lift_halves(hx_j2k_number number, uint32_t step, bool inverse, void *low,
                                  void *high, size_t width)
{
    hx_j2k_mirror(number, step, low, high, width);
    if (step % 2 == 0) {
        hx_j2k_sweep(number, step, inverse, high, low, hx_j2k_at(number, low, 1), width / 2);
    } else {
        hx_j2k_sweep(number, step, inverse, low, hx_j2k_at(number, high, -1), high,
                     (width + 1) / 2);
    }
}

HX_INLINE void hx_j2k_scale(float *to, const float *from, size_t count, float scale)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = from[i] * scale;
    }
}

HX_INLINE void hx_j2k_deal(size_t size, const uint8_t *restrict row, uint8_t *restrict low,
                           uint8_t *restrict high, size_t width)
{
    for (size_t i = 0; i < width / 2; i++) {
        memcpy(low + i * size, row + 2 * i * size, size);
        memcpy(high + i * size, row + (2 * i + 1) * size, size);
    }
    memcpy(low + (width - 1) / 2 * size, row + (width - 1) / 2 * 2 * size, size);
}

HX_INLINE void hx_j2k_split_as(hx_j2k_number number, const hx_j2k_halves *halves)
{
    const size_t width = halves->width;
    hx_j2k_deal(hx_j2k_size_of(number), halves->row, halves->low, halves->high, width);
    if (width > 1) {
        HX_UNROLLED
        for (uint32_t step = 0; step < hx_j2k_steps(number); step++) {
            hx_j2k_lift_halves(number, step, false, halves->low, halves->high, width);
        }
    }
    if (number == HX_J2K_REAL) {
        const float gain = width > 1 ? HX_J2K_GAIN : 1;
        hx_j2k_scale(halves->low, halves->low, (width + 1) / 2, halves->scale / gain);
        hx_j2k_scale(halves->high, halves->high, width / 2, halves->scale * gain);
    }
}

HX_INLINE void hx_j2k_split(const hx_j2k_halves *halves)
{
    if (halves->number == HX_J2K_INT32) {
        hx_j2k_split_as(HX_J2K_INT32, halves);
    } else if (halves->number == HX_J2K_INT64) {
        hx_j2k_split_as(HX_J2K_INT64, halves);
    } else {
        hx_j2k_split_as(HX_J2K_REAL, halves);
    }
}

/* Undoes step 1 from `given` into `low`. */
HX_INLINE void hx_j2k_restore_evens(hx_j2k_number number, void *restrict low,
                                    const void *restrict given, void *restrict high, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        hx_j2k_lift_one(number, 1, true, i, (hx_j2k_run){low, 1}, (hx_j2k_source){given, 1},
                        (hx_j2k_source){hx_j2k_at(number, high, -1), 1}, (hx_j2k_source){high, 1});
    }
}

/* Undoes step 0 on the way into the row, whose last coefficient may be one too many. */
HX_INLINE void hx_j2k_interleave(hx_j2k_number number, void *restrict row, void *restrict low,
                                 const void *restrict high, size_t count, float scale)
{
    for (size_t i = 0; i < count; i++) {
        memcpy(hx_j2k_at(number, row, 2 * (ptrdiff_t)i), hx_j2k_at(number, low, (ptrdiff_t)i),
               hx_j2k_size_of(number));
        hx_j2k_lift_one(number, 0, true, i, (hx_j2k_run){hx_j2k_at(number, row, 1), 2},
                        (hx_j2k_source){high, 1}, (hx_j2k_source){low, 1},
                        (hx_j2k_source){hx_j2k_at(number, low, 1), 1});
        if (number == HX_J2K_REAL) {
            ((float *)row)[2 * i] = ((const float *)low)[i] * scale;
            ((float *)row)[2 * i + 1] *= scale;
        }
    }
}

HX_INLINE void hx_j2k_join_as(hx_j2k_number number, const hx_j2k_halves *halves, const void *given)
{
    const size_t width = halves->width;
    void *low = halves->low;
    void *high = halves->high;
    if (width == 1 && number == HX_J2K_REAL) {
        hx_j2k_scale(halves->row, given, 1, halves->scale);
        return;
    }
    if (width == 1) {
        memcpy(halves->row, given, hx_j2k_size_of(number));
        return;
    }
    if (number == HX_J2K_REAL) {
        const float inverse_gain = 1 / HX_J2K_GAIN;
        hx_j2k_scale(low, given, (width + 1) / 2, HX_J2K_GAIN);
        hx_j2k_scale(high, high, width / 2, inverse_gain);
        HX_UNROLLED
        for (uint32_t step = 3; step > 0; step--) {
            hx_j2k_lift_halves(number, step, true, low, high, width);
        }
    } else {
        hx_j2k_mirror(number, 1, low, high, width);
        hx_j2k_restore_evens(number, low, given, high, (width + 1) / 2);
    }
    hx_j2k_mirror(number, 0, low, high, width);
    hx_j2k_interleave(number, halves->row, low, high, (width + 1) / 2, halves->scale);
}

HX_INLINE void hx_j2k_join(const hx_j2k_halves *halves, const void *low)
{
    if (halves->number == HX_J2K_INT32) {
        hx_j2k_join_as(HX_J2K_INT32, halves, low);
    } else if (halves->number == HX_J2K_INT64) {
        hx_j2k_join_as(HX_J2K_INT64, halves, low);
    } else {
        hx_j2k_join_as(HX_J2K_REAL, halves, low);
    }
}

#endif
