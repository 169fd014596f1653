/* Reading a layer as RGBA, by rows and in one call. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/scene.h"

static hexr_image load(scene_part part, hexr_load_options options)
{
    scene opened = open_scene(part);
    hexr_image image;
    assert_ok(hexr_load(hexr_from_memory(opened.file.data, opened.file.size), &options, &image,
                        &test_error));
    close_scene(&opened);
    return image;
}

static float sample_at(const hexr_image *image, size_t index)
{
    return image->type == HEXR_HALF ? hexr_half_to_float(((const hexr_half *)image->pixels)[index])
                                    : ((const float *)image->pixels)[index];
}

static float numbered(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)user;
    (void)level;
    return (float)((y + 2) * 20 + (x + 3) * 4 + (int32_t)index);
}

static void the_data_window_is_loaded_as_stored(void **state)
{
    (void)state;
    const scene_part part = {
        "R:h,G,B:h,A,Z", .paint = numbered,
        .layout = {.data_window = {-3, -2, 5, 40}, .display_window = {0, 0, 9, 9}},
        .attributes = {primaries_attribute("acescg")}};
    for (hexr_type type = HEXR_HALF; type <= HEXR_FLOAT; type++) {
        hexr_image image = load(part, (hexr_load_options){.type = type});
        assert_true(image.width == 5 && image.height == 40 && image.channels == 4);
        for (size_t i = 0; i < 800; i++) {
            assert_near(sample_at(&image, i), (double)i, 0);
        }
        free(image.pixels);
    }
}

static void channels_are_filled_in_or_left_out(void **state)
{
    (void)state;
    static const float stored[] = {0.5F, 0.25F, 2, 0.75F};
    static const struct {
        const char *channels;
        uint32_t asked, count;
        double wanted[4];
    } cases[] = {
        {"Y", 0, 3, {0.5, 0.5, 0.5}},
        {"Y,A", 0, 4, {0.5, 0.5, 0.5, 0.25}},
        {"Y,A", 2, 2, {0.5, 0.25}},
        {"Z", 1, 1, {0.5}},
        {"R,B", 4, 4, {0.5, 0, 0.25, 1}},
        {"R,G,B,A", 3, 3, {0.5, 0.25, 2}},
        {"R,G,B,A", 2, 2, {0.2126 * 0.5 + 0.7152 * 0.25 + 0.0722 * 2, 0.75}},
        {"v.X,v.Y,v.Z,v.W", 0, 4, {0.5, 0.25, 2, 0.75}},
        {"f.u,f.v", 0, 3, {0.5, 0.25, 0}},
        {"R,G:2,B:2", 4, 4, {0.5, 0.25, 2, 1}},
        {"Y:2", 0, 3, {0.5, 0.5, 0.5}},
        {"Y,RY:2", 0, 3, {0.625, (0.5 - 0.2126 * 0.625 - 0.0722 * 0.5) / 0.7152, 0.5}},
    };
    for (size_t i = 0; i < 2 * sizeof cases / sizeof cases[0]; i++) {
        const scene_part part = {cases[i / 2].channels, .layout.data_window = {0, 0, 4, 2},
                                 .user = stored};
        hexr_image image = load(part, (hexr_load_options){.type = i % 2 ? HEXR_HALF : HEXR_FLOAT,
                                                          .channels = cases[i / 2].asked});
        assert_int_equal(image.channels, cases[i / 2].count);
        for (size_t j = 0; j < 8 * image.channels; j++) {
            assert_near(sample_at(&image, j), cases[i / 2].wanted[j % image.channels], 2e-4);
        }
        free(image.pixels);
    }
}

static double wave(uint32_t index, int32_t x, int32_t y)
{
    return 0.6 + 0.2 * sin(0.21 * x + 2.0 * index) * cos(0.17 * y + index);
}

/* Smooth enough that sampling the chroma loses nothing. `user` has the luminance weights. */
static float wave_as_chroma(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)level;
    const double *weights = user;
    const double luminance =
        weights[0] * wave(0, x, y) + weights[1] * wave(1, x, y) + weights[2] * wave(2, x, y);
    return (float)(index == 0 ? luminance : wave(index == 1 ? 0 : 2, x, y) / luminance - 1);
}

static void luminance_and_chroma_become_rgb(void **state)
{
    (void)state;
    static const double weights[][3] = {{0.2126, 0.7152, 0.0722}, {0.2627, 0.6780, 0.0593}};
    for (size_t i = 0; i < 2; i++) {
        const scene_part part = {
            "Y,RY:2,BY:2", .layout.data_window = {-4, -6, 48, 64}, .paint = wave_as_chroma,
            .user = weights[i],
            .attributes = {primaries_attribute(i == 0 ? "linear" : "lin_rec2020")}};
        hexr_image image = load(part, (hexr_load_options){0});
        for (int32_t y = 0; y < 64; y++) {
            for (int32_t x = 0; x < 48; x++) {
                const bool inside = x >= 14 && x < 34 && y >= 14 && y < 50;
                for (uint32_t c = 0; c < 3; c++) {
                    assert_near(sample_at(&image, (size_t)(y * 48 + x) * 3 + c),
                                wave(c, x - 4, y - 6), inside ? 1e-3 : 0.08);
                }
            }
        }
        free(image.pixels);
    }
}

static float one_red_pixel(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)user;
    (void)level;
    return index == 0 ? 1.0F : index == 1 && x == 2 && y == 2 ? 3.0F : 0.0F;
}

static void a_colour_fringe_is_made_paler_at_the_same_luminance(void **state)
{
    (void)state;
    const scene_part part = {"Y,RY,BY", .layout.data_window = {0, 0, 5, 5}, .paint = one_red_pixel};
    hexr_image image = load(part, (hexr_load_options){0});
    const float *pixel = (const float *)image.pixels + 12 * 3;
    assert_near(1 - pixel[1] / pixel[0], 0.75, 1e-5);
    assert_near(0.2126 * pixel[0] + 0.7152 * pixel[1] + 0.0722 * pixel[2], 1, 1e-3);
    free(image.pixels);
}

static void rows_read_one_by_one_equal_the_whole(void **state)
{
    (void)state;
    enum { WIDTH = 6, HEIGHT = 70 };
    const char *const layers[] = {"Y,RY:2,BY:2,A", "R:2,G,B:2,A:2"};
    for (size_t i = 0; i < 2; i++) {
        scene opened = open_scene((scene_part){
            layers[i], .layout.data_window = {2, -8, WIDTH, HEIGHT}, .paint = numbered});
        hexr_picture *picture = NULL;
        assert_ok(hexr_picture_open(opened.reader, NULL, &picture, &test_error));
        float whole[HEIGHT][WIDTH * 4];
        float row[WIDTH * 4];
        assert_ok(hexr_picture_read(picture, -8, HEIGHT, (float *)whole, &test_error));
        for (int32_t y = HEIGHT - 1; y >= 0; y--) {
            assert_ok(hexr_picture_read(picture, y - 8, 1, row, &test_error));
            assert_memory_equal(row, whole[y], sizeof row);
        }
        assert_fails(hexr_picture_read(picture, -9, 1, row, &test_error), HEXR_ERROR_ARGUMENT,
                     "data window");
        hexr_picture_close(picture);
        close_scene(&opened);
    }
}

static void a_subsampled_channel_is_interpolated(void **state)
{
    (void)state;
    const scene_part part = {"Y:2", .layout.data_window = {0, 0, 4, 4}, .paint = numbered};
    hexr_image image = load(part, (hexr_load_options){.channels = 1});
    for (int32_t i = 0; i < 16; i++) {
        assert_near(sample_at(&image, (size_t)i),
                    numbered(NULL, 0, i % 4 < 3 ? i % 4 : 2, i / 4 < 3 ? i / 4 : 2, 0), 0);
    }
    free(image.pixels);
}

static void colours_are_converted_on_request_and_data_never(void **state)
{
    (void)state;
    const float stored[] = {0.5F, 0, 0, 0.5F, 0};
    scene opened = open_scene((scene_part){"R,G,B,N.X,N.Y", .layout.data_window = {0, 0, 1, 1},
                                           .user = stored, .color_space = "g22_ap1"});
    for (int data = 0; data < 2; data++) {
        const hexr_picture_options options = {.layer = data ? "N" : NULL, .to_rec709 = true};
        hexr_picture *picture = NULL;
        float rgba[4];
        assert_ok(hexr_picture_open(opened.reader, &options, &picture, &test_error));
        assert_ok(hexr_picture_read(picture, 0, 1, rgba, &test_error));
        assert_near(rgba[0], data ? 0.5 : 1.7051 * pow(0.5, 2.2), 1e-4);
        assert_near(rgba[1], data ? 0 : -0.1303 * pow(0.5, 2.2), 1e-4);
        hexr_picture_close(picture);
    }
    close_scene(&opened);
}

static void deep_pixels_are_flattened(void **state)
{
    (void)state;
    const hexr_channel channels[] = {{.name = "A", .type = HEXR_FLOAT},
                                     {.name = "Y", .type = HEXR_FLOAT},
                                     {.name = "Z", .type = HEXR_FLOAT}};
    const hexr_write_slice slices[] = {{"A", HEXR_FLOAT, .data = (const float[]){1, 0.25F}},
                                       {"Y", HEXR_FLOAT, .data = (const float[]){0.5F, 0.125F}},
                                       {"Z", HEXR_FLOAT, .data = (const float[]){9, 2}}};
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    hexr_buffer file;
    assert_ok(hexr_header_new(&(hexr_layout){.data_window = {0, 0, 1, 1}, .deep = true}, NULL,
                              &header, &test_error));
    assert_ok(hexr_header_set_channels(header, channels, 3, &test_error));
    assert_ok(hexr_writer_open(hexr_to_memory(&file), header, NULL, &writer, &test_error));
    assert_ok(hexr_writer_write_deep(writer, NULL, (const uint32_t[]){2}, slices, 3, &test_error));
    assert_ok(hexr_writer_finish(writer, &test_error));
    hexr_writer_close(writer);
    hexr_header_free(header);

    hexr_image image;
    assert_ok(hexr_load(hexr_from_memory(file.data, file.size), NULL, &image, &test_error));
    const float wanted[] = {0.5F, 0.5F, 0.5F, 1}; /* 0.125 + (1 - 0.25) * 0.5 */
    assert_memory_equal(image.pixels, wanted, sizeof wanted);
    free(image.pixels);
    free(file.data);
}

static void impossible_requests_and_cut_files_are_refused(void **state)
{
    (void)state;
    scene opened =
        open_scene((scene_part){"R,G,B", .layout.data_window = {0, 0, 8, 40}, .paint = numbered});
    hexr_image image;
    assert_fails(
        hexr_load_reader(opened.reader, &(hexr_load_options){.channels = 5}, &image, &test_error),
        HEXR_ERROR_ARGUMENT, "1 to 4 channels");
    assert_fails(hexr_load_reader(opened.reader, &(hexr_load_options){.type = HEXR_UINT}, &image,
                                  &test_error),
                 HEXR_ERROR_ARGUMENT, "float or half");
    assert_fails(hexr_load(hexr_from_memory(opened.file.data, opened.file.size - 5), NULL, &image,
                           &test_error),
                 HEXR_ERROR_INCOMPLETE, "");
    assert_null(image.pixels);
    close_scene(&opened);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_data_window_is_loaded_as_stored),
        cmocka_unit_test(channels_are_filled_in_or_left_out),
        cmocka_unit_test(luminance_and_chroma_become_rgb),
        cmocka_unit_test(a_colour_fringe_is_made_paler_at_the_same_luminance),
        cmocka_unit_test(rows_read_one_by_one_equal_the_whole),
        cmocka_unit_test(a_subsampled_channel_is_interpolated),
        cmocka_unit_test(colours_are_converted_on_request_and_data_never),
        cmocka_unit_test(deep_pixels_are_flattened),
        cmocka_unit_test(impossible_requests_and_cut_files_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
