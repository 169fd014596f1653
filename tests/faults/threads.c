/* Several handles at once, each with threads of its own, and cancellation. Run under TSan too. */
#include "hexr/formats.h"
#include "support/model.h"
#include "support/test.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    HANDLES = 4,
    COMPRESSIONS = 14,
    PREVIEWS = 2,
    EDITS = 3,
    JOBS = COMPRESSIONS + PREVIEWS + EDITS
};

static hexr_buffer input;

static int make_input(void **state)
{
    (void)state;
    model file = {0};
    hexr_layout layout = {.data_window = {0, 0, 512, 288}, .compression = HEXR_COMPRESSION_NONE};
    model_generate(&file, "flat", layout, "A:h B:f G:f R:f", MODEL_SPECIAL, 1);
    layout = (hexr_layout){
        .data_window = {0, 0, 512, 96}, .display_window = layout.data_window, .deep = true};
    model_generate(&file, "deep", layout, "A:h Z:f", MODEL_SMOOTH, 2);
    input = model_bytes(&file);
    model_free(&file);
    return 0;
}

static int free_input(void **state)
{
    (void)state;
    free(input.data);
    return 0;
}

static bool read_input(void *user, uint64_t offset, void *bytes, size_t size)
{
    ++*(size_t *)user; /* unguarded, as hexr promises one call at a time */
    memcpy(bytes, input.data + offset, size);
    return true;
}

static hexr_status convert(size_t index, hexr_reader *reader, hexr_sink sink)
{
    const hexr_compression compression = (hexr_compression)(HEXR_COMPRESSION_NONE + index);
    const hexr_convert_options options = {
        .compression =
            hexr_compression_describe(compression)->supported ? compression : HEXR_COMPRESSION_RLE,
        .part = index < 3 ? NULL : "flat",
        .flatten = index == 1,
        .mipmap = index == 3,
        .verify = true};
    return hexr_convert(reader, sink, &options, NULL, NULL);
}

static hexr_status preview(size_t index, hexr_reader *reader, hexr_sink sink)
{
    const hexr_tonemap_options options = {
        .part = index == 0 ? "flat" : "deep", .auto_exposure = true, .size = 300};
    return hexr_tonemap_png(reader, sink, &options, NULL, NULL);
}

static hexr_status edit(size_t index, hexr_reader *reader, hexr_sink sink)
{
    static const hexr_edit_options edits[EDITS] = {
        {true, HEXR_CROP_AUTO, .color_space = "acescg", .scale = 0.7F},
        {.crop = HEXR_CROP_BOX, .box = {0, 0, 512, 256}, .size = 64, .envmap = HEXR_ENVMAP_CUBE},
        {.size = 128}};
    static const hexr_compression compressions[EDITS] = {
        HEXR_COMPRESSION_ZIP, HAVE_ZSTD ? HEXR_COMPRESSION_ZSTD : HEXR_COMPRESSION_NONE,
        HEXR_COMPRESSION_SMALLEST};
    const hexr_convert_options options = {.compression = compressions[index],
                                          .part = "flat",
                                          .mipmap = index == 1,
                                          .edit = &edits[index]};
    return hexr_convert_as(index == 1 ? "ktx2" : "exr", reader, sink, &options, NULL, NULL);
}

static hexr_status run_job(size_t job, const hexr_context *context, hexr_buffer *output)
{
    size_t reads = 0;
    hexr_reader *reader = NULL;
    hexr_status status = hexr_reader_open(hexr_from_callback(read_input, &reads, input.size),
                                          &(hexr_read_options){.context = context}, &reader, NULL);
    const hexr_sink sink = hexr_to_memory(output);
    if (status == HEXR_OK) {
        status = job < COMPRESSIONS ? convert(job, reader, sink)
                 : job < COMPRESSIONS + PREVIEWS
                     ? preview(job - COMPRESSIONS, reader, sink)
                     : edit(job - COMPRESSIONS - PREVIEWS, reader, sink);
    }
    hexr_reader_close(reader);
    return status;
}

typedef struct share {
    size_t first;
    hexr_status statuses[JOBS];
    hexr_buffer outputs[JOBS];
} share;

/* Neighbouring handles do the same job, so that they race to set up the same tables. */
static void *run_share(void *argument)
{
    share *own = argument;
    for (size_t job = own->first / 2; job < JOBS; job += HANDLES / 2) {
        const hexr_context context = {.threads = own->first % 2 == 0 ? 1 : 3};
        own->statuses[job] = run_job(job, &context, &own->outputs[job]);
    }
    return NULL;
}

static void handles_work_side_by_side_and_give_the_same_bytes(void **state)
{
    (void)state;
    static share shares[HANDLES];
    pthread_t threads[HANDLES];
    for (size_t i = 0; i < HANDLES; i++) {
        shares[i].first = i;
        require(pthread_create(&threads[i], NULL, run_share, &shares[i]) == 0);
    }
    for (size_t i = 0; i < HANDLES; i++) {
        require(pthread_join(threads[i], NULL) == 0);
    }
    for (size_t job = 0; job < JOBS; job++) {
        const share *pair = &shares[job % (HANDLES / 2) * 2];
        require(pair[0].statuses[job] == HEXR_OK && pair[1].statuses[job] == HEXR_OK);
        assert_true(pair[0].outputs[job].size > 0);
        assert_int_equal(pair[0].outputs[job].size, pair[1].outputs[job].size);
        assert_memory_equal(pair[0].outputs[job].data, pair[1].outputs[job].data,
                            pair[0].outputs[job].size);
        free(pair[0].outputs[job].data);
        free(pair[1].outputs[job].data);
    }
}

static bool count_down(void *user, double fraction)
{
    (void)fraction;
    return --*(int32_t *)user > 0;
}

static void cancelling_stops_all_threads_and_gives_no_output(void **state)
{
    (void)state;
    for (size_t job = 0; job < JOBS; job++) {
        int32_t reports_left = 1 + (int32_t)(job % 2);
        const hexr_context context = {.threads = 4, .progress = count_down, .user = &reports_left};
        hexr_buffer output = {0};
        assert_int_equal(run_job(job, &context, &output), HEXR_ERROR_CANCELLED);
        assert_null(output.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(handles_work_side_by_side_and_give_the_same_bytes),
        cmocka_unit_test(cancelling_stops_all_threads_and_gives_no_output),
    };
    return cmocka_run_group_tests(tests, make_input, free_input);
}
