/* The one resampler, for previews, mip levels and resizing.
 *
 * It takes rows from the top down, scales each across as it comes, and keeps those that the
 * rows still to be made reach. The result does not depend on how bands are cut.
 *
 * IDs are picked, and encoded colour is filtered as light. NaN and infinity are left out of
 * a pixel, unless it covers nothing else. */
#ifndef HX_RESAMPLER_H
#define HX_RESAMPLER_H

#include "stream/axis.h"
#include "stream/stream.h"

typedef struct hx_resampling {
    hx_axis x, y;
    hexr_transfer transfer; /* of the channels whose role is colour */
    bool marks_non_finite;  /* NaN and infinity take over each pixel that they touch instead */
} hx_resampling;

typedef struct hx_resampler hx_resampler;

/* For the channels of a stream, which are float or uint and of full size, and in its arena.
 * NULL means HEXR_ERROR_MEMORY, with the error set. */
hx_resampler *hx_resampler_new(const hx_stream *stream, const hx_resampling *how,
                               hexr_error *error);

/* Makes this the next output row, and returns the source row that must be added next. */
uint32_t hx_resampler_seek(hx_resampler *resampler, uint32_t row);

hexr_status hx_resampler_add(hx_resampler *resampler, const hx_band *band, hexr_error *error);

/* How many further output rows, up to `most`, have all the source rows that they need. */
uint32_t hx_resampler_ready(const hx_resampler *resampler, uint32_t most);

/* Makes that many or fewer, as the rows of a band from `first` on. */
hexr_status hx_resampler_make(hx_resampler *resampler, const hx_band *band, uint32_t first,
                              uint32_t rows, hexr_error *error);

#endif
