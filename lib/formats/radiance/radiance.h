/* What the Radiance reader's two halves and the writer share. */
#ifndef HX_RADIANCE_H
#define HX_RADIANCE_H

#include "formats/decode/decoder.h"

/* The string attribute that keeps the header lines which nothing else stands for. */
#define HX_RADIANCE_ATTRIBUTE "radianceHeader"

/* Scanlines of these lengths may start 2, 2, length and hold four run-coded planes. In a
 * plane, a count above HX_RADIANCE_RUN is a run of the excess; any other, so many plain bytes. */
enum { HX_RADIANCE_MIN_CODED = 8, HX_RADIANCE_MAX_CODED = 32767, HX_RADIANCE_RUN = 128 };

/* Whether a file without the "#?" line starts with text that has a FORMAT or a size line. */
bool hx_radiance_is_plausible(hx_cursor start);

/* Describes the image in the decoder, and stores where its scanlines start.
 * The decoder's metadata points into `kept`. */
hexr_status hx_radiance_read_header(hx_decoder *decoder, hx_buffer *kept, uint64_t *end,
                                    hexr_error *error);

#endif
