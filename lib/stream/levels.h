/* Making the lower levels of a mipmap while the bands of the first go by.
 *
 * Each level is resampled from the one above it. They cannot be pulled as a stage's rows are
 * without reading the image once for each, so their bands are handed on as they fall due. */
#ifndef HX_LEVELS_H
#define HX_LEVELS_H

#include "stream/resampler.h"

typedef struct hx_levels hx_levels;

/* For the levels of `layout`, in the stream's arena. Its channels are float or uint.
 * NULL means HEXR_ERROR_MEMORY, with the error set. */
hx_levels *hx_levels_new(const hx_stream *stream, const hexr_layout *layout, hexr_filter filter,
                         hexr_transfer transfer, hexr_error *error);

/* Takes the next band of any level, from the top down. *lower gets the rows of the level below
 * that this completes, until the next band of the same level; NULL if there are none. */
hexr_status hx_levels_reduce(hx_levels *levels, const hx_band *band, const hx_band **lower,
                             hexr_error *error);

#endif
