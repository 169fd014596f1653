/* How much of each cell of one line lies within each cell of another. */
#ifndef HX_TAPS_H
#define HX_TAPS_H

#include "stream/projection/kernels.h"

/* A line of cells. Lengths are in a unit that is proportional to solid angle, or nearly. */
typedef struct hx_cells {
    const double *bounds; /* rising, and one more than there are cells */
    uint32_t count;
    bool cyclic; /* the line repeats, with a period of 1 */
    /* From 0 to 1: how far the step between two cells becomes a ramp. Each gives as much to the
     * other as it gets, so that the energy stays. */
    double blend;
    /* Cells to the unit if all but the first and last are equal, and there is no blend. It only
     * saves time, and may be 0. */
    double density;
} hx_cells;

/* Stores the shares, which add up to 1, of the cells that make up `low` to `high`, and returns
 * how many there are. *first is a guess at the first of them, and is corrected; in a cyclic line
 * it may lie in another period. */
uint32_t hx_cells_weigh(const hx_cells *cells, double low, double high, int64_t *first,
                        float *weights, size_t stride);

/* The room that the indices of hx_taps need, and the weights too. */
static inline uint64_t hx_taps_room(uint32_t from_count, uint32_t to_count)
{
    return HX_LANES * (from_count + 5 * (uint64_t)hx_blocks(to_count) + 5);
}

/* Fills the taps, whose `count` is set, for cells with these bounds. */
void hx_taps_weigh(const hx_taps *taps, const hx_cells *from, const double *bounds);

#endif
