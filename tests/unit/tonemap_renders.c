/* Previews of what renderers really write: graded pictures, empty alphas, and data in RGB. */
#include "support/scene.h"

#include <math.h>
#include <stdlib.h>

static void check_codes(scene_part part, hexr_tonemap_options options, const double wanted[3])
{
    hexr_raster raster = preview_of(part, options, NULL);
    for (uint32_t i = 0; i < 3; i++) {
        assert_near(code_at(&raster, 0, 0, i), wanted[i], 0.6);
    }
    free(raster.pixels);
}

static void a_renderers_acescg_is_converted(void **state)
{
    (void)state;
    /* Rec.709's (0.5, 0.2, 0.1), by the published matrix. */
    const float stored[] = {0.37919F, 0.21971F, 0.11920F};
    const scene_part part = {"R,G,B", .user = stored,
                             .attributes = {text_attribute("arnold/color_space", "ACEScg")}};
    check_codes(
        part, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP},
        (double[]){255 * srgb_encoded(0.5), 255 * srgb_encoded(0.2), 255 * srgb_encoded(0.1)});
}

static void graded_pictures_take_no_curve(void **state)
{
    (void)state;
    const scene_part graded = {
        "R,G,B", .user = (const float[]){0.501F, 0.35F, 0.2F},
        .attributes = {text_attribute("colorInteropID", "srgb_rec709_display")}};
    check_codes(graded, (hexr_tonemap_options){0}, (double[]){128, 89, 51});

    /* A grey of half the display's white, in each ID of Recommendation 02. */
    static const struct {
        const char *id;
        float stored[3];
    } greys[] = {{"srgb_rec709_display", {0.73536F}},
                 {"srgb_p3d65_display", {0.73536F}},
                 {"srgbe_p3d65_display", {0.73536F}},
                 {"g24_rec709_display", {0.74915F}},
                 {"g22_rec709_display", {0.72974F}},
                 {"g22_adobergb_display", {0.72966F}},
                 {"g26_p3d65_display", {0.76598F}},
                 {"pq_p3d65_display", {0.50957F}},
                 {"pq_rec2020_display", {0.50957F}},
                 {"hlg_rec2020_display", {0.63247F}},
                 {"lin_rec709_display", {0.5F}},
                 {"lin_p3d65_display", {0.5F}},
                 {"lin_rec2020_display", {0.5F}},
                 {"g26_xyzd65_display", {0.72640F, 0.74074F, 0.76545F}},
                 {"pq_xyzd65_display", {0.50448F, 0.50957F, 0.51818F}}};
    const double code = 255 * srgb_encoded(0.5);
    for (size_t i = 0; i < sizeof greys / sizeof *greys; i++) {
        const float *stored = greys[i].stored;
        const scene_part part = {stored[1] > 0 ? "R,G,B" : "Y", .user = stored,
                                 .attributes = {text_attribute("colorInteropID", greys[i].id)}};
        check_codes(part, (hexr_tonemap_options){0}, (double[]){code, code, code});
    }
}

enum { TALL = 3000 };

/* Grey of a half, and alpha only in the row that `user` points to. */
static float one_covered_row(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)x;
    (void)level;
    return index < 3 ? 0.5F : (float)(y == *(const int32_t *)user);
}

static void alpha_of_zero_all_over_is_ignored(void **state)
{
    (void)state;
    static const struct {
        int32_t covered;
        hexr_alpha_rule rule;
        uint32_t alpha;
    } cases[] = {{-1, HEXR_ALPHA_AUTO, 255},     {-1, HEXR_ALPHA_KEEP, 0},
                 {0, HEXR_ALPHA_AUTO, 0},        {TALL / 2, HEXR_ALPHA_AUTO, 0},
                 {TALL - 1, HEXR_ALPHA_AUTO, 0}, {0, HEXR_ALPHA_IGNORE, 255}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const scene_part part = {"R,G,B,A", .layout.data_window = {0, 0, 128, TALL},
                                 .paint = one_covered_row, .user = &cases[i].covered};
        hexr_tonemap_report report;
        hexr_raster raster =
            preview_of(part,
                       (hexr_tonemap_options){
                           .curve = HEXR_CURVE_CLAMP, .channels = 4, .alpha = cases[i].rule},
                       &report);
        assert_int_equal(code_at(&raster, 0, 1, 3), cases[i].alpha);
        assert_int_equal(code_at(&raster, 0, TALL - 2, 3), cases[i].alpha);
        assert_int_equal(report.made_opaque, i == 0);
        assert_int_equal(report.hidden_light == 0, cases[i].alpha == 255);
        assert_true(cases[i].alpha == 0 || code_at(&raster, 0, 1, 0) == 188);
        free(raster.pixels);
    }
    hexr_raster blank =
        preview_of((scene_part){.channels = "R,G,B,A"}, (hexr_tonemap_options){0}, NULL);
    assert_int_equal(code_at(&blank, 0, 0, 3), 0);
    free(blank.pixels);
}

/* From 2100 to 2110 in the first row, and in the others what `user` points to. */
static float slope(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)index;
    (void)level;
    return y == 0 ? 2100 + (float)x : *(const float *)user;
}

static scene_part slope_over(const char *channels, const float *rest)
{
    return (scene_part){channels, .layout.data_window = {0, 0, 11, 4}, .paint = slope,
                        .user = rest};
}

static void no_hit_stays_out_of_the_range(void **state)
{
    (void)state;
    const float no_hits[] = {1e10F, 65504, INFINITY, 3.4e38F, -1e30F, 1e6F, -9999, NAN};
    for (size_t i = 0; i < 3 * sizeof no_hits / sizeof *no_hits; i++) {
        const char *channels = (const char *[]){"V", "R", "R,G,B"}[i % 3];
        const hexr_tonemap_options options = {.range =
                                                  i % 3 > 0 ? HEXR_RANGE_AUTO : HEXR_RANGE_BY_KIND};
        hexr_tonemap_report report;
        hexr_raster raster = preview_of(slope_over(channels, &no_hits[i / 3]), options, &report);
        assert_true(report.data_range[0] == 2100 && report.data_range[1] == 2110);
        assert_int_equal(code_at(&raster, 2, 0, 1), 51);
        assert_int_equal(raster.encoding, HEXR_ENCODING_DATA);
        free(raster.pixels);
    }
}

static void a_given_range_is_linear_and_may_be_reversed(void **state)
{
    (void)state;
    hexr_tonemap_options options = {.range = HEXR_RANGE_GIVEN, .range_ends = {0, 10}};
    scene_part part = {"R,G,B", .user = (const float[]){2, 6, 20}, .color_space = "srgb"};
    check_codes(part, options, (double[]){51, 153, 255});
    options.range_ends[0] = 12;
    options.range_ends[1] = 2;
    check_codes(part, options, (double[]){255, 153, 0});
    part.channels = "id:u";
    check_codes(part, options, (double[]){255, 255, 255});

    scene opened = open_scene(part);
    hexr_raster raster;
    options.auto_exposure = true;
    assert_fails(hexr_tonemap(opened.reader, &options, &raster, NULL, &test_error),
                 HEXR_ERROR_ARGUMENT, "takes no curve");
    options.range_ends[0] = 2;
    assert_fails(hexr_tonemap(opened.reader, &options, &raster, NULL, &test_error),
                 HEXR_ERROR_ARGUMENT, "differ");
    close_scene(&opened);
}

static void a_picture_that_comes_out_white_is_reported(void **state)
{
    (void)state;
    static const struct {
        float rest, exposure;
        bool washed_out;
    } cases[] = {{1e10F, 0, true}, {0, 0, true}, {0.5F, 0, false}, {2000, -12, false}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hexr_tonemap_report report;
        hexr_raster raster =
            preview_of(slope_over("R", &cases[i].rest),
                       (hexr_tonemap_options){.exposure = cases[i].exposure}, &report);
        assert_int_equal(report.washed_out, cases[i].washed_out);
        free(raster.pixels);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_renderers_acescg_is_converted),
        cmocka_unit_test(graded_pictures_take_no_curve),
        cmocka_unit_test(alpha_of_zero_all_over_is_ignored),
        cmocka_unit_test(no_hit_stays_out_of_the_range),
        cmocka_unit_test(a_given_range_is_linear_and_may_be_reversed),
        cmocka_unit_test(a_picture_that_comes_out_white_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
