/* FFmpeg, which has a decoder of its own, finds exactly our pixels in our files. */
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { WIDTH = 203, HEIGHT = 70, PIXELS = WIDTH * HEIGHT };

static void lossless_files_decode_to_the_rounded_pixels(void **state)
{
    (void)state;
    static float pixels[PIXELS][4];
    static float planes[4][PIXELS];
    uint64_t seed = 1;
    for (size_t i = 0; i < PIXELS * 4; i++) {
        const float ramp = (float)(i / 4 % WIDTH * (i % 4 + 1)) / 8;
        pixels[i / 4][i % 4] = i / 4 / WIDTH % 9 < 3 ? ramp : ramp + random_unit(&seed) - 0.5F;
    }
    char path[64];
    char command[512];
    snprintf(path, sizeof path, "ffmpeg-%d.exr", (int)getpid());
    snprintf(command, sizeof command, "'%s' -v error -i %s -f rawvideo -pix_fmt gbrapf32le -",
             FFMPEG, path);
    for (hexr_compression c = HEXR_COMPRESSION_NONE; c <= HEXR_COMPRESSION_PXR24; c++) {
        const hexr_image image = {
            .width = WIDTH, .height = HEIGHT, .channels = 4, .pixels = pixels};
        const hexr_save_options options = {.compression = c};
        assert_ok(hexr_save(hexr_to_file(path), &image, &options, &test_error));
        FILE *decoded = popen(command, "r"); /* NOLINT(cert-env33-c): the command is ours */
        require(decoded != NULL);
        assert_int_equal(fread(planes, sizeof planes, 1, decoded), 1);
        assert_int_equal(pclose(decoded), 0);
        assert_int_equal(unlink(path), 0);
        static const size_t component_of_plane[] = {1, 2, 0, 3};
        for (size_t i = 0; i < PIXELS * 4; i++) {
            const float given = pixels[i / 4][component_of_plane[i % 4]];
            assert_true(planes[i % 4][i / 4] == hexr_half_to_float(hexr_float_to_half(given)));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lossless_files_decode_to_the_rounded_pixels)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
