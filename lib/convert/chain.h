/* The samples of a conversion before they are rounded, a band at a time. */
#ifndef HX_CHAIN_H
#define HX_CHAIN_H

#include "convert/plan.h"

/* The stages of a feed. Close *stream even on failure. */
hexr_status hx_open_chain(const hx_plan *plan, hx_feed *feed, hx_stream **stream,
                          hexr_error *error);

/* The band has the part's channels, packed and in their order, and its region is where they go
 * in the part's file. `stream` is for its threads, and for memory that lasts as long as the
 * bands of this part's feed keep coming. */
typedef hexr_status hx_band_fn(void *argument, const hx_part_plan *part, const hx_stream *stream,
                               const hx_band *band, hexr_error *error);

/* One pass: reads the input, and passes on every level of every part as planned. The bands of
 * a level come in the part's line order where they can, so that a writer need not hold them. */
hexr_status hx_run_plan(const hx_plan *plan, hx_band_fn *take, void *argument, hexr_error *error);

#endif
