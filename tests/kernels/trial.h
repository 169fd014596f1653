/* A trial calls one kernel on inputs that it makes from a seed, and records the results.
 *
 * The harness runs it with the same seed for the portable kernel and for that of each
 * instruction set, and compares the records. */
#ifndef TRIAL_H
#define TRIAL_H

#include "base/bytes.h"
#include "base/kernels.h"
#include "support/test.h"

typedef struct trial {
    const void *kernels; /* the module's table, with only the entry on trial set */
    uint64_t seed;
    uint32_t round;
    bool timing; /* then the input is to be large and ordinary, and not awkward */

    /* The harness's own. */
    void *buffers[32];
    size_t buffer_count;
    uint8_t *record;
    size_t record_size;
    double seconds;
} trial;

/* A random number below `bound`, or `usual` when timing. */
uint32_t trial_pick(trial *t, uint32_t bound, uint32_t usual);

/* Random bytes that last until the trial ends. A sanitizer sees any access past them. */
void *trial_bytes(trial *t, size_t size);

/* Frees `memory` when the trial ends, and returns it. */
void *trial_keep(trial *t, void *memory);

void trial_record(trial *t, const void *result, size_t size);
void trial_record_number(trial *t, uint64_t result);
void trial_end(trial *t);

double trial_clock(void);

/* Marks the statement that calls the kernel. */
#define TIMED(t, ...)                                                                              \
    do {                                                                                           \
        (t)->seconds -= trial_clock();                                                             \
        __VA_ARGS__;                                                                               \
        (t)->seconds += trial_clock();                                                             \
    } while (0)

typedef struct trial_entry {
    const char *name;
    size_t offset;
    void (*run)(trial *t);
} trial_entry;

typedef struct trial_module {
    const char *name;
    size_t table_size;
    void (*fill)(void *table, hx_cpu level);
    const void *(*best)(void);
    const trial_entry *entries;
    size_t entry_count;
} trial_module;

/* A module's file ends with TRIALS(name, ENTRY(name, first), ...), and has a function
 * try_first() for each entry. */
#define ENTRY(name, entry)                                                                         \
    {                                                                                              \
#entry, offsetof(hx_##name##_kernels, entry), try_##entry                                  \
    }

#define TRIALS(name, ...)                                                                          \
    static void fill_table(void *table, hx_cpu level)                                              \
    {                                                                                              \
        hx_##name##_fill(table, level);                                                            \
    }                                                                                              \
                                                                                                   \
    static const void *best_table(void)                                                            \
    {                                                                                              \
        return hx_##name##_best();                                                                 \
    }                                                                                              \
                                                                                                   \
    static const trial_entry entries[] = {__VA_ARGS__};                                            \
    const trial_module name##_trials = {                                                           \
        #name, sizeof(hx_##name##_kernels), fill_table, best_table, entries, HX_COUNT(entries)}

#endif
