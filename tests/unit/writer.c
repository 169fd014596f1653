/* Bands, threads, sinks, overflow and misuse of the writer. */
#include "support/files.h"
#include "support/model.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void assert_same_bytes(hexr_buffer got, hexr_buffer wanted)
{
    assert_int_equal(got.size, wanted.size);
    assert_memory_equal(got.data, wanted.data, wanted.size);
    free(got.data);
}

static void run_backward(void *user, uint32_t count, void (*task)(void *, uint32_t), void *argument)
{
    ++*(size_t *)user;
    while (count-- > 0) {
        task(argument, count);
    }
}

static void bytes_depend_on_neither_threads_nor_bands(void **state)
{
    (void)state;
    size_t runs = 0;
    for (hexr_compression c = HEXR_COMPRESSION_NONE; c <= HEXR_COMPRESSION_LJ2K; c++) {
        hexr_layout layout = {
            .data_window = {-3, -5, 500, 150}, .compression = c, .line_order = c % 2};
        model file = {0};
        model_generate(&file, "lines", layout, "A:h B:h G:h R:h Z:f", MODEL_SPECIAL, c);
        layout.tiling = (hexr_tiling){48, 20, HEXR_LEVELS_MIPMAP, false};
        model_generate(&file, "tiles", layout, "Y:h", MODEL_SMOOTH, c);
        const hexr_buffer wanted = model_bytes(&file);
        static const uint32_t bands[] = {1, 16, 37, 0};
        for (uint32_t i = 0; i < 4; i++) {
            hexr_context context = {.threads = 1 + (i + c) % 4};
            if (i == 3) {
                context = (hexr_context){.threads = 3, .runner = {run_backward, &runs}};
            }
            hexr_buffer got = {0};
            assert_ok(model_write(&file, hexr_to_memory(&got),
                                  &(hexr_write_options){.context = &context}, bands[i],
                                  &test_error));
            assert_same_bytes(got, wanted);
        }
        free(wanted.data);
        model_free(&file);
    }
    assert_true(runs > 0);
}

static hexr_writer *open_for(const model *file, hexr_sink sink, const hexr_write_options *options)
{
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    assert_ok(model_header(file->parts, NULL, &header, &test_error));
    assert_ok(hexr_writer_open(sink, header, options, &writer, &test_error));
    hexr_header_free(header);
    return writer;
}

/* For a model of one float channel, Y, whose corner is the origin. */
static hexr_status write_box(hexr_writer *writer, const model *file, hexr_box box)
{
    const model_level *level = file->parts[0].levels;
    const ptrdiff_t row = 4 * (ptrdiff_t)level->box.width;
    const hexr_write_slice slice = {"Y", HEXR_FLOAT, level->samples[0] + box.y * row + 4 * box.x, 4,
                                    row};
    return hexr_writer_write(writer, &(hexr_region){.box = box}, &slice, 1, &test_error);
}

static void tiles_may_come_in_any_order(void **state)
{
    (void)state;
    for (hexr_line_order order = HEXR_LINES_INCREASING; order <= HEXR_LINES_RANDOM; order++) {
        const hexr_layout layout = {.data_window = {0, 0, 80, 64},
                                    .line_order = order,
                                    .tiling = {.width = 16, .height = 16}};
        model file = {0};
        model_generate(&file, "", layout, "Y:f", MODEL_SMOOTH, 1);
        hexr_buffer bytes = {0};
        hexr_writer *writer = open_for(&file, hexr_to_memory(&bytes), NULL);
        for (int32_t i = 0; i < 40; i++) {
            const int32_t piece = i * 17 % 40;
            assert_ok(write_box(writer, &file, (hexr_box){piece % 5 * 16, piece / 5 * 8, 16, 8}));
        }
        assert_ok(hexr_writer_finish(writer, &test_error));
        assert_int_equal(hexr_writer_size(writer), bytes.size);
        hexr_writer_close(writer);
        model back;
        assert_ok(model_read(hexr_from_memory(bytes.data, bytes.size), NULL, &back, &test_error));
        model_assert_equal(&back, &file, false);
        model_free(&back);
        model_free(&file);
        free(bytes.data);
    }
}

static void a_refused_argument_leaves_the_writer_usable(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 8, 40}}, "Y:f", MODEL_SMOOTH, 1);
    hexr_buffer bytes = {0};
    hexr_writer *writer = open_for(&file, hexr_to_memory(&bytes), NULL);
    assert_ok(write_box(writer, &file, (hexr_box){0, 0, 8, 20}));
    assert_fails(write_box(writer, &file, (hexr_box){0, 19, 8, 2}), HEXR_ERROR_ARGUMENT,
                 "rows 16 to 31: pixels were written twice");
    assert_fails(write_box(writer, &file, (hexr_box){0, 0, 8, 1}), HEXR_ERROR_ARGUMENT, "twice");
    assert_fails(write_box(writer, &file, (hexr_box){0, 20, 4, 1}), HEXR_ERROR_ARGUMENT, "columns");
    assert_fails(
        hexr_writer_write(writer, &(hexr_region){.box = {0, 20, 0, 1}}, NULL, 0, &test_error),
        HEXR_ERROR_ARGUMENT, "\"Y\" has no slice");
    assert_fails(hexr_writer_finish(writer, &test_error), HEXR_ERROR_ARGUMENT,
                 "rows 16 to 31: not all pixels");
    assert_null(bytes.data);
    assert_ok(write_box(writer, &file, (hexr_box){0, 20, 8, 20}));
    assert_ok(hexr_writer_finish(writer, &test_error));
    assert_fails(hexr_writer_finish(writer, &test_error), HEXR_ERROR_ARGUMENT, "already finished");
    hexr_writer_close(writer);
    assert_same_bytes(model_bytes(&file), bytes);
    free(bytes.data);
    model_free(&file);
}

static void parts_that_do_not_fit_together_are_refused(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        hexr_layout layout;
        hexr_status status;
        const char *words;
    } cases[] = {
        {"first", {.data_window = {0, 0, 2, 2}}, HEXR_ERROR_ARGUMENT, "two parts are named"},
        {"", {.data_window = {0, 0, 2, 2}}, HEXR_ERROR_ARGUMENT, "no \"name\""},
        {"second",
         {.data_window = {0, 0, 4, 2}},
         HEXR_ERROR_ARGUMENT,
         "part 1: its display window"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        model file = {0};
        model_generate(&file, "first", cases[0].layout, "Y:h", MODEL_FLAT, 1);
        model_generate(&file, cases[i].name, cases[i].layout, "Y:h", MODEL_FLAT, 1);
        hexr_buffer bytes = {0};
        assert_fails(model_write(&file, hexr_to_memory(&bytes), NULL, 0, &test_error),
                     cases[i].status, cases[i].words);
        model_free(&file);
    }
}

static void deep_pixels_may_be_empty_but_tiles_not_vastly_too_large(void **state)
{
    (void)state;
    hexr_layout layout = {.data_window = {0, 0, 1, 1}, .deep = true};
    model file = {0};
    model_generate(&file, "", layout, "Z:f", MODEL_FLAT, 1);
    hexr_buffer bytes;
    hexr_writer *writer = open_for(&file, hexr_to_memory(&bytes), NULL);
    const hexr_write_slice nothing = {.channel = "Z", .type = HEXR_FLOAT};
    assert_fails(hexr_writer_write_deep(writer, NULL, &(uint32_t){1}, &nothing, 1, &test_error),
                 HEXR_ERROR_ARGUMENT, "no data");
    assert_ok(hexr_writer_write_deep(writer, NULL, &(uint32_t){0}, &nothing, 1, &test_error));
    hexr_writer_close(writer);

    file.parts[0].layout.tiling = (hexr_tiling){.width = 20000, .height = 20000};
    assert_fails(model_write(&file, hexr_to_memory(&bytes), NULL, 0, &test_error),
                 HEXR_ERROR_UNSUPPORTED, "smaller tiles");
    model_free(&file);
}

static void the_compressed_table_of_a_deep_edge_tile_never_passes_for_raw(void **state)
{
    (void)state;
    for (uint32_t round = 0; round < 600; round++) {
        const uint32_t width = 1 + round / 2 % 12;
        const hexr_layout layout = {.data_window = {0, 0, width, 1},
                                    .compression =
                                        round % 2 ? HEXR_COMPRESSION_RLE : HEXR_COMPRESSION_ZIPS,
                                    .tiling = {.width = 16, .height = 16},
                                    .deep = true};
        model file = {0};
        model back;
        model_generate(&file, "", layout, "Z:f", MODEL_SMOOTH, round);
        const hexr_buffer bytes = model_bytes(&file);
        /* The last attribute; the header's end, one offset and the tile's place follow it. */
        static const char version[] = "version\0int\0\4\0\0\0\1\0\0";
        const uint8_t *end = memmem(bytes.data, bytes.size, version, sizeof version);
        require(end != NULL);
        uint64_t table_size = 0;
        memcpy(&table_size, end + sizeof version + 1 + 8 + 16, sizeof table_size);
        assert_true(table_size != 4 * width && table_size < 16 * 16 * 4);
        assert_ok(model_read(hexr_from_memory(bytes.data, bytes.size), NULL, &back, &test_error));
        model_assert_equal(&back, &file, false);
        model_free(&back);
        model_free(&file);
        free(bytes.data);
    }
}

static void numbers_are_set_and_found_by_name(void **state)
{
    (void)state;
    hexr_header *header = NULL;
    assert_ok(
        hexr_header_new(&(hexr_layout){.data_window = {0, 0, 1, 1}}, NULL, &header, &test_error));
    assert_ok(hexr_header_set_int(header, "take", -3, &test_error));
    assert_ok(hexr_header_set_float(header, "expTime", 1.5F, &test_error));
    assert_ok(hexr_header_set(
        header, &(hexr_attribute){"rate", HEXR_ATTRIBUTE_RATIONAL, {.rational = {25, 2}}},
        &test_error));
    assert_fails(hexr_header_set_int(header, "pixelAspectRatio", 2, &test_error),
                 HEXR_ERROR_ARGUMENT, "type float");
    assert_fails(hexr_header_set_int(header, "chunkCount", 2, &test_error), HEXR_ERROR_ARGUMENT,
                 "cannot be set");
    assert_true(hexr_header_number(header, "take", 0) == -3 &&
                hexr_header_number(header, "expTime", 0) == 1.5);
    assert_true(hexr_header_number(header, "rate", 0) == 12.5 &&
                hexr_header_number(header, "screenWindowCenter", 7) == 7);
    hexr_header_free(header);
}

typedef struct collected {
    uint8_t bytes[1 << 20];
    size_t size;
    bool went_back;
} collected;

static bool collect(void *user, uint64_t offset, const void *bytes, size_t size)
{
    collected *to = user;
    to->went_back |= offset != to->size;
    memcpy(to->bytes + offset, bytes, size);
    to->size = offset + size > to->size ? offset + size : to->size;
    return true;
}

static void a_callback_that_cannot_seek_gets_the_bytes_in_order(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 400, 400}}, "Y:f", MODEL_NOISE,
                   1);
    for (uint32_t seekable = 0; seekable < 2; seekable++) {
        collected *to = zeroed(1, sizeof *to);
        assert_ok(
            model_write(&file, hexr_to_callback(collect, to, seekable), NULL, 0, &test_error));
        assert_int_equal(to->went_back, seekable);
        assert_same_bytes(model_bytes(&file), (hexr_buffer){to->bytes, to->size});
        free(to);
    }
    model_free(&file);
}

static bool stop_halfway(void *user, double fraction)
{
    double *last = user;
    assert_true(fraction > *last);
    *last = fraction;
    return fraction < 0.5;
}

static void progress_rises_and_can_cancel(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 2048, 160}}, "Y:f", MODEL_FLAT,
                   1);
    double last = 0;
    const hexr_context context = {.threads = 1, .progress = stop_halfway, .user = &last};
    hexr_buffer bytes = {0};
    assert_fails(model_write(&file, hexr_to_memory(&bytes),
                             &(hexr_write_options){.context = &context}, 0, &test_error),
                 HEXR_ERROR_CANCELLED, "cancelled");
    assert_true(last == 0.5 && bytes.data == NULL);

    bytes = model_bytes(&file);
    model_free(&file);
    last = 0;
    assert_fails(model_read(hexr_from_memory(bytes.data, bytes.size),
                            &(hexr_read_options){.context = &context}, &file, &test_error),
                 HEXR_ERROR_CANCELLED, "cancelled");
    assert_true(last >= 0.5 && last < 1);
    model_free(&file);
    free(bytes.data);
}

/* Saves RGB pixels with two bright reds and an infinite green, and returns the first red. */
static float save_bright(hexr_overflow overflow, hexr_status status, warning_log *log,
                         hexr_type *red_type)
{
    float pixels[40][3] = {{1e5F, INFINITY, 0}, [39] = {-74916, 65519, 0}};
    const hexr_image image = {.width = 40, .height = 1, .channels = 3, .pixels = pixels};
    const hexr_context context = warning_context(log);
    const hexr_save_options options = {.write = {.context = &context, .overflow = overflow}};
    hexr_buffer bytes = {0};
    assert_fails(hexr_save(hexr_to_memory(&bytes), &image, &options, &test_error), status,
                 "2 values too large for half in R; the peak is 100000");
    if (status != HEXR_OK) {
        assert_null(bytes.data);
        return 0;
    }
    model file;
    assert_ok(model_read(hexr_from_memory(bytes.data, bytes.size), NULL, &file, &test_error));
    const hexr_half *green = (const void *)file.parts[0].levels[0].samples[1];
    const void *red = file.parts[0].levels[0].samples[2];
    assert_true(green[0] == 0x7C00 && green[39] == 0x7BFF);
    *red_type = file.parts[0].channels[2].type;
    const float first =
        *red_type == HEXR_HALF ? hexr_half_to_float(*(const hexr_half *)red) : *(const float *)red;
    model_free(&file);
    free(bytes.data);
    return first;
}

static void overflow_is_never_silent(void **state)
{
    (void)state;
    warning_log log;
    hexr_type type = HEXR_TYPE_DEFAULT;
    assert_true(save_bright(HEXR_OVERFLOW_CLAMP, HEXR_OK, &log, &type) == 65504);
    assert_string_equal(log.text,
                        "clamped 2 values in R to 65504, the largest half; the peak was 100000\n");
    assert_true(save_bright(HEXR_OVERFLOW_INFINITY, HEXR_OK, &log, &type) == INFINITY);
    assert_non_null(strstr(log.text, "2 values in R to infinity"));
    assert_true(save_bright(HEXR_OVERFLOW_FLOAT, HEXR_OK, &log, &type) == 1e5F);
    assert_true(type == HEXR_FLOAT && log.count == 0);
    save_bright(HEXR_OVERFLOW_ERROR, HEXR_ERROR_OVERFLOW, &log, &type);
}

static void the_simplest_call_keeps_as_float_what_half_cannot_hold(void **state)
{
    (void)state;
    for (uint32_t bright = 0; bright < 2; bright++) {
        const float pixel[] = {bright ? 1e5F : 2, 0.1F, 3};
        hexr_image back;
        assert_ok(hexr_save_float("pixel.exr", 1, 1, 3, pixel, &test_error));
        assert_ok(hexr_load(hexr_from_file("pixel.exr"), NULL, &back, &test_error));
        assert_memory_equal(back.pixels, ((float[]){pixel[0], 0x1.998p-4F, 3}), sizeof pixel);
        hexr_free(NULL, back.pixels);
    }
    assert_fails(hexr_save_float("pixel.exr", 1, 1, 5, (float[5]){0}, &test_error),
                 HEXR_ERROR_ARGUMENT, "1 to 4 channels");
}

static void interleaved_pixels_are_stored_as_their_planes_would_be(void **state)
{
    (void)state;
    static const char *const sets[] = {"Y:h", "A:h Y:h", "B:h G:h R:h", "A:h B:h G:h R:h"};
    for (uint32_t round = 0; round < 40; round++) {
        const uint32_t channels = 1 + round % 4;
        const uint32_t width = 3 + 5 * round;
        model file = {0};
        const model_part *part =
            model_generate(&file, "", (hexr_layout){.data_window = {0, 0, width, 20}},
                           sets[channels - 1], round % 3 ? MODEL_SMOOTH : MODEL_SPECIAL, round);
        float *pixels = zeroed((size_t)width * 20 * channels, sizeof(float));
        for (size_t i = 0; i < (size_t)width * 20 * channels; i++) {
            const hexr_half *plane =
                (const void *)part->levels[0].samples[channels - 1 - i % channels];
            hexr_halves_to_floats(&pixels[i], &plane[i / channels], 1);
        }
        const hexr_image image = {
            .width = width, .height = 20, .channels = channels, .pixels = pixels};
        hexr_buffer saved = {0};
        assert_ok(hexr_save(hexr_to_memory(&saved), &image, NULL, &test_error));
        assert_same_bytes(model_bytes(&file), saved);
        free(saved.data);
        free(pixels);
        model_free(&file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bytes_depend_on_neither_threads_nor_bands),
        cmocka_unit_test(tiles_may_come_in_any_order),
        cmocka_unit_test(a_refused_argument_leaves_the_writer_usable),
        cmocka_unit_test(parts_that_do_not_fit_together_are_refused),
        cmocka_unit_test(deep_pixels_may_be_empty_but_tiles_not_vastly_too_large),
        cmocka_unit_test(the_compressed_table_of_a_deep_edge_tile_never_passes_for_raw),
        cmocka_unit_test(numbers_are_set_and_found_by_name),
        cmocka_unit_test(a_callback_that_cannot_seek_gets_the_bytes_in_order),
        cmocka_unit_test(progress_rises_and_can_cancel),
        cmocka_unit_test(overflow_is_never_silent),
        cmocka_unit_test_setup_teardown(the_simplest_call_keeps_as_float_what_half_cannot_hold,
                                        enter_new_folder, leave_new_folder),
        cmocka_unit_test(interleaved_pixels_are_stored_as_their_planes_would_be),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
