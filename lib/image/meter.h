/* A first pass over a picture, to find its exposure or the range of its data. */
#ifndef HX_METER_H
#define HX_METER_H

#include "image/view.h"

/* Both read what `view` shows, and leave the view itself as it was. */

/* The stops that bring the bulk of the picture to middle grey; 0 if it is all black. */
hexr_status hx_meter_exposure(const hx_view *view, float *stops, hexr_error *error);

/* The lowest and highest values, strays left out; both 0 if there are none. Of
 * depths, only those for which hx_is_hit() holds count, and without their sign. */
hexr_status hx_meter_range(const hx_view *view, float range[2], hexr_error *error);

/* Where a ray hits nothing, renderers store 0, infinity or a huge number such as
 * 1e10, which in half is 65504. */
static inline bool hx_is_hit(float depth)
{
    return depth > 0 && depth < 1e9F && depth != HEXR_HALF_MAX;
}

#endif
