/* What the plugins share. */
#include "common/viewer.h"

#include <stdlib.h>

const hexr_context viewer_context = {.limits = {.dimension = 1 << 16,
                                                .pixels = 1 << 28,
                                                .channels = 1 << 10,
                                                .parts = 1 << 8,
                                                .header_bytes = 1 << 24,
                                                .deep_samples = 1 << 24,
                                                .memory = 1 << 30}};

hexr_status viewer_open(viewer *view, hexr_source source, bool partial,
                        const hexr_tonemap_options *options, hexr_error *error)
{
    const hexr_read_options reading = {.context = &viewer_context, .allow_partial = partial};
    *view = (viewer){0};
    hexr_status status = hexr_reader_open(source, &reading, &view->reader, error);
    if (status == HEXR_OK) {
        status = hexr_tonemapper_open(view->reader, options, &view->tonemapper, error);
    }
    view->report = status == HEXR_OK ? hexr_tonemapper_report(view->tonemapper) : NULL;
    return status;
}

void viewer_close(viewer *view)
{
    hexr_tonemapper_close(view->tonemapper);
    hexr_reader_close(view->reader);
    *view = (viewer){0};
}

hexr_status viewer_read(viewer *view, uint32_t band_rows, uint8_t *pixels, size_t row_stride,
                        hexr_error *error)
{
    const uint32_t left = view->report->raster.height - view->rows_done;
    const uint32_t rows = left < band_rows ? left : band_rows;
    const hexr_status status =
        hexr_tonemapper_read(view->tonemapper, rows, pixels + view->rows_done * row_stride,
                             (ptrdiff_t)row_stride, error);
    view->rows_done += status == HEXR_OK ? rows : 0;
    return status;
}

static void to_linear(const viewer_pixels *pixels, size_t channels, hexr_half *out)
{
    float light[256];
    for (size_t code = 0; code < 256; code++) {
        light[code] = (float)code / 255;
    }
    hexr_transfer_decode(HEXR_TRANSFER_SRGB, light, 256);
    for (size_t y = 0; y < pixels->height; y++) {
        const uint8_t *in = pixels->bytes + y * pixels->row_stride;
        for (size_t x = 0; x < pixels->width; x++, in += pixels->pixel_size, out += channels) {
            const float alpha = pixels->has_alpha ? (float)in[3] / 255 : 1;
            const size_t red = pixels->blue_first ? 2 : 0;
            const float rgba[] = {light[in[red]] * alpha, light[in[1]] * alpha,
                                  light[in[2 - red]] * alpha, alpha};
            (void)hexr_floats_to_halves(out, rgba, channels, NULL);
        }
    }
}

hexr_status viewer_save(hexr_sink sink, const viewer_pixels *pixels, hexr_compression compression,
                        hexr_error *error)
{
    static const hexr_attribute space = {.name = "colorInteropID",
                                         .type = HEXR_ATTRIBUTE_STRING,
                                         .value.string = {.text = "lin_rec709_scene"}};
    hexr_image image = {.width = pixels->width,
                        .height = pixels->height,
                        .channels = pixels->has_alpha ? 4 : 3,
                        .type = HEXR_HALF};
    image.pixels = calloc((size_t)image.width * image.height, image.channels * sizeof(hexr_half));
    if (image.pixels == NULL) {
        *error = (hexr_error){.status = HEXR_ERROR_MEMORY, .message = "out of memory"};
        return HEXR_ERROR_MEMORY;
    }
    to_linear(pixels, image.channels, image.pixels);
    const hexr_save_options options = {
        .compression = compression, .attributes = &space, .attribute_count = 1};
    const hexr_status status = hexr_save(sink, &image, &options, error);
    free(image.pixels);
    return status;
}

static bool write_stream(void *stream, uint64_t offset, const void *bytes, size_t size)
{
    (void)offset;
    return fwrite(bytes, 1, size, stream) == size && fflush(stream) == 0;
}

hexr_sink viewer_to_stream(FILE *stream)
{
    return hexr_to_callback(write_stream, stream, false);
}
