/* What a PNG's chunks say about its pixels. */
#ifndef HX_PNG_CHUNKS_H
#define HX_PNG_CHUNKS_H

#include "formats/decode/decoder.h"

/* Describes the image in the decoder, as it is once palettes, small depths and
 * tRNS are expanded. Checks that the chunks are all there, up to IEND. */
hexr_status hx_png_read_chunks(hx_decoder *decoder, bool *interlaced, hexr_error *error);

/* The data of the chunk whose type is at `offset`, if its checksum holds. */
hexr_status hx_png_view_chunk(hx_decoder *decoder, uint64_t offset, uint32_t size, hx_cursor *data,
                              hexr_error *error);

/* Opens the image, through libpng or else through stb_image. */
hexr_status hx_png_open(hx_decoder *decoder, hexr_error *error);

#endif
