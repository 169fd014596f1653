/* How much of each cell of one line lies within each cell of another. */
#include "stream/projection/taps.h"

#include "base/checked.h"

/* Bounds that are meant to coincide differ by rounding. So little overlap counts as none. */
#define SLIVER 1e-7

HX_INLINE double bound(const hx_cells *cells, int64_t index)
{
    const int64_t period = index < 0 ? -1 : index > cells->count ? 1 : 0;
    return cells->bounds[index - period * cells->count] + (double)period;
}

/* The ramps at a cell's two bounds share it. At the end of a line there is only one. */
static double room_for_ramp(const hx_cells *cells, int64_t index)
{
    const bool outer = !cells->cyclic && (index == 0 || index == cells->count - 1);
    return (bound(cells, index + 1) - bound(cells, index)) * (outer ? 1 : 0.5);
}

/* How far the ramp at a bound reaches to either side. */
HX_INLINE double reach(const hx_cells *cells, int64_t index)
{
    if (cells->blend == 0 || (!cells->cyclic && (index == 0 || index == cells->count))) {
        return 0;
    }
    return cells->blend * HX_MIN(room_for_ramp(cells, index - 1), room_for_ramp(cells, index));
}

/* The integral up to x of a ramp from 0 to 1 that is centred on 0. */
static double under_ramp(double x, double half)
{
    return x <= -half ? 0 : x >= half ? x : (x + half) * (x + half) / (4 * half);
}

HX_INLINE uint32_t weigh(const hx_cells *cells, double low, double high, int64_t *first,
                         float *weights, size_t stride)
{
    const double sliver = (high - low) * SLIVER;
    const double scale = 1 / (high - low);
    int64_t index = *first;
    while (bound(cells, index) + reach(cells, index) > low + sliver) {
        index--;
    }
    while (bound(cells, index + 1) + reach(cells, index + 1) <= low + sliver) {
        index++;
    }
    *first = index;
    uint32_t count = 0;
    for (double rest = high - low; rest > 0; count++) {
        const double end = bound(cells, ++index);
        const double half = reach(cells, index);
        const double beyond = end - half < high - sliver
                                  ? under_ramp(high - end, half) - under_ramp(low - end, half)
                                  : 0;
        weights[count * stride] = (float)(HX_MAX(rest - beyond, 0) * scale);
        rest = beyond;
    }
    return count;
}

uint32_t hx_cells_weigh(const hx_cells *cells, double low, double high, int64_t *first,
                        float *weights, size_t stride)
{
    /* A copy without ramps is much faster. */
    const hx_cells plain = {cells->bounds, cells->count, cells->cyclic, 0, 0};
    return cells->blend == 0 ? weigh(&plain, low, high, first, weights, stride)
                             : weigh(cells, low, high, first, weights, stride);
}

/* Fills a block from the bounds of its results, and returns its depth. */
static uint32_t weigh_any_block(const hx_cells *from, const double *bounds, size_t lanes,
                                int64_t *first, int32_t *indices, float *weights)
{
    int64_t firsts[HX_LANES];
    uint32_t counts[HX_LANES];
    uint32_t depth = 0;
    for (size_t lane = 0; lane < HX_LANES; lane++) {
        const size_t cell = HX_MIN(lane, lanes - 1);
        counts[lane] =
            hx_cells_weigh(from, bounds[cell], bounds[cell + 1], first, weights + lane, HX_LANES);
        firsts[lane] = *first;
        depth = HX_MAX(depth, counts[lane]);
    }
    const int64_t period = from->count;
    for (uint32_t tap = 0; tap < depth; tap++, indices += HX_LANES, weights += HX_LANES) {
        for (size_t lane = 0; lane < HX_LANES; lane++) {
            const int64_t index = firsts[lane] + HX_MIN(tap, counts[lane] - 1);
            indices[lane] = (int32_t)(index + (index < 0 ? period : index >= period ? -period : 0));
            weights[lane] = tap < counts[lane] ? weights[lane] : 0;
        }
    }
    return depth;
}

/* The same for a full block among equal cells, of which the line's second starts at `origin`. */
static uint32_t weigh_even_block(double origin, double density, const double *bounds,
                                 int64_t *first, int32_t *restrict indices, float *restrict weights)
{
    const int32_t base = (int32_t)((bounds[0] - origin) * density);
    float places[HX_LANES + 1]; /* in cells, from the first that the block has */
    for (size_t i = 0; i <= HX_LANES; i++) {
        places[i] = (float)((bounds[i] - origin) * density - base);
    }
    int32_t firsts[HX_LANES];
    int32_t lasts[HX_LANES];
    float scales[HX_LANES];
    int32_t depth = 0;
    for (size_t lane = 0; lane < HX_LANES; lane++) {
        firsts[lane] = (int32_t)places[lane];
        lasts[lane] = (int32_t)places[lane + 1];
        scales[lane] = 1 / (places[lane + 1] - places[lane]);
        depth = HX_MAX(depth, lasts[lane] - firsts[lane] + 1);
    }
    for (int32_t tap = 0; tap < depth; tap++, indices += HX_LANES, weights += HX_LANES) {
        for (size_t lane = 0; lane < HX_LANES; lane++) {
            const int32_t cell = firsts[lane] + tap;
            const float overlap =
                HX_MIN(places[lane + 1], (float)(cell + 1)) - HX_MAX(places[lane], (float)cell);
            weights[lane] = HX_MAX(overlap, 0) * scales[lane];
            indices[lane] = 1 + base + HX_MIN(cell, lasts[lane]);
        }
    }
    *first = 1 + base + lasts[HX_LANES - 1];
    return (uint32_t)depth;
}

void hx_taps_weigh(const hx_taps *taps, const hx_cells *from, const double *bounds)
{
    int64_t first = from->cyclic ? (int64_t)(bounds[0] * from->count) : 0;
    size_t at = 0;
    for (size_t block = 0; block < hx_blocks(taps->count); block++) {
        const double *own = bounds + block * HX_LANES;
        const size_t lanes = HX_MIN(HX_LANES, taps->count - block * HX_LANES);
        const int64_t period = own[0] < from->bounds[0] ? -1 : 0;
        const double origin = from->bounds[1] + (double)period;
        if (from->density > 0 && lanes == HX_LANES && own[0] >= origin &&
            own[HX_LANES] < from->bounds[from->count - 1] + (double)period) {
            taps->depths[block] = weigh_even_block(origin, from->density, own, &first,
                                                   taps->indices + at, taps->weights + at);
            first += period * from->count;
        } else {
            taps->depths[block] =
                weigh_any_block(from, own, lanes, &first, taps->indices + at, taps->weights + at);
        }
        at += (size_t)taps->depths[block] * HX_LANES;
    }
}
