/* Trials of the byte filter. */
#include "codec/filter.h"
#include "kernels/trial.h"

static void try_filter(trial *t)
{
    const hx_filter_kernels *kernels = t->kernels;
    const size_t words = trial_pick(t, 150, 4096);
    const uint8_t *raw = trial_bytes(t, 2 * words);
    uint8_t *low = trial_bytes(t, words);
    uint8_t *high = trial_bytes(t, words);
    uint16_t word = (uint16_t)random_bits(&t->seed);
    TIMED(t, word = kernels->filter(low, high, raw, words, word));
    trial_record(t, low, words);
    trial_record(t, high, words);
    trial_record_number(t, word);
}

static void try_unfilter(trial *t)
{
    const hx_filter_kernels *kernels = t->kernels;
    const size_t words = trial_pick(t, 150, 4096);
    uint8_t *raw = trial_bytes(t, 2 * words);
    const uint8_t *low = trial_bytes(t, words);
    const uint8_t *high = trial_bytes(t, words);
    uint16_t word = (uint16_t)random_bits(&t->seed);
    TIMED(t, word = kernels->unfilter(raw, low, high, words, word));
    trial_record(t, raw, 2 * words);
    trial_record_number(t, word);
}

static void try_skip_words(trial *t)
{
    const hx_filter_kernels *kernels = t->kernels;
    const size_t words = trial_pick(t, 300, 4096);
    const uint8_t *low = trial_bytes(t, words);
    const uint8_t *high = trial_bytes(t, words);
    uint16_t word = (uint16_t)random_bits(&t->seed);
    TIMED(t, word = kernels->skip_words(low, high, words, word));
    trial_record_number(t, word);
}

TRIALS(filter, ENTRY(filter, filter), ENTRY(filter, unfilter), ENTRY(filter, skip_words));
