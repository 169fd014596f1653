/* What half precision and lossy compression would damage: finding it, and warning of it. */
#ifndef HX_LOSSES_H
#define HX_LOSSES_H

#include "convert/plan.h"
#include "stream/stream.h"

/* The values of one channel that are outside half's finite range. */
typedef struct hx_extremes {
    bool wanted;
    uint64_t non_finite, too_large;
    float peak; /* the largest magnitude of those that are too large */
} hx_extremes;

/* Adds a band to the extremes, one for each channel, that are wanted. */
hexr_status hx_survey_band(const hx_plan *plan, const hx_stream *stream, const hx_band *band,
                           hx_extremes *extremes, hexr_error *error);

/* Reads the part once, and plans float for each channel that would overflow half. */
hexr_status hx_widen_overflowing(hx_plan *plan, const hx_part_plan *part, hexr_error *error);

/* Warns of data that the planned types and compression do not suit. */
void hx_warn_of_plan(const hx_plan *plan, const hx_part_plan *part);

/* Marks the extremes that the part's compression cannot keep as wanted. */
void hx_watch_extremes(const hx_part_plan *part, hx_extremes *extremes);

/* Warns of those that were found, and adds what the compression clamped to the reports. */
void hx_report_extremes(const hx_plan *plan, const hx_part_plan *part, const hx_extremes *extremes);

#endif
