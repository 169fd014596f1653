/* Reading a few rows at a time: the same pixels, and no chunk fetched twice. */
#include "support/model.h"
#include "support/test.h"

#include <stdlib.h>
#include <string.h>

typedef struct counted {
    hexr_buffer file;
    size_t bytes_read;
    hexr_reader *reader;
} counted;

static bool read_counted(void *user, uint64_t offset, void *bytes, size_t size)
{
    counted *self = user;
    self->bytes_read += size;
    return memcpy(bytes, self->file.data + offset, size) != NULL;
}

static void reopen(counted *self, uint32_t threads)
{
    hexr_reader_close(self->reader);
    assert_ok(hexr_reader_open(hexr_from_callback(read_counted, self, self->file.size),
                               &(hexr_read_options){.context = &(hexr_context){.threads = threads}},
                               &self->reader, &test_error));
    self->bytes_read = 0;
}

static counted make(hexr_layout layout, const char *channels, uint32_t parts)
{
    model file = {0};
    for (uint32_t i = 0; i < parts; i++) {
        model_generate(&file, i == 0 ? "a" : "b", layout, channels, MODEL_SMOOTH, i);
    }
    const counted made = {.file = model_bytes(&file)};
    model_free(&file);
    return made;
}

static void finish(counted *self)
{
    hexr_reader_close(self->reader);
    free(self->file.data);
}

enum { WIDTH = 600, HEIGHT = 540, TOP = -6 };

/* Of the channels G and Z of one part, side by side. */
static void read_rows(counted *self, uint32_t part, uint32_t first, uint32_t rows, float *image)
{
    float *out = image + ((size_t)part * HEIGHT + first) * WIDTH * 2;
    const hexr_read_slice slices[] = {{"G", HEXR_FLOAT, out, 8, 8 * WIDTH},
                                      {"Z", HEXR_FLOAT, out + 1, 8, 8 * WIDTH}};
    const hexr_region region = {part, .box = {0, TOP + (int32_t)first, 0, rows}};
    assert_ok(hexr_reader_read_flat(self->reader, &region, slices, 2, &test_error));
}

static void any_steps_down_two_parts_in_turn_fetch_each_chunk_once(void **state)
{
    (void)state;
    static const hexr_layout layouts[] = {
        {.compression = HEXR_COMPRESSION_ZIP},
        {.compression = HEXR_COMPRESSION_ZIPS, .line_order = HEXR_LINES_DECREASING},
        {.compression = HEXR_COMPRESSION_DWAB},
        {.compression = HEXR_COMPRESSION_HTJ2K32},
        {.compression = HEXR_COMPRESSION_NONE, .tiling = {64, 24}},
        {.compression = HEXR_COMPRESSION_ZIPS, .tiling = {128, 20}, .deep = true}};
    const size_t size = (size_t)2 * HEIGHT * WIDTH * 2 * sizeof(float);
    float *whole = zeroed(size, 1);
    float *pieces = zeroed(size, 1);
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++) {
        hexr_layout layout = layouts[i];
        layout.data_window = (hexr_box){0, TOP, layout.deep ? WIDTH / 8 : WIDTH, HEIGHT};
        counted self = make(layout, "A:h G:h Z:f", 2);
        reopen(&self, 1);
        memset(whole, 0, size);
        for (uint32_t part = 0; part < 2; part++) {
            read_rows(&self, part, 0, HEIGHT, whole);
        }
        const size_t once = self.bytes_read;
        for (uint32_t step = 1; step < 300; step = step * 12 + 1) {
            reopen(&self, 1 + step % 3);
            memset(pieces, 0, size);
            for (uint32_t first = 0; first < HEIGHT; first += step) {
                for (uint32_t part = 0; part < 2; part++) {
                    read_rows(&self, part, first, first + step < HEIGHT ? step : HEIGHT - first,
                              pieces);
                }
            }
            assert_true(memcmp((const void *)whole, (const void *)pieces, size) == 0);
            assert_in_range(self.bytes_read, 1, once + once / 8);
        }
        finish(&self);
    }
    free(whole);
    free(pieces);
}

static void a_picture_is_the_same_row_by_row_in_either_direction(void **state)
{
    (void)state;
    static const char *const kinds[] = {"B:h G:h R:h", "BY:h2x2 RY:h2x2 Y:h", "A:h R:h Z:f"};
    enum { NARROW = 64 };
    float *whole = zeroed((size_t)NARROW * HEIGHT * 4, sizeof(float));
    for (size_t i = 0; i < 3; i++) {
        counted self = make((hexr_layout){{0, TOP, NARROW, HEIGHT},
                                          .tiling = {i / 2 * 16, i / 2 * 16},
                                          .deep = i == 2},
                            kinds[i], 1);
        size_t once = 0;
        for (uint32_t pass = 0; pass < 3; pass++) {
            reopen(&self, 2);
            hexr_picture *picture = NULL;
            assert_ok(hexr_picture_open(self.reader, NULL, &picture, &test_error));
            assert_ok(pass == 0 ? hexr_picture_read(picture, TOP, HEIGHT, whole, &test_error)
                                : HEXR_OK);
            for (int32_t k = 0; pass > 0 && k < HEIGHT; k++) {
                const int32_t y = pass == 1 ? k : HEIGHT - 1 - k;
                float row[NARROW * 4];
                assert_ok(hexr_picture_read(picture, TOP + y, 1, row, &test_error));
                assert_memory_equal(row, whole + (size_t)y * NARROW * 4, sizeof row);
            }
            once = pass == 0 ? self.bytes_read : once;
            assert_true(pass == 2 || self.bytes_read <= once + once / 8);
            hexr_picture_close(picture);
        }
        finish(&self);
    }
    free(whole);
}

static void layers_of_other_names_are_compared_in_one_pass(void **state)
{
    (void)state;
    const hexr_layout layout = {{0, 0, 2000, 520}, .compression = HEXR_COMPRESSION_DWAB};
    counted sides[] = {make(layout, "a.B:h a.G:h a.R:h", 1), make(layout, "b.B:h b.G:h b.R:h", 1)};
    reopen(&sides[0], 1);
    reopen(&sides[1], 1);
    hexr_diff *diff = NULL;
    assert_ok(hexr_compare(sides[0].reader, sides[1].reader, NULL, &diff, &test_error));
    assert_int_equal(diff->channels[0].samples, 2000 * 520);
    for (size_t i = 0; i < 2; i++) {
        assert_in_range(sides[i].bytes_read, 1, sides[i].file.size);
        finish(&sides[i]);
    }
    hexr_diff_free(diff);
}

static void damage_below_fails_only_the_rows_that_it_is_in(void **state)
{
    (void)state;
    counted self = make((hexr_layout){{0, TOP, WIDTH, HEIGHT}}, "G:h Z:f", 1);
    self.file.data[self.file.size - 2] ^= 0xFF;
    reopen(&self, 2);
    float *image = zeroed((size_t)HEIGHT * WIDTH * 2, sizeof(float));
    for (uint32_t row = 0; row < HEIGHT / 16 * 16; row++) {
        read_rows(&self, 0, row, 1, image);
    }
    const hexr_region last = {.box = {0, TOP + HEIGHT / 16 * 16, 0, 1}};
    assert_fails(hexr_reader_read(self.reader, &last, &(hexr_read_slice){"G", HEXR_FLOAT, image}, 1,
                                  &test_error),
                 HEXR_ERROR_CORRUPT, "rows 522 to 533");
    free(image);
    finish(&self);
}

static void a_channel_that_is_asked_for_late_is_decoded_too(void **state)
{
    (void)state;
    counted self =
        make((hexr_layout){{0, TOP, WIDTH, HEIGHT}, .compression = HEXR_COMPRESSION_HTJ2K32},
             "G:h Z:f", 1);
    float *images[] = {zeroed((size_t)4 * WIDTH * 2, sizeof(float)),
                       zeroed((size_t)4 * WIDTH * 2, sizeof(float))};
    reopen(&self, 1);
    read_rows(&self, 0, 2, 2, images[0]);
    reopen(&self, 1);
    float first[WIDTH * 2];
    assert_ok(hexr_reader_read(self.reader, &(hexr_region){.box = {0, TOP, 0, 2}},
                               &(hexr_read_slice){"G", HEXR_FLOAT, first}, 1, &test_error));
    read_rows(&self, 0, 2, 2, images[1]);
    assert_memory_equal(images[0], images[1], (size_t)4 * WIDTH * 2 * sizeof(float));
    free(images[0]);
    free(images[1]);
    finish(&self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_steps_down_two_parts_in_turn_fetch_each_chunk_once),
        cmocka_unit_test(a_picture_is_the_same_row_by_row_in_either_direction),
        cmocka_unit_test(layers_of_other_names_are_compared_in_one_pass),
        cmocka_unit_test(damage_below_fails_only_the_rows_that_it_is_in),
        cmocka_unit_test(a_channel_that_is_asked_for_late_is_decoded_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
