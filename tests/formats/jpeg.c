/* Reading JPEG files. */
#include "support/images.h"

#include <math.h>
#include <string.h>

static const uint8_t samples[] = {10, 200, 30, 140, 50,  255, 0,   80,  190,
                                  99, 11,  72, 13,  244, 15,  116, 217, 18};

static jpeg_spec grey_spec(const bytes *segments)
{
    return (jpeg_spec){.blocks_across = 3,
                       .blocks_down = 2,
                       .components = 1,
                       .samples = samples,
                       .segments = segments};
}

static double block_value(size_t block, size_t channel)
{
    const size_t across = seen.width / 8;
    const size_t pixel = (block / across * 8 + 3) * seen.width + block % across * 8 + 3;
    return seen.pixels[pixel * seen.channels + channel];
}

static void put_exif(bytes *segments, const bytes *exif)
{
    bytes data = {0};
    PUT(&data, "Exif\0\0");
    put(&data, exif->data, exif->size);
    put_segment(segments, 0xE1, &data);
}

/* Grey or RGB, sequential or progressive, with or without restarts. */
static jpeg_spec variant(unsigned bits)
{
    jpeg_spec spec = grey_spec(NULL);
    spec.components = bits & 1 ? 3 : 1;
    spec.progressive = bits & 2;
    spec.restart_interval = bits & 4 ? 2 : 0;
    return spec;
}

static void every_coding_is_decoded_as_srgb(void **state)
{
    (void)state;
    for (unsigned bits = 0; bits < 8; bits++) {
        const bytes file = make_jpeg(variant(bits));
        assert_ok(read_image(&file));
        assert_int_equal(seen.channels, variant(bits).components);
        for (size_t i = 0; i < (size_t)6 * seen.channels; i++) {
            assert_near(block_value(i / seen.channels, i % seen.channels), srgb(samples[i]));
        }
    }
}

static void a_short_scan_is_refused_even_with_an_end_marker(void **state)
{
    (void)state;
    for (unsigned bits = 0; bits < 8; bits++) {
        jpeg_spec spec = variant(bits);
        for (spec.missing_blocks = 1; spec.missing_blocks <= 6; spec.missing_blocks++) {
            const bytes file = make_jpeg(spec);
            assert_fails(read_image(&file), HEXR_ERROR_CORRUPT, "");
        }
    }
}

static void all_exif_orientations_come_upright(void **state)
{
    (void)state;
    /* Where the stored blocks 0 1 2 over 3 4 5 end up, row by row. */
    static const char *const upright[] = {"012345", "012345", "210543", "543210", "345012",
                                          "031425", "304152", "524130", "251403", "012345"};
    for (uint16_t code = 0; code < 10; code++) {
        const bytes exif = make_exif(code, code % 2);
        bytes segments = {0};
        put_exif(&segments, &exif);
        const bytes file = make_jpeg(grey_spec(&segments));
        assert_ok(read_image(&file));
        assert_int_equal(seen.width, code >= 5 && code <= 8 ? 16 : 24);
        for (size_t block = 0; block < 6; block++) {
            assert_near(block_value(block, 0), srgb(samples[upright[code][block] - '0']));
        }
    }
}

static void a_profile_in_pieces_is_put_together(void **state)
{
    (void)state;
    const bytes curve = make_curve(0, (const double[]){2}, 1);
    const bytes profile = make_grey_profile(&curve);
    bytes segments = {0};
    for (size_t piece = 2; piece > 0; piece--) {
        bytes data = {0};
        PUT(&data, "ICC_PROFILE\0");
        put(&data, (const uint8_t[]){(uint8_t)piece, 2}, 2);
        put(&data, profile.data + (piece - 1) * profile.size / 2, profile.size / 2);
        put_segment(&segments, 0xE2, &data);
    }
    const bytes file = make_jpeg(grey_spec(&segments));
    assert_ok(read_image(&file));
    assert_samples(pow(10 / 255.0, 2));
}

static void a_camera_marks_adobe_rgb_in_exif(void **state)
{
    (void)state;
    bytes exif = {0};
    PUT(&exif, "MM\0*\0\0\0\x08"
               "\0\1\x87\x69\0\4\0\0\0\1\0\0\0\x16"
               "\0\1\xa0\x05\0\4\0\0\0\1\0\0\0\x24"
               "\0\1\0\1\0\2\0\0\0\4R03\0");
    bytes segments = {0};
    put_exif(&segments, &exif);
    const bytes file = make_jpeg(grey_spec(&segments));
    assert_ok(read_image(&file));
    assert_samples(pow(10 / 255.0, 2.19921875));
    assert_space("lin_adobergb_scene");
}

static void stray_bytes_and_a_trailer_are_passed_over(void **state)
{
    (void)state;
    bytes segments = {0};
    PUT(&segments, "\xff\xfe\0\4hi\0\0junk\xff\xff");
    bytes file = make_jpeg(grey_spec(&segments));
    PUT(&file, "\xff\xd8\xff a second image or a video");
    assert_ok(read_image(&file));
    assert_samples(srgb(10));
}

static void a_video_frame_without_tables_uses_the_typical_ones(void **state)
{
    (void)state;
    bytes steps = {.size = 65};
    memset(steps.data + 1, 8, 64);
    bytes file = {0};
    PUT(&file, "\xff\xd8");
    put_segment(&file, 0xDB, &steps);
    /* One block: by T.81's tables K.3 and K.5, 1110 101000 adds 40 to 128, and 1010 ends it. */
    PUT(&file, "\xff\xc0\0\x0b\x08\0\x08\0\x08\1\1\x11\0"
               "\xff\xda\0\x08\1\1\0\0\x3f\0\xea\x2b\xff\xd9");
    assert_ok(read_image(&file));
    assert_samples(srgb(168));
}

static void read_changed(uint8_t marker, size_t offset, uint8_t value, hexr_status status,
                         const char *words)
{
    bytes file = make_jpeg(grey_spec(NULL));
    uint8_t *segment = memchr(file.data, marker, file.size);
    require(segment != NULL);
    segment[offset] = value;
    assert_fails(read_image(&file), status, words);
}

static void what_stb_image_would_trust_is_checked(void **state)
{
    (void)state;
    read_changed(0xC0, 0, 0xC9, HEXR_ERROR_UNSUPPORTED, "arithmetic");
    read_changed(0xC0, 0, 0xF7, HEXR_ERROR_UNSUPPORTED, "JPEG-LS");
    read_changed(0xC0, 3, 12, HEXR_ERROR_UNSUPPORTED, "12-bit");
    read_changed(0xC0, 10, 0x01, HEXR_ERROR_CORRUPT, "frame header");
    read_changed(0xC4, 4, 3, HEXR_ERROR_CORRUPT, "Huffman table");
    read_changed(0xDA, 5, 0x11, HEXR_ERROR_CORRUPT, "not defined");
    read_changed(0xDA, 0, 0xFE, HEXR_ERROR_CORRUPT, "before its pixels");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_coding_is_decoded_as_srgb),
        cmocka_unit_test(a_short_scan_is_refused_even_with_an_end_marker),
        cmocka_unit_test(all_exif_orientations_come_upright),
        cmocka_unit_test(a_profile_in_pieces_is_put_together),
        cmocka_unit_test(a_camera_marks_adobe_rgb_in_exif),
        cmocka_unit_test(stray_bytes_and_a_trailer_are_passed_over),
        cmocka_unit_test(a_video_frame_without_tables_uses_the_typical_ones),
        cmocka_unit_test(what_stb_image_would_trust_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
