/* On files of every layout and compression, each allocation, read and write fails in turn and each
 * report of progress cancels. And every file is cut at every byte. */
#include "hexr/formats.h"
#include "support/gallery.h"
#include "support/saboteur.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef hexr_status job(hexr_reader *reader, hexr_sink sink);

static hexr_status convert_and_verify(hexr_reader *reader, hexr_sink sink)
{
    const hexr_convert_options options = {.keep_compression = true, .verify = true};
    hexr_report *report = NULL;
    const hexr_status status = hexr_convert(reader, sink, &options, &report, &test_error);
    hexr_report_free(report);
    return status;
}

static hexr_status flatten_and_mipmap(hexr_reader *reader, hexr_sink sink)
{
    const hexr_channel first = hexr_header_channels(hexr_reader_header(reader, 0)).items[0];
    const hexr_convert_options options = {.flatten = true,
                                          .mipmap = first.x_sampling == 1,
                                          .overflow = HEXR_OVERFLOW_FLOAT,
                                          .effort = HEXR_EFFORT_FAST};
    return hexr_convert(reader, sink, &options, NULL, &test_error);
}

static const hexr_edit_options all_edits = {true, HEXR_CROP_AUTO, .color_space = "srgb",
                                            .scale = 0.6F, .filter = HEXR_FILTER_MITCHELL};

static hexr_status edit_and_split(hexr_reader *reader, hexr_sink sink)
{
    const hexr_convert_options options = {.compression = HEXR_COMPRESSION_RLE, .edit = &all_edits};
    return hexr_convert_split(reader, same_sink, &sink, &options, NULL, &test_error);
}

static hexr_status read_row_by_row(hexr_reader *reader, hexr_sink sink)
{
    hexr_picture *picture = NULL;
    hexr_status status = hexr_picture_open(reader, NULL, &picture, &test_error);
    const hexr_box box =
        status == HEXR_OK ? hexr_picture_describe(picture)->data_window : (hexr_box){0};
    float *row = zeroed(box.width + 1, 4 * sizeof *row);
    for (uint32_t y = 0; y < box.height && status == HEXR_OK; y++) {
        status = hexr_picture_read(picture, box.y + (int32_t)y, 1, row, &test_error);
        (void)sink.write(sink.user, y, row, box.width * 4 * sizeof *row);
    }
    free(row);
    hexr_picture_close(picture);
    return status;
}

static hexr_status load_and_save(hexr_reader *reader, hexr_sink sink)
{
    hexr_image image;
    hexr_status status = hexr_load_reader(reader, NULL, &image, &test_error);
    if (status == HEXR_OK) {
        const hexr_save_options options = {.write = {.context = hexr_reader_context(reader)}};
        status = hexr_save(sink, &image, &options, &test_error);
        hexr_free(hexr_reader_context(reader), image.pixels);
    }
    return status;
}

static hexr_status preview(hexr_reader *reader, hexr_sink sink)
{
    const bool sheet = hexr_reader_part_count(reader) > 1;
    const hexr_tonemap_options options = {
        .all_layers = sheet, .auto_exposure = true, .size = sheet ? 200 : 8};
    return hexr_tonemap_png(reader, sink, &options, NULL, &test_error);
}

static hexr_status measure_and_compare(hexr_reader *reader, hexr_sink sink)
{
    (void)sink;
    hexr_stats *stats = NULL;
    hexr_diff *diff = NULL;
    hexr_status status = hexr_measure(reader, 0, &stats, &test_error);
    if (status == HEXR_OK) {
        status = hexr_compare(reader, reader, &(hexr_diff_options){.heat_map = true}, &diff,
                              &test_error);
    }
    hexr_stats_free(stats);
    hexr_diff_free(diff);
    return status;
}

static hexr_status open_and_work(const sabotage *plan, hexr_source source,
                                 const hexr_context *context, hexr_sink sink)
{
    job *const *work = plan->user;
    hexr_reader *reader = NULL;
    hexr_status status =
        hexr_reader_open(source, &(hexr_read_options){.context = context}, &reader, &test_error);
    if (status == HEXR_OK) {
        status = (*work)(reader, sink);
    }
    hexr_reader_close(reader);
    return status;
}

static void every_failure_is_reported_without_a_leak(void **state)
{
    (void)state;
    static job *const jobs[] = {convert_and_verify,  flatten_and_mipmap, load_and_save,  preview,
                                measure_and_compare, edit_and_split,     read_row_by_row};
    model file;
    const char *name = NULL;
    for (size_t i = 0; (name = gallery_model(i, &file)) != NULL; i++) {
        const hexr_buffer bytes = model_bytes(&file);
        for (size_t j = 0; j < sizeof jobs / sizeof jobs[0]; j++) {
            char label[64];
            snprintf(label, sizeof label, "%s, job %zu", name, j);
            assert_every_failure_is_reported(
                &(sabotage){label, bytes, false, open_and_work, &jobs[j]});
        }
        free(bytes.data);
        model_free(&file);
    }
}

static void a_file_cut_at_any_byte_is_refused_or_read_in_part_on_request(void **state)
{
    (void)state;
    model file;
    for (size_t i = 0; gallery_model(i, &file) != NULL; i++) {
        const hexr_buffer bytes = model_bytes(&file);
        for (size_t size = 0; size < bytes.size; size++) {
            /* A copy of just that size, so that a sanitizer sees any read beyond it. */
            uint8_t *cut = memcpy(zeroed(size, 1), bytes.data, size);
            hexr_read_options options = {.context = &(hexr_context){.threads = 1}};
            model part;
            const hexr_status status =
                model_read(hexr_from_memory(cut, size), &options, &part, NULL);
            model_free(&part);
            assert_true(status == (size < 4 ? HEXR_ERROR_FORMAT : HEXR_ERROR_CORRUPT) ||
                        status == HEXR_ERROR_INCOMPLETE);
            if (status == HEXR_ERROR_INCOMPLETE) {
                options.allow_partial = true;
                assert_ok(model_read(hexr_from_memory(cut, size), &options, &part, &test_error));
                model_free(&part);
            }
            free(cut);
        }
        free(bytes.data);
        model_free(&file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failure_is_reported_without_a_leak),
        cmocka_unit_test(a_file_cut_at_any_byte_is_refused_or_read_in_part_on_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
