/* Making the lower levels of a mipmap while the bands of the first go by.
 *
 * Each pixel is the mean of the area that it covers in the level above, so every
 * level has the same mean. The result does not depend on how bands are cut. */
#ifndef HX_MIPMAP_H
#define HX_MIPMAP_H

#include "convert/plan.h"
#include "stream/band.h"

typedef struct hx_mipmap hx_mipmap;

/* Bands must come in order: from the top, or from the bottom if `upward`. */
hexr_status hx_mipmap_new(const hx_plan *plan, const hx_part_plan *part, bool upward,
                          hx_mipmap **mipmap, hexr_error *error);
void hx_mipmap_free(hx_mipmap *mipmap);

/* Takes the next band of any level. *lower gets the rows of the level below that
 * this completes, until the next band of the same level; NULL if there are none. */
hexr_status hx_mipmap_reduce(hx_mipmap *mipmap, const hx_band *band, const hx_band **lower,
                             hexr_error *error);

#endif
