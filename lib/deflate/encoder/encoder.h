/* The deflate encoder that is made for filtered images. */
#ifndef HX_DEFLATE_ENCODER_H
#define HX_DEFLATE_ENCODER_H

#include "deflate/deflate.h"

/* Bytes to be written as deflate blocks that end on a whole byte. */
typedef struct hx_piece {
    const uint8_t *in;
    size_t size;
    hx_deflate_hints hints;
    bool last; /* of its stream */
} hx_piece;

/* Sets *out_size to 0 if the blocks would not fit in `capacity`. */
hexr_status hx_encode_piece(hx_scratch *scratch, hexr_effort effort, const hx_piece *piece,
                            uint8_t *out, size_t capacity, size_t *out_size, hexr_error *error);

#endif
