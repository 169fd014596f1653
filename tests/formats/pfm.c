/* Reading PFM files. */
#include "base/bytes.h"
#include "support/images.h"

#include <math.h>

static bytes make_pfm(const char *header, bool big_endian, size_t count)
{
    bytes file = {0};
    put_text(&file, header);
    for (size_t i = 1; i <= count; i++) {
        (big_endian ? put_big : put_little)(&file, hx_float_bits((float)i), 4);
    }
    return file;
}

static void rows_run_from_the_bottom_in_both_byte_orders(void **state)
{
    (void)state;
    for (int big = 0; big < 2; big++) {
        bytes file = make_pfm(big ? "PF\n1 2\n1.0\n" : "PF\n1 2\n-1.0\n", big, 6);
        assert_ok(read_image(&file));
        assert_samples(4, 5, 6, 1, 2, 3);

        file = make_pfm(big ? "Pf\n2 2\n1\n" : "Pf\n2 2\n-1\n", big, 4);
        assert_ok(read_image(&file));
        assert_non_null(hexr_header_find_channel(seen.header, "Y"));
        assert_samples(3, 4, 1, 2);

        file = make_pfm(big ? "PF4\n1 1\n1\n" : "PF4\n1 1\n-1\n", big, 4);
        assert_ok(read_image(&file));
        assert_samples(1, 2, 3, 4);
    }
}

static void headers_come_in_many_styles(void **state)
{
    (void)state;
    static const char *const headers[] = {"Pf 2 1 -1 ", "Pf\r\n2 1\r\n-1.0\r\n",
                                          "Pf\n# by me\n2\n1\n-1.000000e+00\n",
                                          "Pf\n 2\t1 \n-1,0 \n"};
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++) {
        const bytes file = make_pfm(headers[i], false, 2);
        assert_ok(read_image(&file));
        assert_samples(1, 2);
        assert_int_equal(seen.warnings.count, 0);
    }
}

static void a_padded_header_does_not_shift_a_file_with_a_trailer(void **state)
{
    (void)state;
    const bytes file = make_pfm("Pf\n2 1\n-1  \n", false, 3);
    assert_ok(read_image(&file));
    assert_samples(1, 2);
    assert_warned("4 bytes after the last row");
}

static void a_first_pixel_may_look_like_white_space(void **state)
{
    (void)state;
    bytes file = {0};
    PUT(&file, "Pf\n1 1\n-1\n\n\n\n\x40");
    assert_ok(read_image(&file));
    assert_int_equal(hx_float_bits(seen.pixels[0]), 0x400A0A0A);

    PUT(&file, "\n");
    assert_ok(read_image(&file));
    assert_int_equal(hx_float_bits(seen.pixels[0]), 0x400A0A0A);
    assert_warned("after the last row");
}

static void special_values_keep_their_bits_whatever_the_scale(void **state)
{
    (void)state;
    static const uint32_t bits[] = {0x7FC01234, 0xFF800000, 0x80000001};
    bytes file = make_pfm("PF\n1 1\n-2.5\n", false, 0);
    put(&file, bits, sizeof bits);
    assert_ok(read_image(&file));
    assert_memory_equal(seen.pixels, bits, sizeof bits);
    assert_near(hexr_header_find(seen.header, "pfmScale")->value.floats[0], 2.5);
}

static void a_named_color_space_is_decoded(void **state)
{
    (void)state;
    const bytes file = make_pfm("PF4\n1 1\n-1\n", false, 4);
    assert_ok(read_source(hexr_from_memory(file.data, file.size), "g22_ap1_scene"));
    assert_samples(1, pow(2, 2.2), pow(3, 2.2), 4);
    assert_space("lin_ap1_scene");
}

static void bad_headers_are_refused(void **state)
{
    (void)state;
    static const char *const headers[] = {"Pf\n2 1\n0\n", "Pf\n2\n-1\n", "Pf\n-2 1\n-1\n",
                                          "Pf\n2 1\nnan\n"};
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++) {
        const bytes file = make_pfm(headers[i], false, 2);
        assert_fails(read_image(&file), HEXR_ERROR_CORRUPT, "PFM header");
    }
}

static void a_named_space_is_decoded_whatever_its_transfer(void **state)
{
    (void)state;
    static const struct {
        const char *id;
        float stored, light;
    } cases[] = {{"acescct", 0.4135884F, 0.18F},
                 {"g26_p3d65_display", 0.5F, 0.164938F},
                 {"pq_rec2020_display", 0.5806889F, 1},
                 {"hlg_rec2020_display", 0.75F, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        bytes file = {0};
        PUT(&file, "Pf 1 1 -1 ");
        put(&file, &cases[i].stored, sizeof(float));
        assert_ok(read_source(hexr_from_memory(file.data, file.size), cases[i].id));
        assert_samples_within(1e-3, cases[i].light);
        assert_int_equal(hexr_reader_color_space(seen.reader, 0).state,
                         i == 0 ? HEXR_SCENE_REFERRED : HEXR_DISPLAY_REFERRED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_named_space_is_decoded_whatever_its_transfer),
        cmocka_unit_test(rows_run_from_the_bottom_in_both_byte_orders),
        cmocka_unit_test(headers_come_in_many_styles),
        cmocka_unit_test(a_padded_header_does_not_shift_a_file_with_a_trailer),
        cmocka_unit_test(a_first_pixel_may_look_like_white_space),
        cmocka_unit_test(special_values_keep_their_bits_whatever_the_scale),
        cmocka_unit_test(a_named_color_space_is_decoded),
        cmocka_unit_test(bad_headers_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
