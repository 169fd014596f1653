/* Writing Radiance and PFM files. */
#include "support/images.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef hexr_status (*exporter)(hexr_reader *reader, hexr_sink sink,
                                const hexr_export_options *options, hexr_error *error);

static hexr_buffer written;
static warning_log warnings;

static int clean_up(void **state)
{
    hexr_free(NULL, written.data);
    written = (hexr_buffer){0};
    return forget_image(state);
}

/* Writes to `written` and reads that back. It closes the reader. */
static void export_reader(exporter run, hexr_reader *reader, const char *color_space)
{
    clean_up(NULL);
    warnings = (warning_log){0};
    const hexr_context context = warning_context(&warnings);
    const hexr_export_options options = {.context = &context};
    if (color_space != NULL) {
        assert_ok(hexr_reader_set_color_space(reader, color_space, &test_error));
    }
    assert_ok(run(reader, hexr_to_memory(&written), &options, &test_error));
    hexr_reader_close(reader);
    assert_ok(read_source(hexr_from_memory(written.data, written.size), NULL));
    seen.warnings = warnings;
}

static void export_image(exporter run, hexr_image image, const char *color_space)
{
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open_image(&image, NULL, &reader, &test_error));
    export_reader(run, reader, color_space);
}

#define ROW(count, channel_count, ...)                                                             \
    ((hexr_image){.width = (count),                                                                \
                  .height = 1,                                                                     \
                  .channels = (channel_count),                                                     \
                  .pixels = (float[]){__VA_ARGS__}})

#define assert_written(literal)                                                                    \
    (assert_int_equal(written.size, sizeof(literal) - 1),                                          \
     assert_memory_equal(written.data, literal, sizeof(literal) - 1))

static void the_bytes_are_as_the_formats_define_them(void **state)
{
    (void)state;
    export_image(hexr_export_radiance, ROW(8, 1, 1, 1, 1, 1, 1, 1.5F, 0, 0.9999F), NULL);
    assert_written("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 8\n\2\2\0\x08"
                   "\x85\x80\3\xc0\0\x80\x85\x80\3\xc0\0\x80\x85\x80\3\xc0\0\x80\x86\x81\2\0\x81");

    hexr_image column = ROW(1, 1, 2, -INFINITY);
    column.height = 2;
    export_image(hexr_export_pfm, column, NULL);
    assert_written("Pf\n1 2\n-1.0\n\0\0\x80\xff\0\0\0\x40");
    assert_int_equal(warnings.count, 0);
}

static void any_size_comes_back_within_the_precision(void **state)
{
    (void)state;
    static const uint32_t sizes[][2] = {{1, 1}, {7, 3}, {8, 3}, {300, 500}, {32767, 1}, {32768, 1}};
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const size_t count = (size_t)sizes[i][0] * sizes[i][1] * 3;
        float *pixels = zeroed(count, sizeof *pixels);
        for (size_t k = 0; k < count; k++) {
            const bool repeat = k % 2000 > 1200;
            pixels[k] = repeat ? pixels[k - 3] : ldexpf(random_unit(&seed), (int)(k / 3 % 60) - 30);
        }
        const hexr_image image = {
            .width = sizes[i][0], .height = sizes[i][1], .channels = 3, .pixels = pixels};
        export_image(hexr_export_pfm, image, NULL);
        assert_memory_equal(seen.pixels, pixels, count * sizeof *pixels);
        export_image(hexr_export_radiance, image, NULL);
        for (size_t k = 0; k < count; k++) {
            const float *rgb = pixels + k / 3 * 3;
            require(fabsf(seen.pixels[k] - pixels[k]) <=
                    fmaxf(rgb[0], fmaxf(rgb[1], rgb[2])) / 255);
        }
        assert_int_equal(warnings.count, 0);
        free(pixels);
    }
}

static void radiance_counts_what_it_cannot_hold(void **state)
{
    (void)state;
    export_image(hexr_export_radiance,
                 ROW(3, 3, -1, NAN, 2, INFINITY, 3e38F, -INFINITY, 1e-44F, -0.0F, 0), NULL);
    assert_samples(0, 0, 2, ldexp(255, 119), ldexp(255, 119), 0, 0, 0, 0);
    assert_warned("2 negative values");
    assert_warned("1 NaN value,");
    assert_warned("2 infinite or huge values");
}

static hexr_status read_counting(void *user, int32_t y, uint32_t rows, float *pixels,
                                 hexr_error *error)
{
    (void)user, (void)y, (void)rows, (void)error;
    memcpy(pixels, (const float[]){1, 2, 3, 0.5F, 9}, 5 * sizeof *pixels);
    return HEXR_OK;
}

static hexr_reader *open_layers(void)
{
    static const char *const names[] = {"R", "G", "B", "A", "Z"};
    hexr_channel channels[5];
    for (size_t i = 0; i < 5; i++) {
        channels[i] = (hexr_channel){.name = names[i], .type = HEXR_FLOAT};
    }
    const hexr_layout layout = {.data_window = {-3, -4, 1, 1}, .display_window = {0, 0, 2, 2}};
    const hexr_provider provider = {.format = "test", .channels = names, .read = read_counting};
    hexr_header *header = NULL;
    hexr_reader *reader = NULL;
    assert_ok(hexr_header_new(&layout, NULL, &header, &test_error));
    assert_ok(hexr_header_set_channels(header, channels, 5, &test_error));
    assert_ok(hexr_reader_open_provider(header, &provider, NULL, &reader, &test_error));
    hexr_header_free(header);
    return reader;
}

static void one_layer_is_written_and_the_rest_warned_of(void **state)
{
    (void)state;
    export_reader(hexr_export_pfm, open_layers(), NULL);
    assert_samples(1, 2, 3);
    assert_warned("no alpha");
    assert_warned("1 other channel dropped");
    assert_warned("display window");

    clean_up(NULL);
    hexr_reader *reader = open_layers();
    const hexr_sink sink = hexr_to_memory(&written);
    assert_fails(hexr_export_pfm(reader, sink, &(hexr_export_options){.layer = "Q"}, &test_error),
                 HEXR_ERROR_NOT_FOUND, "Z");
    assert_ok(hexr_export_pfm(reader, sink, &(hexr_export_options){.layer = "Z"}, &test_error));
    assert_written("Pf\n1 1\n-1.0\n\0\0\x10\x41");
    hexr_reader_close(reader);
}

static void primaries_are_stated_or_converted(void **state)
{
    (void)state;
    export_image(hexr_export_radiance, ROW(1, 3, 1, 0, 0), "lin_ap0_scene");
    assert_samples(1, 0, 0);
    assert_space("lin_ap0_scene");

    export_image(hexr_export_pfm, ROW(1, 3, 1, 0, 0), "lin_ap1_scene");
    assert_samples(1.7051);
    assert_warned("Rec.709");
}

static void radiance_variables_survive(void **state)
{
    (void)state;
    static const char file[] =
        "#?RADIANCE\nEXPOSURE=2\nPIXASPECT=0.500000\nFORMAT=32-bit_rle_rgbe\n\n"
        "-Y 1 +X 1\n\x90\x20\x30\x85";
    hexr_reader *reader = NULL;
    assert_ok(hexr_open(hexr_from_memory(file, sizeof file - 1), NULL, &reader, &test_error));
    export_reader(hexr_export_radiance, reader, NULL);
    assert_written(file);
}

static void edits_are_made_on_the_way_out(void **state)
{
    (void)state;
    static const char pfm[] = "Pf 2 1 1 \x40\0\0\0\x40\x80\0\0";
    static const char *const formats[] = {"radiance", "pfm"};
    hexr_reader *reader = NULL;
    assert_ok(hexr_open(hexr_from_memory(pfm, sizeof pfm - 1), NULL, &reader, &test_error));
    const hexr_edit_options edit = {.exposure = 1, .width = 1, .height = 1};
    for (size_t i = 0; i < 2; i++) {
        hexr_buffer file = {0};
        assert_ok(hexr_convert_as(formats[i], reader, hexr_to_memory(&file),
                                  &(hexr_convert_options){.edit = &edit}, NULL, &test_error));
        assert_ok(read_source(hexr_from_memory(file.data, file.size), NULL));
        assert_int_equal(seen.width, 1);
        assert_samples(6);
        forget_image(NULL);
        hexr_free(NULL, file.data);
    }
    hexr_reader_close(reader);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_are_made_on_the_way_out),
        cmocka_unit_test(the_bytes_are_as_the_formats_define_them),
        cmocka_unit_test(any_size_comes_back_within_the_precision),
        cmocka_unit_test(radiance_counts_what_it_cannot_hold),
        cmocka_unit_test(one_layer_is_written_and_the_rest_warned_of),
        cmocka_unit_test(primaries_are_stated_or_converted),
        cmocka_unit_test(radiance_variables_survive),
    };
    return cmocka_run_group_tests(tests, NULL, clean_up);
}
