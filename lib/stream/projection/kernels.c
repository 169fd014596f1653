/* The weighted sums that make a line of texels. */
#include "stream/projection/kernels.h"

#include <string.h>

static void weigh_belt_portable(const hx_belt *belt, const hx_stacks *stacks, float *totals,
                                float *spare)
{
    const float *depths = belt->depths;
    const uint32_t end = belt->rows.first + belt->rows.count;
    const hx_belt own = *belt;
    for (size_t x = 0; x < hx_blocks(stacks->count) * HX_LANES; x++) {
        totals[x] = hx_rim_depth(own.above, own.stretches[x], own.pole);
        spare[x] = hx_rim_depth(own.below, own.stretches[x], own.pole);
    }
    float *weights = stacks->weights;
    uint32_t first = belt->rows.first;
    for (size_t block = 0; block < hx_blocks(stacks->count); block++) {
        const float *lows = totals + block * HX_LANES;
        const float *highs = spare + block * HX_LANES;
        float lowest = lows[0];
        float highest = highs[0];
        for (size_t lane = 1; lane < HX_LANES; lane++) {
            lowest = HX_MIN(lowest, lows[lane]);
            highest = HX_MAX(highest, highs[lane]);
        }
        while (first > belt->rows.first && depths[first] > lowest) {
            first--;
        }
        while (first + 1 < end && depths[first + 1] <= lowest) {
            first++;
        }
        float sums[HX_LANES] = {0};
        uint32_t y = first;
        for (; y < end && depths[y] < highest; y++, weights += HX_LANES) {
            float overlaps[HX_LANES];
            for (size_t lane = 0; lane < HX_LANES; lane++) {
                const float top = HX_MAX(lows[lane], depths[y]);
                const float bottom = HX_MIN(highs[lane], depths[y + 1]);
                overlaps[lane] = HX_MAX(bottom - top, 0);
                sums[lane] += overlaps[lane];
            }
            memcpy(weights, overlaps, sizeof overlaps);
        }
        stacks->spans[block] = (hx_rows_span){first, y - first};
        memcpy(totals + block * HX_LANES, sums, sizeof sums);
    }
}

static void sum_down_portable(const hx_stacks *stacks, const hx_channel_group *source,
                              const hx_channel_group *sums)
{
    const float *weights = stacks->weights;
    for (size_t block = 0; block < hx_blocks(stacks->count); block++) {
        const hx_rows_span span = stacks->spans[block];
        for (size_t c = 0; c < source->count; c++) {
            const float *column = source->samples + c * source->channel_stride + block * HX_LANES;
            float own[HX_LANES] = {0};
            for (uint32_t i = 0; i < span.count; i++) {
                const float *row = column + ((span.first + i) & source->mask) * source->stride;
                for (size_t lane = 0; lane < HX_LANES; lane++) {
                    own[lane] += weights[(size_t)i * HX_LANES + lane] * row[lane];
                }
            }
            memcpy(sums->samples + c * sums->channel_stride + block * HX_LANES, own, sizeof own);
        }
        weights += (size_t)span.count * HX_LANES;
    }
}

static bool sum_across_portable(const hx_taps *taps, const hx_channel_group *values,
                                const float *divisors, const hx_channel_group *sums)
{
    float doubts[HX_LANES] = {0}; /* NaN after any result that is not finite */
    size_t start = 0;
    for (size_t block = 0; block < hx_blocks(taps->count); block++) {
        const size_t end = start + (size_t)taps->depths[block] * HX_LANES;
        for (size_t c = 0; c < values->count; c++) {
            const float *row = values->samples + c * values->channel_stride;
            float own[HX_LANES] = {0};
            for (size_t at = start; at < end; at += HX_LANES) {
                for (size_t lane = 0; lane < HX_LANES; lane++) {
                    own[lane] += taps->weights[at + lane] * row[taps->indices[at + lane]];
                }
            }
            for (size_t lane = 0; divisors != NULL && lane < HX_LANES; lane++) {
                own[lane] /= divisors[block * HX_LANES + lane];
            }
            for (size_t lane = 0; lane < HX_LANES; lane++) {
                doubts[lane] += own[lane] * 0;
            }
            memcpy(sums->samples + c * sums->channel_stride + block * HX_LANES, own, sizeof own);
        }
        start = end;
    }
    bool finite = true;
    for (size_t lane = 0; lane < HX_LANES; lane++) {
        finite &= doubts[lane] == 0;
    }
    return finite;
}

void hx_projection_fill(hx_projection_kernels *table, hx_cpu level)
{
    *table = (hx_projection_kernels){weigh_belt_portable, sum_down_portable, sum_across_portable};
    HX_IF_AVX2(level, table->weigh_belt = hx_weigh_belt_avx2);
    HX_IF_AVX2(level, table->sum_down = hx_sum_down_avx2);
    HX_IF_AVX2(level, table->sum_across = hx_sum_across_avx2);
}

HX_CHOOSE_KERNELS(projection)

/* NOLINTNEXTLINE(readability-non-const-parameter): groups are read and written alike */
bool hx_sum_row(const hx_taps *taps, float *values, const float *divisors, float *sums)
{
    return hx_projection_best()->sum_across(
        taps, &(hx_channel_group){.samples = values, .count = 1}, divisors,
        &(hx_channel_group){.samples = sums, .count = 1});
}
