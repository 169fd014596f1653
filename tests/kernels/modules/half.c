/* Trials of array conversion. */
#include "half/arrays.h"
#include "kernels/trial.h"

static void try_widen(trial *t)
{
    const hx_half_kernels *kernels = t->kernels;
    const size_t count = trial_pick(t, 300, 4096);
    uint8_t *halves = trial_bytes(t, 2 * count);
    uint8_t *floats = trial_bytes(t, 4 * count);
    /* A NaN sends its whole vector to the portable code, so most rounds have none. */
    for (size_t i = 0; t->round % 4 != 1 && i < count; i++) {
        halves[2 * i + 1] &= halves[2 * i + 1] % 128 >= 0x7C ? 0x83 : 0xFF;
    }
    TIMED(t, kernels->widen(floats, halves, count));
    trial_record(t, floats, 4 * count);
}

static void try_narrow(trial *t)
{
    const hx_half_kernels *kernels = t->kernels;
    const size_t count = trial_pick(t, 300, 4096);
    const hx_narrowing how = {trial_pick(t, 2, 0) != 0, trial_pick(t, 2, 0) != 0};
    uint32_t *floats = trial_bytes(t, 4 * count);
    uint8_t *halves = trial_bytes(t, 2 * count);
    /* From below half's subnormals to its largest values, with many ties. */
    for (size_t i = 0; t->round % 4 != 1 && i < count; i++) {
        const uint32_t exponent = 99 + trial_pick(t, 44, 28);
        floats[i] = (floats[i] & 0x807FFFFFU & UINT32_MAX << trial_pick(t, 24, 0)) | exponent << 23;
    }
    size_t overflows = 0;
    TIMED(t, overflows = kernels->narrow(halves, floats, count, how));
    trial_record(t, halves, 2 * count);
    trial_record_number(t, overflows);
}

TRIALS(half, ENTRY(half, widen), ENTRY(half, narrow));
