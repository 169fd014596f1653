/* Saving interleaved pixels in one call. */
#include "picture/pixels.h"

#include "half/tables.h"

static bool overflows_half(const hexr_image *image, uint32_t channel, hexr_rounding rounding)
{
    const hx_narrowing how = {.toward_zero = rounding == HEXR_ROUND_ZERO};
    size_t overflows = 0;
    for (uint32_t y = 0; image->type == HEXR_FLOAT && y < image->height && overflows == 0; y++) {
        const uint8_t *sample = hx_image_row(image, y) + channel * sizeof(float);
        for (uint32_t x = 0; x < image->width; x++, sample += image->channels * sizeof(float)) {
            (void)hx_narrow_bits(hx_load32(sample), how, &overflows);
        }
    }
    return overflows > 0;
}

static hexr_status write_image(hexr_sink sink, const hexr_image *image, hexr_header *header,
                               const hexr_save_options *options, hexr_error *error)
{
    for (size_t i = 0; i < options->attribute_count; i++) {
        HX_TRY(hexr_header_set(header, &options->attributes[i], error));
    }
    const size_t size = hexr_type_size(image->type);
    hexr_write_slice slices[4];
    for (uint32_t c = 0; c < image->channels; c++) {
        slices[c] = (hexr_write_slice){hx_image_channel_names(image)[c], image->type,
                                       hx_image_row(image, 0) + c * size,
                                       (ptrdiff_t)(image->channels * size), image->row_stride};
    }
    hexr_writer *writer = NULL;
    HX_TRY(hexr_writer_open(sink, header, &options->write, &writer, error));
    hexr_status status = hexr_writer_write(writer, NULL, slices, image->channels, error);
    if (status == HEXR_OK) {
        status = hexr_writer_finish(writer, error);
    }
    hexr_writer_close(writer);
    return status;
}

hexr_status hexr_save(hexr_sink sink, const hexr_image *image, const hexr_save_options *options,
                      hexr_error *error)
{
    hexr_save_options chosen = options != NULL ? *options : (hexr_save_options){0};
    hexr_image pixels;
    HX_TRY(hx_image_resolve(image, &pixels, error));
    hexr_type types[4];
    for (uint32_t c = 0; c < pixels.channels; c++) {
        types[c] = chosen.type != HEXR_TYPE_DEFAULT ? chosen.type : HEXR_HALF;
        if (types[c] == HEXR_HALF && chosen.write.overflow == HEXR_OVERFLOW_FLOAT &&
            overflows_half(&pixels, c, chosen.write.rounding)) {
            types[c] = HEXR_FLOAT;
        }
    }
    if (chosen.write.overflow == HEXR_OVERFLOW_FLOAT) {
        chosen.write.overflow = HEXR_OVERFLOW_CLAMP;
    }
    hexr_header *header = NULL;
    HX_TRY(
        hx_image_header(&pixels, types, chosen.compression, chosen.write.context, &header, error));
    const hexr_status status = write_image(sink, &pixels, header, &chosen, error);
    hexr_header_free(header);
    return status;
}

hexr_status hexr_save_float(const char *path, uint32_t width, uint32_t height, uint32_t channels,
                            const float *pixels, hexr_error *error)
{
    /* hexr_image serves loading too, so its pointer is not const; saving only reads through it. */
    const union {
        const void *given;
        void *stored;
    } address = {pixels};
    const hexr_image image = {
        .width = width, .height = height, .channels = channels, .pixels = address.stored};
    /* There is no context to warn of clamping. Overflow is rare, so it is not looked for first. */
    hexr_save_options options = {.write.overflow = HEXR_OVERFLOW_ERROR};
    hexr_error first;
    const hexr_status status = hexr_save(hexr_to_file(path), &image, &options, &first);
    if (status == HEXR_ERROR_OVERFLOW) {
        options.write.overflow = HEXR_OVERFLOW_FLOAT;
        return hexr_save(hexr_to_file(path), &image, &options, error);
    }
    if (status != HEXR_OK && error != NULL) {
        *error = first;
    }
    return status;
}
