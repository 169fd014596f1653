/* From stored lines, in any orientation, to upright rows in any order. */
#include "formats/decode/decoder.h"

static size_t line_size(const hx_decoder *decoder)
{
    return decoder->length * hx_decoder_pixel_size(decoder);
}

static hexr_status load_line_by_line(hx_decoder *decoder, hexr_error *error)
{
    decoder->pixels = hx_alloc(&decoder->context, decoder->lines, line_size(decoder), error);
    if (decoder->pixels == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t line = 0; line < decoder->lines; line++) {
        HX_TRY(
            decoder->read_line(decoder, line, decoder->pixels + line * line_size(decoder), error));
    }
    return HEXR_OK;
}

/* A sequential format starts over for each pass from the top. Any other way back
 * would take quadratic time, so the image is held from then on. */
static bool must_hold(const hx_decoder *decoder, uint32_t y)
{
    if (decoder->load != NULL || decoder->orientation.columns) {
        return true;
    }
    return decoder->sequential &&
           (decoder->orientation.from_bottom || (y > 0 && y < decoder->next_line));
}

static hexr_status prepare(hx_decoder *decoder, uint32_t y, hexr_error *error)
{
    HX_TRY(hx_samples_prepare(decoder, error));
    if (decoder->line == NULL) {
        const uint32_t widest =
            decoder->orientation.columns ? decoder->full_lines : decoder->full_length;
        decoder->line = hx_alloc(&decoder->context, hx_add(decoder->full_length, widest),
                                 hx_decoder_pixel_size(decoder), error);
        if (decoder->line == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    if (decoder->pixels != NULL || !must_hold(decoder, y)) {
        return HEXR_OK;
    }
    const hexr_status status =
        decoder->load != NULL ? decoder->load(decoder, error) : load_line_by_line(decoder, error);
    if (status != HEXR_OK) {
        hx_free(&decoder->context, decoder->pixels);
        decoder->pixels = NULL;
    }
    return status;
}

/* Lines up a row whose pixels are `step` bytes apart, from left to right. */
static const uint8_t *gather(const hx_decoder *decoder, const uint8_t *first, size_t step)
{
    const size_t size = hx_decoder_pixel_size(decoder);
    const size_t width = hx_decoder_width(decoder);
    const bool from_right = decoder->orientation.from_right;
    if (step == size && !from_right) {
        return first;
    }
    uint8_t *row = decoder->line + line_size(decoder);
    for (size_t x = 0; x < width; x++) {
        memcpy(row + x * size, first + (from_right ? width - 1 - x : x) * step, size);
    }
    return row;
}

static hexr_status read_row(hx_decoder *decoder, uint32_t y, float *pixels, hexr_error *error)
{
    const size_t size = hx_decoder_pixel_size(decoder);
    const uint32_t index =
        decoder->orientation.from_bottom ? hx_decoder_height(decoder) - 1 - y : y;
    const uint8_t *row = NULL;
    if (decoder->orientation.columns) {
        row = gather(decoder, decoder->pixels + index * size, line_size(decoder));
    } else if (decoder->pixels != NULL) {
        row = gather(decoder, decoder->pixels + index * line_size(decoder), size);
    } else {
        /* Floats are read straight to where they are wanted. */
        const bool in_place = size == decoder->channels * sizeof *pixels;
        uint8_t *line = in_place ? (uint8_t *)pixels : decoder->line;
        HX_TRY(decoder->read_line(decoder, index, line, error));
        decoder->next_line = index + 1;
        row = gather(decoder, line, size);
    }
    hx_samples_to_light(decoder, row, hx_decoder_width(decoder), pixels);
    return HEXR_OK;
}

hexr_status hx_decoder_read(void *user, uint32_t level, int32_t y, uint32_t rows, float *pixels,
                            hexr_error *error)
{
    hx_decoder *decoder = user;
    decoder->level = level;
    decoder->length = HX_MAX(decoder->full_length >> level, 1U);
    decoder->lines = HX_MAX(decoder->full_lines >> level, 1U);
    const size_t row_samples = (size_t)hx_decoder_width(decoder) * decoder->channels;
    HX_TRY(prepare(decoder, (uint32_t)y, error));
    for (uint32_t row = 0; row < rows; row++) {
        HX_TRY(read_row(decoder, (uint32_t)y + row, pixels + row * row_samples, error));
    }
    return HEXR_OK;
}
