/* The colours of a preview: curves, encodings, alpha and exposure. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "color/display.h"
#include "support/scene.h"

enum { SAMPLES = 1500 };

/* From deep shadow to far above white, mostly coloured and sometimes grey. */
static float sweep(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)user;
    (void)y;
    (void)level;
    uint64_t seed = (uint64_t)x * 3 + index;
    return exp2f((float)x * 22 / SAMPLES - 14) * (x % 4 == 0 ? 1 : random_unit(&seed));
}

static const scene_part swept = {"R,G,B", .layout.data_window = {0, 0, SAMPLES, 1}, .paint = sweep};

static void transform(const double matrix[9], double c[3])
{
    const double in[] = {c[0], c[1], c[2]};
    for (size_t i = 0; i < 3; i++) {
        c[i] = matrix[3 * i] * in[0] + matrix[3 * i + 1] * in[1] + matrix[3 * i + 2] * in[2];
    }
}

static void neutral(double c[3])
{
    const double x = fmin(c[0], fmin(c[1], c[2]));
    const double f = x <= 0.08 ? x - 6.25 * x * x : 0.04;
    const double p = fmax(c[0], fmax(c[1], c[2])) - f;
    const double q = 1 - 0.0576 / (p - 0.52);
    const double g = 1 / (0.15 * (p - q) + 1);
    for (size_t i = 0; i < 3; i++) {
        c[i] = p <= 0.76 ? c[i] - f : g * (c[i] - f) * q / p + (1 - g) * q;
    }
}

static void reinhard(double c[3])
{
    const double scale = 1 / (1 + 0.212639 * c[0] + 0.715169 * c[1] + 0.072192 * c[2]);
    transform((const double[]){scale, 0, 0, 0, scale, 0, 0, 0, scale}, c);
}

static void check_curve(hexr_curve curve, void (*reference)(double c[3]))
{
    for (uint32_t depth = 8; depth <= 16; depth += 8) {
        hexr_raster raster = preview_of(
            swept, (hexr_tonemap_options){.curve = curve, .exposure = 0.5F, .depth = depth}, NULL);
        for (int32_t x = 0; x < SAMPLES; x++) {
            double c[3];
            for (uint32_t i = 0; i < 3; i++) {
                c[i] = sweep(NULL, i, x, 0, 0) * sqrt(2);
            }
            if (reference != NULL) {
                reference(c);
            }
            for (uint32_t i = 0; i < 3; i++) {
                assert_near(code_at(&raster, (uint32_t)x, 0, i),
                            srgb_encoded(c[i]) * (depth == 8 ? 255 : 65535),
                            depth == 8 ? 0.501 : 0.7);
            }
        }
        free(raster.pixels);
    }
}

static void curves_follow_their_formulas(void **state)
{
    (void)state;
    check_curve(HEXR_CURVE_NEUTRAL, neutral);
    check_curve(HEXR_CURVE_CLAMP, NULL);
    check_curve(HEXR_CURVE_REINHARD, reinhard);
}

static void check_pixel(scene_part part, hexr_tonemap_options options, const double *wanted,
                        uint32_t channels)
{
    hexr_raster raster = preview_of(part, options, NULL);
    assert_int_equal(raster.channels, channels);
    for (uint32_t i = 0; i < channels; i++) {
        assert_near(code_at(&raster, 0, 0, i), wanted[i], 0.6);
    }
    free(raster.pixels);
}

static void check_grey(float value, hexr_tonemap_options options, double code)
{
    const double grey[] = {code, code, code};
    check_pixel((scene_part){"Y", .user = &value}, options, grey, 3);
    check_pixel((scene_part){"Y", .user = &value, .color_space = "aces"}, options, grey, 3);
}

static void the_film_curves_follow_their_fits_on_grey(void **state)
{
    (void)state;
    for (int stop = -8; stop <= 4; stop++) {
        const double v = ldexp(0.18, stop);
        const double aces =
            (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081);
        check_grey((float)v, (hexr_tonemap_options){.curve = HEXR_CURVE_ACES},
                   255 * srgb_encoded(aces));
        const double x = (stop + 10) / 16.5;
        const double agx = 15.5 * pow(x, 6) - 40.14 * pow(x, 5) + 31.96 * pow(x, 4) -
                           6.868 * pow(x, 3) + 0.4298 * x * x + 0.1191 * x - 0.00232;
        check_grey((float)v, (hexr_tonemap_options){.curve = HEXR_CURVE_AGX},
                   255 * srgb_encoded(pow(agx, 2.2)));
    }
}

static void nan_and_negatives_are_black_and_infinity_is_white(void **state)
{
    (void)state;
    for (hexr_curve curve = HEXR_CURVE_NEUTRAL; curve <= HEXR_CURVE_AGX; curve++) {
        const hexr_tonemap_options options = {.curve = curve};
        check_grey(NAN, options, 0);
        check_grey(-1, options, 0);
        check_grey(-INFINITY, options, 0);
        hexr_tonemap_report report;
        const float infinite[] = {INFINITY, INFINITY, INFINITY};
        hexr_raster raster = preview_of(
            (scene_part){"R,G,B", .user = infinite, .color_space = "acescg"}, options, &report);
        assert_in_range(code_at(&raster, 0, 0, 1), 254, 255);
        assert_int_equal(report.non_finite_pixels, 12);
        free(raster.pixels);
    }
}

static void tagged_spaces_look_like_rec709(void **state)
{
    (void)state;
    /* Each holds the Rec.709 colour 0.8, 0.3, 0.1. */
    static const float acescg[] = {0.59707F, 0.33241F, 0.13634F};
    static const float ap0[] = {0.48434F, 0.32552F, 0.13465F};
    static const float xyz[] = {0.45524F, 0.39188F, 0.14628F};
    const float encoded[] = {(float)srgb_encoded(0.8), (float)srgb_encoded(0.3),
                             (float)srgb_encoded(0.1)};
    const scene_part parts[] = {
        {"R,G,B", .user = acescg, .attributes = {primaries_attribute("acescg")}},
        {"R,G,B", .user = ap0, .attributes = {text_attribute("colorInteropID", "lin_ap0_scene")}},
        {"R,G,B", .user = xyz, .attributes = {primaries_attribute("xyz")}},
        {"X,Y,Z", .user = xyz},
        {"R,G,B", .user = encoded,
         .attributes = {text_attribute("colorInteropID", "srgb_rec709_scene")}},
    };
    const double wanted[] = {255 * encoded[0], 255 * encoded[1], 255 * encoded[2]};
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        check_pixel(parts[i], (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP}, wanted, 3);
    }
    const scene_part mistagged = {"R,G,B", .user = ap0, .color_space = "aces",
                                  .attributes = {text_attribute("colorInteropID", "data")}};
    check_pixel(mistagged, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP}, wanted, 3);
}

static double pq_code(double linear)
{
    const double p = pow(fmin(linear * 203 / 10000, 1), 2610.0 / 16384);
    return 65535 * pow((3424.0 / 4096 + 2413.0 / 128 * p) / (1 + 2392.0 / 128 * p), 2523.0 / 32);
}

static void hdr_is_rec2020_with_the_pq_transfer(void **state)
{
    (void)state;
    static const double to_rec2020[] = {0.627404, 0.329283, 0.043313, 0.069097, 0.919540,
                                        0.011362, 0.016391, 0.088013, 0.895595};
    hexr_raster raster = preview_of(swept, (hexr_tonemap_options){.hdr = true}, NULL);
    assert_true(raster.depth == 16 && raster.encoding == HEXR_ENCODING_PQ);
    for (int32_t x = 0; x < SAMPLES; x++) {
        double c[] = {sweep(NULL, 0, x, 0, 0), sweep(NULL, 1, x, 0, 0), sweep(NULL, 2, x, 0, 0)};
        transform(to_rec2020, c);
        for (uint32_t i = 0; i < 3; i++) {
            assert_near(code_at(&raster, (uint32_t)x, 0, i), pq_code(c[i]), 0.8);
        }
    }
    free(raster.pixels);
}

static void colour_is_divided_by_alpha_before_the_curve(void **state)
{
    (void)state;
    double c[] = {2, 0.5, 0.1};
    const float stored[] = {0.4F, 0.1F, 0.02F, 0.2F};
    neutral(c);
    const double wanted[] = {255 * srgb_encoded(c[0]), 255 * srgb_encoded(c[1]),
                             255 * srgb_encoded(c[2]), 51};
    check_pixel((scene_part){"R,G,B,A", .user = stored}, (hexr_tonemap_options){0}, wanted, 4);
}

static void a_background_is_composited_in_linear_light(void **state)
{
    (void)state;
    const float stored[] = {0.1F, 0.1F, 0.1F, 0.25F};
    const scene_part part = {"R,G,B,A", .layout.data_window = {0, 0, 16, 16}, .user = stored};
    hexr_tonemap_options options = {.curve = HEXR_CURVE_CLAMP,
                                    .exposure = 1,
                                    .background = HEXR_BACKGROUND_COLOR,
                                    .background_color = {1, 0.5F, 0}};
    const double wanted[] = {255 * srgb_encoded(0.95),
                             255 * srgb_encoded(0.2 + 0.75 * srgb_decoded(0.5)),
                             255 * srgb_encoded(0.2), 255};
    check_pixel(part, options, wanted, 3);
    options.channels = 4;
    check_pixel(part, options, wanted, 4);

    options.background = HEXR_BACKGROUND_CHECKER;
    hexr_raster raster = preview_of(part, options, NULL);
    assert_int_equal(code_at(&raster, 0, 0, 0), code_at(&raster, 8, 8, 0));
    assert_int_equal(code_at(&raster, 8, 0, 0), code_at(&raster, 0, 8, 0));
    assert_int_not_equal(code_at(&raster, 0, 0, 0), code_at(&raster, 8, 0, 0));
    free(raster.pixels);
}

static void light_at_zero_alpha_is_reported_unless_a_background_shows_it(void **state)
{
    (void)state;
    const float flame[] = {0, 0.5F, 0, 0};
    const struct {
        const float *stored;
        hexr_background background;
        uint64_t hidden;
    } cases[] = {{flame, HEXR_BACKGROUND_NONE, 12},
                 {flame, HEXR_BACKGROUND_COLOR, 0},
                 {NULL, HEXR_BACKGROUND_NONE, 0}};
    for (size_t i = 0; i < 3; i++) {
        hexr_tonemap_report report;
        hexr_raster raster = preview_of(
            (scene_part){"R,G,B,A", .user = cases[i].stored},
            (hexr_tonemap_options){.background = cases[i].background, .alpha = HEXR_ALPHA_KEEP},
            &report);
        assert_int_equal(report.hidden_light, cases[i].hidden);
        free(raster.pixels);
    }
}

static void false_colour_marks_stops_nan_and_infinity(void **state)
{
    (void)state;
    const hexr_tonemap_options options = {.curve = HEXR_CURVE_FALSE_COLOR};
    check_grey(0.18F * 1.4F, options, 128);
    check_grey(0.18F / 1.4F, options, 128);
    uint32_t colors[17];
    for (int i = 0; i < 17; i++) {
        const float value = i == 15 ? NAN : i == 16 ? INFINITY : ldexpf(0.18F, i - 7);
        const float stored[] = {value, value, i < 15 ? value : 0};
        hexr_raster raster =
            preview_of((scene_part){"R,G,B", .user = stored, .color_space = "aces"}, options, NULL);
        colors[i] = code_at(&raster, 0, 0, 0) << 16 | code_at(&raster, 0, 0, 1) << 8 |
                    code_at(&raster, 0, 0, 2);
        free(raster.pixels);
        for (int j = 0; j < i; j++) {
            assert_int_not_equal(colors[i], colors[j]);
        }
    }
    assert_int_equal(colors[15], 0xff00ff);
    assert_int_equal(colors[16], 0x00ffff);
}

static void dither_keeps_the_mean_and_leaves_exact_codes_alone(void **state)
{
    (void)state;
    const double codes[] = {100.3, 0, 255, 37};
    for (size_t i = 0; i < 4; i++) {
        const float value = (float)srgb_decoded(codes[i] / 255);
        const scene_part part = {"Y", .layout.data_window = {0, 0, 200, 50}, .user = &value};
        hexr_raster raster = preview_of(
            part, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP, .dither = true}, NULL);
        double sum = 0;
        for (uint32_t pixel = 0; pixel < 10000; pixel++) {
            sum += code_at(&raster, pixel % 200, pixel / 200, 1);
        }
        assert_near(sum / 10000, codes[i], i == 0 ? 0.03 : 0);
        free(raster.pixels);
    }
}

/* A flat field at *user, with a sun, a NaN and a black border. */
static float sunny_field(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)index;
    (void)level;
    return x < 20 ? 0 : x < 23 && y < 9 ? 1e9F : x == 30 && y == 30 ? NAN : *(const float *)user;
}

static void auto_exposure_is_not_fooled_by_a_sun(void **state)
{
    (void)state;
    for (int stop = -12; stop <= 12; stop += 6) {
        const float field = ldexpf(0.18F, stop);
        const scene_part part = {"Y", .layout.data_window = {0, 0, 40, 40}, .paint = sunny_field,
                                 .user = &field};
        hexr_tonemap_report report;
        hexr_raster raster = preview_of(
            part,
            (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP, .auto_exposure = true, .exposure = 1},
            &report);
        assert_near(report.exposure, 1 - stop, 1e-3);
        assert_near(code_at(&raster, 39, 39, 0), 255 * srgb_encoded(0.36), 0.6);
        free(raster.pixels);
    }
    check_grey(0, (hexr_tonemap_options){.auto_exposure = true}, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curves_follow_their_formulas),
        cmocka_unit_test(the_film_curves_follow_their_fits_on_grey),
        cmocka_unit_test(nan_and_negatives_are_black_and_infinity_is_white),
        cmocka_unit_test(tagged_spaces_look_like_rec709),
        cmocka_unit_test(hdr_is_rec2020_with_the_pq_transfer),
        cmocka_unit_test(colour_is_divided_by_alpha_before_the_curve),
        cmocka_unit_test(a_background_is_composited_in_linear_light),
        cmocka_unit_test(light_at_zero_alpha_is_reported_unless_a_background_shows_it),
        cmocka_unit_test(false_colour_marks_stops_nan_and_infinity),
        cmocka_unit_test(dither_keeps_the_mean_and_leaves_exact_codes_alone),
        cmocka_unit_test(auto_exposure_is_not_fooled_by_a_sun),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
