/* The choice of instruction set, held against what the compiler's run-time library finds. */
#include "support/test.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SETS = 4 };

/* Lists the sets that this processor has, the best last, and returns how many they are. */
static size_t list_sets(const char *sets[MOST_SETS])
{
    size_t count = 0;
    sets[count++] = "portable";
#if defined(HX_PLAIN_C)
    /* Such a build has no other kernels. */
#elif defined(__x86_64__)
    const bool has[] = {__builtin_cpu_supports("sse4.1"),
                        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"),
                        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
                            __builtin_cpu_supports("avx512vbmi") &&
                            __builtin_cpu_supports("avx512vbmi2")};
    const char *const names[] = {"sse4", "avx2", "avx512"};
    for (size_t i = 0; i < MOST_SETS - 1 && has[i]; i++) {
        sets[count++] = names[i];
    }
#elif defined(__aarch64__)
    sets[count++] = "neon";
#elif defined(__wasm_simd128__)
    sets[count++] = "simd128";
#endif
    return count;
}

static void the_best_set_is_chosen_unless_the_environment_caps_it(void **state)
{
    (void)state;
    const char *sets[MOST_SETS];
    const size_t count = list_sets(sets);
    const char *cap = getenv("HEXR_CPU");
    size_t wanted = 0;
    while (wanted + 1 < count && (cap == NULL || strcmp(cap, sets[wanted]) != 0)) {
        wanted++;
    }
    assert_string_equal(hexr_cpu_name(), sets[wanted]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_set_is_chosen_unless_the_environment_caps_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
