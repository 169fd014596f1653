/* Chunks for the DWA tests, and the format's arithmetic in double precision. */
#include "support/dwa.h"

#include <math.h>
#include <stdlib.h>

#include "codec/dwa/dwa.h"
#include "half/tables.h"

dwa_pixels dwa_new_pixels(const hexr_channel *channels, size_t count, hexr_box box)
{
    const hx_block block = block_of(channels, count, box);
    return (dwa_pixels){block, zeroed(block.size + HX_PADDING, 1)};
}

uint8_t *dwa_sample(const dwa_pixels *pixels, size_t channel, uint32_t x, uint32_t y)
{
    const hx_block *block = &pixels->block;
    const int32_t step = (int32_t)block->channels[channel].y_sampling;
    const int32_t line = (int32_t)(-hx_floor_div(-block->box.y, step) + y) * step;
    size_t offset = x * hexr_type_size(block->channels[channel].type);
    for (size_t c = 0; c < block->channel_count; c++) {
        const uint32_t lines = (uint32_t)(line - block->box.y) + (c < channel);
        offset += hx_row_bytes(&block->box, &block->channels[c]) *
                  hx_sample_count(block->box.y, lines, block->channels[c].y_sampling);
    }
    return pixels->raw + offset;
}

float dwa_get(const dwa_pixels *pixels, size_t channel, uint32_t x, uint32_t y)
{
    const uint8_t *sample = dwa_sample(pixels, channel, x, y);
    return pixels->block.channels[channel].type == HEXR_HALF ? hx_widen(hx_load16(sample))
                                                             : hx_bits_float(hx_load32(sample));
}

void dwa_set(const dwa_pixels *pixels, size_t channel, uint32_t x, uint32_t y, float value)
{
    uint8_t *sample = dwa_sample(pixels, channel, x, y);
    if (pixels->block.channels[channel].type == HEXR_HALF) {
        hx_store16(sample, hx_narrow(value));
    } else {
        hx_store32(sample, hx_float_bits(value));
    }
}

dwa_payload dwa_encode(const dwa_pixels *pixels, float level)
{
    dwa_payload payload = {zeroed(pixels->block.size + HX_PADDING, 1), 0};
    const hx_encode_job job = {
        .block = pixels->block, .dwa_level = level, .raw = pixels->raw, .payload = payload.data};
    assert_ok(hx_dwa_encode(empty_scratch(), &job, &payload.size, &test_error));
    assert_true(payload.size < pixels->block.size);
    return payload;
}

hexr_status dwa_decode(dwa_payload payload, const dwa_pixels *pixels)
{
    return decode_chunk(HEXR_COMPRESSION_DWAA, &pixels->block, payload.data, payload.size,
                        pixels->raw);
}

/* The place in the coding order, by vertical and horizontal frequency. */
static const uint8_t zigzag[8][8] = {
    {0, 1, 5, 6, 14, 15, 27, 28},     {2, 4, 7, 13, 16, 26, 29, 42},
    {3, 8, 12, 17, 25, 30, 41, 43},   {9, 11, 18, 24, 31, 40, 44, 53},
    {10, 19, 23, 32, 39, 45, 52, 54}, {20, 22, 33, 38, 46, 51, 55, 60},
    {21, 34, 37, 47, 50, 56, 59, 61}, {35, 36, 48, 49, 57, 58, 62, 63},
};

static void inverse_dct(const double coefficients[64], double samples[8][8])
{
    double basis[8][8];
    for (int u = 0; u < 8; u++) {
        for (int x = 0; x < 8; x++) {
            basis[u][x] = u == 0 ? sqrt(0.125) : cos((2 * x + 1) * u * acos(-1.0) / 16) / 2;
        }
    }
    for (int i = 0; i < 64; i++) {
        double sum = 0;
        for (int v = 0; v < 8; v++) {
            for (int u = 0; u < 8; u++) {
                sum += coefficients[zigzag[v][u]] * basis[v][i / 8] * basis[u][i % 8];
            }
        }
        samples[i / 8][i % 8] = sum;
    }
}

const uint16_t *dwa_reference_block(const uint16_t *dc, size_t dc_stride, const uint16_t *ac,
                                    size_t components, double samples[3][8][8])
{
    for (size_t c = 0; c < components; c++) {
        double coefficients[64] = {hx_widen(dc[c * dc_stride])};
        for (int k = 1; k < 64; ac++) {
            if (*ac < 0xFF00) {
                coefficients[k++] = hx_widen(*ac);
            } else {
                k += *ac == 0xFF00 ? 64 : *ac & 0xFF;
            }
        }
        inverse_dct(coefficients, samples[c]);
    }
    for (int i = 0; components == 3 && i < 64; i++) {
        const double luma = samples[0][i / 8][i % 8];
        const double cb = samples[1][i / 8][i % 8];
        const double cr = samples[2][i / 8][i % 8];
        samples[0][i / 8][i % 8] = luma + 1.5747 * cr;
        samples[1][i / 8][i % 8] = luma - 0.1873 * cb - 0.4682 * cr;
        samples[2][i / 8][i % 8] = luma + 1.8556 * cb;
    }
    return ac;
}

float dwa_reference_linear(double sample)
{
    const double coded = fabs((double)hx_widen(hx_narrow((float)sample)));
    const double linear = coded <= 1 ? pow(coded, 2.2) : exp(2.2 * fmin(coded - 1, 10));
    return isfinite(coded) ? hx_widen(hx_narrow((float)copysign(linear, sample))) : 0;
}
