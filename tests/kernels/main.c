/* Holds every kernel of every instruction set present equal to its portable twin, or times them.
 *
 * usage: kernels [--time] [MODULE[.ENTRY]]
 *
 * A kernel that calls another module gets the best kernels there, whatever its own set. To time
 * it as on a lesser processor, set HEXR_CPU. */
#include "kernels/trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define MODULE(name) extern const trial_module name##_trials;
#include "modules.inc"
#undef MODULE

static const trial_module *const modules[] = {
#define MODULE(name) &name##_trials,
#include "modules.inc"
};

enum { CHECKED_ROUNDS = 500, TIMED_ROUNDS = 100 };

typedef void (*any_kernel)(void);

static any_kernel kernel_at(const trial_module *module, size_t offset, hx_cpu level)
{
    uint8_t *table = zeroed(module->table_size, 1);
    module->fill(table, level);
    any_kernel kernel = NULL;
    memcpy(&kernel, table + offset, sizeof kernel);
    free(table);
    return kernel;
}

/* Whether the level has a kernel of its own, and does not inherit that of the one below. */
static bool overrides(const trial_module *module, const trial_entry *entry, hx_cpu level)
{
    return level == HX_CPU_PORTABLE ||
           kernel_at(module, entry->offset, level) != kernel_at(module, entry->offset, level - 1);
}

/* The other entries are NULL, so that a trial cannot pass by calling the wrong one. */
static trial run(const trial_module *module, const trial_entry *entry, hx_cpu level, uint32_t round,
                 bool timing)
{
    const any_kernel kernel = kernel_at(module, entry->offset, level);
    trial t = {.seed = round, .round = timing ? 0 : round, .timing = timing};
    uint8_t *table = trial_keep(&t, zeroed(module->table_size, 1));
    memcpy(table + entry->offset, &kernel, sizeof kernel);
    t.kernels = table;
    entry->run(&t);
    return t;
}

static bool equals_twin(const trial_module *module, const trial_entry *entry, hx_cpu level)
{
    size_t recorded = 0;
    bool equal = true;
    for (uint32_t round = 0; round < CHECKED_ROUNDS && equal; round++) {
        trial twin = run(module, entry, HX_CPU_PORTABLE, round, false);
        trial own = run(module, entry, level, round, false);
        size_t same = 0;
        while (same < HX_MIN(twin.record_size, own.record_size) &&
               twin.record[same] == own.record[same]) {
            same++;
        }
        equal = same == HX_MAX(twin.record_size, own.record_size);
        if (!equal) {
            printf(" DIFFERS in round %u, at byte %u of %u", (unsigned)round, (unsigned)same,
                   (unsigned)twin.record_size);
        }
        recorded += twin.record_size;
        trial_end(&twin);
        trial_end(&own);
    }
    if (recorded == 0) {
        printf(" RECORDS NOTHING");
    }
    return equal && recorded > 0;
}

static bool check_entry(const trial_module *module, const trial_entry *entry)
{
    bool passed = true;
    for (hx_cpu level = HX_CPU_V128; level <= hx_cpu_level(); level++) {
        if (overrides(module, entry, level)) {
            printf(" %s", hx_cpu_name(level));
            passed &= equals_twin(module, entry, level);
        }
    }
    return passed;
}

/* The sets take turns, and each counts with its best time. The inputs are of one kind but new
 * in each round, or the branch predictor would learn them. */
static void time_entry(const trial_module *module, const trial_entry *entry)
{
    double best[HX_CPU_AVX512 + 1] = {INFINITY, INFINITY, INFINITY, INFINITY};
    for (uint32_t round = 0; round < TIMED_ROUNDS; round++) {
        for (hx_cpu level = HX_CPU_PORTABLE; level <= hx_cpu_level(); level++) {
            trial t = run(module, entry, level, round, true);
            best[level] = HX_MIN(best[level], t.seconds);
            trial_end(&t);
        }
    }
    for (hx_cpu level = HX_CPU_PORTABLE; level <= hx_cpu_level(); level++) {
        if (overrides(module, entry, level)) {
            printf("  %s %.2f us (%.1fx)", hx_cpu_name(level), best[level] * 1e6,
                   best[HX_CPU_PORTABLE] / best[level]);
        }
    }
}

/* Every place in the table must have a portable kernel and a trial, and the library must be
 * using the kernel of the best set. */
static bool check_table(const trial_module *module)
{
    bool passed = true;
    for (size_t offset = 0; offset < module->table_size; offset += sizeof(any_kernel)) {
        bool tried = false;
        for (size_t i = 0; i < module->entry_count; i++) {
            tried |= module->entries[i].offset == offset;
        }
        const any_kernel best = kernel_at(module, offset, hx_cpu_level());
        const char *fault = NULL;
        if (!tried) {
            fault = "HAS NO TRIAL";
        } else if (kernel_at(module, offset, HX_CPU_PORTABLE) == NULL) {
            fault = "HAS NO PORTABLE KERNEL";
        } else if (memcmp((const uint8_t *)module->best() + offset, &best, sizeof best) != 0) {
            fault = "IS NOT THE BEST KERNEL";
        }
        if (fault != NULL) {
            printf("%s: entry %u %s\n", module->name, (unsigned)(offset / sizeof best), fault);
            passed = false;
        }
    }
    return passed;
}

int main(int argc, char **argv)
{
    const bool timing = argc > 1 && strcmp(argv[1], "--time") == 0;
    const char *only = argc > 1 + timing ? argv[1 + timing] : "";
    bool passed = true;
    size_t chosen = 0;
    for (size_t m = 0; m < HX_COUNT(modules); m++) {
        const trial_module *module = modules[m];
        passed &= check_table(module);
        for (size_t i = 0; i < module->entry_count; i++) {
            char name[64];
            (void)snprintf(name, sizeof name, "%s.%s", module->name, module->entries[i].name);
            if (strncmp(name, only, strlen(only)) != 0) {
                continue;
            }
            printf("%-24s", name);
            (void)fflush(stdout);
            if (timing) {
                time_entry(module, &module->entries[i]);
            } else {
                passed &= check_entry(module, &module->entries[i]);
            }
            printf("\n");
            chosen++;
        }
    }
    if (chosen == 0) {
        printf("no kernel is called %s\nusage: kernels [--time] [MODULE[.ENTRY]]\n", only);
    }
    return passed && chosen > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
