/* The two weighted sums that make a line of texels. */
#include "stream/projection/kernels.h"

#include <string.h>

static void sum_down_portable(const hx_stacks *stacks, const hx_plane_view *plane, float *sums)
{
    const float *weights = stacks->weights;
    for (size_t block = 0; block < hx_blocks(stacks->count); block++) {
        const hx_rows_span span = stacks->spans[block];
        float own[HX_LANES] = {0};
        for (uint32_t y = span.first; y < span.first + span.count; y++, weights += HX_LANES) {
            const float *row =
                plane->samples + (y & plane->mask) * plane->stride + block * HX_LANES;
            for (size_t lane = 0; lane < HX_LANES; lane++) {
                own[lane] += weights[lane] * row[lane];
            }
        }
        memcpy(sums + block * HX_LANES, own, sizeof own);
    }
}

static void sum_across_portable(const hx_taps *taps, const float *values, const float *divisors,
                                float *sums)
{
    size_t at = 0;
    for (size_t block = 0; block < hx_blocks(taps->count); block++) {
        float own[HX_LANES] = {0};
        for (uint32_t tap = 0; tap < taps->depths[block]; tap++, at += HX_LANES) {
            for (size_t lane = 0; lane < HX_LANES; lane++) {
                own[lane] += taps->weights[at + lane] * values[taps->indices[at + lane]];
            }
        }
        for (size_t lane = 0; divisors != NULL && lane < HX_LANES; lane++) {
            own[lane] /= divisors[block * HX_LANES + lane];
        }
        memcpy(sums + block * HX_LANES, own, sizeof own);
    }
}

void hx_projection_fill(hx_projection_kernels *table, hx_cpu level)
{
    (void)level;
    *table = (hx_projection_kernels){sum_down_portable, sum_across_portable};
}

HX_CHOOSE_KERNELS(projection)
