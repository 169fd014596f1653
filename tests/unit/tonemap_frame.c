/* The frame of a preview: windows, pixel shape, size, streaming and limits. */
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "support/scene.h"

static float speckle(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)user;
    (void)level;
    uint64_t seed = (uint64_t)(y + 100) << 24 | (uint64_t)(x + 100) << 2 | index;
    return index == 3 ? 1 : random_unit(&seed);
}

static bool holds(hexr_box box, int32_t x, int32_t y)
{
    return x >= box.x && y >= box.y && x - box.x < (int32_t)box.width &&
           y - box.y < (int32_t)box.height;
}

static void check_window(const char *channels, hexr_box data, hexr_box display, hexr_window window)
{
    const scene_part part = {channels, .layout = {.data_window = data, .display_window = display},
                             .paint = speckle};
    hexr_raster raster =
        preview_of(part, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP, .window = window}, NULL);
    const hexr_box shown = window == HEXR_WINDOW_DATA ? data : display;
    assert_true(raster.width == shown.width && raster.height == shown.height);
    assert_int_equal(raster.channels, strchr(channels, 'A') != NULL ? 4 : 3);
    for (uint32_t i = 0; i < shown.width * shown.height; i++) {
        const int32_t x = shown.x + (int32_t)(i % shown.width);
        const int32_t y = shown.y + (int32_t)(i / shown.width);
        for (uint32_t c = 0; c < raster.channels; c++) {
            assert_near(code_at(&raster, i % shown.width, i / shown.width, c),
                        holds(data, x, y) ? 255 * srgb_encoded(speckle(NULL, c, x, y, 0)) : 0,
                        0.501);
        }
    }
    free(raster.pixels);
}

static void the_display_window_crops_and_pads(void **state)
{
    (void)state;
    const hexr_box data = {-3, 5, 140, 20};
    const hexr_box displays[] = {{0, 7, 30, 9},  {-90, -2, 400, 40}, {100, 20, 60, 30},
                                 {137, 5, 9, 9}, {0, -9, 9, 14},     {0, 25, 1, 1}};
    for (size_t i = 0; i < sizeof displays / sizeof displays[0]; i++) {
        check_window("R,G,B", data, displays[i], HEXR_WINDOW_DISPLAY);
        check_window("R,G,B,A", data, displays[i], HEXR_WINDOW_DISPLAY);
    }
    check_window("R,G,B", data, displays[0], HEXR_WINDOW_DATA);
}

static hexr_attribute aspect(float ratio)
{
    return (hexr_attribute){
        .name = "pixelAspectRatio", .type = HEXR_ATTRIBUTE_FLOAT, .value.floats = {ratio}};
}

static void sizes_keep_the_shape_and_never_enlarge(void **state)
{
    (void)state;
    static const struct {
        float aspect;
        uint32_t size, width, height;
    } cases[] = {{1, 30, 30, 10},   {1, 500, 60, 20},    {1, 1, 1, 1},      {2, 0, 120, 20},
                 {0.5F, 0, 60, 40}, {0.25F, 40, 30, 40}, {1.5F, 45, 45, 10}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const float grey = 0.5F;
        const scene_part part = {"Y", .layout.data_window = {0, 0, 60, 20}, .user = &grey,
                                 .attributes = {aspect(cases[i].aspect)}};
        hexr_raster raster = preview_of(
            part, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP, .size = cases[i].size}, NULL);
        assert_true(raster.width == cases[i].width && raster.height == cases[i].height);
        for (uint32_t pixel = 0; pixel < raster.width * raster.height; pixel++) {
            assert_int_equal(code_at(&raster, pixel % raster.width, pixel / raster.width, 0), 188);
        }
        free(raster.pixels);
    }
}

/* The share of source pixel `at` in output pixel `index`. */
static double share(uint32_t index, uint32_t size, int32_t at, uint32_t length)
{
    const double step = (double)length / size;
    const double low = fmax((index + 0.5) * step - fmax(step, 1) / 2, 0);
    const double high = fmin((index + 0.5) * step + fmax(step, 1) / 2, length);
    return fmax(fmin(at + 1, high) - fmax(at, low), 0) / (high - low);
}

static double mean_under(const hexr_layout *layout, const hexr_raster *raster, uint32_t x,
                         uint32_t y)
{
    const hexr_box data = layout->data_window;
    const hexr_box window = layout->display_window;
    double sum = 0;
    for (int32_t row = data.y; row < data.y + (int32_t)data.height; row++) {
        const double tall = share(y, raster->height, row - window.y, window.height);
        for (int32_t column = data.x; tall > 0 && column < data.x + (int32_t)data.width; column++) {
            const double wide = share(x, raster->width, column - window.x, window.width);
            sum += wide > 0 ? tall * wide * speckle(NULL, 0, column, row, 0) : 0;
        }
    }
    return sum;
}

static void scaling_averages_areas_in_linear_light(void **state)
{
    (void)state;
    /* Wide enough to be read in several bands. */
    const scene_part part = {
        "Y", .paint = speckle,
        .layout = {.data_window = {5, 7, 2100, 150}, .display_window = {-40, 0, 2130, 170}}};
    const hexr_context one_thread = {.threads = 1};
    scene opened = open_parts(&part, 1, &one_thread);
    const uint32_t sizes[][2] = {{1, 1}, {71, 17}, {300, 170}, {2130, 61}, {2500, 401}};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        const hexr_tonemap_options options = {
            .curve = HEXR_CURVE_CLAMP, .depth = 16, .width = sizes[i][0], .height = sizes[i][1]};
        hexr_raster raster;
        assert_ok(hexr_tonemap(opened.reader, &options, &raster, NULL, &test_error));
        for (uint32_t y = 0; y < raster.height; y++) {
            const uint32_t x = y * 37 % raster.width;
            assert_near(code_at(&raster, x, y, 0),
                        65535 * srgb_encoded(mean_under(&part.layout, &raster, x, y)), 1);
        }
        free(raster.pixels);
    }
    close_scene(&opened);
}

/* Opaque red beside transparent black, in which one pixel is NaN. */
static float red_edge(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)user;
    (void)level;
    return x == 1 && y == 1 ? NAN : x == 0 && index % 3 == 0 ? 1.0F : 0.0F;
}

static void scaling_leaves_no_halo_and_spreads_no_nan(void **state)
{
    (void)state;
    const scene_part part = {"R,G,B,A", .layout.data_window = {0, 0, 4, 4}, .paint = red_edge};
    hexr_raster raster =
        preview_of(part, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP, .size = 1}, NULL);
    assert_memory_equal(raster.pixels, ((const uint8_t[]){255, 0, 0, 64}), 4);
    free(raster.pixels);
}

static float by_level(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)user;
    (void)index;
    (void)x;
    (void)y;
    return (float)srgb_decoded((100.0 + level) / 255);
}

static void the_smallest_level_with_the_detail_is_read(void **state)
{
    (void)state;
    const uint32_t cases[][2] = {{0, 0}, {33, 0}, {32, 1}, {17, 1}, {8, 3}, {1, 6}};
    for (size_t i = 0; i < 2 * sizeof cases / sizeof cases[0]; i++) {
        const hexr_tiling tiling = {16, 16, i % 2 ? HEXR_LEVELS_RIPMAP : HEXR_LEVELS_MIPMAP, false};
        const scene_part part = {"Y", .layout = {.data_window = {-5, 3, 64, 32}, .tiling = tiling},
                                 .paint = by_level};
        hexr_raster raster = preview_of(
            part, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP, .size = cases[i / 2][0]}, NULL);
        assert_int_equal(code_at(&raster, raster.width - 1, raster.height - 1, 0),
                         100 + cases[i / 2][1]);
        free(raster.pixels);
    }
}

static void rows_do_not_depend_on_bands_strides_or_threads(void **state)
{
    (void)state;
    const scene_part part = {"R,G,B,A", .layout.data_window = {0, 0, 700, 230}, .paint = speckle};
    const hexr_context threads = {.threads = 3};
    scene opened = open_parts(&part, 1, &threads);
    for (uint32_t size = 0; size < 400; size += 333) {
        const hexr_tonemap_options options = {.size = size, .dither = true, .auto_exposure = true};
        hexr_raster whole = preview_of(part, options, NULL);
        const size_t row_size = (size_t)whole.width * 4;
        uint8_t *rows = zeroed(7, row_size);
        hexr_tonemapper *tonemapper = NULL;
        assert_ok(hexr_tonemapper_open(opened.reader, &options, &tonemapper, &test_error));
        for (uint32_t y = 0; y < whole.height; y += 7) {
            const uint32_t count = whole.height - y < 7 ? whole.height - y : 7;
            assert_ok(hexr_tonemapper_read(tonemapper, count, rows + 6 * row_size,
                                           -(ptrdiff_t)row_size, &test_error));
            for (uint32_t i = 0; i < count; i++) {
                assert_memory_equal(rows + (6 - i) * row_size,
                                    (uint8_t *)whole.pixels + (y + i) * row_size, row_size);
            }
        }
        assert_fails(hexr_tonemapper_read(tonemapper, 1, rows, 0, &test_error), HEXR_ERROR_ARGUMENT,
                     "0 remain");
        hexr_tonemapper_close(tonemapper);
        free(rows);
        free(whole.pixels);
    }
    close_scene(&opened);
}

static void *counted(void *user, size_t size)
{
    atomic_fetch_add((atomic_size_t *)user, size);
    return malloc(size);
}

static void released(void *user, void *memory)
{
    (void)user;
    free(memory);
}

static size_t bytes_allocated(const char *channels, uint32_t height, hexr_tonemap_options options)
{
    atomic_size_t total = 0;
    const hexr_context context = {.allocator = {counted, released, &total}, .threads = 1};
    const scene_part part = {channels, .layout.data_window = {0, 0, 512, height}};
    scene opened = open_parts(&part, 1, &context);
    total = 0;
    hexr_tonemapper *tonemapper = NULL;
    assert_ok(hexr_tonemapper_open(opened.reader, &options, &tonemapper, &test_error));
    uint8_t row[512 * 3];
    for (uint32_t y = 0; y < hexr_tonemapper_report(tonemapper)->raster.height; y++) {
        assert_ok(hexr_tonemapper_read(tonemapper, 1, row, 0, &test_error));
    }
    hexr_tonemapper_close(tonemapper);
    close_scene(&opened);
    return total;
}

static void memory_does_not_grow_with_the_height(void **state)
{
    (void)state;
    const hexr_tonemap_options options[] = {{0},
                                            {.auto_exposure = true, .width = 64, .height = 64}};
    for (size_t i = 0; i < 4; i++) {
        const char *channels = i < 2 ? "Y:h" : "Y:h,RY:2,BY:2";
        const size_t low = bytes_allocated(channels, 512, options[i % 2]);
        assert_in_range(bytes_allocated(channels, 2048, options[i % 2]), 1, low + low / 8);
    }
}

static void a_small_file_cannot_ask_for_a_huge_picture(void **state)
{
    (void)state;
    const scene_part parts[] = {{"Y", .layout.display_window = {0, 0, 1 << 20, 4}},
                                {"Y", .layout.display_window = {0, 0, 30000, 30000}},
                                {"Y", .layout.display_window = {0, 0, 1 << 29, 1 << 29}},
                                {"Y", .attributes = {aspect(1e6F)}},
                                {"Y", .attributes = {aspect(2e-6F)}}};
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        scene opened = open_scene(parts[i]);
        hexr_raster raster;
        hexr_error error;
        assert_int_equal(hexr_tonemap(opened.reader, NULL, &raster, NULL, &error),
                         HEXR_ERROR_LIMIT);
        assert_string_equal(error.limit, i == 1 ? "pixels" : "dimension");
        assert_ok(hexr_tonemap(opened.reader, &(hexr_tonemap_options){.size = 64}, &raster, NULL,
                               &test_error));
        free(raster.pixels);
        close_scene(&opened);
    }
}

static void options_that_contradict_each_other_are_refused(void **state)
{
    (void)state;
    const struct {
        hexr_tonemap_options options;
        const char *words;
    } cases[] = {
        {{.depth = 12}, "8 or 16"},
        {{.channels = 1}, "3 or 4"},
        {{.exposure = NAN}, "finite"},
        {{.width = 4}, "go together"},
        {{.hdr = true, .depth = 8}, "16 bits"},
        {{.hdr = true, .curve = HEXR_CURVE_AGX}, "no tone curve"},
        {{.all_layers = true, .layer = "Y"}, "all layers"},
        {{.all_layers = true, .size = 5}, "do not fit"},
    };
    scene opened = open_scene((scene_part){.channels = "Y"});
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        hexr_raster raster;
        assert_fails(hexr_tonemap(opened.reader, &cases[i].options, &raster, NULL, &test_error),
                     HEXR_ERROR_ARGUMENT, cases[i].words);
    }
    assert_fails(hexr_reader_set_color_space(opened.reader, "vivid", &test_error),
                 HEXR_ERROR_ARGUMENT, "unknown colour space");
    close_scene(&opened);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_display_window_crops_and_pads),
        cmocka_unit_test(sizes_keep_the_shape_and_never_enlarge),
        cmocka_unit_test(scaling_averages_areas_in_linear_light),
        cmocka_unit_test(scaling_leaves_no_halo_and_spreads_no_nan),
        cmocka_unit_test(the_smallest_level_with_the_detail_is_read),
        cmocka_unit_test(rows_do_not_depend_on_bands_strides_or_threads),
        cmocka_unit_test(memory_does_not_grow_with_the_height),
        cmocka_unit_test(a_small_file_cannot_ask_for_a_huge_picture),
        cmocka_unit_test(options_that_contradict_each_other_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
