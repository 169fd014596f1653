/* All 2^32 floats, in both rounding modes, on the instruction set in use. */
#include "support/half_reference.h"
#include "support/test.h"

enum { BLOCK = 4096 };

/* Rounding is monotonic, so the expected half advances as the floats pass each boundary. */
static void check_all_floats(hexr_rounding rounding)
{
    static uint32_t bits[BLOCK];
    static hexr_half wanted[BLOCK];
    static hexr_half got[BLOCK];
    const hexr_half_options options = {.rounding = rounding};
    const bool toward_zero = rounding == HEXR_ROUND_ZERO;
    const uint32_t first_overflow = reference_boundary(0x7BFF, toward_zero);
    uint32_t half = 0;
    uint32_t boundary = reference_boundary(0, toward_zero);
    uint64_t overflows = 0;
    for (uint32_t start = 0; start < 0x80000000; start += BLOCK) {
        for (uint32_t i = 0; i < BLOCK && start < first_overflow; i++) {
            if (start + i == boundary) {
                boundary = reference_boundary(++half, toward_zero);
            }
            wanted[i] = (hexr_half)half;
        }
        for (uint32_t i = 0; i < BLOCK && start >= first_overflow; i++) {
            wanted[i] = reference_beyond(start + i, toward_zero);
        }
        for (uint32_t sign = 0; sign < 2; sign++) {
            for (uint32_t i = 0; i < BLOCK; i++) {
                bits[i] = (start + i) | sign << 31;
                wanted[i] |= (hexr_half)(sign << 15);
            }
            overflows += hexr_floats_to_halves(got, (const void *)bits, BLOCK, &options);
            if (memcmp(got, wanted, sizeof got) != 0) {
                fail_msg("a float from 0x%08x on gives the wrong half", bits[0]);
            }
        }
    }
    assert_int_equal(overflows, 2 * (uint64_t)(0x7F800000 - first_overflow));
}

static void every_float_rounds_to_nearest_even(void **state)
{
    (void)state;
    check_all_floats(HEXR_ROUND_NEAREST);
}

static void every_float_rounds_toward_zero(void **state)
{
    (void)state;
    check_all_floats(HEXR_ROUND_ZERO);
}

int main(void)
{
    print_message("instruction set: %s\n", hexr_cpu_name());
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_float_rounds_to_nearest_even),
        cmocka_unit_test(every_float_rounds_toward_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
