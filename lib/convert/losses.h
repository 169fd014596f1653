/* What half precision and lossy compression would damage: finding it, and warning of it. */
#ifndef HX_LOSSES_H
#define HX_LOSSES_H

#include "convert/plan.h"

/* Adds a band to those of the part's extremes that are wanted. */
hexr_status hx_survey_band(const hx_plan *plan, const hx_part_plan *part, const hx_stream *stream,
                           const hx_band *band, hexr_error *error);

/* Reads the input once, and plans float for each channel that would overflow half. */
hexr_status hx_widen_overflowing(hx_plan *plan, hexr_error *error);

/* Warns of data that the planned types and compression do not suit. */
void hx_warn_of_plan(const hx_plan *plan, const hx_part_plan *part);

/* Marks the extremes that the part's compression cannot keep as wanted. */
void hx_watch_extremes(const hx_part_plan *part);

/* Warns of those that were found, and adds what the compression clamped to the reports. */
void hx_report_extremes(const hx_plan *plan, const hx_part_plan *part);

#endif
