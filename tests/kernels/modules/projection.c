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

static hx_channel_group group_of(trial *t, size_t channels, size_t width, size_t rows)
{
    return (hx_channel_group){floats(t, channels * width * rows), channels, width, channels * width,
                              ROWS - 1};
}

static void record_group(trial *t, const hx_channel_group *group, uint32_t count)
{
    for (size_t c = 0; c < group->count; c++) {
        trial_record(t, group->samples + c * group->channel_stride, count * sizeof(float));
    }
}

static void try_weigh_belt(trial *t)
{
    enum { HEIGHT = 200 };
    const hx_projection_kernels *kernels = t->kernels;
    const uint32_t count = 1 + trial_pick(t, 70, 4095);
    const size_t room = hx_blocks(count) * HX_LANES;
    const float pole = trial_pick(t, 2, 0) == 0 ? 1 : -1;
    float *stretches = floats(t, room);
    for (size_t x = 0; x < room; x++) {
        stretches[x] = 1 + (t->timing ? (float)x / (float)room : stretches[x]);
    }
    float depths[HEIGHT + 1];
    for (size_t y = 0; y <= HEIGHT; y++) {
        depths[y] = 2.0F * (float)y / HEIGHT + pole - 1;
    }
    const float height = pole * random_unit(&t->seed);
    const uint32_t margin = trial_pick(t, HEIGHT / 2, 0);
    const hx_belt belt = {{1, height}, {1, height - 0.02F},          pole, stretches,
                          depths,      {margin, HEIGHT - 2 * margin}};
    const hx_stacks stacks = {count, trial_bytes(t, hx_blocks(count) * sizeof(hx_rows_span)),
                              trial_bytes(t, room * HEIGHT * sizeof(float))};
    float *totals = floats(t, room);
    float *spare = floats(t, room);
    TIMED(t, kernels->weigh_belt(&belt, &stacks, totals, spare));
    size_t rows = 0;
    for (size_t i = 0; i < hx_blocks(count); i++) {
        rows += stacks.spans[i].count;
    }
    trial_record(t, stacks.spans, hx_blocks(count) * sizeof(hx_rows_span));
    trial_record(t, stacks.weights, rows * HX_LANES * sizeof(float));
    trial_record(t, totals, count * sizeof *totals);
}

static void try_sum_down(trial *t)
{
    const hx_projection_kernels *kernels = t->kernels;
    const uint32_t count = 1 + trial_pick(t, 70, 4095);
    const size_t room = hx_blocks(count) * HX_LANES;
    const hx_channel_group source = group_of(t, 1 + trial_pick(t, HX_GROUP, 2), room, ROWS);
    const hx_channel_group sums = group_of(t, source.count, room, 1);
    const hx_stacks stacks = {count, trial_bytes(t, hx_blocks(count) * sizeof(hx_rows_span)),
                              floats(t, room * DEEPEST)};
    for (size_t i = 0; i < hx_blocks(count); i++) {
        stacks.spans[i] = (hx_rows_span){random_below(&t->seed, 99), trial_pick(t, DEEPEST, 4)};
    }
    TIMED(t, kernels->sum_down(&stacks, &source, &sums));
    record_group(t, &sums, count);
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
    const uint32_t longest_step = 1 + trial_pick(t, 6, 2);
    for (uint32_t i = 0, column = 0; i < room * DEEPEST; i++) {
        column = (column + random_below(&t->seed, longest_step)) % count;
        taps.indices[i] = (int32_t)column;
    }
    const hx_channel_group values =
        group_of(t, 1 + trial_pick(t, HX_GROUP, 2), count + HX_OVERREAD, 1);
    const hx_channel_group sums = group_of(t, values.count, room, 1);
    const float *divisors = trial_pick(t, 2, 1) == 1 ? floats(t, room) : NULL;
    if (trial_pick(t, 4, 1) == 0) {
        values.samples[random_below(&t->seed, (uint32_t)values.stride)] = INFINITY;
    }
    bool finite = false;
    TIMED(t, finite = kernels->sum_across(&taps, &values, divisors, &sums));
    record_group(t, &sums, count);
    trial_record_number(t, finite);
}

TRIALS(projection, ENTRY(projection, weigh_belt), ENTRY(projection, sum_down),
       ENTRY(projection, sum_across));
