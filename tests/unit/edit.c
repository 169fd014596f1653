/* Cropping, recolouring and repairing, in conversions and in pictures. */
#include "support/saboteur.h"
#include "support/scene.h"
#include "support/specimen.h"

#include <math.h>
#include <stdlib.h>

static specimen *edited(const specimen_part *part, hexr_edit_options edit)
{
    specimen *in = specimen_make(part, 1);
    specimen *out = specimen_convert(
        in, &(hexr_convert_options){.types = HEXR_TYPES_KEEP, .edit = &edit, .verify = true});
    out->log = in->log;
    specimen_free(in);
    return out;
}

static const hexr_header *header_of(const specimen *file)
{
    return hexr_reader_header(file->reader, 0);
}

static void assert_windows(const specimen *file, hexr_box data, hexr_box display)
{
    assert_memory_equal(&hexr_header_layout(header_of(file))->data_window, &data, sizeof data);
    assert_memory_equal(&hexr_header_layout(header_of(file))->display_window, &display,
                        sizeof data);
}

static float value_at(const specimen *file, const char *channel, size_t index)
{
    uint32_t *plane = specimen_plane(file, 0, 0, channel);
    const float value = hx_bits_float(plane[index]);
    free(plane);
    return value;
}

static void a_box_keeps_every_bit_and_pads_with_zeros(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout = {{3, -2, 40, 50}, {0, 0, 60, 60}},
        .channels = {HALF_CHANNEL("half"), FLOAT_CHANNEL("f"), UINT_CHANNEL("u")},
        .sample = specimen_noise};
    specimen *out =
        edited(&part, (hexr_edit_options){.crop = HEXR_CROP_BOX, .box = {1, 20, 30, 35}});
    assert_windows(out, (hexr_box){0, 0, 30, 35}, (hexr_box){0, 0, 30, 35});
    for (size_t c = 0; c < 3; c++) {
        const char *name = part.channels[c].name;
        uint32_t *got = specimen_plane(out, 0, 0, name);
        for (int32_t i = 0; i < 30 * 35; i++) {
            const int32_t x = 1 + i % 30;
            const int32_t y = 20 + i / 30;
            assert_int_equal(got[i], x >= 3 && y < 48 ? specimen_noise(name, x, y, 0) : 0);
        }
        free(got);
    }
    specimen_free(out);
}

static void a_box_keeps_the_cameras_projection(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 100, 50},
        .channels = {HALF_CHANNEL("Y")},
        .attributes = {{"screenWindowWidth", HEXR_ATTRIBUTE_FLOAT, {.floats = {2}}},
                       {"worldToNDC",
                        HEXR_ATTRIBUTE_M44F,
                        {.floats = {[0] = 1, [5] = 1, [11] = 1}}}},
        .sample = specimen_ramp};
    /* The top right quarter of a screen that runs from -1 to 1, and from -0.5 to 0.5. */
    specimen *out =
        edited(&part, (hexr_edit_options){.crop = HEXR_CROP_BOX, .box = {50, 0, 50, 25}});
    const float *center = hexr_header_find(header_of(out), "screenWindowCenter")->value.floats;
    assert_true(center[0] == 0.5F && center[1] == 0.25F);
    assert_true(hexr_header_number(header_of(out), "screenWindowWidth", 0) == 1);
    /* The point (3, 1, 4) was at 0.75, 0.25, which is now the middle. */
    const float *m = hexr_header_find(header_of(out), "worldToNDC")->value.floats;
    assert_true((3 * m[0] + m[4] + 4 * m[8] + m[12]) / 4 == 0.5F);
    assert_true((3 * m[1] + m[5] + 4 * m[9] + m[13]) / 4 == 0.5F);
    specimen_free(out);
}

static uint32_t specks(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    const bool lit = channel[0] == 'R' ? x == 7 && y == 30 : x == 21 && y == 4;
    return hx_float_bits(lit ? 1 : -0.0F);
}

static uint32_t two_pixels(int32_t x, int32_t y)
{
    return (x == 7 && y == 30) || (x == 21 && y == 4) ? 2 : 0;
}

static void the_automatic_crop_finds_what_any_channel_holds(void **state)
{
    (void)state;
    for (uint32_t deep = 0; deep < 2; deep++) {
        const specimen_part part = {.layout = {{-5, 0, 40, 40}, {0, 0, 30, 30}, .deep = deep},
                                    .channels = {HALF_CHANNEL("R"), FLOAT_CHANNEL("Z")},
                                    .sample = specks,
                                    .count = two_pixels};
        specimen *out = edited(&part, (hexr_edit_options){.crop = HEXR_CROP_AUTO});
        assert_windows(out, (hexr_box){7, 4, 15, 27}, (hexr_box){0, 0, 30, 30});
        assert_true(value_at(out, "R", 26 * 15) == 1 && value_at(out, "Z", 14) == 1);
        assert_memory_equal(hexr_header_find(header_of(out), "originalDataWindow")->value.ints,
                            ((const int32_t[]){-5, 0, 34, 39}), 4 * sizeof(int32_t));
        specimen_free(out);
    }
}

static void the_display_window_crops_overscan_and_pads(void **state)
{
    (void)state;
    const specimen_part part = {.layout = {{-5, 3, 40, 40}, {0, 1, 30, 30}},
                                .channels = {HALF_CHANNEL("R")},
                                .sample = specks};
    specimen *out = edited(&part, (hexr_edit_options){.crop = HEXR_CROP_DISPLAY});
    assert_windows(out, (hexr_box){0, 1, 30, 30}, (hexr_box){0, 1, 30, 30});
    assert_true(value_at(out, "R", 29 * 30 + 7) == 1);
    specimen_free(out);
}

static uint32_t pure_red(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)x;
    (void)y;
    (void)k;
    const char last = channel[strlen(channel) - 1];
    return hx_float_bits(last == 'G' || last == 'B' ? 0 : 0.5F);
}

static uint32_t one_sample(int32_t x, int32_t y)
{
    return x + y >= 0;
}

static void colour_changes_and_all_else_stays(void **state)
{
    (void)state;
    /* The first column of the published matrix from Rec.709 to ACEScg, with Bradford adaptation. */
    static const double red[] = {0.613097, 0.070194, 0.020616};
    static const char *const names[] = {"R", "G", "B", "spec.R", "spec.G", "spec.B"};
    for (uint32_t deep = 0; deep < 2; deep++) {
        const specimen_part part = {
            .layout = {{0, 0, 3, 2}, .deep = deep},
            .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("B"),
                         FLOAT_CHANNEL("A"), FLOAT_CHANNEL("Z"), FLOAT_CHANNEL("spec.R"),
                         FLOAT_CHANNEL("spec.G"), FLOAT_CHANNEL("spec.B"),
                         FLOAT_CHANNEL("Normal.R"), FLOAT_CHANNEL("Normal.G"),
                         FLOAT_CHANNEL("Normal.B")},
            .attributes = {TEXT_ATTRIBUTE("oiio:SHA-1", "0123")},
            .sample = pure_red,
            .count = one_sample};
        specimen *out = edited(&part, (hexr_edit_options){.color_space = "acescg", .exposure = 1});
        for (size_t i = 0; i < 6; i++) {
            assert_near(value_at(out, names[i], 5), red[i % 3], 2e-5);
        }
        assert_true(value_at(out, "A", 5) == 0.5F && value_at(out, "Z", 5) == 0.5F);
        assert_true(value_at(out, "Normal.R", 5) == 0.5F && value_at(out, "Normal.G", 5) == 0);
        assert_string_equal(hexr_header_string(header_of(out), "colorInteropID"), "lin_ap1_scene");
        assert_null(hexr_header_find(header_of(out), "oiio:SHA-1"));
        specimen_free(out);
    }
}

/* The second column of the published matrix from Rec.709 to XYZ, and a pure green beside it. */
static uint32_t green_as_xyz(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)x;
    (void)y;
    (void)k;
    static const float green[] = {0.3576F, 0.7152F, 0.1192F};
    return hx_float_bits(channel[1] == '\0' ? green[channel[0] - 'X'] : (float)(channel[5] == 'G'));
}

static void channels_named_x_y_and_z_are_converted_from_xyz(void **state)
{
    (void)state;
    /* Pure green of Rec.709, in the space that is asked for. */
    static const struct {
        const char *space, *names[3];
        double wanted[3];
    } cases[] = {{"linear", {"R", "G", "B"}, {0, 1, 0}},
                 {"lin_rec2020", {"R", "G", "B"}, {0.3293, 0.9195, 0.0880}},
                 {"xyz", {"X", "Y", "Z"}, {0.3576, 0.7152, 0.1192}}};
    static const char *const others[] = {"spec.R", "spec.G", "spec.B"};
    const specimen_part part = {.layout.data_window = {0, 0, 1, 1},
                                .channels = {FLOAT_CHANNEL("X"), FLOAT_CHANNEL("Y"),
                                             FLOAT_CHANNEL("Z"), FLOAT_CHANNEL("spec.R"),
                                             FLOAT_CHANNEL("spec.G"), FLOAT_CHANNEL("spec.B")},
                                .sample = green_as_xyz};
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        specimen *out = edited(&part, (hexr_edit_options){.color_space = cases[i].space});
        for (size_t c = 0; c < 3; c++) {
            assert_true(fabs((double)value_at(out, cases[i].names[c], 0) - cases[i].wanted[c]) <
                        5e-4);
            assert_true(fabs((double)value_at(out, others[c], 0) - cases[i].wanted[c]) < 5e-4);
        }
        specimen_free(out);
    }
    specimen *out = edited(&part, (hexr_edit_options){.exposure = 1});
    assert_true(value_at(out, "Y", 0) == 2 * 0.7152F);

    hexr_buffer file = {0};
    hexr_sink sink = hexr_to_memory(&file);
    hexr_convert_options options = {.channels = cases[2].names,
                                    .channel_count = 3,
                                    .edit = &(hexr_edit_options){.color_space = "linear"}};
    assert_ok(hexr_convert_split(out->reader, same_sink, &sink, &options, NULL, &test_error));
    specimen *plain = specimen_open(file, 1);
    assert_near(value_at(plain, "G", 0), 2, 1e-3);
    assert_string_equal(hexr_header_string(header_of(plain), "colorInteropID"), "lin_rec709_scene");
    options.channel_count = 2;
    assert_fails(hexr_convert(out->reader, sink, &options, NULL, &test_error),
                 HEXR_ERROR_UNSUPPORTED, "red, green and blue together");
    specimen_free(plain);
    specimen_free(out);
}

static void exposure_is_of_light_whatever_the_transfer(void **state)
{
    (void)state;
    specimen_part part = {.layout.data_window = {0, 0, 1, 1},
                          .channels = {FLOAT_CHANNEL("Y")},
                          .attributes = {TEXT_ATTRIBUTE("colorInteropID", "srgb_rec709_scene")},
                          .sample = pure_red};
    specimen *out = edited(&part, (hexr_edit_options){.exposure = -1.5F});
    assert_near(value_at(out, "Y", 0), srgb_encoded(srgb_decoded(0.5) / sqrt(8)), 1e-5);
    specimen_free(out);
    part.attributes[0] = (hexr_attribute)TEXT_ATTRIBUTE("colorInteropID", "data");
    out = edited(&part, (hexr_edit_options){.exposure = 2, .color_space = "acescg"});
    assert_true(value_at(out, "Y", 0) == 0.5F && hexr_reader_color_space(out->reader, 0).data);
    assert_warned(out, "left alone");
    specimen_free(out);
}

static uint32_t mid_grey(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    return pure_red("R", x, y, k);
}

/* BT.2100's reference white, a signal of 0.75, is 203 cd/m^2. The inverse curve takes 0.5 to 1/12,
 * which the system gamma of 1.2 on a display of 1000 cd/m^2 shows as 50.7. */
static void hlg_gets_its_system_gamma_without_a_change_of_primaries(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 1, 1},
        .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("B")},
        .attributes = {TEXT_ATTRIBUTE("colorInteropID", "hlg_rec2020_display")},
        .sample = mid_grey};
    specimen *out = edited(&part, (hexr_edit_options){.color_space = "lin_rec2020_scene"});
    assert_near(value_at(out, "G", 0), 1000 * pow(1.0 / 12, 1.2) / 203, 1e-3);
    specimen_free(out);
}

static uint32_t orange_chroma(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)x;
    (void)y;
    (void)k;
    return hx_float_bits(channel[0] == 'Y' ? 0.25F : channel[0] == 'R' ? 1 : -0.5F);
}

static void luminance_and_chroma_become_rgb(void **state)
{
    (void)state;
    const specimen_part part = {.layout.data_window = {0, 0, 8, 8},
                                .channels = {FLOAT_CHANNEL("Y"),
                                             {"RY", HEXR_FLOAT, 2, 2, false},
                                             {"BY", HEXR_FLOAT, 2, 2, false}},
                                .sample = orange_chroma};
    specimen *out = edited(&part, (hexr_edit_options){.crop = HEXR_CROP_BOX, .box = {1, 1, 3, 5}});
    assert_int_equal(hexr_header_channels(header_of(out)).count, 3);
    assert_near(value_at(out, "R", 4), 0.5, 1e-4);
    assert_near(value_at(out, "G", 4), (0.25 - 0.2126 * 0.5 - 0.0722 * 0.125) / 0.7152, 1e-4);
    assert_near(value_at(out, "B", 4), 0.125, 1e-4);
    specimen_free(out);
}

/* A slope with a lone NaN, an infinity in a corner, and a hole 20 pixels square. */
static uint32_t holed(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    (void)k;
    const bool hole = (x == 5 && y == 5) || (x >= 10 && x < 30 && y >= 10 && y < 30);
    return hx_float_bits(hole ? NAN : x + y == 0 ? INFINITY : (float)x);
}

static void holes_are_filled_but_not_in_ids_or_where_nothing_was_hit(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 40, 40},
        .channels = {HALF_CHANNEL("Y"), FLOAT_CHANNEL("Z"), FLOAT_CHANNEL("CryptoObject00.r")},
        .sample = holed};
    specimen *out = edited(&part, (hexr_edit_options){.fix_nonfinite = true});
    assert_warned(out, "filled 803 NaN");
    assert_true(value_at(out, "Y", 5 * 40 + 5) == 5);
    assert_near(value_at(out, "Y", 0), 2.0 / 3, 1e-3);
    assert_true(value_at(out, "Y", 20 * 40 + 10) == 9 && value_at(out, "Y", 20 * 40 + 20) == 19.5F);
    assert_true(isinf(value_at(out, "Z", 0)) && value_at(out, "Z", 5 * 40 + 5) == 5);
    assert_true(isnan(value_at(out, "CryptoObject00.r", 5 * 40 + 5)));
    specimen_free(out);
}

static void a_picture_is_loaded_as_it_would_be_converted(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 40, 40},
        .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("B")},
        .sample = holed};
    const hexr_edit_options edit = {true, HEXR_CROP_BOX, {2, 3, 30, 20}, "acescg", 1, .size = 12};
    specimen *in = specimen_make(&part, 1);
    specimen *out = edited(&part, edit);
    hexr_image images[2];
    assert_ok(
        hexr_load_reader(in->reader, &(hexr_load_options){.edit = &edit}, &images[0], &test_error));
    assert_ok(hexr_load_reader(out->reader, NULL, &images[1], &test_error));
    assert_true(images[0].width == 12 && images[0].height == 8);
    assert_memory_equal(images[0].pixels, images[1].pixels, 12 * 8 * 3 * sizeof(float));
    assert_warned(in, "filled");
    free(images[0].pixels);
    free(images[1].pixels);
    specimen_free(out);
    specimen_free(in);
}

static void impossible_edits_are_refused(void **state)
{
    (void)state;
    const struct {
        hexr_edit_options edit;
        const char *words;
    } cases[] = {{{.crop = HEXR_CROP_BOX}, "empty"},
                 {{.crop = HEXR_CROP_BOX, .box = {INT32_MAX, 0, 9, 9}}, "beyond"},
                 {{.crop = HEXR_CROP_BOX, .box = {-9, 0, 9, 9}}, "outside"},
                 {{.width = 4}, "go together"},
                 {{.size = 4, .scale = 2}, "more than one way"},
                 {{.scale = NAN}, "scale"},
                 {{.scale = 1e30F}, "more than an image can have"},
                 {{.exposure = INFINITY}, "exposure"},
                 {{.color_space = "vivid"}, "unknown colour space"},
                 {{.filter = (hexr_filter)99}, "filter"}};
    const specimen_part part = {.layout.data_window = {0, 0, 4, 4},
                                .channels = {HALF_CHANNEL("Y")},
                                .sample = specimen_ramp};
    specimen *in = specimen_make(&part, 1);
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        hexr_report *report = NULL;
        assert_fails(hexr_verify(in->reader, &(hexr_convert_options){.edit = &cases[i].edit},
                                 &report, &test_error),
                     HEXR_ERROR_ARGUMENT, cases[i].words);
    }
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_keeps_every_bit_and_pads_with_zeros),
        cmocka_unit_test(a_box_keeps_the_cameras_projection),
        cmocka_unit_test(the_automatic_crop_finds_what_any_channel_holds),
        cmocka_unit_test(the_display_window_crops_overscan_and_pads),
        cmocka_unit_test(colour_changes_and_all_else_stays),
        cmocka_unit_test(channels_named_x_y_and_z_are_converted_from_xyz),
        cmocka_unit_test(exposure_is_of_light_whatever_the_transfer),
        cmocka_unit_test(hlg_gets_its_system_gamma_without_a_change_of_primaries),
        cmocka_unit_test(luminance_and_chroma_become_rgb),
        cmocka_unit_test(holes_are_filled_but_not_in_ids_or_where_nothing_was_hit),
        cmocka_unit_test(a_picture_is_loaded_as_it_would_be_converted),
        cmocka_unit_test(impossible_edits_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
