/* The trial of Radiance's pixels. */
#include "formats/radiance/rgbe.h"
#include "kernels/trial.h"

static void try_to_floats(trial *t)
{
    const hx_rgbe_kernels *kernels = t->kernels;
    const size_t count = trial_pick(t, 200, 2048);
    uint8_t *rgbe = trial_bytes(t, 4 * count);
    float *rgb = trial_bytes(t, 3 * count * sizeof *rgb);
    for (size_t i = 0; t->timing && i < count; i++) {
        rgbe[4 * i + 3] = 128; /* subnormal results are slow, and rare */
    }
    TIMED(t, kernels->to_floats(rgbe, count, rgb));
    trial_record(t, rgb, 3 * count * sizeof *rgb);
}

TRIALS(rgbe, ENTRY(rgbe, to_floats));
