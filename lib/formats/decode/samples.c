/* From stored samples to linear, premultiplied floats. */
#include "formats/decode/decoder.h"

#include "formats/radiance/rgbe.h"

#include <math.h>

size_t hx_sample_size(hx_sample sample)
{
    static const size_t sizes[] = {[HX_SAMPLE_8] = 1,
                                   [HX_SAMPLE_16] = 2,
                                   [HX_SAMPLE_HALF] = 2,
                                   [HX_SAMPLE_FLOAT] = 4,
                                   [HX_SAMPLE_FLOAT_BIG] = 4};
    return sample == HX_SAMPLE_RGBE ? 1 : sizes[sample];
}

size_t hx_decoder_pixel_size(const hx_decoder *decoder)
{
    return decoder->sample == HX_SAMPLE_RGBE ? 4
                                             : hx_sample_size(decoder->sample) * decoder->channels;
}

/* How many values an integer sample has; 0 for the other kinds. */
static size_t code_count(const hx_decoder *decoder)
{
    if (decoder->sample == HX_SAMPLE_8) {
        return 256;
    }
    return decoder->sample == HX_SAMPLE_16 ? 65536 : 0;
}

static void fill_table(float *table, size_t codes, const hx_response *response, bool narrow_range)
{
    const double step = (double)codes / 256;
    const double black = narrow_range ? 16 * step : 0;
    const double range = narrow_range ? 219 * step : (double)codes - 1;
    for (size_t code = 0; code < codes; code++) {
        table[code] = (float)hx_response_at(response, ((double)code - black) / range);
    }
}

hexr_status hx_samples_prepare(hx_decoder *decoder, hexr_error *error)
{
    const size_t codes = code_count(decoder);
    if (codes == 0 || decoder->tables != NULL) {
        return HEXR_OK;
    }
    decoder->tables = hx_alloc(&decoder->context, codes * decoder->channels, sizeof(float), error);
    if (decoder->tables == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const hx_encoding *encoding = &decoder->encoding;
    const hx_response linear = {.kind = HX_RESPONSE_LINEAR};
    for (uint32_t channel = 0; channel < decoder->channels; channel++) {
        float *table = decoder->tables + channel * codes;
        if (channel == hx_decoder_colors(decoder)) {
            fill_table(table, codes, &linear, false);
        } else if (channel > 0 && encoding->profile.size == 0) {
            /* Only a profile gives each colour a response of its own. */
            memcpy(table, decoder->tables, codes * sizeof *table);
        } else {
            fill_table(table, codes, &encoding->responses[channel], encoding->narrow_range);
        }
    }
    return HEXR_OK;
}

static void look_up(const hx_decoder *decoder, const uint8_t *stored, size_t samples, float *pixels)
{
    const size_t channels = decoder->channels;
    for (size_t channel = 0; channel < channels; channel++) {
        const float *table = decoder->tables + channel * code_count(decoder);
        if (decoder->sample == HX_SAMPLE_8) {
            for (size_t i = channel; i < samples; i += channels) {
                pixels[i] = table[stored[i]];
            }
        } else {
            for (size_t i = channel; i < samples; i += channels) {
                pixels[i] = table[hx_load16(stored + 2 * i)];
            }
        }
    }
}

static bool is_linear(const hx_encoding *encoding)
{
    return encoding->responses[0].kind == HX_RESPONSE_LINEAR &&
           encoding->responses[1].kind == HX_RESPONSE_LINEAR &&
           encoding->responses[2].kind == HX_RESPONSE_LINEAR;
}

static bool must_multiply(const hx_decoder *decoder)
{
    return decoder->alpha == HX_ALPHA_STRAIGHT && decoder->channels > hx_decoder_colors(decoder) &&
           !decoder->encoding.space.data;
}

bool hx_samples_are_light(const hx_decoder *decoder)
{
    const hx_encoding *encoding = &decoder->encoding;
    return is_linear(encoding) && !encoding->has_matrix && encoding->cms == NULL &&
           !must_multiply(decoder);
}

static void widen_floats(const hx_decoder *decoder, const uint8_t *stored, uint32_t count,
                         float *pixels)
{
    const size_t samples = (size_t)count * decoder->channels;
    if (decoder->sample == HX_SAMPLE_RGBE) {
        hx_rgbe_to_floats(stored, count, pixels);
    } else if (decoder->sample == HX_SAMPLE_HALF) {
        hexr_halves_to_floats(pixels, (const hexr_half *)(const void *)stored, samples);
    } else if (stored != (const uint8_t *)pixels) {
        memcpy(pixels, stored, samples * sizeof *pixels);
    }
    if (decoder->sample == HX_SAMPLE_FLOAT_BIG) {
        for (size_t i = 0; i < samples; i++) {
            hx_store32(pixels + i, hx_swap32(hx_load32(pixels + i)));
        }
    }
}

static bool is_partly_covered(float alpha)
{
    return alpha > 0 && alpha < 1;
}

/* Colours that were encoded and then multiplied must be divided before they are decoded. */
static bool must_divide(const hx_decoder *decoder)
{
    return decoder->alpha == HX_ALPHA_MULTIPLIED &&
           decoder->channels > hx_decoder_colors(decoder) &&
           (!is_linear(&decoder->encoding) || decoder->encoding.cms != NULL);
}

static void decode_floats(const hx_decoder *decoder, uint32_t count, float *pixel)
{
    const uint32_t colors = hx_decoder_colors(decoder);
    const bool divide = must_divide(decoder);
    for (; count > 0; count--, pixel += decoder->channels) {
        const double cover = divide && is_partly_covered(pixel[colors]) ? pixel[colors] : 1;
        for (uint32_t i = 0; i < colors; i++) {
            const hx_response *response = &decoder->encoding.responses[i];
            pixel[i] =
                isnan(pixel[i]) ? pixel[i] : (float)hx_response_at(response, pixel[i] / cover);
        }
    }
}

/* The same for integers, where the tables have served for all other pixels. */
static void decode_partly_covered(const hx_decoder *decoder, const uint8_t *stored, uint32_t count,
                                  float *pixels)
{
    const uint32_t colors = hx_decoder_colors(decoder);
    const float full_scale = (float)(code_count(decoder) - 1);
    for (size_t first = 0; count > 0; count--, first += decoder->channels) {
        if (!is_partly_covered(pixels[first + colors])) {
            continue;
        }
        for (size_t i = first; i < first + colors; i++) {
            const uint16_t code =
                decoder->sample == HX_SAMPLE_8 ? stored[i] : hx_load16(stored + 2 * i);
            pixels[i] = (float)code / full_scale;
        }
        decode_floats(decoder, 1, pixels + first);
    }
}

/* HLG holds scene light, which BT.2100 shows on a display of 1000 cd/m^2 with its
 * luminance raised to the power 1.2. As for PQ, 1.0 then stands for 203 cd/m^2. */
static void render_hlg(float *pixel, uint32_t count, uint32_t channels, uint32_t colors)
{
    for (; count > 0; count--, pixel += channels) {
        const double luminance =
            colors < 3 ? pixel[0] : 0.2627 * pixel[0] + 0.6780 * pixel[1] + 0.0593 * pixel[2];
        const float gain = (float)(pow(luminance, 0.2) * 1000 / 203);
        for (uint32_t i = 0; i < colors; i++) {
            pixel[i] *= gain;
        }
    }
}

static void apply_matrix(const float matrix[9], float *pixel, uint32_t count, uint32_t channels)
{
    for (; count > 0; count--, pixel += channels) {
        const float in[3] = {pixel[0], pixel[1], pixel[2]};
        for (size_t i = 0; i < 3; i++) {
            const float *row = matrix + 3 * i;
            pixel[i] = row[0] * in[0] + row[1] * in[1] + row[2] * in[2];
        }
    }
}

static void premultiply(float *pixel, uint32_t count, uint32_t colors, bool all)
{
    for (; count > 0; count--, pixel += colors + 1) {
        const float cover = all || is_partly_covered(pixel[colors]) ? pixel[colors] : 1;
        for (uint32_t i = 0; i < colors; i++) {
            pixel[i] *= cover;
        }
    }
}

void hx_samples_to_light(const hx_decoder *decoder, const uint8_t *stored, uint32_t count,
                         float *pixels)
{
    const hx_encoding *encoding = &decoder->encoding;
    const uint32_t channels = decoder->channels;
    const uint32_t colors = hx_decoder_colors(decoder);
    const bool integers = code_count(decoder) > 0;
    if (integers) {
        look_up(decoder, stored, (size_t)count * channels, pixels);
    } else {
        widen_floats(decoder, stored, count, pixels);
    }
    if (integers && must_divide(decoder)) {
        decode_partly_covered(decoder, stored, count, pixels);
    } else if (!integers && (!is_linear(encoding) || must_divide(decoder))) {
        decode_floats(decoder, count, pixels);
    }
    if (encoding->responses[0].kind == HX_RESPONSE_HLG) {
        render_hlg(pixels, count, channels, colors);
    }
    if (encoding->has_matrix) {
        apply_matrix(encoding->matrix, pixels, count, channels);
    }
    if (encoding->cms != NULL) {
        hx_cms_apply(encoding->cms, pixels, count, channels);
    }
    if (must_multiply(decoder) || must_divide(decoder)) {
        premultiply(pixels, count, colors, must_multiply(decoder));
    }
}
