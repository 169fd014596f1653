/* Writing JPEG previews. What libjpeg-turbo wrote is read back by stb_image. */
#include "support/images.h"
#include "support/ledger.h"

#include <math.h>
#include <stdlib.h>

static hexr_reader *open_sample(const hexr_context *context)
{
    const hexr_open_options options = {.read.context = context};
    hexr_reader *reader = NULL;
    assert_ok(hexr_open(hexr_from_file(SAMPLES_DIR "/sunset.hdr"), &options, &reader, &test_error));
    return reader;
}

static void a_higher_quality_is_larger_and_closer_to_the_raster(void **state)
{
    (void)state;
    hexr_reader *reader = open_sample(NULL);
    hexr_raster exact;
    assert_ok(hexr_tonemap(reader, NULL, &exact, NULL, &test_error));
    const size_t count = (size_t)exact.width * exact.height * 3;
    size_t last_size = 0;
    double last_error = 12;
    static const uint32_t qualities[] = {20, 75, 0, 100};
    for (size_t i = 0; i < 4; i++) {
        hexr_buffer file = {0};
        hexr_buffer twin = {0};
        assert_ok(hexr_tonemap_as("jpeg", reader, hexr_to_memory(&file), NULL, qualities[i], NULL,
                                  &test_error));
        assert_ok(hexr_save_raster_as("jpeg", hexr_to_memory(&twin), &exact, qualities[i], NULL,
                                      &test_error));
        assert_int_equal(file.size, twin.size);
        assert_memory_equal(file.data, twin.data, file.size);
        assert_ok(read_source(hexr_from_memory(file.data, file.size), "data"));
        assert_string_equal(hexr_reader_format(seen.reader), "jpeg");
        double error = 0;
        for (size_t k = 0; k < count; k++) {
            error +=
                fabs(seen.pixels[k] * 255.0 - ((const uint8_t *)exact.pixels)[k]) / (double)count;
        }
        assert_true(file.size > last_size && error < last_error);
        last_size = file.size;
        last_error = error;
        forget_image(NULL);
        free(file.data);
        free(twin.data);
    }
    assert_true(last_error < 0.6);
    free(exact.pixels);
    hexr_reader_close(reader);
}

static void alpha_is_composited_over_black(void **state)
{
    (void)state;
    const bytes png =
        make_png((png_spec){1, 1, 8, 6, false, (uint16_t[]){255, 255, 255, 51}, NULL});
    assert_ok(read_image(&png));
    const hexr_tonemap_options options = {.curve = HEXR_CURVE_CLAMP};
    hexr_buffer file = {0};
    assert_ok(hexr_tonemap_as("jpeg", seen.reader, hexr_to_memory(&file), &options, 0, NULL,
                              &test_error));
    assert_ok(read_source(hexr_from_memory(file.data, file.size), NULL));
    assert_samples_within(0.005, 0.2, 0.2, 0.2);
    forget_image(NULL);
    free(file.data);
}

static void what_a_jpeg_cannot_hold_is_refused(void **state)
{
    (void)state;
    hexr_reader *reader = open_sample(NULL);
    hexr_buffer file = {0};
    const hexr_sink sink = hexr_to_memory(&file);
    const hexr_tonemap_options wrong[] = {{.depth = 16}, {.hdr = true}, {.channels = 4}};
    for (size_t i = 0; i < 3; i++) {
        assert_fails(hexr_tonemap_as("jpeg", reader, sink, &wrong[i], 0, NULL, &test_error),
                     HEXR_ERROR_ARGUMENT, "a JPEG has 8 bits");
    }
    const hexr_tonemap_options wide = {.width = 65501, .height = 1};
    assert_fails(hexr_tonemap_as("jpeg", reader, sink, &wide, 0, NULL, &test_error),
                 HEXR_ERROR_UNSUPPORTED, "65500");
    assert_fails(hexr_tonemap_as("jpeg", reader, sink, NULL, 101, NULL, &test_error),
                 HEXR_ERROR_ARGUMENT, "quality");
    assert_fails(hexr_tonemap_as("pfm", reader, sink, NULL, 0, NULL, &test_error),
                 HEXR_ERROR_UNSUPPORTED, "PFM");
    assert_null(file.data);
    hexr_reader_close(reader);
}

static void every_failure_is_reported_without_a_leak(void **state)
{
    (void)state;
    /* Noise, so that the file is written in several pieces. */
    hexr_raster noise = {.width = 800, .height = 600, .channels = 3, .pixels = zeroed(480000, 3)};
    uint64_t seed = 1;
    for (size_t i = 0; i < (size_t)480000 * 3; i++) {
        ((uint8_t *)noise.pixels)[i] = (uint8_t)random_bits(&seed);
    }
    for (size_t doomed = 1;; doomed++) {
        ledger book = {.failing = doomed};
        const hexr_context context = ledger_context(&book);
        const hexr_status status =
            hexr_save_raster_as("jpeg", hexr_to_callback(write_to_ledger, &book, false), &noise,
                                100, &context, &test_error);
        assert_int_equal(book.live, 0);
        if (book.calls < doomed) {
            assert_ok(status);
            assert_true(doomed > 3);
            break;
        }
        assert_true(status == HEXR_ERROR_MEMORY || status == HEXR_ERROR_IO);
    }
    free(noise.pixels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_higher_quality_is_larger_and_closer_to_the_raster),
        cmocka_unit_test(alpha_is_composited_over_black),
        cmocka_unit_test(what_a_jpeg_cannot_hold_is_refused),
        cmocka_unit_test(every_failure_is_reported_without_a_leak),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
