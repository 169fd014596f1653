/* Data views, and the contact sheet of all layers. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "preview/font.h"
#include "support/scene.h"
#include "support/specimen.h"

enum { WIDTH = 6 };

/* `user` has a row of WIDTH values for each channel. */
static float listed(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)y;
    (void)level;
    return ((const float *)user)[index * WIDTH + (uint32_t)x];
}

static hexr_raster view_of(const char *channels, const void *values, const char *color_space)
{
    const scene_part part = {channels, .layout.data_window = {0, 0, WIDTH, 1}, .paint = listed,
                             .user = values, .color_space = color_space};
    hexr_raster raster = preview_of(part, (hexr_tonemap_options){.exposure = 3}, NULL);
    assert_int_equal(raster.encoding, HEXR_ENCODING_DATA);
    return raster;
}

static void check_codes(hexr_raster raster, uint32_t channel, const double wanted[WIDTH])
{
    for (uint32_t x = 0; x < WIDTH; x++) {
        assert_near(code_at(&raster, x, 0, channel), 255 * wanted[x], 0.501);
    }
    free(raster.pixels);
}

static void depth_runs_from_white_to_dark_and_leaves_the_sky_black(void **state)
{
    (void)state;
    const double wanted[] = {1, 0.55, 0.1, 0, 0, 0};
    check_codes(view_of("Z", (const float[]){2, 20, 200, 1e10F, INFINITY, 0}, NULL), 0, wanted);
    check_codes(view_of("L.Depth.Z", (const float[]){-2, -4, -8, 65504, NAN, 0}, NULL), 2, wanted);
    check_codes(view_of("Z", (const float[]){5, 5, 5, 5, 5, 0}, NULL), 1,
                (const double[]){1, 1, 1, 1, 1, 0});
}

static void vectors_are_centred_on_grey(void **state)
{
    (void)state;
    static const float values[3][WIDTH] = {{-1, -0.5F, 0, 0.5F, 1, 0}, {0, 0, 4, -2, 0, 0}};
    check_codes(view_of("N.X,N.Y,N.Z", values, NULL), 0,
                (const double[]){0, 0.25, 0.5, 0.75, 1, 0.5});
    check_codes(view_of("forward.u,forward.v", values, NULL), 1,
                (const double[]){0.5, 0.5, 1, 0.25, 0.5, 0.5});
    check_codes(view_of("P.X,P.Y,P.Z", values, NULL), 1,
                (const double[]){1 / 3.0, 1 / 3.0, 1, 0, 1 / 3.0, 1 / 3.0});
}

static void mattes_and_data_keep_their_values(void **state)
{
    (void)state;
    static const float values[4][WIDTH] = {
        {0.2F, 0.4F, 0.6F, 0.8F, 0.5F, 0.3F}, {0}, {0}, {0.5F, 0.5F}};
    const double wanted[] = {0.2, 0.4, 0.6, 0.8, 0.5, 0.3};
    check_codes(view_of("A", values, NULL), 0, wanted);
    check_codes(view_of("L.Mist.Z", values, NULL), 0, wanted);
    check_codes(view_of("R,G,B,A", values, "data"), 0, wanted);
}

static bool same_color(const hexr_raster *raster, uint32_t a, uint32_t b)
{
    const uint8_t *pixels = raster->pixels;
    return memcmp(pixels + 3 * a, pixels + 3 * b, 3) == 0;
}

static void each_id_has_a_colour_of_its_own(void **state)
{
    (void)state;
    const char *const channels[] = {"objectId:u", "objectId", "L.IndexOB.X:h"};
    for (size_t i = 0; i < 3; i++) {
        hexr_raster raster = view_of(channels[i], (const float[]){0, 1, 2, 3, 1000, 1}, NULL);
        assert_memory_equal(raster.pixels, "\0\0\0", 3);
        for (uint32_t a = 0; a < WIDTH; a++) {
            for (uint32_t b = 0; b < a; b++) {
                assert_int_equal(same_color(&raster, a, b), a == 5 && b == 1);
            }
        }
        free(raster.pixels);
    }
}

static void cryptomatte_mixes_colours_by_coverage(void **state)
{
    (void)state;
    static const float ranks[4][WIDTH] = {
        {3e20F, -7e-12F, 3e20F}, {1, 1, 0.75F}, {0, 0, -7e-12F}, {0, 0, 0.25F}};
    hexr_raster raster =
        view_of("CryptoObject00.r,CryptoObject00.g,CryptoObject00.b,CryptoObject00.a", ranks, NULL);
    assert_int_equal(raster.channels, 3);
    assert_false(same_color(&raster, 0, 1));
    for (uint32_t c = 0; c < 3; c++) {
        assert_near(code_at(&raster, 2, 0, c),
                    0.75 * code_at(&raster, 0, 0, c) + 0.25 * code_at(&raster, 1, 0, c), 1);
        assert_int_equal(code_at(&raster, 3, 0, c), 0);
    }
    free(raster.pixels);
}

/* The first pixel, row by row, that has this colour. */
static uint32_t find_color(const hexr_raster *raster, const uint32_t color[3])
{
    const uint32_t scale = raster->depth == 16 ? 257 : 1;
    for (uint32_t i = 0; i < raster->width * raster->height; i++) {
        uint32_t c = 0;
        while (c < 3 &&
               code_at(raster, i % raster->width, i / raster->width, c) == color[c] * scale) {
            c++;
        }
        if (c == 3) {
            return i;
        }
    }
    stop_test("the colour is not on the sheet", __FILE__, __LINE__);
}

static void a_contact_sheet_shows_every_layer_with_a_label(void **state)
{
    (void)state;
    static const float values[] = {0, 1, 1, 0, 0, 0, 1, 7};
    const scene_part part = {"L.AO.R,L.AO.G,L.Combined.R,L.Combined.G,L.Emit.R,L.Emit.G,L.Emit.B,Z",
                             .layout.data_window = {0, 0, 200, 100}, .user = values};
    static const uint32_t in_order[][3] = {
        {255, 0, 0}, {255, 255, 255}, {0xe0, 0xe0, 0xe0}, {0, 255, 0}, {0, 0, 255}};
    const hexr_tonemap_options options[] = {
        {.all_layers = true, .curve = HEXR_CURVE_CLAMP},
        {.all_layers = true, .curve = HEXR_CURVE_CLAMP, .size = 150, .depth = 16, .channels = 4}};
    for (size_t i = 0; i < 2; i++) {
        hexr_tonemap_report report;
        hexr_raster sheet = preview_of(part, options[i], &report);
        assert_int_equal(report.layer_count, 4);
        assert_string_equal(report.picture.layer.name, "L.Combined");
        assert_in_range(sheet.width, i == 0 ? 400 : 140, i == 0 ? 420 : 150);
        for (size_t j = 1; j < 5; j++) {
            assert_true(find_color(&sheet, in_order[j - 1]) < find_color(&sheet, in_order[j]));
        }
        free(sheet.pixels);
    }
}

static float numbered_channel(const void *user, uint32_t index, int32_t x, int32_t y,
                              uint32_t level)
{
    (void)x;
    (void)y;
    (void)level;
    return (float)srgb_decoded((*(const uint32_t *)user + index) / 255.0);
}

static void a_sheet_of_many_layers_and_parts_keeps_their_order(void **state)
{
    (void)state;
    enum { PARTS = 4, LAYERS = 26, FIRST_CODE = 40 };
    char channels[LAYERS * 4];
    for (size_t i = 0; i < LAYERS; i++) {
        memcpy(channels + 4 * i,
               (const char[]){(char)('a' + i), 'q', 'q', i + 1 < LAYERS ? ',' : '\0'}, 4);
    }
    uint32_t codes[PARTS];
    scene_part parts[PARTS];
    for (uint32_t i = 0; i < PARTS; i++) {
        codes[i] = FIRST_CODE + i * LAYERS;
        parts[i] = (scene_part){channels, &"1234"[i], .paint = numbered_channel, .user = &codes[i]};
    }
    scene opened = open_parts(parts, PARTS, NULL);
    const hexr_tonemap_options options = {
        .all_layers = true, .curve = HEXR_CURVE_CLAMP, .size = 200};
    hexr_raster sheet;
    assert_ok(hexr_tonemap(opened.reader, &options, &sheet, NULL, &test_error));
    for (uint32_t code = FIRST_CODE + 1; code < FIRST_CODE + PARTS * LAYERS; code++) {
        assert_true(find_color(&sheet, (const uint32_t[]){code - 1, code - 1, code - 1}) <
                    find_color(&sheet, (const uint32_t[]){code, code, code}));
    }
    free(sheet.pixels);
    close_scene(&opened);
}

/* `user` is a buffer whose size counts the bytes read. */
static bool read_and_count(void *user, uint64_t offset, void *bytes, size_t size)
{
    hexr_buffer *file = user;
    memcpy(bytes, file->data + offset, size);
    file->size += size;
    return true;
}

static void a_sheet_does_not_decode_the_file_for_each_layer(void **state)
{
    (void)state;
    scene opened = open_scene((scene_part){
        "Y,a.Y,b.Y,c.Y,d.Y,e.Y,Z,P.X,mv.u",
        .layout = {.data_window = {0, 0, 100, 100}, .compression = HEXR_COMPRESSION_NONE}});
    hexr_buffer counted = {opened.file.data, 0};
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_callback(read_and_count, &counted, opened.file.size), NULL,
                               &reader, &test_error));
    counted.size = 0;
    hexr_raster sheet;
    assert_ok(hexr_tonemap(reader, &(hexr_tonemap_options){.all_layers = true}, &sheet, NULL,
                           &test_error));
    /* One pass to meter the data, and one to draw. */
    assert_in_range(counted.size, opened.file.size, 3 * opened.file.size);
    free(sheet.pixels);
    hexr_reader_close(reader);
    close_scene(&opened);
}

static uint64_t glyph_bits(char character)
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < HX_GLYPH_WIDTH * HX_GLYPH_HEIGHT; i++) {
        bits = bits << 1 | hx_glyph_covers(character, i % HX_GLYPH_WIDTH, i / HX_GLYPH_WIDTH);
    }
    return bits;
}

static void the_characters_of_names_can_be_told_apart(void **state)
{
    (void)state;
    const char *all =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 .,:_-+=#[]()/*?";
    for (size_t a = 0; all[a] != '\0'; a++) {
        for (size_t b = 0; b < a; b++) {
            assert_int_not_equal(glyph_bits(all[a]), glyph_bits(all[b]));
        }
    }
    assert_int_equal(glyph_bits('\x1b'), glyph_bits('?'));
}

static uint32_t neighbouring_ids(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    (void)k;
    return 0x80000000U + (uint32_t)(x + y);
}

static void ids_that_one_float_would_hold_get_colours_of_their_own(void **state)
{
    (void)state;
    const specimen_part part = {.layout.data_window = {0, 0, 2, 1},
                                .channels = {UINT_CHANNEL("id")},
                                .sample = neighbouring_ids};
    specimen *in = specimen_make(&part, 1);
    hexr_raster raster;
    assert_ok(hexr_tonemap(in->reader, NULL, &raster, NULL, &test_error));
    assert_memory_not_equal(raster.pixels, (const uint8_t *)raster.pixels + 3, 3);
    free(raster.pixels);
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ids_that_one_float_would_hold_get_colours_of_their_own),
        cmocka_unit_test(depth_runs_from_white_to_dark_and_leaves_the_sky_black),
        cmocka_unit_test(vectors_are_centred_on_grey),
        cmocka_unit_test(mattes_and_data_keep_their_values),
        cmocka_unit_test(each_id_has_a_colour_of_its_own),
        cmocka_unit_test(cryptomatte_mixes_colours_by_coverage),
        cmocka_unit_test(a_contact_sheet_shows_every_layer_with_a_label),
        cmocka_unit_test(a_sheet_of_many_layers_and_parts_keeps_their_order),
        cmocka_unit_test(a_sheet_does_not_decode_the_file_for_each_layer),
        cmocka_unit_test(the_characters_of_names_can_be_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
