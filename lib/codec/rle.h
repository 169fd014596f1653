/* The packets of the RLE compression, which DWA uses too.
 *
 * A packet starts with a signed byte c. If c is negative, -c literal bytes
 * follow; otherwise one byte follows and stands for c + 1 copies of itself.
 * Every buffer passed here is followed by HX_PADDING bytes. */
#ifndef HX_RLE_H
#define HX_RLE_H

#include "codec/codec.h"

/* Room that the packets of any `size` bytes fit in. */
static inline size_t hx_rle_bound(size_t size)
{
    return size + size / 127 + 1;
}

/* Returns the size of the packets, or 0 if they would not fit in `capacity`. */
size_t hx_rle_pack(const uint8_t *in, size_t size, uint8_t *out, size_t capacity);

/* Fails with HEXR_ERROR_CORRUPT unless the packets give exactly `out_size` bytes. */
hexr_status hx_rle_unpack(const uint8_t *in, size_t in_size, uint8_t *out, size_t out_size,
                          hexr_error *error);

#endif
