/* The Huffman coder for 16-bit words that PIZ and DWA share.
 *
 * A block is a 20-byte header, the code lengths and the coded words. Every
 * buffer passed here is followed by HX_PADDING bytes. */
#ifndef HX_HUFFMAN_H
#define HX_HUFFMAN_H

#include "base/scratch.h"

/* Codes 1 to INT32_MAX words. Sets *out_size to 0 if the block would not fit in
 * `capacity`. Fails only for lack of memory, and leaves no scratch taken. */
hexr_status hx_huffman_encode(hx_scratch *scratch, const uint16_t *words, size_t count,
                              uint8_t *out, size_t capacity, size_t *out_size, hexr_error *error);

/* Fails with HEXR_ERROR_CORRUPT unless the block gives exactly `count` words, which a few
 * zero bits may follow. Leaves no scratch taken. */
hexr_status hx_huffman_decode_block(hx_scratch *scratch, const uint8_t *in, size_t in_size,
                                    uint16_t *words, size_t count, hexr_error *error);

#endif
