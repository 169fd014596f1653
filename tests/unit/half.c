/* The conversion core, on the instruction set in use. half_exhaustive.c tries every float. */
#include "support/half_reference.h"
#include "support/test.h"

#include <fenv.h>
#include <stdlib.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { HALVES = 65536 };

static void every_half_widens_to_its_value_and_returns_unchanged(void **state)
{
    (void)state;
    static hexr_half halves[HALVES];
    static hexr_half back[HALVES];
    static float floats[HALVES];
    for (uint32_t i = 0; i < HALVES; i++) {
        halves[i] = (hexr_half)i;
    }
    hexr_halves_to_floats(floats, halves, HALVES);
    for (uint32_t i = 0; i < HALVES; i++) {
        const uint32_t magnitude = i & 0x7FFF;
        uint32_t bits = 0;
        memcpy(&bits, &floats[i], sizeof bits);
        assert_int_equal(bits >> 31, i >> 15);
        if (magnitude < 0x7C00) {
            assert_true(fabsf(floats[i]) == reference_value(magnitude));
            assert_true(hexr_half_to_float(halves[i]) == floats[i]);
        } else {
            assert_int_equal(bits & 0x7FFFFFFF, 0x7F800000 + (magnitude - 0x7C00) * 8192);
        }
        assert_int_equal(hexr_float_to_half(hexr_half_to_float(halves[i])), i);
    }
    for (uint32_t mode = 0; mode < 4; mode++) {
        const hexr_half_options options = {.rounding = (hexr_rounding)(mode % 2),
                                           .saturate = mode / 2};
        assert_int_equal(hexr_floats_to_halves(back, floats, HALVES, &options), 0);
        assert_memory_equal(back, halves, sizeof halves);
    }
}

static void check_boundaries(const hexr_half_options *options)
{
    enum { COUNT = 4 * 0x7C00 };
    static float floats[COUNT];
    static hexr_half halves[COUNT];
    const bool toward_zero = options->rounding == HEXR_ROUND_ZERO;
    for (uint32_t i = 0; i < COUNT; i++) {
        const uint32_t bits = (reference_boundary(i / 4, toward_zero) - 1 + i % 2) | i / 2 % 2
                                                                                         << 31;
        memcpy(&floats[i], &bits, sizeof bits);
    }
    assert_int_equal(hexr_floats_to_halves(halves, floats, COUNT, options), 2);
    for (uint32_t i = 0; i < COUNT; i++) {
        uint32_t wanted = i / 4 + i % 2;
        wanted -= wanted == 0x7C00 && (toward_zero || options->saturate);
        assert_int_equal(halves[i], wanted | i / 2 % 2 << 15);
        assert_int_equal(hexr_float_to_half_with(floats[i], options), halves[i]);
    }
}

static void floats_on_both_sides_of_every_boundary_round_rightly(void **state)
{
    (void)state;
    for (uint32_t mode = 0; mode < 4; mode++) {
        check_boundaries(
            &(hexr_half_options){.rounding = (hexr_rounding)(mode % 2), .saturate = mode / 2});
    }
}

static void the_floating_point_environment_changes_nothing(void **state)
{
    fenv_t before;
    assert_int_equal(fegetenv(&before), 0);
    static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (size_t i = 0; i < sizeof modes / sizeof modes[0]; i++) {
        assert_int_equal(fesetround(modes[i]), 0);
#ifdef __x86_64__
        _mm_setcsr(_mm_getcsr() | 0x8040); /* flush to zero, and denormals are zero */
#endif
        floats_on_both_sides_of_every_boundary_round_rightly(state);
        every_half_widens_to_its_value_and_returns_unchanged(state);
        assert_int_equal(fegetround(), modes[i]);
    }
    assert_int_equal(fesetenv(&before), 0);
}

static void arrays_have_any_length_and_alignment(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t count = 0; count < 200; count++) {
        const size_t skew = count % 7;
        /* Exactly as large as needed, so that a sanitizer sees any step past the end. */
        uint8_t *floats = zeroed(skew + 4 * count, 1);
        uint8_t *halves = zeroed(skew + 2 * count, 1);
        float values[200];
        size_t too_large = 0;
        for (size_t i = 0; i < count; i++) {
            values[i] = random_below(&seed, 50) == 0 ? -1e6F : random_unit(&seed) * 100;
            too_large += values[i] < 0;
        }
        memcpy(floats + skew, values, 4 * count);
        const hexr_half_options saturate = {.saturate = true};
        assert_int_equal(hexr_floats_to_halves((void *)(halves + skew), (void *)(floats + skew),
                                               count, &saturate),
                         too_large);
        hexr_halves_to_floats((void *)(floats + skew), (void *)(halves + skew), count);
        for (size_t i = 0; i < count; i++) {
            float got = 0;
            memcpy(&got, floats + skew + 4 * i, sizeof got);
            assert_true(got == (values[i] < 0 ? -65504
                                              : hexr_half_to_float(hexr_float_to_half(values[i]))));
        }
        free(floats);
        free(halves);
    }
}

static void arrays_larger_than_any_cache_convert_too(void **state)
{
    (void)state;
    enum { COUNT = (1 << 24) + 77 };
    hexr_half *halves = zeroed(COUNT, sizeof *halves);
    hexr_half *back = zeroed(COUNT + 3, sizeof *back);
    float *floats = zeroed(COUNT + 1, sizeof *floats);
    for (uint32_t i = 0; i < COUNT; i++) {
        halves[i] = (hexr_half)(i + 1);
    }
    hexr_halves_to_floats(floats + 1, halves, COUNT);
    assert_true(floats[0] == 0 && floats[1] == 0x1p-24F && floats[0x3C00] == 1);
    assert_int_equal(hexr_floats_to_halves(back + 3, floats + 1, COUNT, NULL), 0);
    assert_true(memcmp(back + 3, halves, COUNT * sizeof *halves) == 0);
    free(halves);
    free(back);
    free(floats);
}

static void a_nan_with_a_low_payload_stays_a_nan(void **state)
{
    (void)state;
    const uint32_t bits = 0xFF800001;
    float floats[64];
    hexr_half halves[64];
    for (size_t i = 0; i < 64; i++) {
        memcpy(&floats[i], &bits, sizeof bits);
    }
    assert_int_equal(hexr_floats_to_halves(halves, floats, 64, NULL), 0);
    assert_int_equal(halves[0], 0xFC01);
    assert_int_equal(halves[63], 0xFC01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_half_widens_to_its_value_and_returns_unchanged),
        cmocka_unit_test(floats_on_both_sides_of_every_boundary_round_rightly),
        cmocka_unit_test(the_floating_point_environment_changes_nothing),
        cmocka_unit_test(arrays_have_any_length_and_alignment),
        cmocka_unit_test(arrays_larger_than_any_cache_convert_too),
        cmocka_unit_test(a_nan_with_a_low_payload_stays_a_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
