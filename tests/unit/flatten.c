/* Flattening, held against the steps as they are published: split, merge, sort, over. */
#include "support/specimen.h"

#include <math.h>
#include <stdlib.h>

enum { DEPTHS = 6, CROWD = 100000 };

typedef struct layer {
    double color, alpha;
} layer;

static float chance(const char *what, int32_t x, int32_t y, uint32_t k, uint32_t choices)
{
    return (float)(specimen_noise(what, x, y, k) % choices);
}

static uint32_t up_to_seven(int32_t x, int32_t y)
{
    return (uint32_t)chance("n", x, y, 0, 8);
}

/* Whole depths, so that many samples coincide. Only the first two can be opaque. */
static uint32_t untidy(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    if (channel[0] == 'Z') {
        return hx_float_bits(chance(channel[1] == '\0' ? "front" : "back", x, y, k, DEPTHS));
    }
    const char *seed = strcmp(channel, "AR") == 0 ? "own" : channel;
    return hx_float_bits(chance(seed, x, y, k, k < 2 ? 5 : 4) / 4);
}

static double value_of(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return (double)hx_bits_float(untidy(channel, x, y, k));
}

static layer split(layer whole, double t)
{
    if (whole.alpha == 1) {
        return whole;
    }
    const double alpha = 1 - pow(1 - whole.alpha, t);
    return (layer){whole.color * (whole.alpha > 0 ? alpha / whole.alpha : t), alpha};
}

static layer merge(layer a, layer b)
{
    if (a.alpha == 1 || b.alpha == 1) {
        return (layer){a.alpha == b.alpha ? (a.color + b.color) / 2
                       : a.alpha == 1     ? a.color
                                          : b.color,
                       1};
    }
    const double alpha = a.alpha + b.alpha - a.alpha * b.alpha;
    const double u[] = {-log1p(-a.alpha), -log1p(-b.alpha)};
    const double sum =
        a.color * (a.alpha > 0 ? u[0] / a.alpha : 1) + b.color * (b.alpha > 0 ? u[1] / b.alpha : 1);
    return (layer){sum * (alpha > 0 ? alpha / (u[0] + u[1]) : 1), alpha};
}

static double by_the_book(const char *channel, const char *alpha, int32_t x, int32_t y)
{
    layer total = {0, 0};
    /* The points at each depth, and then the volumes from there to the next. */
    for (uint32_t slot = 0; slot < 2 * DEPTHS; slot++) {
        const double depth = floor(slot / 2.0);
        layer merged = {0, 0};
        for (uint32_t k = 0; k < up_to_seven(x, y); k++) {
            const double front = value_of("Z", x, y, k);
            const double back = value_of("ZBack", x, y, k);
            const layer sample = {value_of(channel, x, y, k), value_of(alpha, x, y, k)};
            if (slot % 2 == 0 && back <= front && front == depth) {
                merged = merge(merged, sample);
            } else if (slot % 2 == 1 && front <= depth && depth < back) {
                merged = merge(merged, split(sample, 1 / (back - front)));
            }
        }
        total.color += (1 - total.alpha) * merged.color;
        total.alpha += (1 - total.alpha) * merged.alpha;
    }
    return total.color;
}

static const specimen_part clouds = {
    .layout = {{-3, -20, 270, 21}, .deep = true},
    .channels = {HALF_CHANNEL("R"), HALF_CHANNEL("G"), HALF_CHANNEL("A"), HALF_CHANNEL("AR"),
                 FLOAT_CHANNEL("fog.thin.G"), FLOAT_CHANNEL("fog.A"), FLOAT_CHANNEL("Z"),
                 FLOAT_CHANNEL("ZBack")},
    .sample = untidy,
    .count = up_to_seven};

static void untidy_pixels_follow_the_published_steps(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"R", "AR"}, {"G", "A"}, {"A", "A"}, {"fog.thin.G", "fog.A"}};
    specimen *in = specimen_make(&clouds, 1);
    specimen *out =
        specimen_convert(in, &(hexr_convert_options){.types = HEXR_TYPES_FLOAT, .flatten = true});
    for (size_t i = 0; i < 4; i++) {
        uint32_t *got = specimen_plane(out, 0, 0, pairs[i][0]);
        for (int32_t j = 0; j < 270 * 21; j++) {
            const double want = by_the_book(pairs[i][0], pairs[i][1], j % 270 - 3, j / 270 - 20);
            require(fabs((double)hx_bits_float(got[j]) - want) < 1e-6);
        }
        free(got);
    }
    specimen_free(out);
    specimen_free(in);
}

static void a_region_goes_into_strided_slices_of_any_type(void **state)
{
    (void)state;
    specimen *in = specimen_make(&clouds, 1);
    hexr_half pixels[3][5][2];
    const hexr_read_slice slices[] = {{.channel = "G",
                                       .type = HEXR_HALF,
                                       .data = &pixels[2][0][0],
                                       .x_stride = 4,
                                       .y_stride = -20},
                                      {.channel = "B",
                                       .type = HEXR_HALF,
                                       .data = &pixels[0][0][1],
                                       .x_stride = 4,
                                       .optional = true,
                                       .fill = 1}};
    const hexr_region region = {.box = {7, -6, 5, 3}};
    assert_ok(hexr_reader_read_flat(in->reader, &region, slices, 2, &test_error));
    for (int32_t i = 0; i < 15; i++) {
        const hexr_half *pixel = pixels[2 - i / 5][i % 5];
        assert_float_equal(hexr_half_to_float(pixel[0]),
                           (float)by_the_book("G", "A", 7 + i % 5, i / 5 - 6), 2e-3F);
        assert_int_equal(pixel[1], 0x3C00);
    }
    const hexr_read_slice absent = {.channel = "B", .type = HEXR_HALF, .data = pixels};
    assert_fails(hexr_reader_read_flat(in->reader, &region, &absent, 1, &test_error),
                 HEXR_ERROR_NOT_FOUND, "\"B\"");
    specimen_free(in);
}

static float flat_value(const specimen *file, const char *channel)
{
    uint32_t *plane = specimen_plane(file, 0, 0, channel);
    const float value = hx_bits_float(plane[0]);
    free(plane);
    return value;
}

static uint32_t four(int32_t x, int32_t y)
{
    (void)x, (void)y;
    return 4;
}

/* Out of order: a hidden infinity, an opaque wall, a pane before it and clear air before that. */
static uint32_t window(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)x, (void)y;
    static const float depths[] = {NAN, 9, 5, 1};
    static const float alphas[] = {1, 7, 0.5F, 0};
    static const float reds[] = {INFINITY, 4, 1, 0};
    if (channel[0] == 'i') {
        return 0xF0000001U + k;
    }
    return hx_float_bits((channel[0] == 'Z' ? depths : channel[0] == 'A' ? alphas : reds)[k]);
}

static void depth_and_ids_come_from_the_nearest_visible_sample(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout = {{0, 0, 1, 1}, .deep = true},
        .channels = {HALF_CHANNEL("R"), HALF_CHANNEL("A"), FLOAT_CHANNEL("Z"), UINT_CHANNEL("id")},
        .sample = window,
        .count = four};
    specimen *in = specimen_make(&part, 1);
    assert_true(flat_value(in, "R") == 3 && flat_value(in, "A") == 1 && flat_value(in, "Z") == 5);
    assert_int_equal(hx_float_bits(flat_value(in, "id")), 0xF0000003U);
    specimen_free(in);
}

static uint32_t crowd(int32_t x, int32_t y)
{
    (void)x, (void)y;
    return CROWD;
}

/* Each volume encloses the next, so splitting them would make ten billion pieces. */
static uint32_t nested(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)x, (void)y;
    if (channel[0] == 'Z') {
        return hx_float_bits((float)(channel[1] == '\0' ? k : 2 * CROWD - k));
    }
    return hx_float_bits(channel[0] == 'A' ? 0x1p-17F : 0x1p-16F);
}

static void a_crowd_of_nested_volumes_is_no_burden(void **state)
{
    (void)state;
    const specimen_part part = {.layout = {{0, 0, 1, 1}, .deep = true},
                                .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("A"),
                                             FLOAT_CHANNEL("Z"), FLOAT_CHANNEL("ZBack")},
                                .sample = nested,
                                .count = crowd};
    specimen *in = specimen_make(&part, 1);
    assert_float_equal(flat_value(in, "R"), (float)(2 * (1 - pow(1 - 0x1p-17, CROWD))), 1e-6F);
    const hexr_context strict = {.limits.deep_samples = 1000000};
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_memory(in->file.data, in->file.size),
                               &(hexr_read_options){.context = &strict}, &reader, &test_error));
    float red = 0;
    assert_fails(
        hexr_reader_read_flat(reader, NULL,
                              &(hexr_read_slice){.channel = "R", .type = HEXR_FLOAT, .data = &red},
                              1, &test_error),
        HEXR_ERROR_LIMIT, "flattening one pixel");
    hexr_reader_close(reader);
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(untidy_pixels_follow_the_published_steps),
        cmocka_unit_test(a_region_goes_into_strided_slices_of_any_type),
        cmocka_unit_test(depth_and_ids_come_from_the_nearest_visible_sample),
        cmocka_unit_test(a_crowd_of_nested_volumes_is_no_burden),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
