/* cmocka, and the assertions and random numbers that all the tests use. */
#ifndef TEST_H
#define TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "hexr/hexr.h"

/* For calls inside assert_ok() and assert_fails() to report to. */
extern hexr_error test_error;

#define assert_ok(call) check_status((call), HEXR_OK, "", __FILE__, __LINE__)

/* The call must fail with this status, and its message must hold these words. */
#define assert_fails(call, status, words)                                                          \
    check_status((call), (status), (words), __FILE__, __LINE__)

/* Like assert_true(), but the static analyser knows that a failure ends the test. */
#define require(condition) ((condition) ? (void)0 : stop_test(#condition, __FILE__, __LINE__))

_Noreturn void stop_test(const char *reason, const char *file, int line);
void report_status(hexr_status got, hexr_status wanted, const char *words, const char *file,
                   int line);

static inline void check_status(hexr_status got, hexr_status wanted, const char *words,
                                const char *file, int line)
{
    report_status(got, wanted, words, file, line);
    if (got != wanted) {
        stop_test("wrong status", file, line);
    }
}

/* Zeroed memory for free(); never NULL. */
void *zeroed(size_t count, size_t size) __attribute__((returns_nonnull));

/* The same numbers on every platform for the same seed, which may be any value. */
uint32_t random_bits(uint64_t *seed);
uint32_t random_below(uint64_t *seed, uint32_t bound);
float random_unit(uint64_t *seed);

/* The warnings that a context from warning_context() has received, one to a line. */
typedef struct warning_log {
    size_t count;
    char text[8192];
} warning_log;

hexr_context warning_context(warning_log *log);

#endif
