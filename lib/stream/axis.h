/* Resampling in one direction: which source pixels make an output pixel, and by what weights.
 *
 * A filter is integrated over whole pixels, not sampled at their centres, and what reaches
 * past the picture's edge is folded back. So the weights of each output pixel add up to one,
 * which keeps a flat colour, and every source pixel gets the same weight in all, which keeps
 * the energy of a sun wherever it lies. Lanczos does the latter only to within a percent. */
#ifndef HX_AXIS_H
#define HX_AXIS_H

#include "hexr/edit.h"

/* Coordinates are in source pixels, from the first that exists. */
typedef struct hx_axis {
    uint32_t count;      /* of the source pixels that exist; all others are zero */
    uint32_t size;       /* of the output */
    double origin, step; /* where the first output pixel starts, and how wide each is */
    double low, high;    /* the picture's edges */
    hexr_filter filter;
    /* The area filter enlarges as viewers do, by blending at each pixel's centre. That is
     * a little sharper, and keeps the energy only on average. */
    bool as_viewer;
} hx_axis;

/* An axis that takes all of `count` pixels to `size`. */
hx_axis hx_axis_whole(uint32_t count, uint32_t size, hexr_filter filter);

/* Whether each output pixel is one source pixel. */
bool hx_axis_copies(const hx_axis *axis);

/* How far a source pixel has an effect beyond the output pixels that it overlaps. */
double hx_filter_spill(hexr_filter filter, double step);

#define HX_NO_PIXEL UINT32_MAX

typedef struct hx_footprint {
    uint32_t first, count; /* neither `first` nor its end ever falls as the index rises */
    uint32_t centre;       /* among those, or HX_NO_PIXEL if it lies on one that does not exist */
} hx_footprint;

hx_footprint hx_axis_footprint(const hx_axis *axis, uint32_t index);

/* Stores a weight for each pixel of that footprint. */
void hx_axis_weigh(const hx_axis *axis, uint32_t index, double *weights);

#endif
