/* Writing zlib streams. */
#ifndef HX_DEFLATE_H
#define HX_DEFLATE_H

#include "base/scratch.h"
#include "hexr/types.h"

/* What the caller knows of the data. Zero is always valid; a hint only changes the size. */
typedef struct hx_deflate_hints {
    size_t split;        /* where the statistics change, as from low bytes to high bytes */
    size_t distances[2]; /* likely distances of matches: one channel row, one full row */
} hx_deflate_hints;

/* Room that any `size` bytes fit in. */
size_t hx_deflate_bound(size_t size);

/* Sets *out_size to 0 if the stream would not fit in `capacity`. `in` and `out`
 * are both followed by HX_PADDING bytes; `hints` may be NULL. Fails only for
 * lack of memory. */
hexr_status hx_deflate(hx_scratch *scratch, hexr_effort effort, const hx_deflate_hints *hints,
                       const uint8_t *in, size_t size, uint8_t *out, size_t capacity,
                       size_t *out_size, hexr_error *error);

#endif
