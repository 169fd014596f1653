/* The assertions and random numbers that all the tests use. */
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

hexr_error test_error;

_Noreturn void stop_test(const char *reason, const char *file, int line)
{
    print_error("%s:%d: %s\n", file, line, reason);
    _fail(file, line);
    abort();
}

void report_status(hexr_status got, hexr_status wanted, const char *words, const char *file,
                   int line)
{
    if (got != wanted) {
        print_error("got \"%s\" (%s), wanted \"%s\"\n", hexr_status_name(got),
                    got != HEXR_OK ? test_error.message : "no error", hexr_status_name(wanted));
    } else if (got != HEXR_OK && (test_error.status != got || !strstr(test_error.message, words))) {
        print_error("the error is \"%s: %s\", wanted one with \"%s\"\n",
                    hexr_status_name(test_error.status), test_error.message, words);
        stop_test("wrong error", file, line);
    }
    test_error = (hexr_error){0};
}

void *zeroed(size_t count, size_t size)
{
    void *memory = calloc(count > 0 ? count : 1, size > 0 ? size : 1);
    require(memory != NULL);
    return memory;
}

uint32_t random_bits(uint64_t *seed)
{
    /* SplitMix64. */
    uint64_t mixed = *seed += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return (uint32_t)(mixed >> 32);
}

uint32_t random_below(uint64_t *seed, uint32_t bound)
{
    return (uint32_t)((uint64_t)random_bits(seed) * bound >> 32);
}

float random_unit(uint64_t *seed)
{
    return (float)(random_bits(seed) >> 8) * 0x1p-24F;
}

static void log_warning(void *user, const char *message)
{
    warning_log *log = user;
    const size_t used = strlen(log->text);
    (void)snprintf(log->text + used, sizeof log->text - used, "%s\n", message);
    log->count++;
}

hexr_context warning_context(warning_log *log)
{
    *log = (warning_log){0};
    return (hexr_context){.warning = log_warning, .user = log};
}
