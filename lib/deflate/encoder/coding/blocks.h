/* Writing a parsed segment as deflate blocks. */
#ifndef HX_DEFLATE_BLOCKS_H
#define HX_DEFLATE_BLOCKS_H

#include "deflate/encoder/kernels.h"

/* Takes no more room than storing the segment would, and uses the parse up. Unless it is to be
 * the `smallest`, noise and short segments may get a code that was not made for them. */
void hx_put_blocks(hx_bits *bits, const hx_segment *segment, const hx_parse *parse,
                   const hx_counts *counts, bool smallest, bool last);

/* Ends the output that began at `start` on a whole byte. Returns its size, or 0 if it overflowed.
 */
size_t hx_end_piece(hx_bits *bits, const uint8_t *start, bool last);

#endif
