/* Building Huffman codes from counts of symbols. */
#ifndef HX_DEFLATE_HUFFMAN_H
#define HX_DEFLATE_HUFFMAN_H

#include <stddef.h>

#include "deflate/format.h"

/* The symbols that a code has, in order. A leaf is one symbol, or a band of 16 in a row that get
 * one length. Most codes have far fewer leaves than their alphabet has symbols. */
typedef struct hx_leaves {
    size_t count;
    uint32_t weights[HX_FIXED_LITLEN_SYMBOLS];
    uint16_t symbols[HX_FIXED_LITLEN_SYMBOLS];  /* the first */
    uint8_t size_bits[HX_FIXED_LITLEN_SYMBOLS]; /* 0 or HX_BAND_BITS */
    uint8_t lengths[HX_FIXED_LITLEN_SYMBOLS];
} hx_leaves;

enum { HX_BAND_BITS = 4, HX_BAND = 1 << HX_BAND_BITS };

/* Adds it unless it has no weight, without a branch. Returns the new count. */
static inline size_t hx_add_leaf(hx_leaves *leaves, size_t count, size_t symbol, uint8_t size_bits,
                                 uint32_t weight)
{
    leaves->weights[count] = weight;
    leaves->symbols[count] = (uint16_t)symbol;
    leaves->size_bits[count] = size_bits;
    return count + (weight != 0);
}

/* Makes a leaf of each symbol that has weight. */
void hx_list_leaves(hx_leaves *leaves, const uint32_t *weights, size_t symbols);

/* Sets each leaf's length, of up to `longest`. The code is complete, so it gains symbol 0 or 1 if
 * there are fewer than two leaves. The weights add up to under 2^30, and may be changed. */
void hx_choose_lengths(hx_leaves *leaves, uint32_t longest);

/* Sets the length and the canonical code of each of the alphabet's symbols, with the bits in the
 * order of the stream. Both are 0 for those that are in no leaf. */
void hx_assign_codes(uint16_t *codes, uint8_t *lengths, size_t symbols, const hx_leaves *leaves);

#endif
