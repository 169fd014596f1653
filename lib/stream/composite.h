/* The arithmetic of flattening one deep pixel.
 *
 * Splitting, merging and compositing are all linear in a sample's colour, with
 * factors that depend on depths and alphas alone. So each sample gets a weight,
 * and every channel that shares the alpha is a weighted sum. */
#ifndef HX_COMPOSITE_H
#define HX_COMPOSITE_H

#include "base/scratch.h"

typedef struct hx_compositor hx_compositor;

/* For pixels of up to `most` samples. NULL means HEXR_ERROR_MEMORY, with the error set. */
hx_compositor *hx_compositor_take(hx_scratch *scratch, uint32_t most, hexr_error *error);

/* Starts a pixel of one or more samples. Without `back` they are points, and
 * without `front` they are in order. Overlaps of any kind take time n log n. */
void hx_compositor_arrange(hx_compositor *compositor, const float *front, const float *back,
                           uint32_t count);

/* The weight of each sample, until the next call. Without `alpha` they are opaque. */
const double *hx_compositor_weigh(hx_compositor *compositor, const float *alpha);

/* The nearest sample that is not transparent or, if all are, the nearest. */
uint32_t hx_compositor_nearest(const hx_compositor *compositor, const float *alpha);

/* An alpha as compositing takes it; NaN is 0. */
static inline double hx_coverage(float alpha)
{
    return alpha > 0 ? (double)HX_MIN(alpha, 1.0F) : 0;
}

#endif
