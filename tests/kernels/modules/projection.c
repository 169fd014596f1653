/* Trials of the weighted sums that resample environment maps. */
#include "kernels/trial.h"
#include "stream/projection/kernels.h"

enum { ROWS = 16, DEEPEST = 6 };

static float *floats(trial *t, size_t count)
{
    float *values = trial_bytes(t, count * sizeof *values);
    for (size_t i = 0; i < count; i++) {
        values[i] = 0.01F + random_unit(&t->seed);
    }
    return values;
}

static void try_sum_down(trial *t)
{
    const hx_projection_kernels *kernels = t->kernels;
    const uint32_t count = 1 + trial_pick(t, 70, 4095);
    const size_t room = hx_blocks(count) * HX_LANES;
    const hx_plane_view plane = {floats(t, room * ROWS), room, ROWS - 1};
    const hx_stacks stacks = {count, trial_bytes(t, hx_blocks(count) * sizeof(hx_rows_span)),
                              floats(t, room * DEEPEST)};
    for (size_t i = 0; i < hx_blocks(count); i++) {
        stacks.spans[i] = (hx_rows_span){random_below(&t->seed, 99), trial_pick(t, DEEPEST, 4)};
    }
    float *sums = floats(t, room);
    TIMED(t, kernels->sum_down(&stacks, &plane, sums));
    trial_record(t, sums, count * sizeof *sums);
}

static void try_sum_across(trial *t)
{
    const hx_projection_kernels *kernels = t->kernels;
    const uint32_t count = 1 + trial_pick(t, 70, 4095);
    const size_t room = hx_blocks(count) * HX_LANES;
    const hx_taps taps = {count, trial_bytes(t, hx_blocks(count) * sizeof(uint32_t)),
                          trial_bytes(t, room * DEEPEST * sizeof(int32_t)),
                          floats(t, room * DEEPEST)};
    for (size_t i = 0; i < hx_blocks(count); i++) {
        taps.depths[i] = 1 + trial_pick(t, DEEPEST, 2);
    }
    for (size_t i = 0; i < room * DEEPEST; i++) {
        taps.indices[i] = (int32_t)random_below(&t->seed, count);
    }
    const float *values = floats(t, count);
    const float *divisors = trial_pick(t, 2, 1) == 1 ? floats(t, room) : NULL;
    float *sums = floats(t, room);
    TIMED(t, kernels->sum_across(&taps, values, divisors, sums));
    trial_record(t, sums, count * sizeof *sums);
}

TRIALS(projection, ENTRY(projection, sum_down), ENTRY(projection, sum_across));
