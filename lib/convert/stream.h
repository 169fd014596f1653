/* The samples of an output part before they are rounded, a band at a time. */
#ifndef HX_STREAM_H
#define HX_STREAM_H

#include "convert/plan.h"
#include "stream/band.h"

/* `region` is the band's place in the output. The reader's pool is free. */
typedef hexr_status hx_band_fn(void *argument, const hx_band *band, const hexr_region *region,
                               hexr_error *error);

/* Passes on every level, flattened and filtered as planned. Within a level, bands
 * come in the part's line order, so that a writer need not hold chunks back. */
hexr_status hx_stream_part(const hx_plan *plan, const hx_part_plan *part, hx_band_fn *take,
                           void *argument, hexr_error *error);

#endif
