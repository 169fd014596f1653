/* Holds an image against the one that is wanted, without the code behind hexr diff.
 *
 *     same_image GOT.png WANT.png CODES    8-bit RGBA within so many code values
 *     same_image GOT.exr WANT.exr RATIO    the same channels, within a relative error */
#include <hexr/hexr.h>

#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Noreturn void stop(const char *problem, const char *subject)
{
    (void)fprintf(stderr, "same_image: %s: %s\n", subject, problem);
    _Exit(1);
}

static uint8_t *load_png(const char *path, png_image *image)
{
    *image = (png_image){.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_file(image, path)) {
        stop(image->message, path);
    }
    image->format = PNG_FORMAT_RGBA;
    uint8_t *pixels = calloc((size_t)image->width * image->height, 4);
    if (pixels == NULL || !png_image_finish_read(image, NULL, pixels, 0, NULL)) {
        stop(image->message, path);
    }
    return pixels;
}

static void compare_pngs(char *const paths[2], double codes)
{
    png_image images[2];
    uint8_t *got = load_png(paths[0], &images[0]);
    uint8_t *want = load_png(paths[1], &images[1]);
    if (images[0].width != images[1].width || images[0].height != images[1].height) {
        stop("the size differs", paths[0]);
    }
    for (size_t i = 0; i < (size_t)images[0].width * images[0].height * 4; i++) {
        if (abs(got[i] - want[i]) > codes) {
            stop("a sample differs", paths[0]);
        }
    }
    free(got);
    free(want);
}

static float *load_channel(hexr_reader *reader, const char *name, size_t count)
{
    hexr_error error = {.message = "out of memory"};
    float *samples = calloc(count, sizeof *samples);
    const hexr_read_slice slice = {.channel = name, .type = HEXR_FLOAT, .data = samples};
    if (samples == NULL || hexr_reader_read(reader, NULL, &slice, 1, &error) != HEXR_OK) {
        stop(error.message, name);
    }
    return samples;
}

static void compare_exrs(char *const paths[2], double ratio)
{
    hexr_reader *readers[2];
    const hexr_header *headers[2];
    for (size_t i = 0; i < 2; i++) {
        hexr_error error;
        if (hexr_reader_open(hexr_from_file(paths[i]), NULL, &readers[i], &error) != HEXR_OK) {
            stop(error.message, paths[i]);
        }
        headers[i] = hexr_reader_header(readers[i], 0);
    }
    const hexr_box box = hexr_header_layout(headers[1])->data_window;
    const hexr_channel_list channels = hexr_header_channels(headers[1]);
    if (memcmp(&hexr_header_layout(headers[0])->data_window, &box, sizeof box) != 0 ||
        hexr_header_channels(headers[0]).count != channels.count) {
        stop("the window or the channels differ", paths[0]);
    }
    const size_t count = (size_t)box.width * box.height;
    for (size_t k = 0; k < channels.count; k++) {
        float *got = load_channel(readers[0], channels.items[k].name, count);
        float *want = load_channel(readers[1], channels.items[k].name, count);
        for (size_t i = 0; i < count; i++) {
            const bool equal = got[i] == want[i] || (isnan(got[i]) && isnan(want[i]));
            if (!equal && !(fabsf(got[i] - want[i]) <= ratio * fabsf(want[i]))) {
                stop("a sample differs", channels.items[k].name);
            }
        }
        free(got);
        free(want);
    }
    hexr_reader_close(readers[0]);
    hexr_reader_close(readers[1]);
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        stop("GOT WANT TOLERANCE", "usage");
    }
    (strstr(argv[2], ".png") != NULL ? compare_pngs : compare_exrs)(argv + 1,
                                                                    strtod(argv[3], NULL));
    return 0;
}
