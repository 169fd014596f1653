/* DWA's block kernels and transfer tables. */
#include <math.h>
#include <stdlib.h>

#include "codec/dwa/blocks.h"
#include "codec/dwa/transfer.h"
#include "half/tables.h"
#include "support/dwa.h"

/* From one value throughout to noise over many binades, some of it zero. */
static void random_blocks(hx_dwa_block blocks[3], uint64_t *seed)
{
    const float base = 12 * random_unit(seed) - 6;
    const float spread = ldexpf(1, 12 - (int)random_below(seed, 40));
    const uint32_t zeros = random_below(seed, 3) * 4;
    for (size_t i = 0; i < 3 * 64; i++) {
        const float value = base * (float)(zeros == 0) + spread * (random_unit(seed) - 0.5F);
        blocks[i / 64].at[i % 64] = random_below(seed, 10) < zeros ? 0 : hx_narrow(value);
    }
}

static void random_tolerances(hx_dwa_tolerances *tolerances, uint64_t *seed)
{
    for (size_t i = 0; i < 2 * 64; i++) {
        tolerances->at[i / 64][i % 64] =
            ldexpf(random_unit(seed), 4 - (int)random_below(seed, 24)) * (float)(i % 17 != 0);
    }
}

static const hx_dwa_kernels *vector_kernels_or_skip(void)
{
    const hx_dwa_kernels *best = hx_dwa_best_kernels();
    if (best == &hx_dwa_portable) {
        skip();
    }
    return best;
}

static void all_kernels_give_the_same_bits(void **state)
{
    (void)state;
    const hx_dwa_kernels *best = vector_kernels_or_skip();
    uint64_t seed = 1;
    for (int round = 0; round < 4000; round++) {
        const size_t components = round % 2 == 0 ? 3 : 1;
        hx_dwa_block in[3];
        hx_dwa_block wanted[3];
        hx_dwa_block got[3];
        hx_dwa_tolerances tolerances;
        random_blocks(in, &seed);
        random_tolerances(&tolerances, &seed);
        hx_dwa_portable.forward(wanted, in, components, &tolerances);
        best->forward(got, in, components, &tolerances);
        assert_memory_equal(got, wanted, components * sizeof *got);
        assert_int_equal(best->nonzero(got), hx_dwa_portable.nonzero(got));
        hx_dwa_portable.inverse(wanted, in, components);
        best->inverse(got, in, components);
        assert_memory_equal(got, wanted, components * sizeof *got);
    }
}

/* Any word at all, with runs and ends as rare or as common as the caller likes. */
static uint16_t random_word(uint32_t odds, uint64_t *seed)
{
    static const uint32_t longest_runs[] = {1, 3, 9, 255};
    if (random_below(seed, odds) != 0) {
        return (uint16_t)random_below(seed, HX_DWA_END);
    }
    return (uint16_t)(HX_DWA_END + random_below(seed, longest_runs[random_below(seed, 4)] + 1));
}

static void all_kernels_unpack_any_words_alike(void **state)
{
    (void)state;
    enum { BLOCKS = 3 * HX_DWA_SPAN };
    const hx_dwa_kernels *best = vector_kernels_or_skip();
    uint64_t seed = 4;
    for (int round = 0; round < 1000; round++) {
        const size_t count = 1 + random_below(&seed, BLOCKS);
        const size_t word_count = random_below(&seed, (uint32_t)count * 70);
        const uint32_t odds = 1U << random_below(&seed, 12);
        uint16_t *words = zeroed(word_count * sizeof *words + HX_PADDING, 1);
        for (size_t i = 0; i < word_count; i++) {
            words[i] = random_word(odds, &seed);
        }
        words[word_count] = HX_DWA_END;
        hx_dwa_block wanted[BLOCKS];
        hx_dwa_block got[BLOCKS];
        uint64_t busy[2];
        const uint16_t *end = words + word_count;
        const uint16_t *next = hx_dwa_portable.unpack(wanted, count, words, end, &busy[0]);
        assert_ptr_equal(best->unpack(got, count, words, end, &busy[1]), next);
        for (size_t i = 0; next != NULL && i < count; i++) {
            assert_memory_equal(got[i].at + 1, wanted[i].at + 1, 63 * sizeof(hexr_half));
            assert_int_equal(busy[0], busy[1]);
        }
        free(words);
    }
}

/* By trying every half in reach. */
static int fewest_bits_within(hexr_half magnitude, float tolerance)
{
    const float value = hx_widen(magnitude);
    int fewest = __builtin_popcount(magnitude);
    for (hexr_half up = magnitude; hx_widen(up) <= value + tolerance; up++) {
        fewest = HX_MIN(fewest, __builtin_popcount(up));
    }
    for (hexr_half down = magnitude; down > 0 && hx_widen(down) > value - tolerance; down--) {
        fewest = HX_MIN(fewest, __builtin_popcount(down));
    }
    return value < tolerance ? 0 : fewest;
}

static void quantising_finds_the_fewest_bits_within_the_tolerance(void **state)
{
    (void)state;
    static const hx_dwa_tolerances none;
    uint64_t seed = 2;
    for (int round = 0; round < 300; round++) {
        hx_dwa_block samples[3];
        hx_dwa_block exact[3];
        hx_dwa_block coarse[3];
        hx_dwa_tolerances tolerances;
        random_blocks(samples, &seed);
        random_tolerances(&tolerances, &seed);
        hx_dwa_best_kernels()->forward(exact, samples, 3, &none);
        hx_dwa_best_kernels()->forward(coarse, samples, 3, &tolerances);
        for (size_t i = 0; i < 3 * 64; i++) {
            const hexr_half before = exact[i / 64].at[i % 64];
            const hexr_half after = coarse[i / 64].at[i % 64];
            const float tolerance = tolerances.at[i >= 64][i % 64];
            assert_true(fabsf(hx_widen(after) - hx_widen(before)) <= tolerance * 1.001F);
            assert_int_not_equal(after, HX_HALF_SIGN);
            assert_int_equal(__builtin_popcount(after & HX_HALF_MAGNITUDE),
                             fewest_bits_within(before & HX_HALF_MAGNITUDE, tolerance));
        }
    }
}

static void flat_blocks_decode_as_the_whole_transform_would(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int round = 0; round < 2000; round++) {
        const size_t components = round % 2 == 0 ? 3 : 1;
        hx_dwa_block blocks[3] = {0};
        hexr_half flat[3];
        for (size_t c = 0; c < 3; c++) {
            flat[c] = blocks[c].at[0] = hx_narrow(100 * random_unit(&seed) - 50);
        }
        hx_dwa_inverse_flat(flat, flat, components);
        hx_dwa_best_kernels()->inverse(blocks, blocks, components);
        for (size_t i = 0; i < components * 64; i++) {
            assert_int_equal(blocks[i / 64].at[i % 64], flat[i / 64]);
        }
    }
}

/* A few values fall so near a tie that the precision of the exponent decides them. */
static void transfer_tables_follow_the_formulas(void **state)
{
    (void)state;
    size_t off_by_one = 0;
    for (uint32_t i = 0; i < 65536; i++) {
        const double value = hx_widen((hexr_half)i);
        const double magnitude = fmin(fabs(value), 65504);
        const double coded = magnitude <= 1 ? pow(magnitude, 1 / 2.2) : 1 + log(magnitude) / 2.2;
        const bool zero = isnan(value) || value == 0;
        const int errors[2] = {
            hx_dwa_to_linear()[i] - (zero ? 0 : hx_narrow(dwa_reference_linear(value))),
            hx_dwa_from_linear()[i] - (zero ? 0 : hx_narrow((float)copysign(coded, value)))};
        for (size_t k = 0; k < 2; k++) {
            assert_in_range(errors[k] + 1, 0, 2);
            off_by_one += errors[k] != 0;
        }
    }
    assert_in_range(off_by_one, 0, 16);
    assert_int_equal(hx_dwa_from_linear()[HX_HALF_LARGEST], HX_DWA_BRIGHTEST);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_kernels_give_the_same_bits),
        cmocka_unit_test(all_kernels_unpack_any_words_alike),
        cmocka_unit_test(quantising_finds_the_fewest_bits_within_the_tolerance),
        cmocka_unit_test(flat_blocks_decode_as_the_whole_transform_would),
        cmocka_unit_test(transfer_tables_follow_the_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
