/* Trials of DWA's blocks. */
#include "base/scratch.h"
#include "codec/dwa/blocks.h"
#include "half/tables.h"
#include "kernels/trial.h"

#include <math.h>

enum { BLOCKS = 3 * HX_DWA_SPAN };

/* In threes: from one value throughout to noise over many binades, some of it zero. */
static void make_blocks(trial *t, hx_dwa_block blocks[BLOCKS], int32_t highest_binade)
{
    for (hx_dwa_block *three = blocks; three < blocks + BLOCKS; three += 3) {
        const float base = 12 * random_unit(&t->seed) - 6;
        const float spread = ldexpf(1, highest_binade - (int)trial_pick(t, 44, 16));
        const uint32_t zeros = trial_pick(t, 3, 2) * 4;
        for (size_t i = 0; i < 3 * 64; i++) {
            const float value =
                base * (float)(zeros == 0) + spread * (random_unit(&t->seed) - 0.5F);
            three[i / 64].at[i % 64] = random_below(&t->seed, 10) < zeros ? 0 : hx_narrow(value);
        }
    }
}

static void try_forward(trial *t)
{
    const hx_dwa_kernels *kernels = t->kernels;
    const size_t components = t->round % 2 == 0 ? 3 : 1;
    hx_dwa_block samples[BLOCKS];
    hx_dwa_block coefficients[BLOCKS];
    make_blocks(t, samples, 12);
    hx_dwa_tolerances tolerances;
    for (size_t i = 0; i < 2 * 64; i++) {
        const float scale = ldexpf(1, 4 - (int)trial_pick(t, 24, 12));
        tolerances.at[i / 64][i % 64] = scale * random_unit(&t->seed) * (float)(i % 17 != 0);
    }
    TIMED(
        t, for (size_t i = 0; i < BLOCKS; i += components) {
            kernels->forward(coefficients + i, samples + i, components, &tolerances);
        });
    trial_record(t, coefficients, sizeof coefficients);
}

static void try_inverse(trial *t)
{
    const hx_dwa_kernels *kernels = t->kernels;
    const size_t components = t->round % 2 == 0 ? 3 : 1;
    hx_dwa_block blocks[BLOCKS];
    make_blocks(t, blocks, 17);
    /* A damaged file may hold any bits, infinities and NaNs too. */
    for (size_t i = trial_pick(t, 8, 0); i > 0; i--) {
        hexr_half *place = blocks[random_below(&t->seed, BLOCKS)].at;
        place += random_below(&t->seed, 64);
        *place = (hexr_half)(random_bits(&t->seed) | HX_HALF_INFINITY);
        *place &= i % 2 == 0 ? 0xFFFF : HX_HALF_SIGN | HX_HALF_INFINITY;
    }
    TIMED(
        t, for (size_t i = 0; i < BLOCKS;
                i += components) { kernels->inverse(blocks + i, blocks + i, components); });
    for (size_t i = 0; i < BLOCKS * 64; i++) {
        hexr_half *sample = &blocks[i / 64].at[i % 64];
        *sample = (*sample & HX_HALF_MAGNITUDE) > HX_HALF_INFINITY ? HX_HALF_MAGNITUDE : *sample;
    }
    trial_record(t, blocks, sizeof blocks);
}

static void try_nonzero(trial *t)
{
    const hx_dwa_kernels *kernels = t->kernels;
    hx_dwa_block blocks[BLOCKS];
    make_blocks(t, blocks, 12);
    uint64_t bits[BLOCKS];
    TIMED(
        t, for (size_t i = 0; i < BLOCKS; i++) { bits[i] = kernels->nonzero(blocks + i); });
    trial_record(t, bits, sizeof bits);
}

/* Any word at all, with runs and ends once in `odds`. */
static uint16_t make_word(uint64_t *seed, uint32_t odds)
{
    static const uint32_t longest_runs[] = {1, 3, 9, 255};
    if (random_below(seed, odds) != 0) {
        return (uint16_t)random_below(seed, HX_DWA_END);
    }
    return (uint16_t)(HX_DWA_END + random_below(seed, longest_runs[random_below(seed, 4)] + 1));
}

static void try_unpack(trial *t)
{
    const hx_dwa_kernels *kernels = t->kernels;
    const uint32_t count = 1 + trial_pick(t, BLOCKS, BLOCKS - 1);
    const size_t word_count = trial_pick(t, count * 70, count * 64);
    const uint32_t odds = 1U << trial_pick(t, 12, 3);
    uint16_t *words = trial_bytes(t, word_count * sizeof *words + HX_PADDING);
    for (size_t i = 0; i < word_count; i++) {
        words[i] = make_word(&t->seed, odds);
    }
    words[word_count] = HX_DWA_END;
    hx_dwa_block blocks[BLOCKS];
    uint64_t busy = 0;
    const uint16_t *next = NULL;
    TIMED(t, next = kernels->unpack(blocks, count, words, words + word_count, &busy));
    if (next != NULL) {
        trial_record_number(t, (uint64_t)(next - words));
        trial_record_number(t, busy);
        for (size_t i = 0; i < count; i++) {
            trial_record(t, blocks[i].at + 1, 63 * sizeof(hexr_half));
        }
    }
}

TRIALS(dwa, ENTRY(dwa, forward), ENTRY(dwa, inverse), ENTRY(dwa, nonzero), ENTRY(dwa, unpack));
