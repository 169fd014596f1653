/* Saving interleaved pixels in one call. */
#include "picture/pixels.h"

#include "half/tables.h"

/* Whether a row has a finite float past the largest half; plain enough to be vectorised. */
static bool has_large_value(const uint8_t *row, size_t count)
{
    enum { LARGEST_HALF = 0x477FE000, INFINITY_BITS = 0x7F800000 };
    int32_t found = 0;
    for (size_t i = 0; i < count; i++) {
        const int32_t magnitude = (int32_t)(hx_load32(row + i * sizeof(float)) & INT32_MAX);
        found |= (magnitude > LARGEST_HALF) & (magnitude < INFINITY_BITS);
    }
    return found != 0;
}

/* Turns to float the types of the channels that half cannot hold. */
static void spare_overflows(const hexr_image *image, hexr_rounding rounding, hexr_type *types)
{
    const hx_narrowing how = {.toward_zero = rounding == HEXR_ROUND_ZERO};
    const size_t count = (size_t)image->width * image->channels;
    for (uint32_t y = 0; image->type == HEXR_FLOAT && y < image->height; y++) {
        const uint8_t *row = hx_image_row(image, y);
        const size_t suspects = has_large_value(row, count) ? count : 0;
        for (uint32_t c = 0; c < image->channels; c++) {
            size_t overflows = 0;
            for (size_t i = c; types[c] == HEXR_HALF && i < suspects; i += image->channels) {
                (void)hx_narrow_bits(hx_load32(row + i * sizeof(float)), how, &overflows);
            }
            types[c] = overflows > 0 ? HEXR_FLOAT : types[c];
        }
    }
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
    }
    if (chosen.write.overflow == HEXR_OVERFLOW_FLOAT) {
        spare_overflows(&pixels, chosen.write.rounding, types);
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
    /* There is no context to warn of clamping. */
    const hexr_save_options options = {.write.overflow = HEXR_OVERFLOW_FLOAT};
    return hexr_save(hexr_to_file(path), &image, &options, error);
}
