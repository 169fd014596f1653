/* What colour chunks and ICC profiles make of a PNG's samples. */
#include "support/images.h"

#include <math.h>

static const double srgb_curve[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};

/* One pixel, of codes from 0 to 255 that are stored in 16 bits. */
static void read_pixel(const bytes *chunks, double red, double green, double blue)
{
    static bytes file;
    const uint16_t samples[] = {(uint16_t)lround(red * 257), (uint16_t)lround(green * 257),
                                (uint16_t)lround(blue * 257)};
    file = make_png((png_spec){1, 1, 16, 2, false, samples, chunks});
    assert_ok(read_image(&file));
}

static void read_with_profile(const bytes *profile, double red, double green, double blue)
{
    bytes chunks = {0};
    put_profile_chunk(&chunks, profile);
    read_pixel(&chunks, red, green, blue);
}

static void put_numbers(bytes *chunks, const char *type, const uint32_t *numbers, size_t count)
{
    bytes data = {0};
    for (size_t i = 0; i < count; i++) {
        put_big(&data, numbers[i], 4);
    }
    put_chunk(chunks, type, data.data, data.size);
}

static void each_chunk_outranks_those_below_it(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_numbers(&chunks, "gAMA", (const uint32_t[]){50000}, 1);
    put_numbers(&chunks, "cHRM",
                (const uint32_t[]){31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000}, 8);
    read_pixel(&chunks, 51, 0, 255);
    assert_samples(0.04, 0, 1);
    assert_space("lin_p3d65_scene");

    put_chunk(&chunks, "sRGB", "", 1);
    read_pixel(&chunks, 51, 0, 255);
    assert_samples(srgb(51), 0, 1);
    assert_space("lin_rec709_scene");

    const bytes curve = make_curve(0, (const double[]){3}, 1);
    const bytes profile = make_matrix_profile(srgb_colorants, &curve);
    put_profile_chunk(&chunks, &profile);
    read_pixel(&chunks, 51, 0, 255);
    assert_samples(0.008, 0, 1);

    put_chunk(&chunks, "cICP", "\x09\x08\0\1", 4);
    read_pixel(&chunks, 51, 0, 255);
    assert_samples(0.2, 0, 1);
    assert_space("lin_rec2020_scene");
    assert_int_equal(seen.warnings.count, 0);
}

static void the_stand_in_for_srgb_is_srgb(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_numbers(&chunks, "gAMA", (const uint32_t[]){45455}, 1);
    read_pixel(&chunks, 10, 0, 0);
    assert_samples(pow(10 / 255.0, 2.2));

    put_numbers(&chunks, "cHRM",
                (const uint32_t[]){31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000}, 8);
    read_pixel(&chunks, 10, 0, 0);
    assert_samples(srgb(10));
}

static void primaries_without_a_name_are_kept(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_numbers(&chunks, "cHRM",
                (const uint32_t[]){34570, 35850, 73470, 26530, 15960, 84040, 3660, 10}, 8);
    read_pixel(&chunks, 51, 0, 0);
    assert_samples(srgb(51), 0, 0);
    assert_null(hexr_header_find(seen.header, "colorInteropID"));
    const hexr_attribute *primaries = hexr_header_find(seen.header, "chromaticities");
    require(primaries != NULL);
    assert_near(primaries->value.chromaticities.green[1], 0.8404);
    assert_near(primaries->value.chromaticities.white[0], 0.3457);
}

/* The signal levels are those of ITU-R BT.2408. */
static void hdr_reference_white_is_one(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "cICP", "\x09\x10\0\1", 4);
    read_pixel(&chunks, 0.580689 * 255, 255, 0);
    assert_samples_within(0.001, 1, 10000.0 / 203, 0);

    chunks.size = 0;
    put_chunk(&chunks, "cICP", "\x09\x12\0\1", 4);
    read_pixel(&chunks, 0.75 * 255, 0.75 * 255, 0.75 * 255);
    assert_samples_within(0.002, 1, 1, 1);
    read_pixel(&chunks, 255, 255, 255);
    assert_samples(1000.0 / 203);
}

static void narrow_range_video_is_stretched(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "cICP", "\1\1\0\0", 4);
    read_pixel(&chunks, 4096 / 257.0, 60160 / 257.0, (4096 + 56064 * 0.409) / 257);
    assert_samples_within(1e-4, 0, 1, 0.18);
}

static void unusable_tags_give_way_with_a_warning(void **state)
{
    (void)state;
    bytes chunks = {0};
    put_chunk(&chunks, "cICP", "\2\2\0\1", 4);
    put_chunk(&chunks, "iCCP", "name\0\0junk", 10);
    put_numbers(&chunks, "cHRM", (const uint32_t[8]){0}, 8);
    put_numbers(&chunks, "gAMA", (const uint32_t[]){100000}, 1);
    read_pixel(&chunks, 51, 0, 0);
    assert_samples(0.2);
    assert_warned("cICP");
    assert_warned("ICC profile");
    assert_warned("cHRM");
}

static void an_srgb_profile_is_exactly_srgb(void **state)
{
    (void)state;
    bytes curve = {0};
    PUT(&curve, "curv\0\0\0\0\0\0\4\0");
    for (int i = 0; i < 1024; i++) {
        put_big(&curve, (uint32_t)lround(srgb(i * 255.0 / 1023) * 65535), 2);
    }
    const bytes profile = make_matrix_profile(srgb_colorants, &curve);
    read_with_profile(&profile, 1, 255, 0);
    assert_samples(srgb(1), 1, 0);
    assert_int_equal(seen.warnings.count, 0);
}

/* The expected values are a column of the matrix in CSS Color 4. */
static void a_wide_profile_gives_rec709_without_clipping(void **state)
{
    (void)state;
    const bytes curve = make_curve(3, srgb_curve, 5);
    const bytes profile = make_matrix_profile(p3_colorants, &curve);
    read_with_profile(&profile, 128, 0, 0);
    assert_samples_within(2e-4, 1.22494 * srgb(128), -0.04206 * srgb(128), -0.01964 * srgb(128));
    assert_space("lin_rec709_scene");
}

static void every_form_of_curve_is_applied(void **state)
{
    (void)state;
    bytes curves[6] = {make_curve(1, (const double[]){2, 1.25, -0.25}, 3),
                       make_curve(2, (const double[]){2, 1, -0.5, 0.25}, 4),
                       make_curve(4, (const double[]){2, 1, 0, 0.5, 0.5, 0.125, 0.0625}, 7)};
    PUT(&curves[3], "curv\0\0\0\0\0\0\0\0");
    PUT(&curves[4], "curv\0\0\0\0\0\0\0\1\2\0\0\0");
    PUT(&curves[5], "curv\0\0\0\0\0\0\0\3\0\0\x33\x33\xff\xff\0\0");
    static const double wanted[][2] = {{0, 0.25},  {0.25, 0.26}, {0.1625, 0.485},
                                       {0.2, 0.6}, {0.04, 0.36}, {0.08, 0.36}};
    for (size_t i = 0; i < 6; i++) {
        const bytes profile = make_grey_profile(&curves[i]);
        read_with_profile(&profile, 51, 153, 0);
        assert_samples(wanted[i][0], wanted[i][1]);
    }
}

static void a_table_profile_is_applied_or_warned_of(void **state)
{
    (void)state;
    const bytes profile = make_table_profile(p3_colorants);
    bytes chunks = {0};
    put_profile_chunk(&chunks, &profile);
    const bytes file =
        make_png((png_spec){1, 1, 8, 6, false, (const uint16_t[]){0, 102, 0, 51}, &chunks});
    assert_ok(read_image(&file));
    if (HAVE_LCMS) {
        assert_samples_within(2e-4, -0.22494 * 0.08, 1.04206 * 0.08, -0.07864 * 0.08, 0.2);
    } else {
        assert_samples(0, srgb(102) * 0.2, 0, 0.2);
        assert_warned("Little CMS");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_chunk_outranks_those_below_it),
        cmocka_unit_test(the_stand_in_for_srgb_is_srgb),
        cmocka_unit_test(primaries_without_a_name_are_kept),
        cmocka_unit_test(hdr_reference_white_is_one),
        cmocka_unit_test(narrow_range_video_is_stretched),
        cmocka_unit_test(unusable_tags_give_way_with_a_warning),
        cmocka_unit_test(an_srgb_profile_is_exactly_srgb),
        cmocka_unit_test(a_wide_profile_gives_rec709_without_clipping),
        cmocka_unit_test(every_form_of_curve_is_applied),
        cmocka_unit_test(a_table_profile_is_applied_or_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
