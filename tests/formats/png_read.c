/* Reading the pixels of PNG files. */
#include "support/images.h"

enum { WIDTH = 11, HEIGHT = 9, PIXELS = WIDTH * HEIGHT };

static uint16_t samples[PIXELS * 4];

static void fill_samples(uint32_t bound)
{
    uint64_t seed = bound;
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        samples[i] = (uint16_t)random_below(&seed, bound);
    }
}

static void check_direct(uint8_t color_type, uint8_t depth, bool interlaced)
{
    const uint32_t colors = color_type & 2 ? 3 : 1;
    const uint32_t channels = colors + (color_type >> 2);
    const double most = (1 << depth) - 1;
    fill_samples(1U << depth);
    const bytes file =
        make_png((png_spec){WIDTH, HEIGHT, depth, color_type, interlaced, samples, NULL});
    assert_ok(read_image(&file));
    assert_int_equal(seen.channels, channels);
    assert_int_equal(seen.warnings.count, 0);
    assert_space("lin_rec709_scene");
    for (size_t i = 0; i < (size_t)PIXELS * channels; i++) {
        const double alpha = channels > colors ? samples[i - i % channels + colors] / most : 1;
        assert_near(seen.pixels[i],
                    i % channels == colors ? alpha : srgb(samples[i] / most * 255) * alpha);
    }
}

static void every_color_type_and_depth_is_decoded_and_premultiplied(void **state)
{
    (void)state;
    for (uint8_t color_type = 0; color_type <= 6; color_type += 2) {
        for (uint8_t depth = color_type == 0 ? 1 : 8; depth <= 16; depth *= 2) {
            check_direct(color_type, depth, false);
            check_direct(color_type, depth, true);
        }
    }
}

static void palettes_of_every_depth_have_their_transparency(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "PLTE", "\x10\x20\x30\xff\x80\0", 6);
    put_chunk(&chunks, "tRNS", "\x33", 1);
    for (uint8_t depth = 1; depth <= 8; depth *= 2) {
        const bytes file =
            make_png((png_spec){2, 1, depth, 3, depth == 4, (const uint16_t[]){0, 1}, &chunks});
        assert_ok(read_image(&file));
        assert_samples(srgb(16) / 5, srgb(32) / 5, srgb(48) / 5, 0.2, 1, srgb(128), 0, 1);
    }
}

static void an_index_past_the_palette_is_black(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "PLTE", "\xff\xff\xff", 3);
    const bytes file = make_png((png_spec){2, 1, 8, 3, false, (const uint16_t[]){0, 200}, &chunks});
    assert_ok(read_image(&file));
    assert_samples(1, 1, 1, 0, 0, 0);
}

static void a_transparent_color_becomes_alpha(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "tRNS", "\0\2", 2);
    bytes file = make_png((png_spec){2, 1, 2, 0, false, (const uint16_t[]){2, 1}, &chunks});
    assert_ok(read_image(&file));
    assert_samples(0, 0, srgb(85), 1);

    chunks.size = 0;
    put_chunk(&chunks, "tRNS", "\1\1\2\2\3\3", 6);
    file = make_png(
        (png_spec){2, 1, 16, 2, false, (const uint16_t[]){257, 514, 771, 257, 514, 0}, &chunks});
    assert_ok(read_image(&file));
    assert_samples(0, 0, 0, 0, srgb(1), srgb(2), 0, 1);
}

static void data_is_neither_decoded_nor_premultiplied(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "cICP", "\x09\x10\0\0", 4);
    const bytes file =
        make_png((png_spec){1, 1, 8, 6, false, (const uint16_t[]){51, 102, 255, 0}, &chunks});
    assert_ok(read_source(hexr_from_memory(file.data, file.size), "data"));
    assert_samples(0.2, 0.4, 1, 0);
    assert_space("data");
}

static void rows_can_be_read_in_any_order(void **state)
{
    (void)state;
    static const uint32_t order[] = {2, 5, 0, 8, 0, 1, 7, 3, 3};
    fill_samples(256);
    const bytes file = make_png((png_spec){WIDTH, HEIGHT, 8, 0, false, samples, NULL});
    assert_ok(read_image(&file));
    for (size_t i = 0; i < sizeof order / sizeof *order; i++) {
        float row[WIDTH];
        assert_ok(read_rows(seen.reader, order[i], 1, row));
        for (size_t x = 0; x < WIDTH; x++) {
            assert_near(row[x], srgb(samples[(size_t)order[i] * WIDTH + x]));
        }
    }
}

static void orientation_and_pixel_shape_are_honoured(void **state)
{
    (void)state;
    const bytes exif = make_exif(8, true);
    bytes chunks = {0};
    put_chunk(&chunks, "eXIf", exif.data, exif.size);
    put_chunk(&chunks, "pHYs", "\0\0\0\1\0\0\0\2\0", 9);
    const bytes file = make_png((png_spec){2, 1, 8, 0, false, (const uint16_t[]){0, 255}, &chunks});
    assert_ok(read_image(&file));
    assert_true(seen.width == 1 && seen.height == 2);
    assert_samples(1, 0);
    assert_near(hexr_header_find(seen.header, "pixelAspectRatio")->value.floats[0], 0.5);
}

static void an_animation_is_warned_of(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "acTL", "\0\0\0\5\0\0\0\0", 8);
    const bytes file = make_png((png_spec){1, 1, 8, 0, false, samples, &chunks});
    assert_ok(read_image(&file));
    assert_warned("5 frames");
}

static void no_changed_byte_goes_unnoticed(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "gAMA", "\0\1\x86\xa0", 4);
    bytes file = make_png((png_spec){3, 2, 8, 2, false, samples, &chunks});
    for (size_t i = 0; i < file.size; i++) {
        file.data[i] ^= 4;
        assert_true(read_image(&file) != HEXR_OK || seen.warnings.count > 0);
        file.data[i] ^= 4;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_color_type_and_depth_is_decoded_and_premultiplied),
        cmocka_unit_test(palettes_of_every_depth_have_their_transparency),
        cmocka_unit_test(an_index_past_the_palette_is_black),
        cmocka_unit_test(a_transparent_color_becomes_alpha),
        cmocka_unit_test(data_is_neither_decoded_nor_premultiplied),
        cmocka_unit_test(rows_can_be_read_in_any_order),
        cmocka_unit_test(orientation_and_pixel_shape_are_honoured),
        cmocka_unit_test(an_animation_is_warned_of),
        cmocka_unit_test(no_changed_byte_goes_unnoticed),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
