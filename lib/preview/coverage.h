/* Telling a picture whose maker left alpha at zero from one that is transparent in places. */
#ifndef HX_COVERAGE_H
#define HX_COVERAGE_H

#include "picture/picture.h"

/* How many pixels of a row with alpha have light where that is zero. */
uint32_t hx_count_hidden_light(hx_picture_row row);

/* Whether a region of a picture with alpha has light, yet no pixel that is not transparent.
 * `seen` is a band of it that has been read anyway, with the picture's planes from channel
 * `first` on. Only if that is transparent is more read, up to the first pixel that is not. */
hexr_status hx_lacks_coverage(hexr_picture *picture, const hexr_region *region, const hx_band *seen,
                              size_t first, bool *lacks, hexr_error *error);

#endif
