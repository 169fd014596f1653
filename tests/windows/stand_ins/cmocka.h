/* As much of cmocka's interface as hexr's tests use, since Debian has no cmocka for MinGW. */
#ifndef STAND_IN_CMOCKA_H
#define STAND_IN_CMOCKA_H

#include "missing.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef int fixture_fn(void **state);

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
    fixture_fn *set_up, *tear_down;
};

/* clang-format off */
#define cmocka_unit_test_setup_teardown(test, set_up, tear_down) {#test, test, set_up, tear_down}
/* clang-format on */
#define cmocka_unit_test_setup(test, set_up) cmocka_unit_test_setup_teardown(test, set_up, NULL)
#define cmocka_unit_test_teardown(test, after) cmocka_unit_test_setup_teardown(test, NULL, after)
#define cmocka_unit_test(test) cmocka_unit_test_setup_teardown(test, NULL, NULL)
#define cmocka_run_group_tests(tests, set_up, tear_down)                                           \
    stand_in_run(tests, sizeof(tests) / sizeof *(tests), set_up, tear_down)

/* Returns the number of failures; or, with none, 77 if a test was skipped. */
int stand_in_run(const struct CMUnitTest *tests, size_t count, fixture_fn *set_up,
                 fixture_fn *tear_down);
_Noreturn void stand_in_fail(const char *file, int line);
_Noreturn void stand_in_skip(void);
void stand_in_check_range(uint64_t value, uint64_t least, uint64_t most, const char *file,
                          int line);

#define print_message(...) (void)printf(__VA_ARGS__)
#define print_error(...) (void)printf(__VA_ARGS__)
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the name is cmocka's */
#define _fail(file, line) stand_in_fail(file, line)
#define fail() stand_in_fail(__FILE__, __LINE__)
#define fail_msg(...) (print_error(__VA_ARGS__), print_error("\n"), fail())
#define skip() stand_in_skip()

#define assert_true(condition) ((condition) ? (void)0 : fail_msg("not true: %s", #condition))
#define assert_false(condition) assert_true(!(condition))
#define assert_null(pointer) assert_true((pointer) == NULL)
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#define assert_ptr_equal(a, b) assert_true((const void *)(a) == (const void *)(b))
#define assert_ptr_not_equal(a, b) assert_true((const void *)(a) != (const void *)(b))
#define assert_in_range(value, least, most)                                                        \
    stand_in_check_range((uint64_t)(value), (uint64_t)(least), (uint64_t)(most), __FILE__, __LINE__)
#define assert_int_equal(a, b) assert_in_range((uint64_t)(a) - (uint64_t)(b), 0, 0)
#define assert_int_not_equal(a, b) assert_true((uint64_t)(a) != (uint64_t)(b))
#define assert_string_equal(a, b) assert_true(strcmp(a, b) == 0)
#define assert_string_not_equal(a, b) assert_true(strcmp(a, b) != 0)
#define assert_memory_equal(a, b, size) assert_true(memcmp(a, b, size) == 0)
#define assert_memory_not_equal(a, b, size) assert_true(memcmp(a, b, size) != 0)
#define assert_float_equal(a, b, tolerance) assert_true(stand_in_near(a, b, tolerance))

/* Within the tolerance, or within float's own precision. */
static inline bool stand_in_near(float a, float b, float tolerance)
{
    return fabsf(a - b) <= fmaxf(tolerance, fmaxf(fabsf(a), fabsf(b)) * 0x1p-23F);
}

#endif
