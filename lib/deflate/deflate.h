/* Writing zlib streams. */
#ifndef HX_DEFLATE_H
#define HX_DEFLATE_H

#include <stdbool.h>

#include "base/scratch.h"
#include "hexr/types.h"

/* What the caller knows of the data. Zero is always valid; a hint only changes the size. */
typedef struct hx_deflate_hints {
    size_t split;        /* where the statistics change, as from low bytes to high bytes */
    size_t distances[2]; /* likely distances of matches: a channel row or a pixel, and a full row */
    bool mixed;          /* stretches of noise and of cheap bytes alternate, so no one code suits */
    bool wide;           /* some samples have 32 bits, and so two bytes in each plane */
} hx_deflate_hints;

/* Room that any `size` bytes fit in, as a stream or as a piece of one. */
size_t hx_deflate_bound(size_t size);

/* Sets *out_size to 0 if the stream would not fit in `capacity`. `in` and `out`
 * are both followed by HX_PADDING bytes; `hints` may be NULL. Fails only for
 * lack of memory. */
hexr_status hx_deflate(hx_scratch *scratch, hexr_effort effort, const hx_deflate_hints *hints,
                       const uint8_t *in, size_t size, uint8_t *out, size_t capacity,
                       size_t *out_size, hexr_error *error);

/* One stream can be made by several threads: it is hx_zlib_header, then the
 * pieces in order, then the Adler-32 of all their input, big-endian, which
 * hx_adler32_combine() gives from that of each piece. */
static const uint8_t hx_zlib_header[2] = {0x78, 0x01};

/* Writes deflate blocks that refer to nothing before `in` and end on a whole
 * byte. `out` has room for hx_deflate_bound(size); the rest is as for hx_deflate(). */
hexr_status hx_deflate_piece(hx_scratch *scratch, hexr_effort effort, const hx_deflate_hints *hints,
                             const uint8_t *in, size_t size, bool last, uint8_t *out,
                             size_t *out_size, hexr_error *error);

#endif
