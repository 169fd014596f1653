/* What a PNG's chunks say about its pixels. */
#ifndef HX_PNG_CHUNKS_H
#define HX_PNG_CHUNKS_H

#include "formats/decode/decoder.h"

/* Describes the image in the decoder, as it is once palettes, small depths and
 * tRNS are expanded. Checks that the chunks are all there, up to IEND. */
hexr_status hx_png_read_chunks(hx_decoder *decoder, bool *interlaced, hexr_error *error);

#endif
