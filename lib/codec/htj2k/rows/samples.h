/* Between samples and coefficients, as plain loops that each instruction set compiles for itself.
 *
 * With its other bits inverted, a negative half or float is an integer in the order of its
 * value. Lossy results equal OpenEXR's only with this very order of operations. */
#ifndef HX_J2K_SAMPLES_H
#define HX_J2K_SAMPLES_H

#include "base/bytes.h"
#include "codec/htj2k/rows/rows.h"

#include <math.h>

/* Samples that go through a buffer on the stack together. */
enum { HX_J2K_BATCH = 256 };

/* Its own inverse. A sample of 16 bits is sign-extended. */
HX_INLINE int32_t hx_j2k_order(int32_t sample, uint32_t if_negative, uint32_t always)
{
    return sample ^ (int32_t)(((uint32_t)(sample >> 31) & if_negative) ^ always);
}

HX_INLINE int32_t hx_j2k_load_one(bool wide, const hx_j2k_exact *how, size_t c,
                                  const uint8_t *samples, size_t x)
{
    const int32_t sample =
        wide ? (int32_t)hx_load32(samples + 4 * x) : (int16_t)hx_load16(samples + 2 * x);
    return hx_j2k_order(sample, how->if_negative[c], how->always[c]);
}

HX_INLINE void hx_j2k_load_as(bool wide, size_t count, hx_j2k_exact how, void *restrict first,
                              void *restrict second, void *restrict third,
                              const uint8_t *const samples[3])
{
    const uint8_t *from[3] = {samples[0], samples[count / 2], samples[count - 1]};
    for (size_t x = 0; x < how.width; x++) {
        const int32_t r = hx_j2k_load_one(wide, &how, 0, from[0], x);
        const int32_t g = hx_j2k_load_one(wide, &how, count / 2, from[1], x);
        const int32_t b = hx_j2k_load_one(wide, &how, count - 1, from[2], x);
        if (count == 1 && wide) {
            ((int64_t *)first)[x] = r;
        } else if (count == 1) {
            ((int32_t *)first)[x] = r;
        } else if (wide) {
            /* The mean fits 32 bits, if its low bits are summed apart. */
            ((int64_t *)first)[x] =
                (r >> 2) + (g >> 1) + (b >> 2) + (((r & 3) + 2 * (g & 1) + (b & 3)) >> 2);
            ((int64_t *)second)[x] = (int64_t)b - g;
            ((int64_t *)third)[x] = (int64_t)r - g;
        } else {
            ((int32_t *)first)[x] = (r + 2 * g + b) >> 2;
            ((int32_t *)second)[x] = b - g;
            ((int32_t *)third)[x] = r - g;
        }
    }
}

HX_INLINE void hx_j2k_load(const hx_j2k_exact *how, const uint8_t *const samples[3])
{
    void *const *rows = how->rows;
    if (how->number == HX_J2K_INT32 && how->count == 1) {
        hx_j2k_load_as(false, 1, *how, rows[0], NULL, NULL, samples);
    } else if (how->number == HX_J2K_INT32) {
        hx_j2k_load_as(false, 3, *how, rows[0], rows[1], rows[2], samples);
    } else if (how->count == 1) {
        hx_j2k_load_as(true, 1, *how, rows[0], NULL, NULL, samples);
    } else {
        hx_j2k_load_as(true, 3, *how, rows[0], rows[1], rows[2], samples);
    }
}

/* Only the low bits count: what was coded exactly comes back within the range of its samples. */
HX_INLINE void hx_j2k_store_one(bool wide, const hx_j2k_exact *how, size_t c, uint8_t *samples,
                                size_t x, uint32_t number)
{
    if (wide) {
        hx_store32(samples + 4 * x,
                   (uint32_t)hx_j2k_order((int32_t)number, how->if_negative[c], how->always[c]));
    } else {
        const int16_t sample = (int16_t)number;
        hx_store16(samples + 2 * x,
                   (uint16_t)(sample ^ ((int16_t)(sample >> 15) & (int16_t)how->if_negative[c])));
    }
}

HX_INLINE uint32_t hx_j2k_low_bits(bool wide, const void *row, size_t x)
{
    return wide ? (uint32_t)((const uint64_t *)row)[x] : ((const uint32_t *)row)[x];
}

HX_INLINE void hx_j2k_store_alone(bool wide, hx_j2k_exact how, uint8_t *samples)
{
    for (size_t x = 0; x < how.width; x++) {
        hx_j2k_store_one(wide, &how, 0, samples, x, hx_j2k_low_bits(wide, how.rows[0], x));
    }
}

HX_INLINE void hx_j2k_store_mixed(bool wide, hx_j2k_exact how, uint8_t *red, uint8_t *green,
                                  uint8_t *blue)
{
    for (size_t x = 0; x < how.width; x++) {
        const uint32_t b = hx_j2k_low_bits(wide, how.rows[1], x);
        const uint32_t r = hx_j2k_low_bits(wide, how.rows[2], x);
        const uint64_t sum =
            wide ? ((const uint64_t *)how.rows[1])[x] + ((const uint64_t *)how.rows[2])[x] : 0;
        const uint32_t quarter = wide ? (uint32_t)(sum >> 2) : (b + r) >> 2;
        const uint32_t g = hx_j2k_low_bits(wide, how.rows[0], x) - quarter;
        hx_j2k_store_one(wide, &how, 0, red, x, r + g);
        hx_j2k_store_one(wide, &how, 1, green, x, g);
        hx_j2k_store_one(wide, &how, 2, blue, x, b + g);
    }
}

HX_INLINE void hx_j2k_mix(float *restrict red, float *restrict green, float *restrict blue,
                          size_t width)
{
    for (size_t x = 0; x < width; x++) {
        const float luma = 0.299F * red[x] + 0.587F * green[x] + 0.114F * blue[x];
        green[x] = (blue[x] - luma) * (1 / 1.772F);
        blue[x] = (red[x] - luma) * (1 / 1.402F);
        red[x] = luma;
    }
}

HX_INLINE void hx_j2k_unmix(float *restrict red, float *restrict green, float *restrict blue,
                            const float *const from[3], size_t width)
{
    const float *luma = from[0];
    const float *blueness = from[1];
    const float *redness = from[2];
    for (size_t x = 0; x < width; x++) {
        red[x] = luma[x] + 1.402F * redness[x];
        green[x] = luma[x] - 0.71413624F * redness[x] - 0.34413627F * blueness[x];
        blue[x] = luma[x] + 1.772F * blueness[x];
    }
}

/* The nearest signed number of this many bits, with ties to even. NaN gives the lowest. */
HX_INLINE int32_t hx_j2k_round(float value, uint32_t bits)
{
    const float lowest = bits == 16 ? -0x1p15F : -0x1p31F;
    const float highest = bits == 16 ? 0x1p15F - 1 : 0x1p31F - 128;
    const float raised = value > lowest ? value : lowest;
    const int32_t nearest = (int32_t)rintf(raised < highest ? raised : highest);
    return bits == 32 && value > highest ? INT32_MAX : nearest;
}

/* The same for 16 bits, if the value is below 2^22 either way. Added to the bias it has no room
 * for a fraction, so this needs no instruction for rounding. */
HX_INLINE int32_t hx_j2k_round_small(float value)
{
    const float bias = 0x1.8p23F;
    const int32_t nearest = (int32_t)(hx_float_bits(value + bias) - hx_float_bits(bias));
    const int32_t raised = HX_MAX(nearest, INT16_MIN);
    return HX_MIN(raised, INT16_MAX);
}

HX_INLINE void hx_j2k_put_sample(uint8_t *samples, size_t x, uint32_t bits, int32_t sample)
{
    if (bits == 16) {
        hx_store16(samples + 2 * x, (uint16_t)sample);
    } else {
        hx_store32(samples + 4 * x, (uint32_t)sample);
    }
}

/* The look-ups have a loop of their own, so that the arithmetic around them is vectorised. */
HX_INLINE void hx_j2k_apply_as(uint32_t bits, hx_j2k_table table, const float *restrict row,
                               size_t width, uint8_t *restrict samples)
{
    const float scale = (float)table.pieces / (table.high - table.low);
    const int32_t last = (int32_t)table.pieces - 1;
    for (size_t first = 0; first < width; first += HX_J2K_BATCH) {
        const size_t count = HX_MIN(width - first, HX_J2K_BATCH);
        uint32_t pieces[HX_J2K_BATCH];
        float fractions[HX_J2K_BATCH];
        float points[2 * HX_J2K_BATCH];
        for (size_t i = 0; i < count; i++) {
            const float input = row[first + i] + 0.5F;
            const float raised = input > table.low ? input : table.low;
            const float place = ((raised < table.high ? raised : table.high) - table.low) * scale;
            const int32_t piece = HX_MIN((int32_t)place, last);
            pieces[i] = (uint32_t)piece;
            fractions[i] = place - (float)piece;
        }
        HX_UNROLLED_BY_8
        for (size_t i = 0; i < count; i++) {
            memcpy(&points[2 * i], &table.points[2 * (size_t)pieces[i]], 2 * sizeof(float));
        }
        for (size_t i = 0; i < count; i++) {
            const float output = points[2 * i] + fractions[i] * points[2 * i + 1];
            const int32_t number = bits == 16 ? hx_j2k_round_small(output - 0x1p15F)
                                              : hx_j2k_round(output - 0x1p31F, bits);
            hx_j2k_put_sample(samples, first + i, bits,
                              hx_j2k_order(number, (1U << (bits - 1)) - 1, 0));
        }
    }
}

HX_INLINE void hx_j2k_apply(const hx_j2k_table *table, const float *row, size_t width,
                            uint8_t *samples)
{
    if (table->bits == 16) {
        hx_j2k_apply_as(16, *table, row, width, samples);
    } else {
        hx_j2k_apply_as(32, *table, row, width, samples);
    }
}

HX_INLINE void hx_j2k_quantise(uint8_t *row, size_t width, float step, uint32_t planes)
{
    const float scale = 1 / step;
    const float most = (float)(1U << planes) * (1 - 0x1p-24F);
    for (size_t x = 0; x < width; x++) {
        const float steps = hx_bits_float(hx_load32(row + 4 * x)) * scale;
        const float raised = steps > -most ? steps : -most;
        hx_store32(row + 4 * x, (uint32_t)(int32_t)(raised < most ? raised : most));
    }
}

/* Each magnitude but 0 stands for the middle of its step. */
HX_INLINE void hx_j2k_dequantise(uint8_t *row, size_t width, float step)
{
    const float half_step = step / 2;
    for (size_t x = 0; x < width; x++) {
        const int32_t number = (int32_t)hx_load32(row + 4 * x);
        const uint32_t halves = 2 * (uint32_t)number + (number > 0) - (number < 0);
        hx_store32(row + 4 * x, hx_float_bits((float)(int32_t)halves * half_step));
    }
}

#endif
