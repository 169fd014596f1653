/* Runs tests in cmocka's place. */
#include "cmocka.h"

#include <inttypes.h>
#include <setjmp.h>

enum { PASSED, FAILED, SKIPPED };

static jmp_buf test_start;

_Noreturn void stand_in_fail(const char *file, int line)
{
    printf("%s:%d: failed\n", file, line);
    longjmp(test_start, FAILED);
}

_Noreturn void stand_in_skip(void)
{
    longjmp(test_start, SKIPPED);
}

void stand_in_check_range(uint64_t value, uint64_t least, uint64_t most, const char *file, int line)
{
    if (value < least || value > most) {
        printf("%" PRId64 " is not from %" PRId64 " to %" PRId64 "\n", (int64_t)value,
               (int64_t)least, (int64_t)most);
        stand_in_fail(file, line);
    }
}

/* Runs a test or a fixture, of which either may be NULL. */
static int attempt(void (*test)(void **state), fixture_fn *fixture, void **state)
{
    switch (setjmp(test_start)) {
    case PASSED:
        if (test != NULL) {
            test(state);
        }
        return fixture != NULL && fixture(state) != 0 ? FAILED : PASSED;
    case SKIPPED:
        return SKIPPED;
    default:
        return FAILED;
    }
}

int stand_in_run(const struct CMUnitTest *tests, size_t count, fixture_fn *set_up,
                 fixture_fn *tear_down)
{
    static const char *const words[] = {"ok", "FAILED", "skipped"};
    (void)setvbuf(stdout, NULL, _IONBF, 0);
    void *shared = NULL;
    if (attempt(NULL, set_up, &shared) != PASSED) {
        return 1;
    }
    int outcomes[3] = {0};
    for (size_t i = 0; i < count; i++) {
        void *state = shared;
        int outcome = attempt(NULL, tests[i].set_up, &state);
        if (outcome == PASSED) {
            outcome = attempt(tests[i].run, NULL, &state);
            outcome = attempt(NULL, tests[i].tear_down, &state) == PASSED ? outcome : FAILED;
        }
        printf("%-8s%s\n", words[outcome], tests[i].name);
        outcomes[outcome]++;
    }
    outcomes[attempt(NULL, tear_down, &shared)]++;
    return outcomes[FAILED] == 0 && outcomes[SKIPPED] > 0 ? 77 : outcomes[FAILED];
}
