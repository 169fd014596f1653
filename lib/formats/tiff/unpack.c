/* From a TIFF's many kinds of samples to the decoder's few. */
#include "formats/tiff/tiff.h"

#include <math.h>

/* libtiff puts whole bytes into the machine's order. Other sizes are packed from the top bit. */
static uint64_t bits_at(const uint8_t *row, uint64_t index, uint32_t bits)
{
    uint64_t value = 0;
    if (bits % 8 == 0) {
        memcpy(&value, row + index * (bits / 8), bits / 8);
        return value;
    }
    const uint64_t end = (index + 1) * bits;
    for (uint64_t byte = index * bits / 8; byte < hx_ceil_div(end, 8); byte++) {
        value = value << 8 | row[byte];
    }
    return value >> (-end & 7) & ((UINT64_C(1) << bits) - 1);
}

/* A sign, 7 bits of exponent with a bias of 63, and 16 of mantissa. */
static double float24_value(uint64_t code)
{
    const int exponent = (int)(code >> 16 & 0x7F);
    const uint32_t mantissa = code & 0xFFFF;
    double size = ldexp(mantissa + (exponent > 0 ? 0x10000U : 0), HX_MAX(exponent, 1) - 63 - 16);
    if (exponent == 0x7F) {
        size = mantissa == 0 ? INFINITY : NAN;
    }
    return code >> 23 ? -size : size;
}

/* Integers go from 0 to 1, and signed ones from -1. */
static double value_of(const hx_tiff *file, uint64_t code)
{
    const uint64_t top_bit = UINT64_C(1) << (file->bits - 1);
    if (file->format == SAMPLEFORMAT_UINT) {
        return (double)code / (double)(2 * top_bit - 1);
    }
    if (file->format == SAMPLEFORMAT_INT) {
        return ((double)(code ^ top_bit) - (double)top_bit) / (double)(top_bit - 1);
    }
    if (file->bits == 64) {
        double value = 0;
        memcpy(&value, &code, sizeof value);
        return value;
    }
    if (file->bits == 24) {
        return float24_value(code);
    }
    return file->bits == 16 ? hexr_half_to_float((hexr_half)code) : hx_bits_float((uint32_t)code);
}

static uint64_t sample_index(const hx_tiff *file, uint32_t x, size_t used)
{
    return file->planar ? x : (uint64_t)x * file->samples_per_pixel + file->used[used];
}

/* Gives grey or RGB, and then any alpha. */
static void compute_pixel(const hx_tiff *file, const uint8_t *const *rows, uint32_t x,
                          double values[HX_TIFF_MOST_SAMPLES])
{
    for (size_t i = 0; i < file->used_count; i++) {
        values[i] = value_of(file, bits_at(rows[i], sample_index(file, x, i), file->bits));
    }
    if (file->photometric == PHOTOMETRIC_MINISWHITE) {
        values[0] = 1 - values[0];
    } else if (file->photometric == PHOTOMETRIC_PALETTE) {
        const uint64_t entry = bits_at(rows[0], sample_index(file, x, 0), file->bits);
        values[3] = values[1];
        for (size_t i = 0; i < 3; i++) {
            values[i] = file->palette[i][entry] * file->palette_scale / 65535.0;
        }
    } else if (file->photometric == PHOTOMETRIC_SEPARATED) {
        for (size_t i = 0; i < 3; i++) {
            values[i] = (1 - values[i]) * (1 - values[3]);
        }
        values[3] = values[4];
    }
}

static void compute(const hx_tiff *file, const uint8_t *const *rows, uint32_t count,
                    uint8_t *stored)
{
    const hx_decoder *decoder = file->decoder;
    for (uint32_t x = 0; x < count; x++) {
        double values[HX_TIFF_MOST_SAMPLES] = {0};
        compute_pixel(file, rows, x, values);
        for (size_t i = 0; i < decoder->channels; i++) {
            const size_t place = (size_t)x * decoder->channels + i;
            if (decoder->sample == HX_SAMPLE_8) {
                stored[place] = (uint8_t)lround(values[i] * UINT8_MAX);
            } else if (decoder->sample == HX_SAMPLE_16) {
                hx_store16(stored + 2 * place, (uint16_t)lround(values[i] * UINT16_MAX));
            } else {
                hx_store32(stored + 4 * place, hx_float_bits((float)values[i]));
            }
        }
    }
}

HX_INLINE void gather(const hx_tiff *file, const uint8_t *const *rows, uint32_t count,
                      uint8_t *stored, size_t size)
{
    const size_t channels = file->used_count;
    const size_t step = file->planar ? size : file->samples_per_pixel * size;
    for (size_t i = 0; i < channels; i++) {
        const uint8_t *first = rows[i] + sample_index(file, 0, i) * size;
        for (size_t x = 0; x < count; x++) {
            memcpy(stored + (x * channels + i) * size, first + x * step, size);
        }
    }
}

/* Whether the decoder's samples are the file's, bit for bit. */
static bool is_verbatim(const hx_tiff *file)
{
    const hx_decoder *decoder = file->decoder;
    return file->photometric != PHOTOMETRIC_MINISWHITE && file->used_count == decoder->channels &&
           file->colors != 4 &&
           hx_decoder_pixel_size(decoder) * 8 == (size_t)file->bits * decoder->channels &&
           (file->format == SAMPLEFORMAT_IEEEFP || decoder->sample != HX_SAMPLE_FLOAT);
}

void hx_tiff_unpack(const hx_tiff *file, const uint8_t *const *rows, uint32_t count,
                    uint8_t *stored)
{
    if (!is_verbatim(file)) {
        compute(file, rows, count, stored);
    } else if (!file->planar && file->used_count == file->samples_per_pixel) {
        memcpy(stored, rows[0], count * hx_decoder_pixel_size(file->decoder));
    } else if (file->bits == 8) {
        gather(file, rows, count, stored, 1);
    } else if (file->bits == 16) {
        gather(file, rows, count, stored, 2);
    } else {
        gather(file, rows, count, stored, 4);
    }
}
