/* Regions, slices, sources and interrupted files. */
#include "support/model.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static hexr_reader *open_bytes(hexr_buffer bytes, const hexr_read_options *options)
{
    hexr_reader *reader = NULL;
    assert_ok(
        hexr_reader_open(hexr_from_memory(bytes.data, bytes.size), options, &reader, &test_error));
    return reader;
}

static float sample_at(const model_part *part, size_t channel, int32_t x, int32_t y)
{
    const hexr_box *box = &part->levels[0].box;
    const hexr_channel *own = &part->channels[channel];
    const size_t index = (size_t)(y - box->y) / own->y_sampling * (box->width / own->x_sampling) +
                         (size_t)(x - box->x) / own->x_sampling;
    const void *samples = part->levels[0].samples[channel];
    return own->type == HEXR_HALF ? hexr_half_to_float(((const hexr_half *)samples)[index])
                                  : ((const float *)samples)[index];
}

static hexr_box random_box(const hexr_box *inside, uint64_t *seed)
{
    const uint32_t left = random_below(seed, inside->width);
    const uint32_t top = random_below(seed, inside->height);
    return (hexr_box){inside->x + (int32_t)left, inside->y + (int32_t)top,
                      1 + random_below(seed, inside->width - left),
                      1 + random_below(seed, inside->height - top)};
}

static void any_region_reads_into_bottom_up_rgba_with_alpha_filled(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 60; round++) {
        const uint32_t tile = round % 2 * 24;
        const hexr_layout layout = {.data_window = {-30, -7, round < 30 ? 150 : 601, 70},
                                    .compression = HEXR_COMPRESSION_NONE + round % 5,
                                    .tiling = {.width = tile, .height = tile}};
        model file = {0};
        const model_part *part = model_generate(
            &file, "", layout, round % 3 ? "B:h G:h R:h Z:f" : "B:f G:f R:f", MODEL_SMOOTH, round);
        const hexr_buffer bytes = model_bytes(&file);
        hexr_reader *reader = open_bytes(bytes, NULL);

        const hexr_region region = {.box = random_box(&layout.data_window, &seed)};
        const hexr_box *box = &region.box;
        float(*pixels)[4] = zeroed((size_t)box->width * box->height, sizeof *pixels);
        hexr_read_slice slices[4];
        for (size_t c = 0; c < 4; c++) {
            slices[c] = (hexr_read_slice){(const char *[]){"R", "G", "B", "A"}[c],
                                          HEXR_FLOAT,
                                          &pixels[(size_t)(box->height - 1) * box->width][c],
                                          16,
                                          -16 * (ptrdiff_t)box->width,
                                          c == 3,
                                          round % 4 ? 1 : 0.1F};
        }
        assert_ok(hexr_reader_read(reader, &region, slices, 4, &test_error));
        for (uint32_t i = 0; i < box->width * box->height; i++) {
            const int32_t x = box->x + (int32_t)(i % box->width);
            const int32_t y = box->y + (int32_t)(box->height - 1 - i / box->width);
            for (size_t c = 0; c < 4; c++) {
                assert_true(pixels[i][c] ==
                            (c < 3 ? sample_at(part, 2 - c, x, y) : slices[3].fill));
            }
        }
        free(pixels);
        hexr_reader_close(reader);
        free(bytes.data);
        model_free(&file);
    }
}

enum { WIDEST_SUBSAMPLED = 540 };

static void check_subsampled_regions(uint32_t width)
{
    uint64_t seed = 2;
    model file = {0};
    const hexr_layout layout = {.data_window = {-12, -18, width, 48}};
    const model_part *part =
        model_generate(&file, "", layout, "a:h1x2 b:f2x3 c:h", MODEL_SMOOTH, 1);
    const hexr_buffer bytes = model_bytes(&file);
    hexr_reader *reader = open_bytes(bytes, NULL);
    for (uint32_t round = 0; round < 100; round++) {
        float samples[WIDEST_SUBSAMPLED / 2 * 16 + 1] = {0};
        const hexr_region region = {.box = random_box(&layout.data_window, &seed)};
        assert_ok(hexr_reader_read(
            reader, &region,
            &(hexr_read_slice){.channel = "b", .type = HEXR_FLOAT, .data = samples}, 1,
            &test_error));
        const float *next = samples;
        for (int32_t y = region.box.y; y < region.box.y + (int32_t)region.box.height; y++) {
            for (int32_t x = region.box.x; x < region.box.x + (int32_t)region.box.width; x++) {
                assert_true(x % 2 != 0 || y % 3 != 0 || *next++ == sample_at(part, 1, x, y));
            }
        }
        assert_true(*next == 0);
    }
    hexr_reader_close(reader);
    free(bytes.data);
    model_free(&file);
}

static void a_subsampled_channel_gives_the_samples_inside_the_region(void **state)
{
    (void)state;
    check_subsampled_regions(60);
    check_subsampled_regions(WIDEST_SUBSAMPLED);
}

static void any_region_of_a_deep_part_reads(void **state)
{
    (void)state;
    uint64_t seed = 3;
    model file = {0};
    const hexr_layout layout = {
        .data_window = {0, 0, 40, 30}, .tiling = {.width = 16, .height = 7}, .deep = true};
    const model_level *level =
        model_generate(&file, "", layout, "A:h Z:f", MODEL_SMOOTH, 1)->levels;
    const hexr_buffer bytes = model_bytes(&file);
    hexr_reader *reader = open_bytes(bytes, NULL);
    for (uint32_t round = 0; round < 50; round++) {
        uint32_t counts[40 * 30];
        float depths[40 * 30 * 4][2];
        const hexr_region region = {.box = random_box(&layout.data_window, &seed)};
        const hexr_read_slice slices[] = {{"Z", HEXR_FLOAT, &depths[0][0], 8, 0, false, 0},
                                          {"ZBack", HEXR_FLOAT, &depths[0][1], 8, 0, true, 9}};
        assert_ok(hexr_reader_read_counts(reader, &region, counts, &test_error));
        assert_ok(hexr_reader_read_deep(reader, &region, counts, slices, 2, &test_error));
        const float *stored = (const void *)level->samples[1];
        size_t got = 0;
        for (uint32_t i = 0; i < 40 * 30; stored += level->counts[i++]) {
            const bool inside = i % 40 - (uint32_t)region.box.x < region.box.width &&
                                i / 40 - (uint32_t)region.box.y < region.box.height;
            for (uint32_t s = 0; inside && s < level->counts[i]; s++, got++) {
                assert_true(depths[got][0] == stored[s] && depths[got][1] == 9);
            }
        }
        counts[0]++;
        assert_fails(hexr_reader_read_deep(reader, &region, counts, NULL, 0, &test_error),
                     HEXR_ERROR_ARGUMENT, "not the file's");
    }
    assert_fails(hexr_reader_read(reader, NULL, NULL, 0, &test_error), HEXR_ERROR_ARGUMENT, "deep");
    hexr_reader_close(reader);
    free(bytes.data);
    model_free(&file);
}

typedef struct metered {
    hexr_buffer bytes;
    size_t read;
} metered;

static bool read_metered(void *user, uint64_t offset, void *bytes, size_t size)
{
    metered *source = user;
    memcpy(bytes, source->bytes.data + offset, size);
    source->read += size;
    return true;
}

static void a_region_costs_only_its_own_chunks(void **state)
{
    (void)state;
    model file = {0};
    const hexr_layout layout = {.data_window = {0, 0, 256, 256},
                                .tiling = {.width = 32, .height = 32}};
    model_generate(&file, "first", layout, "Y:h", MODEL_NOISE, 1);
    model_generate(&file, "second", layout, "Y:h", MODEL_NOISE, 2);
    metered source = {model_bytes(&file), 0};
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_callback(read_metered, &source, source.bytes.size), NULL,
                               &reader, &test_error));
    assert_true(source.read < 4096);
    source.read = 0;
    hexr_half samples[4];
    hexr_region region = {.box = {62, 40, 4, 1}};
    assert_ok(hexr_reader_find_part(reader, "second", &region.part, &test_error));
    assert_ok(hexr_reader_read(
        reader, &region, &(hexr_read_slice){.channel = "Y", .type = HEXR_HALF, .data = samples}, 1,
        &test_error));
    assert_int_equal(source.read, 2 * (24 + 32 * 32 * 2));
    assert_memory_equal(samples, file.parts[1].levels[0].samples[0] + 2 * (40 * 256 + 62),
                        sizeof samples);

    assert_fails(hexr_reader_find_part(reader, "2", &region.part, &test_error),
                 HEXR_ERROR_NOT_FOUND, "0 \"first\", 1 \"second\"");
    assert_fails(hexr_reader_read(reader, NULL, &(hexr_read_slice){.channel = "R", .data = samples},
                                  1, &test_error),
                 HEXR_ERROR_NOT_FOUND, "has Y");
    assert_fails(hexr_reader_read(reader, &(hexr_region){.level_x = 1}, NULL, 0, &test_error),
                 HEXR_ERROR_NOT_FOUND, "level (1, 0)");
    assert_fails(
        hexr_reader_read(reader, &(hexr_region){.box = {250, 0, 7, 1}}, NULL, 0, &test_error),
        HEXR_ERROR_ARGUMENT, "not inside");
    assert_fails(
        hexr_reader_read(reader, &(hexr_region){.box = {0, 256, 256, 0}}, NULL, 0, &test_error),
        HEXR_ERROR_ARGUMENT, "empty");
    assert_fails(hexr_reader_read(reader, &region,
                                  &(hexr_read_slice){.channel = "Y", .data = samples}, 1,
                                  &test_error),
                 HEXR_ERROR_ARGUMENT, "needs a type");
    hexr_reader_close(reader);
    free(source.bytes.data);
    model_free(&file);
}

static void samples_change_type_as_documented(void **state)
{
    (void)state;
    float values[] = {-3, 2.9F, 1e10F, NAN};
    const hexr_image image = {.width = 4, .height = 1, .channels = 1, .pixels = values};
    hexr_buffer bytes = {0};
    assert_ok(hexr_save(hexr_to_memory(&bytes), &image, &(hexr_save_options){.type = HEXR_FLOAT},
                        &test_error));
    warning_log log;
    const hexr_context context = warning_context(&log);
    hexr_reader *reader = open_bytes(bytes, &(hexr_read_options){.context = &context});
    uint32_t uints[4];
    hexr_half halves[4];
    const hexr_read_slice slices[] = {{.channel = "Y", .type = HEXR_UINT, .data = uints},
                                      {.channel = "Y", .type = HEXR_HALF, .data = halves}};
    assert_ok(hexr_reader_read(reader, NULL, slices, 2, &test_error));
    assert_memory_equal(uints, ((uint32_t[]){0, 2, UINT32_MAX, 0}), sizeof uints);
    assert_memory_equal(halves, ((hexr_half[]){0xC200, 0x41CD, 0x7BFF, 0x7E00}), sizeof halves);
    assert_non_null(strstr(log.text, "clamped 1 value in Y"));
    hexr_reader_close(reader);
    free(bytes.data);
}

/* Four chunks of 16 rows that do not compress, so their places are known. */
enum { CHUNK_BYTES = 8 + 16 * 10 * 2, TABLE_BYTES = 4 * 8 };

static void check_interrupted(bool table_written, size_t bytes_lost, uint32_t rows_present)
{
    model file = {0};
    const model_part *part = model_generate(
        &file, "", (hexr_layout){.data_window = {0, 100, 10, 64}}, "Y:h", MODEL_NOISE, 1);
    hexr_buffer bytes = model_bytes(&file);
    if (!table_written) {
        memset(bytes.data + bytes.size - 4 * CHUNK_BYTES - TABLE_BYTES, 0, TABLE_BYTES);
    }
    bytes.size -= bytes_lost;
    hexr_half samples[64 * 10];
    const hexr_read_slice slice = {.channel = "Y", .type = HEXR_HALF, .data = samples};

    hexr_reader *reader = open_bytes(bytes, NULL);
    hexr_region gap = {0};
    assert_int_equal(hexr_reader_missing(reader, &gap, 1), rows_present < 64);
    if (rows_present < 64) {
        assert_memory_equal(&gap.box,
                            (&(hexr_box){0, 100 + (int32_t)rows_present, 10, 64 - rows_present}),
                            sizeof gap.box);
        assert_fails(hexr_reader_check(reader, 0, &test_error), HEXR_ERROR_INCOMPLETE, " to 163");
        assert_fails(hexr_reader_read(reader, NULL, &slice, 1, &test_error), HEXR_ERROR_INCOMPLETE,
                     "rows");
    }
    hexr_reader_close(reader);

    reader = open_bytes(bytes, &(hexr_read_options){.allow_partial = true});
    memset(samples, 0xFF, sizeof samples);
    assert_ok(hexr_reader_check(reader, 0, &test_error));
    assert_ok(hexr_reader_read(reader, NULL, &slice, 1, &test_error));
    memset(part->levels[0].samples[0] + rows_present * 20, 0, (64 - rows_present) * 20);
    assert_memory_equal(samples, part->levels[0].samples[0], sizeof samples);
    hexr_reader_close(reader);
    free(bytes.data);
    model_free(&file);
}

static void an_interrupted_file_says_which_rows_it_lacks(void **state)
{
    (void)state;
    for (uint32_t table_written = 0; table_written < 2; table_written++) {
        check_interrupted(table_written, 0, 64);
        check_interrupted(table_written, 1, 48);
        check_interrupted(table_written, CHUNK_BYTES - 3, 48);
        check_interrupted(table_written, 2 * CHUNK_BYTES, 32);
        check_interrupted(table_written, 2 * CHUNK_BYTES + 9, 16);
        check_interrupted(table_written, 4 * CHUNK_BYTES, 0);
    }
}

static void damage_is_reported_with_its_place(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 100, 64}}, "Y:h", MODEL_SMOOTH,
                   1);
    const hexr_buffer bytes = model_bytes(&file);
    model_free(&file);
    bytes.data[bytes.size - 1] ^= 1;
    const hexr_read_options options = {.context = &(hexr_context){.threads = 1},
                                       .allow_partial = true};
    assert_fails(model_read(hexr_from_memory(bytes.data, bytes.size), &options, &file, &test_error),
                 HEXR_ERROR_CORRUPT, "rows 48 to 63: ");
    model_free(&file);
    free(bytes.data);
}

static void chunks_that_overlap_are_refused(void **state)
{
    (void)state;
    model file = {0};
    const hexr_layout layout = {
        .data_window = {0, 0, 4, 3}, .deep = true, .compression = HEXR_COMPRESSION_NONE};
    model_generate(&file, "", layout, "Z:f", MODEL_FLAT, 1);
    const hexr_buffer bytes = model_bytes(&file);
    model_free(&file);
    /* A chunk is its y, three sizes, four totals and eight depths. The first claims one more. */
    uint8_t *first = bytes.data + bytes.size - 3 * (28 + 16 + 32);
    first[12] += 4;
    first[20] += 4;
    assert_fails(model_read(hexr_from_memory(bytes.data, bytes.size), NULL, &file, &test_error),
                 HEXR_ERROR_CORRUPT, "row 0: the chunk runs into the next");
    model_free(&file);
    free(bytes.data);
}

static void count_closing(void *count)
{
    ++*(size_t *)count;
}

static void a_source_is_closed_once_whatever_happens(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 1, 1}}, "Y:h", MODEL_FLAT, 1);
    const hexr_buffer bytes = model_bytes(&file);
    for (size_t round = 0; round < 3; round++) {
        size_t closings = 0;
        hexr_source source = hexr_from_memory(bytes.data, round == 1 ? 20 : bytes.size);
        source.close = count_closing;
        source.user = &closings;
        const hexr_read_options options = {.overflow = round == 2 ? HEXR_OVERFLOW_FLOAT
                                                                  : HEXR_OVERFLOW_CLAMP};
        hexr_reader *reader = NULL;
        assert_int_equal(hexr_reader_open(source, &options, &reader, NULL) == HEXR_OK, round == 0);
        assert_int_equal(closings, round > 0);
        hexr_reader_close(reader);
        assert_int_equal(closings, 1);
    }
    model_free(&file);
    free(bytes.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_region_reads_into_bottom_up_rgba_with_alpha_filled),
        cmocka_unit_test(a_subsampled_channel_gives_the_samples_inside_the_region),
        cmocka_unit_test(any_region_of_a_deep_part_reads),
        cmocka_unit_test(a_region_costs_only_its_own_chunks),
        cmocka_unit_test(samples_change_type_as_documented),
        cmocka_unit_test(an_interrupted_file_says_which_rows_it_lacks),
        cmocka_unit_test(chunks_that_overlap_are_refused),
        cmocka_unit_test(a_source_is_closed_once_whatever_happens),
        cmocka_unit_test(damage_is_reported_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
