/* The layout of a Huffman block, as its encoder and decoder both need it.
 *
 * The header is five 32-bit numbers: the lowest symbol, the highest, the bytes
 * of the length table, the bits of data, and zero. The highest symbol is no word
 * but the run symbol: 8 bits follow its code and say how many more times the
 * word before occurs. Bits fill each byte from its most significant end. */
#ifndef HX_HUFFMAN_BLOCK_H
#define HX_HUFFMAN_BLOCK_H

#include "base/bytes.h"

enum {
    HX_HUFFMAN_HEADER = 20,
    HX_HUFFMAN_SYMBOLS = 65537,
    HX_HUFFMAN_LONGEST = 58,
    HX_RUN_BITS = 8,
    HX_LONGEST_RUN = 255
};

/* The length table is a series of 6-bit items, each a code length or a gap of unused symbols. */
enum {
    HX_ITEM_BITS = 6,
    HX_SHORT_GAP_BIAS = 57, /* items 59 to 62 are gaps of 2 to 5 */
    HX_LONG_GAP_ITEM = 63,  /* 8 bits follow, for a gap of 6 to 261 */
    HX_LONG_GAP_BITS = HX_ITEM_BITS + 8,
    HX_LONG_GAP_BIAS = 6,
    HX_LONGEST_GAP = 261
};

/* Codes of one length count up in the order of their symbols, and unlike in
 * deflate the longest start at zero, so no code is a number above 65536.
 * Finds the first code of each length, and returns whether the code is complete. */
static inline bool hx_first_codes(const uint32_t counts[HX_HUFFMAN_LONGEST + 1],
                                  uint32_t firsts[HX_HUFFMAN_LONGEST + 1])
{
    uint32_t parents = 0;
    uint32_t unpaired = 0;
    for (size_t length = HX_HUFFMAN_LONGEST; length > 0; length--) {
        const uint32_t nodes = parents + counts[length];
        firsts[length] = parents;
        unpaired |= nodes & 1;
        parents = nodes / 2;
    }
    return parents == 1 && unpaired == 0;
}

#endif
