/* Reading Radiance files. */
#include "formats/radiance/rgbe.h"
#include "support/images.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STBI_ONLY_HDR
#define STB_IMAGE_STATIC
#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#endif
#include <stb_image.h>

/* With the exponent 136, a mantissa is its own value. */
static void put_pixel(bytes *file, uint8_t red)
{
    put(file, (const uint8_t[]){red, 130, 7, 136}, 4);
}

static hexr_status read_with_header(const char *header)
{
    static bytes file;
    file.size = 0;
    put_text(&file, header);
    put_pixel(&file, 10);
    put_pixel(&file, 20);
    return read_image(&file);
}

static void the_sample_reads_as_in_stb_image(void **state)
{
    (void)state;
    int width = 0;
    int height = 0;
    float *wanted = stbi_loadf(SAMPLES_DIR "/sunset.hdr", &width, &height, NULL, 3);
    require(wanted != NULL);
    assert_ok(read_source(hexr_from_file(SAMPLES_DIR "/sunset.hdr"), NULL));
    assert_string_equal(hexr_reader_format(seen.reader), "radiance");
    assert_true((int)seen.width == width && (int)seen.height == height);
    assert_memory_equal(seen.pixels, wanted, sizeof(float) * 3 * width * height);

    /* And again from a new reader, a row at a time from the bottom. */
    hexr_reader *reader = NULL;
    assert_ok(hexr_open(hexr_from_file(SAMPLES_DIR "/sunset.hdr"), NULL, &reader, &test_error));
    for (size_t y = seen.height; y-- > 0;) {
        assert_ok(read_rows(reader, (uint32_t)y, 1, seen.pixels));
        assert_memory_equal(seen.pixels, wanted + y * 3 * width, sizeof(float) * 3 * width);
    }
    hexr_reader_close(reader);
    stbi_image_free(wanted);
}

static void all_eight_orientations_come_upright(void **state)
{
    (void)state;
    /* Upright, the image is 1 2 3 over 4 5 6. */
    static const char *const cases[][2] = {{"-Y 2 +X 3", "123456"}, {"-Y 2 -X 3", "321654"},
                                           {"+Y 2 +X 3", "456123"}, {"+Y 2 -X 3", "654321"},
                                           {"+X 3 -Y 2", "142536"}, {"+X 3 +Y 2", "415263"},
                                           {"-X 3 -Y 2", "362514"}, {"-X 3 +Y 2", "635241"}};
    for (size_t i = 0; i < 8; i++) {
        bytes file = {0};
        put_text(&file, "#?RADIANCE\n\n");
        put_text(&file, cases[i][0]);
        put_text(&file, "\n");
        for (size_t k = 0; k < 6; k++) {
            put_pixel(&file, (uint8_t)(cases[i][1][k] - '0'));
        }
        assert_ok(read_image(&file));
        assert_true(seen.width == 3 && seen.height == 2);
        assert_samples(1, 130, 7, 2, 130, 7, 3, 130, 7, 4, 130, 7, 5, 130, 7, 6, 130, 7);
    }
}

static void each_scanline_has_its_own_coding(void **state)
{
    (void)state;
    bytes file = {0};
    PUT(&file, "#?RADIANCE\n\n+Y 3 +X 260\n");
    for (size_t x = 0; x < 260; x++) {
        put_pixel(&file, 30);
    }
    put_pixel(&file, 20); /* and 2 + 256 more of it */
    PUT(&file, "\1\1\1\2\1\1\1\1");
    put_pixel(&file, 21);
    PUT(&file, "\2\2\1\4\xff\x0a\xff\x0a\x85\x0a\1\x0b");
    PUT(&file, "\xff\0\xff\0\x86\0\xff\0\xff\0\x86\0\xff\x88\xff\x88\x86\x88");
    assert_ok(read_image(&file));
    for (size_t y = 0; y < 3; y++) {
        for (size_t x = 0; x < 260; x++) {
            assert_near(seen.pixels[(y * 260 + x) * 3],
                        10.0 * (double)(y + 1) + (x == 259 && y < 2));
        }
    }
}

static void headers_come_in_many_styles(void **state)
{
    (void)state;
    char long_line[6000];
    (void)snprintf(long_line, sizeof long_line, "#?RGBE\n#%05000d\n\n-Y 1 +X 2\n", 0);
    const char *const headers[] = {
        "#?RADIANCE\r\nFORMAT=32-bit_rle_rgbe\r\n\r\n-Y 1 +X 2\r\n",
        "#?AUTOPANO\nFORMAT= 32-bit_rle_rgbe \n\n\n -Y  1\t+X  2 \n",
        "\xef\xbb\xbf#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n-Y 1 +X 2\n",
        "#?RADIANCE\nin.hdr:\n\tFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 2\n",
        "#?RADIANCE\nGAMMA=1\nPRIMARIES=0 0 0 0 0 0 0 0\n\n-Y 1 +X 2\n",
        "FORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n",
        "          \nGAMMA=1\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n",
        "\nmade by a camera\r\nFORMAT = 32-bit_rle_rgbe\r\n\r\n-Y 1 +X 2\r\n",
        "# no format\n\n-Y 1 +X 2\n",
        "\n#?RADIANCE\n\n# more\n\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n",
        long_line,
        long_line + strlen("#?RGBE\n")};
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++) {
        assert_ok(read_with_header(headers[i]));
        assert_samples(10, 130, 7, 20, 130, 7);
        assert_int_equal(seen.warnings.count, 0);
    }
}

static void variables_become_attributes_and_leave_values_alone(void **state)
{
    (void)state;
    assert_ok(
        read_with_header("#?RADIANCE\n# by me\nEXPOSURE=4\nPIXASPECT=0.5\nPIXASPECT=5e-1\n"
                         "PRIMARIES= .708 .292 .170 .797 .131 .046 .3127 .329\n\n-Y 1 +X 2\n"));
    assert_samples(10, 130, 7);
    assert_string_equal(hexr_header_string(seen.header, "radianceHeader"), "# by me\nEXPOSURE=4");
    assert_near(hexr_header_find(seen.header, "pixelAspectRatio")->value.floats[0], 4);
    assert_space("lin_rec2020_scene");

    assert_ok(read_with_header("#?RADIANCE\nPRIMARIES=1 2\nPIXASPECT=0\n\n-Y 1 +X 2\n"));
    assert_warned("PRIMARIES");
    assert_warned("PIXASPECT");
}

static void xyze_becomes_rec709_with_equal_energy_as_white(void **state)
{
    (void)state;
    static const char *const headers[] = {
        "#?RADIANCE\nPRIMARIES=1 0 0 1 0 0 0.3333 0.3333\n\n-Y 1 +X 2\n",
        "#?RADIANCE\nEXPOSURE=5.586592e-03\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 2\n"};
    for (size_t i = 0; i < 2; i++) {
        bytes file = {0};
        put_text(&file, headers[i]);
        PUT(&file, "\x80\x80\x80\x81\0\x80\0\x81");
        assert_ok(read_image(&file));
        /* Y alone gives the middle column of the product of two published matrices: XYZ to
         * Rec.709, and Bradford's from illuminant E to D65. */
        const double x = -0.0265906;
        const double y = 1.0288406;
        const double z = -0.0029228;
        assert_samples_within(0.001, 1, 1, 1, 3.24097 * x - 1.53738 * y - 0.49861 * z,
                              -0.96924 * x + 1.87597 * y + 0.04156 * z,
                              0.05563 * x - 0.20398 * y + 1.05697 * z);
        assert_space("lin_rec709_scene");
    }
    assert_string_equal(hexr_header_string(seen.header, "radianceHeader"),
                        "EXPOSURE=5.586592e-03\nEXPOSURE=179");
}

/* Rows of 256 greys that are not normalised, so that one of each is 1, 1, 1, 136. */
static bytes make_ramps(uint8_t first, int step)
{
    bytes file = {0};
    PUT(&file, "#?RADIANCE\n\n-Y 4 +X 256\n");
    for (int i = 0; i < 1024; i++) {
        const uint8_t grey = (uint8_t)(first + i * step);
        put(&file, (const uint8_t[]){grey, grey, grey, 136}, 4);
    }
    return file;
}

static void a_file_of_four_bytes_a_pixel_has_no_runs(void **state)
{
    (void)state;
    static const struct {
        uint8_t first;
        int step;
        size_t padding;
    } cases[] = {{0, 1, 0}, {255, -1, 0}, {1, 1, 0}, {2, 1, 0}, {1, 0, 0}, {0, 1, 1}, {1, 1, 512}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        bytes file = make_ramps(cases[i].first, cases[i].step);
        put_zeros(&file, cases[i].padding);
        assert_ok(read_image(&file));
        for (int k = 0; k < 3 * 1024; k++) {
            assert_near(seen.pixels[k], (uint8_t)(cases[i].first + k / 3 * cases[i].step));
        }
        assert_int_equal(seen.warnings.count, 0);
    }

    /* Without its last pixel it could be old runs, which leave most of it unread. */
    bytes cut = make_ramps(0, 1);
    cut.size -= 4;
    assert_true(read_image(&cut) != HEXR_OK || seen.warnings.count == 1);
}

static void coded_planes_are_told_from_pixels_of_the_same_size(void **state)
{
    (void)state;
    bytes file = {0};
    PUT(&file, "#?RADIANCE\n\n-Y 1 +X 8\n\2\2\0\x08");
    PUT(&file, "\x08"
               "abcdefgh"
               "\x08"
               "ijklmnop"
               "\x83q\x05rstuv"
               "\x88\x88");
    assert_ok(read_image(&file));
    assert_samples('a', 'i', 'q', 'b', 'j', 'q', 'c', 'k', 'q', 'd', 'l', 'r');

    file.data[file.size - 28] = 0; /* which is no count */
    assert_ok(read_image(&file));
    assert_samples(ldexp(2, 8 - 136), ldexp(2, 8 - 136), 0, 0, ldexp('a', 'c' - 136));
}

static void damage_is_named(void **state)
{
    (void)state;
    assert_fails(read_with_header("#?RADIANCE\nFORMAT=ascii\n\n"), HEXR_ERROR_UNSUPPORTED, "ascii");
    assert_fails(read_with_header("#?RADIANCE\n\n-Y 1 +Y 2\n"), HEXR_ERROR_CORRUPT, "-Y 1 +Y 2");
    assert_fails(read_with_header("#?RADIANCE\n\n-Y 0 +X 2\n"), HEXR_ERROR_CORRUPT, "2 x 0");
    assert_fails(read_with_header("#?RADIANCE\n\n-Y 1 +X 3\n"), HEXR_ERROR_CORRUPT, "cut off");
    assert_fails(read_with_header("#?RADIANCE\n\n-Y 1 +X 9\n\1\1\1\1"), HEXR_ERROR_CORRUPT,
                 "damaged in scanline 1");
    assert_fails(read_with_header("#?RADIANCE\n\n-Y 1 +X 9\nabcd\1\1\1\x09"), HEXR_ERROR_CORRUPT,
                 "damaged in scanline 1");
    assert_fails(read_with_header("#?RADIANCE\n\n-Y 1 +X 257\n\2\2\1\1\xff\1\xff\1\xff\1"),
                 HEXR_ERROR_CORRUPT, "damaged in scanline 1");
}

static void every_pixel_widens_exactly(void **state)
{
    (void)state;
    enum { COUNT = 1 << 16 };
    uint8_t *rgbe = zeroed(COUNT, 4);
    float *best = zeroed(COUNT, 3 * sizeof(float));
    for (size_t i = 0; i < COUNT; i++) {
        memcpy(rgbe + 4 * i, (const uint8_t[]){i >> 8, ~i >> 8, 1, i}, 4);
    }
    hx_rgbe_to_floats(rgbe, COUNT, best);
    for (size_t i = 0; i < (size_t)3 * COUNT; i++) {
        const uint8_t *pixel = rgbe + i / 3 * 4;
        require(best[i] == (pixel[3] > 0 ? ldexp(pixel[i % 3], pixel[3] - 136) : 0));
    }
    free(rgbe);
    free(best);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_reads_as_in_stb_image),
        cmocka_unit_test(all_eight_orientations_come_upright),
        cmocka_unit_test(each_scanline_has_its_own_coding),
        cmocka_unit_test(headers_come_in_many_styles),
        cmocka_unit_test(variables_become_attributes_and_leave_values_alone),
        cmocka_unit_test(xyze_becomes_rec709_with_equal_energy_as_white),
        cmocka_unit_test(a_file_of_four_bytes_a_pixel_has_no_runs),
        cmocka_unit_test(coded_planes_are_told_from_pixels_of_the_same_size),
        cmocka_unit_test(damage_is_named),
        cmocka_unit_test(every_pixel_widens_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
