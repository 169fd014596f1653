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
        hx_dwa_best()->forward(exact, samples, 3, &none);
        hx_dwa_best()->forward(coarse, samples, 3, &tolerances);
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
        hx_dwa_best()->inverse(blocks, blocks, components);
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
        cmocka_unit_test(quantising_finds_the_fewest_bits_within_the_tolerance),
        cmocka_unit_test(flat_blocks_decode_as_the_whole_transform_would),
        cmocka_unit_test(transfer_tables_follow_the_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
