/* Decoding up to four stretches of one Huffman bit stream in lockstep. */
#ifndef HX_HUFFMAN_LANES_H
#define HX_HUFFMAN_LANES_H

#include "codec/huffman/table.h"

enum { HX_HUFFMAN_LANES = 4 };

typedef struct hx_huffman_lane {
    uint64_t position, goal; /* in bits; the goal is at most the bit count */
    uint16_t *next, *end;    /* next[-1] is what a run repeats; HX_PADDING bytes follow `end` */
} hx_huffman_lane;

/* Whether the code at this position, which is below the bit count, is the run symbol's. */
bool hx_huffman_run_at(const hx_huffman_table *table, uint64_t position);

/* Takes each lane to the first code that starts at or after its goal, or to the
 * first that it has no room for. Any bits decode, so this cannot fail. */
typedef void hx_huffman_walk_fn(const hx_huffman_table *table, hx_huffman_lane *lanes,
                                size_t count);

hx_huffman_walk_fn hx_huffman_walk_portable, hx_huffman_walk_avx2;

#endif
