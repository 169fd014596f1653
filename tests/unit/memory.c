/* All the memory in use at once: it is flat with the height, and grows little with threads. */
#include "support/test.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Each block is preceded by its size. */
typedef struct gauge {
    atomic_size_t now, peak;
} gauge;

static void *allocate(void *user, size_t size)
{
    gauge *use = user;
    max_align_t *block = malloc(sizeof *block + size);
    require(block != NULL);
    memcpy(block, &size, sizeof size);
    const size_t now = atomic_fetch_add(&use->now, size) + size;
    for (size_t peak = use->peak; now > peak;) {
        peak = atomic_compare_exchange_weak(&use->peak, &peak, now) ? now : peak;
    }
    return block + 1;
}

static void release(void *user, void *memory)
{
    max_align_t *block = (max_align_t *)memory - 1;
    size_t size = 0;
    memcpy(&size, block, sizeof size);
    atomic_fetch_sub(&((gauge *)user)->now, size);
    free(block);
}

/* Float grey that no codec can shrink. All its rows are the same memory, so any height is cheap. */
static hexr_buffer make_file(uint32_t width, uint32_t height, hexr_compression compression)
{
    float *noise = zeroed((size_t)width + 16 * (size_t)height, sizeof *noise);
    uint64_t seed = 1;
    for (size_t i = 0; i < (size_t)width + 16 * (size_t)height; i++) {
        noise[i] = random_unit(&seed);
    }
    const hexr_layout layout = {{0, 0, width, height}, .compression = compression};
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    hexr_buffer file;
    const hexr_write_slice slice = {"Y", HEXR_FLOAT, noise, 0, 16 * sizeof *noise};
    assert_ok(hexr_header_new(&layout, NULL, &header, &test_error));
    assert_ok(hexr_header_set_channels(header, &(hexr_channel){"Y", HEXR_FLOAT}, 1, &test_error));
    assert_ok(hexr_writer_open(hexr_to_memory(&file), header, NULL, &writer, &test_error));
    assert_ok(hexr_writer_write(writer, NULL, &slice, 1, &test_error));
    assert_ok(hexr_writer_finish(writer, &test_error));
    hexr_writer_close(writer);
    hexr_header_free(header);
    free(noise);
    return file;
}

static bool discard(void *user, uint64_t offset, const void *bytes, size_t size)
{
    (void)user;
    (void)offset;
    (void)bytes;
    (void)size;
    return true;
}

static bool pull(void *user, void *bytes, size_t capacity, size_t *size)
{
    hexr_buffer *rest = user;
    *size = capacity < rest->size ? capacity : rest->size;
    memcpy(bytes, rest->data, *size);
    rest->data += *size;
    rest->size -= *size;
    return true;
}

typedef enum job { FROM_PIPE, TO_PIPE, MIPMAP, EDIT, VERIFY, PREVIEW, MEASURE, JOBS } job;

static void preview(hexr_reader *reader)
{
    hexr_raster raster;
    assert_ok(
        hexr_tonemap(reader, &(hexr_tonemap_options){.size = 64}, &raster, NULL, &test_error));
    hexr_free(hexr_reader_context(reader), raster.pixels);
}

static size_t peak_of(job work, hexr_buffer file, uint32_t threads)
{
    gauge use = {0};
    const hexr_context context = {.allocator = {allocate, release, &use}, .threads = threads};
    const bool piped = work == FROM_PIPE || work == PREVIEW || work == MEASURE;
    const hexr_source source =
        piped ? hexr_from_stream(pull, &file) : hexr_from_memory(file.data, file.size);
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(source, &(hexr_read_options){.context = &context, .read_once = true},
                               &reader, &test_error));
    const hexr_edit_options edit = {true, .exposure = 1, .scale = 0.7F};
    const hexr_convert_options options = {HEXR_TYPES_KEEP, HEXR_COMPRESSION_NONE,
                                          .mipmap = work == MIPMAP,
                                          .edit = work == EDIT ? &edit : NULL};
    hexr_report *report = NULL;
    hexr_stats *stats = NULL;
    if (work == PREVIEW) {
        preview(reader);
    } else {
        assert_ok(work == MEASURE ? hexr_measure(reader, 0, &stats, &test_error)
                  : work == VERIFY
                      ? hexr_verify(reader, &options, &report, &test_error)
                      : hexr_convert(reader, hexr_to_callback(discard, NULL, work != TO_PIPE),
                                     &options, &report, &test_error));
    }
    assert_true(report == NULL || report->passed);
    hexr_report_free(report);
    hexr_stats_free(stats);
    hexr_reader_close(reader);
    assert_int_equal(use.now, 0);
    return use.peak;
}

static void the_total_does_not_grow_with_the_height(void **state)
{
    (void)state;
    /* 16 and 48 MB. Held, even their smaller levels would differ by 10. */
    const hexr_buffer low = make_file(4096, 1024, HEXR_COMPRESSION_NONE);
    const hexr_buffer high = make_file(4096, 3072, HEXR_COMPRESSION_NONE);
    for (job work = 0; work < JOBS; work++) {
        assert_in_range(peak_of(work, high, 1), 1, peak_of(work, low, 1) + (2 << 20));
    }
    free(low.data);
    free(high.data);
}

static void a_thread_adds_at_most_five_megabytes(void **state)
{
    (void)state;
    /* The chunks of float RGBA 8192 pixels wide, and more of them than there are threads. */
    const hexr_buffer file = make_file(4 * 8192, 16 * 40, HEXR_COMPRESSION_ZIP);
    assert_in_range(peak_of(TO_PIPE, file, 32), 1, peak_of(TO_PIPE, file, 2) + 30 * 5000000);
    free(file.data);
}

static void run_in_turn(void *user, uint32_t count, void (*task)(void *argument, uint32_t index),
                        void *argument)
{
    *(uint32_t *)user = count > *(uint32_t *)user ? count : *(uint32_t *)user;
    for (uint32_t i = 0; i < count; i++) {
        task(argument, i);
    }
}

static void a_small_image_is_not_worth_many_threads(void **state)
{
    (void)state;
    const hexr_buffer file = make_file(128, 128, HEXR_COMPRESSION_ZIP);
    uint32_t most = 0;
    const hexr_context context = {.threads = 64, .runner = {run_in_turn, &most}};
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_memory(file.data, file.size),
                               &(hexr_read_options){.context = &context}, &reader, &test_error));
    assert_ok(hexr_convert(reader, hexr_to_callback(discard, NULL, true),
                           &(hexr_convert_options){.mipmap = true, .verify = true}, NULL,
                           &test_error));
    preview(reader);
    assert_in_range(most, 0, 3);
    hexr_reader_close(reader);
    free(file.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_total_does_not_grow_with_the_height),
        cmocka_unit_test(a_thread_adds_at_most_five_megabytes),
        cmocka_unit_test(a_small_image_is_not_worth_many_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
