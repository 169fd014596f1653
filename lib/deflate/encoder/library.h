/* Deflate by a general library, which is slow but finds more: libdeflate if the build has
 * it, else zlib. */
#ifndef HX_DEFLATE_LIBRARY_H
#define HX_DEFLATE_LIBRARY_H

#include "deflate/encoder/encoder.h"

/* As hx_encode_piece(), but takes no hints. */
hexr_status hx_library_piece(hx_scratch *scratch, const hx_piece *piece, uint8_t *out,
                             size_t capacity, size_t *out_size, hexr_error *error);

#endif
