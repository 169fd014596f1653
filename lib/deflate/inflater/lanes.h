/* Decoding the symbols of several deflate blocks in lockstep. */
#ifndef HX_INFLATER_LANES_H
#define HX_INFLATER_LANES_H

#include "base/kernels.h"
#include "deflate/inflater/bits.h"
#include "deflate/inflater/tables.h"

#define HX_LANES 4

/* One stream, inside a Huffman block. Its input and output are followed by HX_PADDING bytes. */
typedef struct hx_lane {
    hx_bit_reader reader;
    uint8_t *out_start, *out, *out_end;
    const hx_tables *tables;
    const char *fault; /* what is wrong with the stream, or NULL */
    /* While several lanes take turns: the reader's next bits, and their literal/length entry. */
    uint64_t bits;
    hx_entry entry;
} hx_lane;

/* Advances 1 to HX_LANES lanes until one of them stops, and returns its index. It has
 * read the end of its block, has a fault, or has run past the end of its input or
 * output. Others may be past an end too: they stop at once in the next call. */
typedef size_t hx_run_lanes_fn(hx_lane *const *lanes, size_t count);

typedef struct hx_inflate_kernels {
    hx_run_lanes_fn *run_lanes;
} hx_inflate_kernels;

HX_DECLARE_KERNELS(inflate);

#endif
