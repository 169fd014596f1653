/* Resizing in a conversion. */
#include "support/scene.h"
#include "support/specimen.h"

#include <math.h>
#include <stdlib.h>

static specimen *resized(const specimen_part *part, hexr_edit_options edit)
{
    specimen *in = specimen_make(part, 1);
    specimen *out = specimen_convert(
        in, &(hexr_convert_options){.types = HEXR_TYPES_FLOAT, .edit = &edit, .verify = true});
    specimen_free(in);
    return out;
}

static const hexr_layout *layout_of(const specimen *file)
{
    return hexr_header_layout(hexr_reader_header(file->reader, 0));
}

typedef struct summary {
    double sum, least, most;
} summary;

static summary summarise(const specimen *file, const char *channel)
{
    const hexr_box box = layout_of(file)->data_window;
    uint32_t *bits = specimen_plane(file, 0, 0, channel);
    summary all = {0, INFINITY, -INFINITY};
    for (size_t i = 0; i < (size_t)box.width * box.height; i++) {
        const double value = hx_bits_float(bits[i]);
        all = (summary){all.sum + value, fmin(all.least, value), fmax(all.most, value)};
    }
    free(bits);
    return all;
}

/* Suns in a corner, on an edge and inside; and a flat colour that binary cannot hold. */
static uint32_t suns(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    const bool lit = channel[0] == 'R'   ? x == 0 && y == 0
                     : channel[0] == 'G' ? x == 46 && y == 11
                                         : x == 20 && y == 17;
    return hx_float_bits(channel[0] == 'A' ? 0.7F : lit ? 50000.0F : 0);
}

static const specimen_part sunny = {
    .layout.data_window = {0, 0, 47, 31},
    .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("B"), FLOAT_CHANNEL("A")},
    .sample = suns};

static void every_filter_keeps_a_flat_colour_and_the_energy_of_a_sun(void **state)
{
    (void)state;
    static const uint32_t sizes[][2] = {{13, 9}, {46, 30}, {48, 37}, {150, 31}, {24, 93}};
    for (hexr_filter filter = 0; hexr_filter_name(filter) != NULL; filter++) {
        for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
            specimen *out = resized(
                &sunny,
                (hexr_edit_options){.width = sizes[i][0], .height = sizes[i][1], .filter = filter});
            const summary alpha = summarise(out, "A");
            assert_true(alpha.least == 0.7F && alpha.most == 0.7F);
            for (const char *name = "R\0G\0B\0"; *name && filter != HEXR_FILTER_NEAREST;
                 name += 2) {
                const summary sun = summarise(out, name);
                const double energy = sun.sum * 47 * 31 / (sizes[i][0] * sizes[i][1]) / 50000;
                assert_near(energy, 1, filter == HEXR_FILTER_LANCZOS ? 0.01 : 1e-5);
                assert_int_equal(sun.least < 0, filter >= HEXR_FILTER_MITCHELL);
            }
            specimen_free(out);
        }
    }
}

static uint32_t slope(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    (void)k;
    return hx_float_bits((float)x + 0.5F + 2 * ((float)y + 0.5F));
}

/* A symmetric filter takes a plane to the plane's value at each pixel's centre. */
static void nothing_shifts(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 60, 60}, .channels = {FLOAT_CHANNEL("Y")}, .sample = slope};
    for (hexr_filter filter = 0; hexr_filter_name(filter) != NULL; filter++) {
        for (uint32_t size = 20; size <= 180 && filter != HEXR_FILTER_NEAREST; size *= 9) {
            specimen *out = resized(
                &part, (hexr_edit_options){.width = size, .height = size, .filter = filter});
            uint32_t *got = specimen_plane(out, 0, 0, "Y");
            for (uint32_t i = size / 4; i < size * 3 / 4; i++) {
                assert_near(hx_bits_float(got[i * size + i]), 3 * (i + 0.5) * 60 / size,
                            filter == HEXR_FILTER_LANCZOS ? 0.06 : 1e-4);
            }
            free(got);
            specimen_free(out);
        }
    }
}

static uint32_t ones(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    (void)x;
    (void)y;
    (void)k;
    return hx_float_bits(1);
}

static void the_data_window_follows_the_display_window(void **state)
{
    (void)state;
    static const hexr_box cases[][2] = {{{11, 5, 20, 8}, {5, 2, 11, 5}},
                                        {{-8, -4, 116, 48}, {-4, -2, 58, 24}},
                                        {{200, 0, 4, 4}, {100, 0, 2, 2}}};
    for (size_t i = 0; i < 3; i++) {
        const specimen_part part = {.layout = {cases[i][0], {0, 0, 100, 40}},
                                    .channels = {HALF_CHANNEL("Y")},
                                    .sample = ones};
        specimen *out = resized(&part, (hexr_edit_options){.scale = 0.5F});
        assert_memory_equal(&layout_of(out)->data_window, &cases[i][1], sizeof(hexr_box));
        assert_memory_equal(&layout_of(out)->display_window, (&(hexr_box){0, 0, 50, 20}),
                            sizeof(hexr_box));
        assert_near(summarise(out, "Y").sum * 4, cases[i][0].width * cases[i][0].height, 1e-4);
        specimen_free(out);
    }
}

static void a_wide_filter_spills_past_a_small_data_window(void **state)
{
    (void)state;
    const specimen_part part = {.layout = {{40, 20, 4, 4}, {0, 0, 100, 40}},
                                .channels = {HALF_CHANNEL("Y")},
                                .sample = ones};
    for (uint32_t halves = 1; halves <= 5; halves += 4) {
        const float scale = (float)halves / 2;
        specimen *out =
            resized(&part, (hexr_edit_options){.scale = scale, .filter = HEXR_FILTER_MITCHELL});
        assert_near(summarise(out, "Y").sum / (scale * scale), 16, 1e-4);
        specimen_free(out);
    }
}

static void another_shape_changes_the_pixel_aspect_and_the_density(void **state)
{
    (void)state;
    specimen_part part = sunny;
    part.attributes[0] = (hexr_attribute){"xDensity", HEXR_ATTRIBUTE_FLOAT, {.floats = {72}}};
    static const float cases[][4] = {
        {94, 31, 0.5F, 144}, {47, 62, 2, 72}, {24, 16, 1, 72 * 24 / 47.0F}};
    for (size_t i = 0; i < 3; i++) {
        specimen *out = resized(&part, (hexr_edit_options){.width = (uint32_t)cases[i][0],
                                                           .height = (uint32_t)cases[i][1]});
        const hexr_header *header = hexr_reader_header(out->reader, 0);
        assert_near(hexr_header_number(header, "pixelAspectRatio", 0), cases[i][2], 0);
        assert_near(hexr_header_number(header, "xDensity", 0), cases[i][3], 1e-4);
        specimen_free(out);
    }
}

static uint32_t awkward(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    if (channel[0] == 'i') {
        return 0xFFFFFF01U + 100 * (uint32_t)(x / 7);
    }
    return hx_float_bits(channel[0] == 'R' ? (float)((x + y) % 2) : x == 9 && y == 9 ? NAN : 2);
}

static void ids_are_picked_nan_stays_out_and_codes_are_filtered_as_light(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 28, 28},
        .channels = {UINT_CHANNEL("id"), FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G")},
        .attributes = {TEXT_ATTRIBUTE("colorInteropID", "srgb_rec709_scene")},
        .sample = awkward};
    specimen *out = resized(&part, (hexr_edit_options){.size = 14});
    assert_near(summarise(out, "R").least, srgb_encoded(0.5), 1e-5);
    assert_near(summarise(out, "G").sum, 2 * 14 * 14, 1e-2);
    uint32_t *ids = specimen_plane(out, 0, 0, "id");
    for (uint32_t x = 0; x < 14; x++) {
        assert_int_equal(ids[x], 0xFFFFFF01U + 100 * ((2 * x + 1) / 7));
    }
    free(ids);
    specimen_free(out);
}

static void stale_levels_are_made_anew(void **state)
{
    (void)state;
    specimen_part part = sunny;
    part.layout.tiling = (hexr_tiling){8, 8, HEXR_LEVELS_MIPMAP, true};
    specimen *out = resized(&part, (hexr_edit_options){.width = 16, .height = 8});
    assert_int_equal(hexr_header_level_count(hexr_reader_header(out->reader, 0)), 5);
    uint32_t *last = specimen_plane(out, 0, 4, "B");
    assert_near(hx_bits_float(last[0]), 50000.0 / (47 * 31), 1e-4);
    free(last);
    specimen_free(out);
}

static void bands_threads_and_line_order_change_no_sample(void **state)
{
    (void)state;
    uint32_t *planes[2];
    for (uint32_t i = 0; i < 2; i++) {
        const specimen_part part = {.layout = {{0, -3, 1500, 900},
                                               .compression = HEXR_COMPRESSION_NONE,
                                               .line_order = (hexr_line_order)i},
                                    .channels = {HALF_CHANNEL("Y")},
                                    .sample = specimen_ramp};
        specimen *in = specimen_make(&part, 1);
        specimen *again = specimen_open(in->file, 1 + 3 * i);
        in->file = (hexr_buffer){0};
        const hexr_edit_options edit = {
            .width = 1300, .height = 700, .filter = HEXR_FILTER_LANCZOS};
        specimen *out = specimen_convert(
            again, &(hexr_convert_options){HEXR_TYPES_FLOAT, HEXR_COMPRESSION_NONE, .edit = &edit});
        planes[i] = specimen_plane(out, 0, 0, "Y");
        specimen_free(out);
        specimen_free(in);
        specimen_free(again);
    }
    assert_true(memcmp(planes[0], planes[1], 1300 * 700 * sizeof(float)) == 0);
    free(planes[0]);
    free(planes[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_filter_keeps_a_flat_colour_and_the_energy_of_a_sun),
        cmocka_unit_test(nothing_shifts),
        cmocka_unit_test(the_data_window_follows_the_display_window),
        cmocka_unit_test(a_wide_filter_spills_past_a_small_data_window),
        cmocka_unit_test(another_shape_changes_the_pixel_aspect_and_the_density),
        cmocka_unit_test(ids_are_picked_nan_stays_out_and_codes_are_filtered_as_light),
        cmocka_unit_test(stale_levels_are_made_anew),
        cmocka_unit_test(bands_threads_and_line_order_change_no_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
