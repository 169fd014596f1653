/* The parts of the deflate encoder: its codes against the standard, and its cheapest path. */
#include <math.h>

#include "deflate/encoder/coding/huffman.h"
#include "deflate/encoder/search/optimal.h"
#include "support/test.h"

static void canonical_codes_are_those_of_rfc_1951(void **state)
{
    (void)state;
    /* Its example: 010, 011, 100, 101, 110, 00, 1110, 1111, each written last bit first. */
    const uint8_t lengths[] = {3, 3, 3, 3, 3, 2, 4, 4};
    const uint16_t wanted[] = {2, 6, 1, 5, 3, 0, 7, 15};
    hx_leaves leaves = {.count = HX_COUNT(lengths), .symbols = {0, 1, 2, 3, 4, 5, 6, 7}};
    memcpy(leaves.lengths, lengths, sizeof lengths);
    uint16_t codes[HX_COUNT(wanted)];
    uint8_t assigned[HX_COUNT(wanted)];
    hx_assign_codes(codes, assigned, HX_COUNT(lengths), &leaves);
    assert_memory_equal(assigned, lengths, sizeof lengths);
    assert_memory_equal(codes, wanted, sizeof wanted);
}

static void lengths_and_distances_get_the_symbols_of_rfc_1951(void **state)
{
    (void)state;
    for (uint32_t length = HX_SHORTEST_MATCH; length <= HX_LONGEST_MATCH; length++) {
        /* The longest has a symbol of its own, although the one before could reach it. */
        const size_t symbol = hx_length_symbol(length);
        assert_in_range(length - hx_length_base[symbol], 0,
                        (1 << hx_length_extra_bits[symbol]) - 1);
        assert_int_equal(symbol == HX_LENGTH_SYMBOLS - 1, length == HX_LONGEST_MATCH);
    }
    for (uint32_t distance = 1; distance <= HX_WINDOW_SIZE; distance++) {
        const size_t symbol = hx_distance_symbol(distance);
        assert_in_range(distance - hx_distance_base[symbol], 0,
                        (1 << hx_distance_extra_bits[symbol]) - 1);
    }
}

/* Checks that the code is complete and within its limit, and returns its mean length. */
static double mean_length(const uint32_t *weights, size_t symbols, uint32_t longest)
{
    uint8_t lengths[HX_LITLEN_SYMBOLS];
    uint16_t codes[HX_LITLEN_SYMBOLS];
    hx_leaves leaves;
    hx_list_leaves(&leaves, weights, symbols);
    hx_choose_lengths(&leaves, longest);
    hx_assign_codes(codes, lengths, symbols, &leaves);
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
        const size_t symbols = round % 3 == 0 ? HX_LITLEN_SYMBOLS : 12 + round % 60;
        double total = 0;
        for (size_t i = 0; i < symbols; i++) {
            weights[i] = random_below(&seed, 2U << random_below(&seed, 1 + round % 20));
            total += weights[i];
        }
        double entropy = 0;
        for (size_t i = 0; i < symbols; i++) {
            entropy += weights[i] > 0 ? weights[i] / total * log2(total / weights[i]) : 0;
        }
        /* Gallager's bound for a true Huffman code: the greatest share, and 0.086. */
        uint32_t greatest = 0;
        for (size_t i = 0; i < symbols; i++) {
            greatest = HX_MAX(greatest, weights[i]);
        }
        const double margin = symbols == HX_LITLEN_SYMBOLS ? 0.1 : greatest / total + 0.086;
        assert_true(mean_length(weights, symbols, HX_LONGEST_CODE) < entropy + margin);
    }
}

enum { WAY_SIZE = 300, WAY_OPTIONS = 3 * WAY_SIZE };

static int32_t cost_of_match(const hx_match_costs *costs, uint32_t length, uint32_t distance)
{
    return costs->lengths[length] + costs->distances[hx_distance_symbol(distance)];
}

/* The textbook way: forward, and through every byte. */
static int32_t least_cost(const uint8_t *bytes, const uint8_t *literal_costs,
                          const hx_match_costs *costs, const hx_option *options, size_t count)
{
    int32_t least[WAY_SIZE + 1] = {0};
    for (size_t end = 1; end <= WAY_SIZE; end++) {
        least[end] = least[end - 1] + literal_costs[bytes[end - 1]];
        for (const hx_option *option = options; option < options + count; option++) {
            if (option->start + option->length == end) {
                const int32_t cost = cost_of_match(costs, option->length, option->distance);
                least[end] = HX_MIN(least[end], least[option->start] + cost);
            }
        }
    }
    return least[WAY_SIZE];
}

static int32_t cost_of_parse(const hx_parse *parse, const uint8_t *literal_costs,
                             const hx_match_costs *costs)
{
    int32_t cost = 0;
    size_t covered = parse->literal_count;
    for (size_t i = 0; i < parse->literal_count; i++) {
        cost += literal_costs[parse->literals[i]];
    }
    for (size_t i = 0; i < parse->sequence_count; i++) {
        cost += cost_of_match(costs, parse->sequences[i].length, parse->sequences[i].distance);
        covered += parse->sequences[i].length;
    }
    assert_int_equal(covered, WAY_SIZE);
    return cost;
}

/* In the order of their starts, with gaps of every size between them. */
static size_t random_options(hx_option *options, uint64_t *seed)
{
    const uint32_t widest_gap = 2U << random_below(seed, 5);
    size_t count = 0;
    for (uint32_t start = 0; start + HX_SHORTEST_MATCH <= WAY_SIZE && count < WAY_OPTIONS;
         start += random_below(seed, widest_gap)) {
        const uint32_t length = HX_SHORTEST_MATCH + random_below(seed, 2U << random_below(seed, 6));
        options[count++] = (hx_option){start, (uint16_t)HX_MIN(length, WAY_SIZE - start),
                                       (uint16_t)(1 + random_below(seed, 4000))};
    }
    return count;
}

static void no_way_through_the_options_is_cheaper_than_the_path(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (uint32_t round = 0; round < 300; round++) {
        uint8_t bytes[WAY_SIZE + HX_PADDING] = {0};
        uint8_t literal_costs[256];
        for (size_t i = 0; i < WAY_SIZE; i++) {
            bytes[i] = (uint8_t)random_bits(&seed);
            literal_costs[i % 256] = (uint8_t)(HX_BIT + random_below(&seed, 8 * HX_BIT));
        }
        hx_option options[WAY_OPTIONS];
        const size_t count = random_options(options, &seed);
        uint32_t taken[WAY_OPTIONS];
        int32_t sums[WAY_SIZE + HX_PATH_MARGIN];
        int32_t savings[WAY_SIZE + HX_PATH_MARGIN];
        memset(savings, 0x33, sizeof savings);
        hx_path path = {
            .options = options, .taken = taken, .literal_sums = sums, .savings = savings};
        const hx_segment segment = {.start = bytes, .end = bytes + WAY_SIZE};
        hx_match_costs costs;
        hx_guess_match_costs(&costs);
        hx_path_price(&path, &segment, literal_costs, &costs);

        uint8_t literals[WAY_SIZE + HX_PADDING];
        hx_sequence sequences[WAY_SIZE / HX_SHORTEST_MATCH];
        hx_parse parse = {.literals = literals, .sequences = sequences};
        hx_path_parse(&path, &segment, count, &parse);
        assert_int_equal(cost_of_parse(&parse, literal_costs, &costs),
                         least_cost(bytes, literal_costs, &costs, options, count));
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
        cmocka_unit_test(no_way_through_the_options_is_cheaper_than_the_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
