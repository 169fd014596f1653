/* The parts of the deflate encoder: its codes against the standard, and its kernels
 * against each other. */
#include <math.h>
#include <stdlib.h>

#include "base/scratch.h"
#include "deflate/encoder/huffman.h"
#include "deflate/encoder/matches.h"
#include "support/byte_kinds.h"
#include "support/test.h"

static void canonical_codes_are_those_of_rfc_1951(void **state)
{
    (void)state;
    /* Its example: 010, 011, 100, 101, 110, 00, 1110, 1111, each written last bit first. */
    const uint8_t lengths[] = {3, 3, 3, 3, 3, 2, 4, 4};
    const uint16_t wanted[] = {2, 6, 1, 5, 3, 0, 7, 15};
    uint16_t codes[HX_COUNT(wanted)];
    hx_canonical_codes(codes, lengths, HX_COUNT(lengths));
    assert_memory_equal(codes, wanted, sizeof wanted);
}

static void lengths_and_distances_get_the_symbols_of_rfc_1951(void **state)
{
    (void)state;
    for (uint32_t length = HX_SHORTEST_MATCH; length <= HX_LONGEST_MATCH; length++) {
        const hx_symbol symbol = hx_length_symbol(length);
        assert_int_equal(hx_length_base[symbol.index] + symbol.extra, length);
        assert_int_equal(hx_length_extra_bits[symbol.index], symbol.extra_bits);
    }
    for (uint32_t distance = 1; distance <= HX_WINDOW_SIZE; distance++) {
        const hx_symbol symbol = hx_distance_symbol(distance);
        assert_int_equal(hx_distance_base[symbol.index] + symbol.extra, distance);
        assert_int_equal(hx_distance_extra_bits[symbol.index], symbol.extra_bits);
    }
}

/* Checks that the code is complete and within its limit, and returns its mean length. */
static double mean_length(const uint32_t *weights, size_t symbols, uint32_t longest)
{
    uint8_t lengths[HX_LITLEN_SYMBOLS];
    hx_code_lengths(lengths, weights, symbols, longest);
    uint32_t space = 0;
    double bits = 0;
    double total = 0;
    for (size_t i = 0; i < symbols; i++) {
        assert_in_range(lengths[i], weights[i] > 0, longest);
        space += lengths[i] > 0 ? 1U << (longest - lengths[i]) : 0;
        bits += (double)weights[i] * lengths[i];
        total += weights[i];
    }
    assert_int_equal(space, 1U << longest);
    return total > 0 ? bits / total : 0;
}

static void codes_are_complete_even_for_no_symbol_or_one(void **state)
{
    (void)state;
    for (size_t used = 0; used <= 3; used++) {
        uint32_t weights[4] = {0};
        weights[used] = 5;
        assert_true(mean_length(weights, 3, HX_LONGEST_CODE) <= 1);
    }
}

static void the_deepest_trees_are_cut_to_the_limit(void **state)
{
    (void)state;
    uint32_t fibonacci[40] = {1, 1};
    for (size_t i = 2; i < HX_COUNT(fibonacci); i++) {
        fibonacci[i] = fibonacci[i - 1] + fibonacci[i - 2];
    }
    /* Without a limit, the mean tends to the square of the golden ratio, 2.618. */
    assert_true(mean_length(fibonacci, HX_COUNT(fibonacci), HX_LONGEST_CODE) < 2.64);
    assert_true(mean_length(fibonacci, HX_PRECODE_SYMBOLS, HX_LONGEST_PRECODE) < 3);
}

static void codes_come_close_to_the_entropy(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 300; round++) {
        uint32_t weights[HX_LITLEN_SYMBOLS];
        double total = 0;
        for (size_t i = 0; i < HX_LITLEN_SYMBOLS; i++) {
            weights[i] = random_below(&seed, 2U << random_below(&seed, 1 + round % 20));
            total += weights[i];
        }
        double entropy = 0;
        for (size_t i = 0; i < HX_LITLEN_SYMBOLS; i++) {
            entropy += weights[i] > 0 ? weights[i] / total * log2(total / weights[i]) : 0;
        }
        assert_true(mean_length(weights, HX_LITLEN_SYMBOLS, HX_LONGEST_CODE) < entropy + 0.1);
    }
}

#if HX_X86
static const hx_deflate_kernels *const both[] = {&hx_deflate_portable, &hx_deflate_avx2};

static void compare_at(const uint8_t *at, const uint8_t *end, uint64_t *seed)
{
    const uint32_t likely[HX_LIKELY_DISTANCES] = {1, 1 + random_below(seed, 8), BYTE_ROW};
    assert_ptr_equal(both[0]->find_granule(at, end, likely),
                     both[1]->find_granule(at, end, likely));
    assert_int_equal(both[0]->find_anchor(at), both[1]->find_anchor(at));

    const size_t most = (size_t)(end - at);
    uint16_t distances[HX_CANDIDATES];
    for (size_t i = 0; i < HX_CANDIDATES; i++) {
        distances[i] = (uint16_t)(i < 3 ? likely[i] : 1 + random_below(seed, BYTE_ROW));
        assert_int_equal(both[0]->match_length(at, distances[i], most),
                         both[1]->match_length(at, distances[i], most));
    }
    const hx_match portable = both[0]->best_match(at, distances, HX_MIN(most, HX_COMPARED));
    const hx_match vector = both[1]->best_match(at, distances, HX_MIN(most, HX_COMPARED));
    assert_memory_equal(&portable, &vector, sizeof vector);
}

static void vector_matching_equals_portable(void **state)
{
    (void)state;
    if (!hx_cpu_has_avx2()) {
        skip();
    }
    enum { SIZE = 6000 };
    uint64_t seed = 2;
    for (byte_kind kind = 0; kind < BYTE_KINDS; kind++) {
        uint8_t *data = bytes_of_kind(kind, SIZE, 3);
        for (uint32_t at = BYTE_ROW; at < SIZE; at++) {
            compare_at(data + at, data + at + random_below(&seed, HX_MIN(SIZE - at, 400)), &seed);
        }
        free(data);
    }
}

/* Returns whether the code was banded. */
static bool compare_writing(const hx_parse *parse, uint32_t pending_bits)
{
    hx_counts counts;
    hx_count_literals(&counts, parse, 500);
    hx_count_matches(&counts, parse);
    hx_code code;
    hx_code_header header;
    hx_code_build(&code, &header, &counts);

    const size_t room = 2 * parse->literal_count + 8 * parse->sequence_count + 8;
    uint8_t *out[2];
    hx_bits bits[2];
    for (size_t i = 0; i < 2; i++) {
        out[i] = zeroed(room + HX_PADDING, 1);
        bits[i] = (hx_bits){out[i], out[i] + room, 0x55 >> (8 - pending_bits), pending_bits};
        both[i]->put_sequences(&bits[i], &code, parse);
    }
    assert_int_equal(bits[0].at - out[0], bits[1].at - out[1]);
    assert_int_equal(bits[0].count, bits[1].count);
    assert_memory_equal(out[0], out[1], (size_t)(bits[0].at - out[0]) + 1);
    free(out[0]);
    free(out[1]);
    return code.banded;
}

static void vector_writing_equals_portable(void **state)
{
    (void)state;
    if (!hx_cpu_has_avx2()) {
        skip();
    }
    enum { ROUNDS = 400, RUNS = 40 };
    uint64_t seed = 4;
    size_t banded = 0;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        hx_sequence sequences[RUNS];
        hx_parse parse = {NULL, round, sequences, random_below(&seed, RUNS)};
        for (size_t i = 0; i < parse.sequence_count; i++) {
            sequences[i] =
                (hx_sequence){random_below(&seed, 200), (uint16_t)(3 + random_below(&seed, 256)),
                              (uint16_t)(1 + random_below(&seed, HX_WINDOW_SIZE)), 1};
            parse.literal_count += sequences[i].literals;
        }
        parse.literals = bytes_of_kind(round % (BYTES_SPIKY + 1), parse.literal_count, round);
        /* A stretch of the rarest bytes makes the longest words. */
        memset(parse.literals, 3, HX_MIN(parse.literal_count, round % 3 * 8));
        banded += compare_writing(&parse, random_below(&seed, 8));
        free(parse.literals);
    }
    assert_in_range(banded, ROUNDS / 2, ROUNDS * 7 / 8);
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(canonical_codes_are_those_of_rfc_1951),
        cmocka_unit_test(lengths_and_distances_get_the_symbols_of_rfc_1951),
        cmocka_unit_test(codes_are_complete_even_for_no_symbol_or_one),
        cmocka_unit_test(the_deepest_trees_are_cut_to_the_limit),
        cmocka_unit_test(codes_come_close_to_the_entropy),
#if HX_X86
        cmocka_unit_test(vector_matching_equals_portable),
        cmocka_unit_test(vector_writing_equals_portable),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
