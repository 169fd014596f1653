/* Reading AC words: the body that the vector kernels inline.
 *
 * It first finds where every word goes, then moves them all in one loop, which spares a
 * mispredicted branch at the end of each block. */
#ifndef HX_DWA_UNPACK_H
#define HX_DWA_UNPACK_H

#include "base/bytes.h"
#include "codec/dwa/blocks.h"

/* Clears a block, which is the index-th, and stores where its words go, in halves from the start
 * of the first; runs go to the DC coefficient. Returns how many words it has. If the first is the
 * end word, it stores nothing and returns 0. It may store up to 64 targets in any case. */
typedef size_t hx_dwa_aim_fn(hx_dwa_block *block, uint16_t *targets, const uint16_t *words,
                             size_t index);

/* An hx_dwa_unpack_fn, given a function to inline. */
HX_INLINE const uint16_t *hx_dwa_unpack_with(hx_dwa_aim_fn *clear_and_aim, hx_dwa_block *blocks,
                                             size_t count, const uint16_t *words,
                                             const uint16_t *end, uint64_t *busy)
{
    uint16_t targets[3 * HX_DWA_SPAN * 64];
    uint64_t found = 0;
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t aimed = clear_and_aim(&blocks[i], targets + used, words + used, i);
        if (aimed == 0) {
            targets[used++] = 0;
        } else {
            found |= (uint64_t)1 << i;
            used += aimed;
        }
        if (words + used > end) {
            return NULL;
        }
    }
    HX_UNROLLED_BY_8
    for (size_t i = 0; i < used; i++) {
        hx_store16((uint8_t *)blocks + targets[i] * sizeof(hexr_half), words[i]);
    }
    *busy = found;
    return words + used;
}

#endif
