/* The parts of the deflate encoder: its codes against the standard. */
#include <math.h>

#include "deflate/encoder/huffman.h"
#include "deflate/encoder/matches.h"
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(canonical_codes_are_those_of_rfc_1951),
        cmocka_unit_test(lengths_and_distances_get_the_symbols_of_rfc_1951),
        cmocka_unit_test(codes_are_complete_even_for_no_symbol_or_one),
        cmocka_unit_test(the_deepest_trees_are_cut_to_the_limit),
        cmocka_unit_test(codes_come_close_to_the_entropy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
