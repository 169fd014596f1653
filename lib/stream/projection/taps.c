/* How much of each cell of one line lies within each cell of another. */
#include "stream/projection/taps.h"

#include "base/checked.h"

/* Bounds that are meant to coincide differ by rounding. So little overlap counts as none. */
#define SLIVER 1e-7

static double bound(const hx_cells *cells, int64_t index)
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
static double reach(const hx_cells *cells, int64_t index)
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

uint32_t hx_cells_weigh(const hx_cells *cells, double low, double high, int64_t *first,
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

void hx_taps_weigh(const hx_taps *taps, const hx_cells *from, const double *bounds)
{
    int32_t *indices = taps->indices;
    float *weights = taps->weights;
    const int64_t period = from->count;
    int64_t first = 0;
    for (size_t block = 0; block < hx_blocks(taps->count); block++) {
        int64_t firsts[HX_LANES];
        uint32_t counts[HX_LANES];
        uint32_t depth = 0;
        for (size_t lane = 0; lane < HX_LANES; lane++) {
            const size_t cell = HX_MIN(block * HX_LANES + lane, taps->count - 1);
            counts[lane] = hx_cells_weigh(from, bounds[cell], bounds[cell + 1], &first,
                                          weights + lane, HX_LANES);
            firsts[lane] = first;
            depth = HX_MAX(depth, counts[lane]);
        }
        for (uint32_t tap = 0; tap < depth; tap++, indices += HX_LANES, weights += HX_LANES) {
            for (size_t lane = 0; lane < HX_LANES; lane++) {
                const int64_t index = firsts[lane] + HX_MIN(tap, counts[lane] - 1);
                indices[lane] = (int32_t)(index < 0         ? index + period
                                          : index >= period ? index - period
                                                            : index);
                weights[lane] = tap < counts[lane] ? weights[lane] : 0;
            }
        }
        taps->depths[block] = depth;
    }
}
