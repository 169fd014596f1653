/* The Huffman coder of PIZ and DWA. */
#include "codec/huffman/huffman.h"
#include "base/bytes.h"
#include "codec/huffman/lengths.h"
#include "support/chunk.h"

#include <stdlib.h>

enum { HEADER = 20 };

/* A block that a test spells out bit by bit. */
typedef struct spelled {
    uint8_t bytes[2048];
    size_t bits, data_start;
} spelled;

static void put(spelled *block, uint64_t value, size_t length)
{
    while (length-- > 0) {
        block->bytes[block->bits / 8] |= (uint8_t)((value >> length & 1) << (7 - block->bits % 8));
        block->bits++;
    }
}

static spelled start_block(uint32_t lowest, uint32_t highest, const uint8_t *items, size_t count)
{
    spelled block = {.bits = 8 * HEADER};
    hx_store32(block.bytes, lowest);
    hx_store32(block.bytes + 4, highest);
    for (size_t i = 0; i < count; i++) {
        put(&block, items[i], 6);
    }
    block.data_start = block.bits = (block.bits + 7) / 8 * 8;
    return block;
}

static hexr_status decode(const uint8_t *in, size_t in_size, uint16_t *words, size_t count)
{
    uint8_t *copy = padded(in, in_size);
    uint16_t *out = padded(NULL, 2 * count);
    hx_scratch *scratch = empty_scratch();
    const hexr_status status =
        hx_huffman_decode_block(scratch, copy, in_size, out, count, &test_error);
    assert_int_equal(hx_scratch_mark(scratch), 0);
    memcpy(words, out, 2 * count);
    free(out);
    free(copy);
    return status;
}

static hexr_status decode_spelled(spelled *block, uint16_t *words, size_t count)
{
    hx_store32(block->bytes + 12, (uint32_t)(block->bits - block->data_start));
    return decode(block->bytes, (block->bits + 7) / 8, words, count);
}

static uint8_t *encode(const uint16_t *words, size_t count, size_t capacity, size_t *size)
{
    uint8_t *out = padded(NULL, capacity);
    hx_scratch *scratch = empty_scratch();
    assert_ok(hx_huffman_encode(scratch, words, count, out, capacity, size, &test_error));
    assert_int_equal(hx_scratch_mark(scratch), 0);
    return out;
}

/* Word 7 is 1, word 8 is 00 and the run symbol is 01. */
static spelled small_code(void)
{
    return start_block(7, 9, (const uint8_t[]){1, 2, 2}, 3);
}

static void longest_codes_start_at_zero_and_runs_repeat(void **state)
{
    (void)state;
    spelled block = small_code();
    put(&block, 0x4, 3);
    put(&block, 0x103, 10);
    put(&block, 0x101, 10);
    put(&block, 1, 1);
    const uint16_t wanted[] = {7, 8, 8, 8, 8, 8, 7};
    uint16_t words[HX_COUNT(wanted)];
    assert_ok(decode_spelled(&block, words, HX_COUNT(words)));
    assert_memory_equal(words, wanted, sizeof wanted);
}

static void codes_of_every_length_to_58_decode(void **state)
{
    (void)state;
    uint8_t lengths[59];
    for (size_t i = 0; i < HX_COUNT(lengths); i++) {
        lengths[i] = (uint8_t)HX_MIN(i + 1, 58);
    }
    spelled block = start_block(0, 58, lengths, HX_COUNT(lengths));
    uint16_t wanted[3 * 58];
    for (size_t i = 0; i < HX_COUNT(wanted); i++) {
        wanted[i] = (uint16_t)(i < 16 ? 57 - i % 3 : i * 7 % 58);
        put(&block, wanted[i] < 57, lengths[wanted[i]]);
    }
    uint16_t words[HX_COUNT(wanted)];
    assert_ok(decode_spelled(&block, words, HX_COUNT(words)));
    assert_memory_equal(words, wanted, sizeof wanted);
}

static void bad_tables_are_refused_by_cause(void **state)
{
    (void)state;
    static const struct {
        uint32_t lowest, highest;
        uint8_t items[4];
        const char *cause;
    } cases[] = {
        {5, 4, {1, 1}, "not a range"},       {65536, 65537, {1, 1}, "not a range"},
        {0, 9, {1, 1}, "lengths are cut"},   {0, 3, {1, 1, 60}, "past the highest"},
        {0, 2, {1, 1, 1}, "complete code"},  {0, 3, {1, 1, 1, 1}, "complete code"},
        {0, 1, {1, 2}, "complete code"},     {0, 0, {1}, "complete code"},
        {0, 2, {1, 1, 58}, "complete code"}, {0, 3, {0}, "complete code"},
    };
    uint16_t word = 0;
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        spelled block = start_block(cases[i].lowest, cases[i].highest, cases[i].items, 4);
        assert_fails(decode_spelled(&block, &word, 1), HEXR_ERROR_CORRUPT, cases[i].cause);
    }
    spelled block = small_code();
    assert_fails(decode(block.bytes, HEADER - 1, &word, 1), HEXR_ERROR_CORRUPT, "header is cut");
    hx_store32(block.bytes + 12, UINT32_MAX);
    assert_fails(decode(block.bytes, 100, &word, 1), HEXR_ERROR_CORRUPT, "data is cut");
}

static void bad_data_is_refused_by_cause(void **state)
{
    (void)state;
    static const struct {
        uint32_t bits, length, word_count;
        const char *cause;
    } cases[] = {
        {0x105, 10, 5, "starts with a run"}, {0x505, 11, 5, "run in the Huffman data goes past"},
        {0x7, 3, 4, "ends before"},          {0x7, 3, 40, "ends before"},
        {0xFE, 8, 8, "last word"},           {0x282, 10, 6, "ends before"},
        {0x7, 3, 2, "goes on after"},        {0xFFFF, 16, 9, "goes on after"},
        {0x1C1, 9, 3, "goes on after"},
    };
    uint16_t words[40];
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        spelled block = small_code();
        put(&block, cases[i].bits, cases[i].length);
        assert_fails(decode_spelled(&block, words, cases[i].word_count), HEXR_ERROR_CORRUPT,
                     cases[i].cause);
    }
}

/* OpenEXR 3.1 and 4.0 read blocks of more than a few words with either fault. */
static void a_bit_count_may_take_in_zeros_or_split_the_last_code(void **state)
{
    (void)state;
    const uint16_t wanted[] = {7, 7, 7, 8};
    for (size_t bit_count = 3; bit_count < 70; bit_count++) {
        spelled block = small_code();
        put(&block, 0x1C, 5);
        block.bits = block.data_start + bit_count;
        uint16_t words[HX_COUNT(wanted)];
        const hexr_status status = decode_spelled(&block, words, HX_COUNT(words));
        if (bit_count >= 4 && bit_count <= 5 + 57) {
            assert_ok(status);
            assert_memory_equal(words, wanted, sizeof wanted);
        } else {
            assert_fails(status, HEXR_ERROR_CORRUPT, "last word");
        }
    }
}

/* Small values of either sign are the likeliest, and now and then one repeats. */
static uint16_t *random_words(uint64_t *seed, size_t count)
{
    uint16_t *words = padded(NULL, 2 * count);
    const uint32_t spread = 1 + random_below(seed, 17);
    const uint32_t longest_run = 1U << random_below(seed, 11);
    for (size_t i = 0; i < count;) {
        const uint32_t range = 1U << random_below(seed, spread);
        const uint16_t word = (uint16_t)(random_below(seed, range) - range / 2);
        size_t run = random_below(seed, 16) == 0 ? 1 + random_below(seed, longest_run) : 1;
        for (; run > 0 && i < count; run--) {
            words[i++] = word;
        }
    }
    return words;
}

static void round_trip(const uint16_t *words, size_t count)
{
    size_t size = 0;
    uint16_t *copy = padded(words, 2 * count);
    uint8_t *block = encode(copy, count, 5 * count + 1000, &size);
    memset(copy, 0, 2 * count);
    assert_ok(decode(block, size, copy, count));
    assert_true(memcmp(copy, words, 2 * count) == 0);
    free(block);
    free(copy);
}

static void blocks_of_any_length_round_trip(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 300; round++) {
        const size_t count = 1 + random_below(&seed, 1U << random_below(&seed, 18));
        uint16_t *words = random_words(&seed, count);
        round_trip(words, count);
        free(words);
    }
}

/* Equally frequent words, nearly a power of two of them, get equally long codes. */
static void codes_that_never_fall_into_step_round_trip(void **state)
{
    (void)state;
    enum { COUNT = 65536 };
    static const uint32_t alphabets[] = {255, 65535, 65536};
    uint16_t *words = zeroed(COUNT, sizeof *words);
    for (size_t a = 0; a < HX_COUNT(alphabets); a++) {
        for (size_t i = 0; i < COUNT; i++) {
            words[i] = (uint16_t)(i * 7 % alphabets[a]);
        }
        round_trip(words, a == 0 ? COUNT - 1001 : COUNT - 2 + a);
    }
    free(words);
}

/* Read one bit late, the codes 00 and 01 still give word 0 half of the time. */
static void the_right_word_at_the_wrong_bit_is_not_trusted(void **state)
{
    (void)state;
    uint64_t seed = 6;
    uint16_t wanted[4300];
    uint16_t words[HX_COUNT(wanted)];
    for (size_t count = HX_COUNT(wanted) - 60; count < HX_COUNT(wanted); count++) {
        spelled block = start_block(0, 3, (const uint8_t[]){2, 2, 2, 2}, 4);
        for (size_t i = 0; i < count; i++) {
            wanted[i] = (uint16_t)random_below(&seed, 2);
            put(&block, wanted[i], 2);
        }
        assert_ok(decode_spelled(&block, words, count));
        assert_memory_equal(words, wanted, count * sizeof *words);
    }
}

/* A decoder that starts inside such a run cannot know its word, nor hold all of it. */
static void runs_of_thousands_of_codes_round_trip(void **state)
{
    (void)state;
    enum { COUNT = 1 << 20 };
    uint64_t seed = 4;
    for (size_t round = 0; round < 6; round++) {
        uint16_t *words = zeroed(COUNT, sizeof *words);
        for (size_t i = 0; i < COUNT; i++) {
            const bool noisy = i % (COUNT >> round % 3) < 500 * round;
            words[i] = (uint16_t)(noisy ? random_below(&seed, 99) : 1 + i / 100000);
        }
        round_trip(words, COUNT);
        free(words);
    }
}

static void long_blocks_must_give_exactly_their_words(void **state)
{
    (void)state;
    enum { COUNT = 60000 };
    uint64_t seed = 5;
    for (size_t round = 0; round < 8; round++) {
        uint16_t *words = random_words(&seed, 2 * COUNT);
        size_t size = 0;
        uint8_t *block = encode(words, COUNT, 5 * COUNT, &size);
        for (size_t off = 1; off < COUNT; off *= 6) {
            assert_fails(decode(block, size, words, COUNT - off), HEXR_ERROR_CORRUPT, "last word");
            assert_fails(decode(block, size, words, COUNT + off), HEXR_ERROR_CORRUPT,
                         "ends before");
        }
        free(block);
        free(words);
    }
}

static void a_block_needs_exactly_its_size(void **state)
{
    (void)state;
    uint64_t seed = 2;
    uint16_t *words = random_words(&seed, 3000);
    size_t size = 0;
    size_t again = 0;
    free(encode(words, 3000, 20000, &size));
    free(encode(words, 3000, size, &again));
    assert_int_equal(again, size);
    free(encode(words, 3000, size - 1, &again));
    assert_int_equal(again, 0);
    free(words);
}

/* The bits of an optimal code are the sum of all the merged weights. */
static uint64_t optimal_bits(uint32_t *weights, size_t count)
{
    uint64_t bits = 0;
    for (; count > 1; count--) {
        for (size_t end = count; end > count - 2; end--) {
            for (size_t i = 0; i < end; i++) {
                const uint32_t weight = weights[i];
                weights[i] = HX_MAX(weight, weights[end - 1]);
                weights[end - 1] = HX_MIN(weight, weights[end - 1]);
            }
        }
        weights[count - 2] += weights[count - 1];
        bits += weights[count - 2];
    }
    return bits;
}

static void code_lengths_are_optimal(void **state)
{
    (void)state;
    uint64_t seed = 3;
    uint32_t weights[120];
    uint8_t lengths[HX_COUNT(weights)];
    for (size_t count = 2; count <= HX_COUNT(weights); count++) {
        for (size_t i = 0; i < count; i++) {
            weights[i] = 1 + random_below(&seed, 1U << random_below(&seed, 26));
        }
        assert_ok(hx_huffman_lengths(empty_scratch(), weights, count, lengths, &test_error));
        uint64_t bits = 0;
        for (size_t i = 0; i < count; i++) {
            bits += (uint64_t)weights[i] * lengths[i];
        }
        assert_int_equal(bits, optimal_bits(weights, count));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(longest_codes_start_at_zero_and_runs_repeat),
        cmocka_unit_test(codes_of_every_length_to_58_decode),
        cmocka_unit_test(bad_tables_are_refused_by_cause),
        cmocka_unit_test(bad_data_is_refused_by_cause),
        cmocka_unit_test(a_bit_count_may_take_in_zeros_or_split_the_last_code),
        cmocka_unit_test(blocks_of_any_length_round_trip),
        cmocka_unit_test(codes_that_never_fall_into_step_round_trip),
        cmocka_unit_test(the_right_word_at_the_wrong_bit_is_not_trusted),
        cmocka_unit_test(runs_of_thousands_of_codes_round_trip),
        cmocka_unit_test(long_blocks_must_give_exactly_their_words),
        cmocka_unit_test(a_block_needs_exactly_its_size),
        cmocka_unit_test(code_lengths_are_optimal),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
