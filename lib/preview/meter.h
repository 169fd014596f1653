/* A first pass over a picture, to find its exposure or the range of its data. */
#ifndef HX_METER_H
#define HX_METER_H

#include "picture/picture.h"

typedef struct hx_meter hx_meter;

/* Of depths, only those for which hx_is_hit() holds count, and without their sign. */
typedef enum hx_metered { HX_METER_LUMINANCE, HX_METER_VALUES, HX_METER_DEPTHS } hx_metered;

/* It is for hx_free(); NULL means HEXR_ERROR_MEMORY, with the error set. */
hx_meter *hx_meter_new(const hexr_picture *picture, hx_metered what, hexr_error *error);

/* Every so many rows of a box are enough. */
uint64_t hx_meter_row_step(const hexr_box *box);

/* Takes in a row, and may spoil it. */
void hx_meter_add(hx_meter *self, hx_picture_row row);

/* The stops that bring the bulk of the picture to middle grey; 0 if it is all black. */
float hx_meter_exposure(const hx_meter *self);

/* The lowest and highest values; both 0 if there are none. Strays are left out, and so are
 * values that stand for "no hit" or "no data", which the meter then forgets. */
void hx_meter_range(hx_meter *self, float range[2]);

/* Where a ray hits nothing, renderers store 0, infinity or a huge number such as
 * 1e10, which in half is 65504. */
#define HX_NO_HIT 1e9F

static inline bool hx_is_hit(float depth)
{
    return depth > 0 && depth < HX_NO_HIT && depth != HEXR_HALF_MAX;
}

#endif
