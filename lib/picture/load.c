/* Loading the picture in a file in one call. */
#include "color/curves.h"
#include "color/matrix.h"
#include "exr/read/reader.h"
#include "exr/samples.h"
#include "hexr/convert.h"
#include "hexr/image.h"
#include "picture/picture.h"

static uint32_t color_count(const hexr_image *image)
{
    return image->channels >= 3 ? 3 : 1;
}

/* The reader converts straight into the image. */
static hexr_status load_directly(const hexr_picture *picture, const hexr_image *image,
                                 hexr_error *error)
{
    const size_t sample_size = hexr_type_size(image->type);
    hexr_read_slice slices[4];
    for (uint32_t i = 0; i < image->channels; i++) {
        const uint32_t plane = i == color_count(image) ? 3 : picture->info.grey ? 0 : i;
        const hexr_channel *channel = picture->channels[plane];
        /* No channel has an empty name, so that slice gets its fill. */
        slices[i] = (hexr_read_slice){.channel = channel != NULL ? channel->name : "",
                                      .type = image->type,
                                      .data = (uint8_t *)image->pixels + i * sample_size,
                                      .x_stride = (ptrdiff_t)(image->channels * sample_size),
                                      .optional = true,
                                      .fill = plane == 3 ? 1 : 0};
    }
    const hexr_region whole = {.part = picture->info.layer.part};
    return hexr_reader_read_flat(picture->reader, &whole, slices, image->channels, error);
}

/* In place; a pixel never lands after its source. */
static void drop_channels(float *rgba, size_t count, const hexr_image *image,
                          const float weights[3])
{
    float *out = rgba;
    for (size_t i = 0; i < count; i++) {
        const hx_rgb color = {rgba[4 * i], rgba[4 * i + 1], rgba[4 * i + 2]};
        const float alpha = rgba[4 * i + 3];
        if (color_count(image) == 3) {
            *out++ = color.r;
            *out++ = color.g;
            *out++ = color.b;
        } else {
            *out++ = color.r == color.g && color.g == color.b ? color.g : hx_dot(weights, color);
        }
        if (image->channels > color_count(image)) {
            *out++ = alpha;
        }
    }
}

static hexr_status load_bands(hexr_picture *picture, const hexr_image *image, uint32_t band_height,
                              float *band, hexr_error *error)
{
    const hexr_reader *reader = picture->reader;
    hx_tally tally = {.channel = picture->info.layer.name};
    float weights[3];
    HX_TRY(hx_luminance_weights(&picture->info.color_space.chromaticities, weights, error));
    for (uint32_t row = 0; row < image->height; row += band_height) {
        const uint32_t rows = HX_MIN(band_height, image->height - row);
        const size_t count = (size_t)rows * image->width;
        uint8_t *out = (uint8_t *)image->pixels + (ptrdiff_t)row * image->row_stride;
        HX_TRY(hexr_picture_read(picture, (int32_t)((int64_t)picture->info.data_window.y + row),
                                 rows, band, error));
        drop_channels(band, count, image, weights);
        hx_copy_samples((hx_samples_out){out, image->type, (ptrdiff_t)hexr_type_size(image->type)},
                        (hx_samples_in){(const uint8_t *)band, HEXR_FLOAT, sizeof *band},
                        count * image->channels, reader->how, &tally);
    }
    return hx_report_overflows(picture->context, &tally, 1, reader->overflow, reader->how, NULL,
                               error);
}

static hexr_status load_pixels(hexr_picture *picture, const hexr_image *image, hexr_error *error)
{
    if (!picture->resampled && (picture->info.grey || color_count(image) == 3)) {
        return load_directly(picture, image, error);
    }
    const uint32_t band_height = hx_picture_band_height(picture, image->width);
    float *band =
        hx_alloc(picture->context, hx_mul(band_height, image->width), 4 * sizeof *band, error);
    if (band == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const hexr_status status = load_bands(picture, image, band_height, band, error);
    hx_free(picture->context, band);
    return status;
}

hexr_status hexr_load_reader(hexr_reader *reader, const hexr_load_options *options,
                             hexr_image *image, hexr_error *error)
{
    const hexr_load_options given = options != NULL ? *options : (hexr_load_options){0};
    *image = (hexr_image){0};
    hexr_image result = {.type = given.type != HEXR_TYPE_DEFAULT ? given.type : HEXR_FLOAT};
    if (result.type != HEXR_FLOAT && result.type != HEXR_HALF) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an image is loaded as float or half");
    }
    if (given.channels > 4) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an image has 1 to 4 channels, not %lu",
                       (unsigned long)given.channels);
    }
    const hexr_picture_options choice = {.part = given.part, .layer = given.layer};
    hexr_picture *picture = NULL;
    HX_TRY(hexr_picture_open(reader, &choice, &picture, error));
    result.width = picture->info.data_window.width;
    result.height = picture->info.data_window.height;
    result.channels = given.channels != 0 ? given.channels : picture->channels[3] != NULL ? 4 : 3;
    const uint64_t row_size =
        (uint64_t)result.width * result.channels * hexr_type_size(result.type);
    result.row_stride = (ptrdiff_t)row_size;
    result.pixels = hx_alloc(picture->context, result.height, row_size, error);
    const hexr_status status =
        result.pixels != NULL ? load_pixels(picture, &result, error) : HEXR_ERROR_MEMORY;
    if (status == HEXR_OK) {
        *image = result;
    } else {
        hx_free(picture->context, result.pixels);
    }
    hexr_picture_close(picture);
    return status;
}

hexr_status hexr_load(hexr_source source, const hexr_load_options *options, hexr_image *image,
                      hexr_error *error)
{
    *image = (hexr_image){0};
    hexr_reader *reader = NULL;
    HX_TRY(hexr_reader_open(source, options != NULL ? &options->read : NULL, &reader, error));
    const hexr_status status = hexr_load_reader(reader, options, image, error);
    hexr_reader_close(reader);
    return status;
}
