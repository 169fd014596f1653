/* Trials of PXR24's rows. */
#include "base/scratch.h"
#include "codec/pxr24/rows.h"
#include "kernels/trial.h"

static hexr_type pick_type(trial *t)
{
    return (const hexr_type[]){HEXR_HALF, HEXR_FLOAT, HEXR_UINT}[trial_pick(t, 3, 1)];
}

static void try_split(trial *t)
{
    const hx_pxr24_kernels *kernels = t->kernels;
    const hexr_type type = pick_type(t);
    const size_t width = trial_pick(t, 70, 4096);
    const size_t size = width * hx_pxr24_sample_size(type);
    uint8_t *samples = trial_bytes(t, width * hexr_type_size(type) + HX_PADDING);
    uint8_t *runs = trial_bytes(t, size + HX_PADDING);
    for (size_t i = 0; type == HEXR_FLOAT && i < width; i++) {
        if (trial_pick(t, 2, 1) == 0) {
            hx_store32(samples + 4 * i, 0x7F7FFE00 + random_below(&t->seed, 0x400));
        }
    }
    TIMED(t, kernels->split(runs, samples, width, type));
    trial_record(t, runs, size);
}

static void try_join(trial *t)
{
    const hx_pxr24_kernels *kernels = t->kernels;
    const hexr_type type = pick_type(t);
    const size_t width = trial_pick(t, 70, 4096);
    const size_t size = width * hexr_type_size(type);
    const uint8_t *runs = trial_bytes(t, width * hx_pxr24_sample_size(type) + HX_PADDING);
    uint8_t *samples = trial_bytes(t, size + HX_PADDING);
    TIMED(t, kernels->join(samples, runs, width, type));
    trial_record(t, samples, size);
}

TRIALS(pxr24, ENTRY(pxr24, split), ENTRY(pxr24, join));
