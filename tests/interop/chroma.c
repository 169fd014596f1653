/* Luminance and chroma come out as they do in OpenEXR's RGBA interface. */
#include "interop/oracle.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>

enum { WIDTH = 96, HEIGHT = 70, SAMPLES = WIDTH * HEIGHT * 4 };

/* Soft colours, crossed by bars of pure ones whose edges make fringes. */
static void paint(hexr_half *pixels)
{
    for (size_t i = 0; i < SAMPLES; i++) {
        const size_t c = i % 4;
        const size_t x = i / 4 % WIDTH;
        const size_t y = i / 4 / WIDTH;
        const bool bar = x % 23 < 5 || y % 19 < 3;
        const float soft = 0.6F + 0.4F * sinf((float)(x * (c + 1)) / 17 + (float)y / 11);
        pixels[i] = hexr_float_to_half(!bar || c == 3               ? soft
                                       : (x / 23 + y / 19) % 3 == c ? 4
                                                                    : 0.02F);
    }
}

/* OpenEXR rounds to half after each step, and hexr does not. */
static void colours_agree_to_the_rounding_of_half(void **state)
{
    (void)state;
    static hexr_half theirs[SAMPLES];
    hexr_color_space wide;
    assert_ok(hexr_color_space_find("acescg", &wide, &test_error));
    for (size_t pass = 0; pass < 2; pass++) {
        paint(theirs);
        const hexr_buffer file =
            oracle_write_chroma(theirs, WIDTH, HEIGHT, pass == 0 ? NULL : &wide.chromaticities);
        oracle_read_rgba(file, theirs);
        hexr_image ours;
        assert_ok(hexr_load(hexr_from_memory(file.data, file.size), NULL, &ours, &test_error));
        assert_int_equal(ours.channels, 4);
        float worst = 0;
        for (size_t i = 0; i < SAMPLES; i++) {
            const float *pixel = (const float *)ours.pixels + i / 4 * 4;
            const float peak = fmaxf(fmaxf(pixel[0], pixel[1]), pixel[2]);
            worst = fmaxf(worst, fabsf(pixel[i % 4] - hexr_half_to_float(theirs[i])) / peak);
        }
        assert_in_range((uint32_t)(worst * 1e4F), 0, 50);
        free(ours.pixels);
        free(file.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(colours_agree_to_the_rounding_of_half)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
