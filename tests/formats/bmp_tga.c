/* Reading BMP and TGA files. */
#include "support/images.h"

#include <string.h>

#define RED 1, 0, 0
#define BLUE 0, 0, 1

static void bmp_rows_run_either_way_after_any_header(void **state)
{
    (void)state;
    static const uint32_t sizes[] = {12, 40, 52, 56, 64, 108, 124};
    const bytes rest_and_gap = {.size = 90};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const bool top_down = i % 2 == 1;
        bytes file = start_bmp((bmp_spec){sizes[i], 1, top_down ? -2 : 2, 24, 0, &rest_and_gap});
        put(&file, top_down ? "\0\0\xff\0\x80\0\0" : "\x80\0\0\0\0\0\xff", 7);
        assert_ok(read_image(&file));
        assert_samples(RED, 0, 0, srgb(128));
    }
}

static void bmp_palettes_of_every_depth_are_read(void **state)
{
    (void)state;
    static const uint8_t depths[] = {1, 4, 8};
    static const char rows[][4] = {"\x60", "\x01\x10", "\0\1\1"};
    for (size_t i = 0; i < 6; i++) {
        const size_t entry_size = i < 3 ? 3 : 4;
        bytes palette = {0};
        put_little(&palette, 0xFF0000, entry_size);
        put_little(&palette, 0x0000FF, entry_size);
        bytes file = start_bmp((bmp_spec){i < 3 ? 12 : 40, 3, 1, depths[i % 3], 0, &palette});
        put(&file, rows[i % 3], 4);
        assert_ok(read_image(&file));
        assert_samples(RED, BLUE, BLUE);
    }
}

static void bmp_runs_are_expanded(void **state)
{
    (void)state;
    bytes palette = {0};
    PUT(&palette, "\0\0\xff\0\xff\0\0\0");
    bytes file = start_bmp((bmp_spec){40, 3, 2, 8, 1, &palette});
    PUT(&file, "\0\2\1\0\2\1\0\0"
               "\0\3\1\0\1\0\0\1");
    assert_ok(read_image(&file));
    assert_samples(BLUE, RED, BLUE, RED, BLUE, BLUE);

    file = start_bmp((bmp_spec){40, 3, 2, 4, 2, &palette});
    PUT(&file, "\3\x01\0\0"
               "\0\3\x11\0\0\1");
    assert_ok(read_image(&file));
    assert_samples(BLUE, BLUE, RED, RED, BLUE, RED);
}

static void bmp_masks_lie_in_or_after_the_header(void **state)
{
    (void)state;
    bytes masks = {0};
    PUT(&masks, "\0\xf8\0\0\xe0\7\0\0\x1f\0\0\0");
    bytes file = start_bmp((bmp_spec){40, 2, 1, 16, 3, &masks});
    PUT(&file, "\0\xf8\x1f\0");
    assert_ok(read_image(&file));
    assert_samples(RED, BLUE);

    masks.size = 0;
    PUT(&masks, "\0\0\0\xff\0\0\xff\0\0\xff\0\0\xff\0\0\0");
    file = start_bmp((bmp_spec){56, 1, 1, 32, 3, &masks});
    PUT(&file, "\x33\0\0\xff");
    assert_ok(read_image(&file));
    assert_samples(0.2, 0, 0, 0.2);

    file = start_bmp((bmp_spec){40, 1, 1, 0, 5, NULL});
    assert_fails(read_image(&file), HEXR_ERROR_UNSUPPORTED, "compression 5");
}

static void a_bmp_may_hold_a_profile(void **state)
{
    (void)state;
    const bytes curve = make_curve(0, (const double[]){1}, 1);
    const bytes profile = make_matrix_profile(srgb_colorants, &curve);
    bytes rest = {.size = 16};
    PUT(&rest, "DEBM");
    put_zeros(&rest, 52);
    put_little(&rest, 128, 4);
    put_little(&rest, (uint32_t)profile.size, 4);
    put_zeros(&rest, 4);
    bytes file = start_bmp((bmp_spec){124, 1, 1, 24, 0, &rest});
    PUT(&file, "\0\0\x33\0");
    put(&file, profile.data, profile.size);
    assert_ok(read_image(&file));
    assert_samples(0.2, 0, 0);
}

static void a_fourth_byte_that_is_always_zero_is_not_alpha(void **state)
{
    (void)state;
    bytes files[] = {start_bmp((bmp_spec){40, 2, 1, 32, 0, NULL}), start_tga(2, 2, 1, 32, 0)};
    for (size_t i = 0; i < 2; i++) {
        PUT(&files[i], "\0\0\xff\0\xff\0\0\0");
        assert_ok(read_image(&files[i]));
        assert_samples(RED, 1, BLUE, 1);

        files[i].data[files[i].size - 1] = 51;
        assert_ok(read_image(&files[i]));
        assert_samples(0, 0, 0, 0, 0, 0, 0.2, 0.2);
    }
}

static void tga_starts_in_any_corner(void **state)
{
    (void)state;
    static const char *const stored[] = {"\3\4\1\2", "\4\3\2\1", "\1\2\3\4", "\2\1\4\3"};
    for (uint8_t corner = 0; corner < 4; corner++) {
        bytes file = start_tga(3, 2, 2, 8, (uint8_t)(corner << 4));
        put_text(&file, stored[corner]);
        assert_ok(read_image(&file));
        assert_string_equal(hexr_reader_format(seen.reader), "tga");
        assert_samples(srgb(1), srgb(2), srgb(3), srgb(4));
    }
}

static void tga_runs_may_cross_rows(void **state)
{
    (void)state;
    bytes file = start_tga(10, 2, 2, 16, 0x20);
    PUT(&file, "\x82\0\x7c\0\x1f\0");
    assert_ok(read_image(&file));
    assert_samples(RED, RED, RED, BLUE);
}

static void a_tga_palette_may_start_anywhere_or_be_idle(void **state)
{
    (void)state;
    bytes file = start_tga(1, 2, 1, 8, 0);
    memcpy(file.data, (const uint8_t[]){2, 1, 1, 7, 0, 2, 0, 24}, 8);
    PUT(&file, "ID\xff\0\0\0\0\xff\x08\x07");
    assert_ok(read_image(&file));
    assert_samples(RED, BLUE);

    file.data[file.size - 1] = 6;
    assert_fails(read_image(&file), HEXR_ERROR_CORRUPT, "palette");

    file.data[2] = 3;
    assert_ok(read_image(&file));
    assert_samples(srgb(8), srgb(6));
}

static void a_premultiplied_tga_is_not_multiplied_twice(void **state)
{
    (void)state;
    bytes file = start_tga(2, 1, 1, 32, 8);
    PUT(&file, "\0\x14\x33\x33");
    put_zeros(&file, 494);
    PUT(&file, "\4\x16\0\0\0\0\0\0\0TRUEVISION-XFILE.\0");
    assert_ok(read_image(&file));
    assert_samples(0.2, srgb(100) * 0.2, 0, 0.2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bmp_rows_run_either_way_after_any_header),
        cmocka_unit_test(bmp_palettes_of_every_depth_are_read),
        cmocka_unit_test(bmp_runs_are_expanded),
        cmocka_unit_test(bmp_masks_lie_in_or_after_the_header),
        cmocka_unit_test(a_bmp_may_hold_a_profile),
        cmocka_unit_test(a_fourth_byte_that_is_always_zero_is_not_alpha),
        cmocka_unit_test(tga_starts_in_any_corner),
        cmocka_unit_test(tga_runs_may_cross_rows),
        cmocka_unit_test(a_tga_palette_may_start_anywhere_or_be_idle),
        cmocka_unit_test(a_premultiplied_tga_is_not_multiplied_twice),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
