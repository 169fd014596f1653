/* The deflate encoder. zlib inflates every stream, and its own output is the measure of size. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/bytes.h"
#include "deflate/adler32.h"
#include "deflate/deflate.h"
#include "support/byte_kinds.h"
#include "support/chunk.h"
#include "support/ledger.h"

static const hexr_effort efforts[] = {HEXR_EFFORT_FAST, HEXR_EFFORT_DEFAULT, HEXR_EFFORT_SMALL};

static void assert_inflates_to(const uint8_t *stream, size_t stream_size, const uint8_t *data,
                               size_t size)
{
    uint8_t *inflated = zeroed(size + 1, 1);
    uLongf inflated_size = size + 1;
    uLong consumed = stream_size;
    assert_int_equal(uncompress2(inflated, &inflated_size, stream, &consumed), Z_OK);
    assert_int_equal(consumed, stream_size);
    assert_int_equal(inflated_size, size);
    assert_true(memcmp(inflated, data, size) == 0);
    free(inflated);
}

/* Returns the size of the stream, which has been checked, or 0 if it did not fit. */
static size_t deflate_within(hexr_effort effort, const hx_deflate_hints *hints, const uint8_t *data,
                             size_t size, size_t capacity)
{
    uint8_t *stream = zeroed(capacity + HX_PADDING + 1, 1);
    stream[capacity + HX_PADDING] = 0xA5;
    size_t stream_size = SIZE_MAX;
    hx_scratch *scratch = empty_scratch();
    assert_ok(hx_deflate(scratch, effort, hints, data, size, stream, capacity, &stream_size,
                         &test_error));
    assert_int_equal(stream[capacity + HX_PADDING], 0xA5);
    assert_int_equal(hx_scratch_mark(scratch), 0);
    assert_true(stream_size <= capacity);
    if (stream_size > 0) {
        assert_inflates_to(stream, stream_size, data, size);
    }
    free(stream);
    return stream_size;
}

static size_t deflated_size(hexr_effort effort, const hx_deflate_hints *hints, const uint8_t *data,
                            size_t size)
{
    const size_t stream_size = deflate_within(effort, hints, data, size, hx_deflate_bound(size));
    assert_true(stream_size > 0);
    return stream_size;
}

static size_t zlib_size(const uint8_t *data, size_t size, int level)
{
    uLongf stream_size = compressBound(size);
    uint8_t *stream = zeroed(stream_size, 1);
    assert_int_equal(compress2(stream, &stream_size, data, size, level), Z_OK);
    free(stream);
    return stream_size;
}

static void every_small_size_round_trips(void **state)
{
    (void)state;
    for (size_t size = 0; size <= 600; size++) {
        for (byte_kind kind = 0; kind < BYTE_KINDS; kind++) {
            uint8_t *data = bytes_of_kind(kind, size, size);
            const hx_deflate_hints hints = {
                size / 2, {size / 16, size / 4}, size % 4 == 0, size % 6 == 0};
            deflated_size(efforts[(size + kind) % 3], size % 2 == 0 ? &hints : NULL, data, size);
            free(data);
        }
    }
}

static void any_hints_and_any_data_round_trip(void **state)
{
    (void)state;
    static const size_t odd_hints[] = {0, 1, 2, 3, 15, 16, 258, 32768, 32769, 65537, SIZE_MAX};
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 160; round++) {
        const size_t size = random_below(&seed, round % 8 == 0 ? 400000 : 40000);
        uint8_t *data =
            bytes_of_kind(round % 3 == 0 ? round % BYTE_KINDS : BYTES_PATCHWORK, size, round);
        const hx_deflate_hints hints = {
            round % 5 == 0 ? odd_hints[round % HX_COUNT(odd_hints)]
                           : random_below(&seed, (uint32_t)size + 2),
            {odd_hints[random_below(&seed, HX_COUNT(odd_hints))], BYTE_ROW},
            round % 7 == 0,
            round % 4 == 1};
        deflated_size(efforts[random_below(&seed, 3)], &hints, data, size);
        free(data);
    }
}

static void a_stream_is_written_only_if_it_fits(void **state)
{
    (void)state;
    enum { SIZE = 6000 };
    const hx_deflate_hints hints = {.split = SIZE / 2, .distances = {0, BYTE_ROW}};
    for (byte_kind kind = 0; kind < BYTE_KINDS; kind++) {
        uint8_t *data = bytes_of_kind(kind, SIZE, 2);
        for (size_t i = 0; i < HX_COUNT(efforts); i++) {
            const size_t needed = deflated_size(efforts[i], &hints, data, SIZE);
            assert_int_equal(deflate_within(efforts[i], &hints, data, SIZE, needed), needed);
            assert_int_equal(deflate_within(efforts[i], &hints, data, SIZE, needed - 1), 0);
        }
        const size_t needed = deflated_size(HEXR_EFFORT_DEFAULT, &hints, data, SIZE);
        for (size_t capacity = 0; capacity < needed; capacity += 1 + capacity / 16) {
            assert_int_equal(deflate_within(HEXR_EFFORT_DEFAULT, &hints, data, SIZE, capacity), 0);
        }
        free(data);
    }
}

/* Scratch memory holds whatever a thread did before, so this keeps files the same on any
 * number of threads. */
static void bytes_past_the_input_do_not_change_the_stream(void **state)
{
    (void)state;
    enum { LONGEST = 3000 };
    for (size_t size = 1; size < LONGEST; size += 3) {
        uint8_t *data = bytes_of_kind(size % BYTE_KINDS, size + HX_PADDING, size);
        const hx_deflate_hints hints = {
            .distances = {0, BYTE_ROW}, .mixed = size % 5 < 2, .wide = size % 5 == 0};
        const hexr_effort effort = size % 7 < 2 ? HEXR_EFFORT_SMALL : HEXR_EFFORT_DEFAULT;
        uint8_t streams[2][2 * LONGEST];
        size_t sizes[2];
        for (size_t i = 0; i < 2; i++) {
            assert_ok(hx_deflate(empty_scratch(), effort, &hints, data, size, streams[i],
                                 hx_deflate_bound(size), &sizes[i], &test_error));
            memset(data + size, 0xEE, HX_PADDING);
            release_scratch(NULL);
        }
        assert_int_equal(sizes[0], sizes[1]);
        assert_memory_equal(streams[0], streams[1], sizes[0]);
        free(data);
    }
}

static void noise_grows_by_a_few_bytes_only(void **state)
{
    (void)state;
    enum { SIZE = 300000 };
    uint8_t *data = bytes_of_kind(BYTES_NOISE, SIZE, 3);
    assert_in_range(deflated_size(HEXR_EFFORT_DEFAULT, NULL, data, SIZE), SIZE, SIZE + 50);
    free(data);
}

static void bytes_that_sampling_misses_still_have_codes(void **state)
{
    (void)state;
    enum { SIZE = 120000 };
    for (byte_kind kind = BYTES_NARROW; kind <= BYTES_SPIKY; kind++) {
        uint8_t *data = bytes_of_kind(kind, SIZE, 4);
        for (size_t byte = 0; byte < 256; byte++) {
            data[SIZE / 2 + byte] = (uint8_t)byte;
        }
        deflated_size(HEXR_EFFORT_DEFAULT, NULL, data, SIZE);
        free(data);
    }
}

static void repeats_are_found_up_to_the_window_and_no_further(void **state)
{
    (void)state;
    for (size_t period = 32768; period <= 32769; period++) {
        uint8_t *data = bytes_of_kind(BYTES_NOISE, 3 * period, 5);
        for (size_t i = period; i < 3 * period; i++) {
            data[i] = data[i - period];
        }
        const hx_deflate_hints hints = {.distances = {0, period}};
        const size_t size = deflated_size(HEXR_EFFORT_DEFAULT, &hints, data, 3 * period);
        assert_int_equal(size / period, period == 32768 ? 1 : 3);
        free(data);
    }
}

/* Samples of an image, by column, row and channel. */
static float grainy(int x, int y, int channel)
{
    uint64_t seed = (uint64_t)x + 4096 * ((uint64_t)y + 64 * (uint64_t)channel);
    return (0.5F + 0.4F * sinf((float)(x + 3 * y) / 90)) * (1 + 0.1F * random_unit(&seed));
}

static float opaque(int x, int y, int channel)
{
    return channel == 0 ? 1 : grainy(x, y, channel);
}

static float grey(int x, int y, int channel)
{
    (void)channel;
    return grainy(x, y, 0);
}

static float enlarged(int x, int y, int channel)
{
    return grainy(x / 3, y / 3, channel);
}

static float of_8_bits(int x, int y, int channel)
{
    return powf(roundf(grainy(x, y, channel) * 200) / 255, 2.2F);
}

static float tiled(int x, int y, int channel)
{
    return grainy(x % 101, y, channel);
}

static float ramp(int x, int y, int channel)
{
    return (float)(x * (channel + 1) + 7 * y) / 3000;
}

static float checkered(int x, int y, int channel)
{
    return (x / 37 + y / 5) % 2 == 0 ? 0.8F : 0.1F * (float)channel;
}

static float flat(int x, int y, int channel)
{
    (void)x, (void)y;
    return 0.18F + 0.27F * (float)channel;
}

/* Grain that is spread over four pixels each way by interpolation. */
static float interpolated(int x, int y, int channel)
{
    const float share = (float)(x % 4) / 4;
    return grainy(x / 4, y, channel) * (1 - share) + grainy(x / 4 + 1, y, channel) * share;
}

typedef float sample_fn(int x, int y, int channel);
typedef enum storage { AS_HALF, HALF_AS_FLOAT, AS_FLOAT } storage;

enum { CHANNELS = 4 };

/* As the ZIP codec passes it: split into two planes of differences. */
typedef struct chunk {
    uint8_t *bytes;
    size_t size;
    hx_deflate_hints hints;
} chunk;

static chunk filtered_chunk(sample_fn *sample, storage stored, int width, int height)
{
    const size_t words = stored == AS_HALF ? 1 : 2;
    const size_t row = words * (size_t)width;
    const size_t plane = row * CHANNELS * (size_t)height;
    uint8_t *bytes = zeroed(2 * plane + HX_PADDING, 1);
    for (size_t i = 0; i < plane; i++) {
        const float value =
            sample((int)(i % row / words), (int)(i / row / CHANNELS), (int)(i / row % CHANNELS));
        const uint16_t half = hexr_float_to_half(value);
        const uint32_t bits =
            stored == AS_HALF
                ? half
                : hx_float_bits(stored == AS_FLOAT ? value : hexr_half_to_float(half));
        bytes[i] = (uint8_t)(bits >> 16 * (i % words));
        bytes[plane + i] = (uint8_t)(bits >> (16 * (i % words) + 8));
    }
    for (size_t i = 2 * plane - 1; i > 0; i--) {
        bytes[i] = (uint8_t)(bytes[i] - bytes[i - 1] + 128);
    }
    return (chunk){bytes,
                   2 * plane,
                   {.split = plane, .distances = {row, row * CHANNELS}, .wide = stored != AS_HALF}};
}

static size_t size_of_chunk(hexr_effort effort, const chunk *filtered)
{
    return deflated_size(effort, &filtered->hints, filtered->bytes, filtered->size);
}

static sample_fn *const kinds[] = {grainy,    opaque, grey, enlarged,  interpolated,
                                   of_8_bits, tiled,  ramp, checkered, flat};

static void images_of_every_kind_come_out_as_small_as_by_zlib(void **state)
{
    (void)state;
    for (size_t i = 0; i < HX_COUNT(kinds); i++) {
        for (storage stored = AS_HALF; stored <= AS_FLOAT; stored++) {
            const chunk filtered = filtered_chunk(kinds[i], stored, 640, 16);
            const size_t by_zlib = zlib_size(filtered.bytes, filtered.size, 4);
            const size_t by_default = size_of_chunk(HEXR_EFFORT_DEFAULT, &filtered);
            /* Floats that repeat whole rows lose matches that lie within those repeats. */
            const bool repeats = stored == AS_FLOAT && (kinds[i] == enlarged || kinds[i] == tiled);
            assert_in_range(by_default, 1, by_zlib + by_zlib / (repeats ? 8 : 32));
            assert_in_range(size_of_chunk(HEXR_EFFORT_FAST, &filtered), 1, 3 * by_zlib);
            const size_t smallest = size_of_chunk(HEXR_EFFORT_SMALL, &filtered);
            assert_in_range(smallest, 1, by_default + by_default / 200);
            if (stored != AS_FLOAT) {
                assert_in_range(smallest, 1, by_zlib - by_zlib / 40);
            }
            free(filtered.bytes);
        }
    }
}

/* These get stock codes, and the finer scan. */
static void lines_and_small_tiles_come_out_near_zlibs_size(void **state)
{
    (void)state;
    static const int sides[][2] = {{640, 1}, {16, 16}};
    for (size_t i = 0; i < HX_COUNT(kinds) * HX_COUNT(sides); i++) {
        const int *size = sides[i % HX_COUNT(sides)];
        const chunk filtered =
            filtered_chunk(kinds[i / HX_COUNT(sides)], AS_HALF, size[0], size[1]);
        const size_t by_zlib = zlib_size(filtered.bytes, filtered.size, 4);
        /* The probe has too little to go by where short matches make up an enlarged line. */
        const size_t margin = kinds[i / HX_COUNT(sides)] == interpolated ? by_zlib / 3 : 96;
        assert_in_range(size_of_chunk(HEXR_EFFORT_DEFAULT, &filtered), 1, by_zlib + margin);
        free(filtered.bytes);
    }
}

static void pieces_join_into_one_stream(void **state)
{
    (void)state;
    enum { SIZE = 100000, PIECES = 40 };
    uint8_t *data = bytes_of_kind(BYTES_PATCHWORK, SIZE, 6);
    uint8_t *stream = zeroed(PIECES * hx_deflate_bound(SIZE / PIECES) + HX_PADDING, 1);
    memcpy(stream, hx_zlib_header, sizeof hx_zlib_header);
    size_t stream_size = sizeof hx_zlib_header;
    uint32_t adler = HX_ADLER32_START;
    uint64_t seed = 7;
    for (size_t i = 0, start = 0; i < PIECES; i++) {
        const bool last = i == PIECES - 1;
        const size_t any_size = i % 7 == 0 ? 0 : random_below(&seed, SIZE / PIECES);
        const size_t size = last ? SIZE - start : any_size;
        size_t piece_size = 0;
        assert_ok(hx_deflate_piece(empty_scratch(), efforts[i % 3], NULL, data + start, size, last,
                                   stream + stream_size, &piece_size, &test_error));
        adler = hx_adler32_combine(adler, hx_adler32(HX_ADLER32_START, data + start, size), size);
        stream_size += piece_size;
        start += size;
    }
    hx_store32(stream + stream_size, __builtin_bswap32(adler));
    assert_inflates_to(stream, stream_size + 4, data, SIZE);
    free(stream);
    free(data);
}

static hexr_status deflate_small_with(ledger *book)
{
    enum { SIZE = 500 };
    const hexr_context given = ledger_context(book);
    const hexr_context context = hx_context_resolve(&given);
    hx_scratch scratch;
    hx_scratch_init(&scratch, &context);
    uint8_t *data = bytes_of_kind(BYTES_WIDE, SIZE, 1);
    uint8_t stream[2 * SIZE + HX_PADDING];
    size_t size = 0;
    const hexr_status status = hx_deflate(&scratch, HEXR_EFFORT_SMALL, NULL, data, SIZE, stream,
                                          2 * SIZE, &size, &test_error);
    hx_scratch_destroy(&scratch);
    free(data);
    assert_int_equal(book->live, 0);
    return status;
}

static void the_small_effort_survives_any_failed_allocation(void **state)
{
    (void)state;
    ledger book = {0};
    assert_ok(deflate_small_with(&book));
    assert_true(book.calls > 1);
    for (size_t call = 1; call <= book.calls; call++) {
        assert_fails(deflate_small_with(&(ledger){.failing = call}), HEXR_ERROR_MEMORY, "");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_small_size_round_trips),
        cmocka_unit_test(any_hints_and_any_data_round_trip),
        cmocka_unit_test(a_stream_is_written_only_if_it_fits),
        cmocka_unit_test(bytes_past_the_input_do_not_change_the_stream),
        cmocka_unit_test(noise_grows_by_a_few_bytes_only),
        cmocka_unit_test(bytes_that_sampling_misses_still_have_codes),
        cmocka_unit_test(repeats_are_found_up_to_the_window_and_no_further),
        cmocka_unit_test(images_of_every_kind_come_out_as_small_as_by_zlib),
        cmocka_unit_test(lines_and_small_tiles_come_out_near_zlibs_size),
        cmocka_unit_test(pieces_join_into_one_stream),
        cmocka_unit_test(the_small_effort_survives_any_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
