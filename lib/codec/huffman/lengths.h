/* The code lengths of an optimal prefix code. */
#ifndef HX_HUFFMAN_LENGTHS_H
#define HX_HUFFMAN_LENGTHS_H

#include "base/scratch.h"

/* For 2 or more weights, none zero, whose sum fits 32 bits. A code of length n
 * needs a sum of the nth Fibonacci number, so none is longer than 46. */
hexr_status hx_huffman_lengths(hx_scratch *scratch, const uint32_t *weights, size_t count,
                               uint8_t *lengths, hexr_error *error);

#endif
