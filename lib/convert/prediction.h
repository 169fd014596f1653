/* Holding the lossy channels of a written part against what its codec predicts. */
#ifndef HX_PREDICTION_H
#define HX_PREDICTION_H

#include "convert/plan.h"

/* A side has at most 2^32 pixels. */
enum { HX_MOST_LEVELS_ACROSS = 33 };

/* A codec predicts whole chunks, but bands may end anywhere, and those of added levels come in
 * turns. So each level gathers a row of chunks here. It starts as zero. */
typedef struct hx_prediction {
    struct hx_chunk_row *levels[HX_MOST_LEVELS_ACROSS];
} hx_prediction;

/* Adds to the part's mismatches. The arguments are those of an hx_band_fn, with what the file
 * has in the same region. Does nothing if the codec has no prediction. */
hexr_status hx_check_prediction(hx_prediction *prediction, const hx_plan *plan,
                                const hx_part_plan *part, const hx_stream *stream,
                                const hx_band *given, const hx_band *stored, hexr_error *error);

#endif
