/* The inflater on streams that zlib wrote: whole, cut short and damaged. */
#include "support/byte_kinds.h"
#include "support/chunk.h"
#include "support/inflate_oracle.h"
#include "support/ledger.h"

/* Of any level, strategy and window, with blocks of any size and every kind of flush. */
static zlib_stream make_stream(size_t size, uint64_t *seed, uint8_t **memory)
{
    static const int strategies[] = {Z_DEFAULT_STRATEGY, Z_FILTERED, Z_HUFFMAN_ONLY, Z_RLE,
                                     Z_FIXED};
    static const int flushes[] = {Z_NO_FLUSH, Z_PARTIAL_FLUSH, Z_SYNC_FLUSH, Z_FULL_FLUSH, Z_BLOCK};

    const byte_kind kind = random_below(seed, BYTE_KINDS);
    uint8_t *bytes = bytes_of_kind(kind, size, random_bits(seed));
    const size_t capacity = 2 * size + 1000;
    *memory = zeroed(capacity, 1);
    z_stream z = {.next_in = bytes, .next_out = *memory, .avail_out = (uInt)capacity};
    const int level = (int)random_below(seed, 10);
    const int window_bits = 9 + (int)random_below(seed, 7);
    const int memory_level = 1 + (int)random_below(seed, 9);
    const int strategy = strategies[random_below(seed, HX_COUNT(strategies))];
    assert_int_equal(deflateInit2(&z, level, Z_DEFLATED, window_bits, memory_level, strategy),
                     Z_OK);
    for (uint32_t pieces = random_below(seed, 4); pieces > 0; pieces--) {
        z.avail_in = random_below(seed, (uint32_t)(size - z.total_in) + 1);
        const int result = deflate(&z, flushes[random_below(seed, HX_COUNT(flushes))]);
        assert_true(result == Z_OK || result == Z_BUF_ERROR);
    }
    z.avail_in = (uInt)(size - z.total_in);
    assert_int_equal(deflate(&z, Z_FINISH), Z_STREAM_END);
    const zlib_stream stream = {*memory, z.total_out, size};
    deflateEnd(&z);
    free(bytes);
    return stream;
}

typedef struct batch {
    size_t count;
    zlib_stream streams[HX_INFLATE_BATCH];
    uint8_t *memory[HX_INFLATE_BATCH];
} batch;

/* Streams of up to 2^size_bits bytes each. */
static batch make_batch(uint32_t size_bits, uint64_t *seed)
{
    batch made = {.count = 1 + random_below(seed, HX_INFLATE_BATCH)};
    for (size_t i = 0; i < made.count; i++) {
        made.streams[i] = make_stream(random_below(seed, 1U << size_bits), seed, &made.memory[i]);
    }
    return made;
}

static void free_batch(const batch *made)
{
    for (size_t i = 0; i < made->count; i++) {
        free(made->memory[i]);
    }
}

static verdict judge(const batch *made)
{
    return inflate_with_both(empty_scratch(), made->streams, made->count, &test_error);
}

static void assert_refused(const batch *made, const char *words)
{
    assert_int_equal(judge(made), BOTH_REFUSE);
    assert_fails(test_error.status, HEXR_ERROR_CORRUPT, words);
}

static void batches_of_every_level_and_strategy_inflate(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 360; round++) {
        const batch made = make_batch(round % 18, &seed);
        assert_int_equal(judge(&made), BOTH_ACCEPT);
        free_batch(&made);
    }
}

static void bytes_after_the_checksum_are_ignored(void **state)
{
    (void)state;
    uint64_t seed = 2;
    batch made = make_batch(10, &seed);
    memset(made.memory[0] + made.streams[0].size, 0xA5, 100);
    made.streams[0].size += 100;
    assert_int_equal(judge(&made), BOTH_ACCEPT);
    free_batch(&made);
}

static void a_stream_cut_at_any_byte_ends_early(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (size_t round = 0; round < 30; round++) {
        batch made = make_batch(10, &seed);
        zlib_stream *cut = &made.streams[round % made.count];
        while (cut->size-- > 0) {
            assert_refused(&made, "ends early");
        }
        free_batch(&made);
    }
}

static void a_stream_of_another_size_than_claimed_is_refused(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (size_t round = 0; round < 100; round++) {
        batch made = make_batch(12, &seed);
        size_t *claimed = &made.streams[round % made.count].inflated_size;
        const size_t size = (*claimed)++;
        assert_refused(&made, "fewer bytes");
        for (size_t missing = 1; missing <= size; missing += 1 + missing / 2) {
            *claimed = size - missing;
            assert_refused(&made, "more bytes");
        }
        free_batch(&made);
    }
}

static void damaged_streams_are_judged_as_zlib_judges_them(void **state)
{
    (void)state;
    uint64_t seed = 5;
    size_t verdicts[THEY_DISAGREE + 1] = {0};
    for (uint32_t round = 0; round < 120; round++) {
        const batch made = make_batch(4 + round % 11, &seed);
        for (size_t trial = 0; trial < 80; trial++) {
            /* Half the damage goes to the first block's header. */
            const size_t victim = random_below(&seed, (uint32_t)made.count);
            const size_t reach = HX_MIN(made.streams[victim].size, trial < 40 ? 60 : SIZE_MAX);
            uint8_t *byte = made.memory[victim] + random_below(&seed, (uint32_t)reach);
            const uint8_t flip = (uint8_t)(1U << random_below(&seed, 8));
            *byte ^= flip;
            verdicts[judge(&made)]++;
            *byte ^= flip;
        }
        free_batch(&made);
    }
    assert_int_equal(verdicts[THEY_DISAGREE], 0);
    assert_true(verdicts[BOTH_ACCEPT] > 0 && verdicts[BOTH_REFUSE] > 0);
}

static void a_lack_of_memory_is_reported(void **state)
{
    (void)state;
    ledger book = {.failing = 1};
    const hexr_context given = ledger_context(&book);
    const hexr_context context = hx_context_resolve(&given);
    hx_scratch scratch;
    hx_scratch_init(&scratch, &context);
    const uint8_t empty[8 + HX_PADDING] = {0x78, 0x9C, 0x03, 0x00, 0x00, 0x00, 0x00, 0x01};
    uint8_t out[HX_PADDING];
    const hx_inflate_job job = {empty, 8, out, 0};
    assert_fails(hx_inflate(&scratch, &job, 1, &test_error), HEXR_ERROR_MEMORY, "memory");
    hx_scratch_destroy(&scratch);
    assert_ok(hx_inflate(empty_scratch(), &job, 1, &test_error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_of_every_level_and_strategy_inflate),
        cmocka_unit_test(bytes_after_the_checksum_are_ignored),
        cmocka_unit_test(a_stream_cut_at_any_byte_ends_early),
        cmocka_unit_test(a_stream_of_another_size_than_claimed_is_refused),
        cmocka_unit_test(damaged_streams_are_judged_as_zlib_judges_them),
        cmocka_unit_test(a_lack_of_memory_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
