/* The samples of an output part before they are rounded, a band at a time. */
#ifndef HX_CHAIN_H
#define HX_CHAIN_H

#include "convert/plan.h"
#include "stream/stream.h"

/* The band has the part's channels in their order, and its region is in the output's
 * coordinates. The reader's pool is free. */
typedef hexr_status hx_band_fn(void *argument, const hx_stream *stream, const hx_band *band,
                               hexr_error *error);

/* One pass: reads the input, and passes on every level as planned. The bands of a level
 * come in the part's line order where they can, so that a writer need not hold chunks back. */
hexr_status hx_run_part(const hx_plan *plan, const hx_part_plan *part, hx_band_fn *take,
                        void *argument, hexr_error *error);

#endif
