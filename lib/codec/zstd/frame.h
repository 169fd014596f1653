/* One Zstandard frame, through libzstd with the caller's allocator. Only if HX_HAVE_ZSTD. */
#ifndef HX_ZSTD_FRAME_H
#define HX_ZSTD_FRAME_H

#include "base/scratch.h"
#include "hexr/types.h"

/* Compresses bytes that come in `count` stretches of different kinds, each up to its entry in
 * `ends`. Sets *size, to 0 if the frame does not fit. */
hexr_status hx_zstd_compress(hx_scratch *scratch, hexr_effort effort, const uint8_t *bytes,
                             const size_t *ends, size_t count, uint8_t *frame, size_t capacity,
                             size_t *size, hexr_error *error);

/* Fails unless it is one frame that holds exactly `size` bytes. */
hexr_status hx_zstd_decompress(hx_scratch *scratch, const uint8_t *frame, size_t frame_size,
                               uint8_t *bytes, size_t size, hexr_error *error);

#endif
