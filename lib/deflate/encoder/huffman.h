/* Building Huffman codes from counts of symbols. */
#ifndef HX_DEFLATE_HUFFMAN_H
#define HX_DEFLATE_HUFFMAN_H

#include <stddef.h>

#include "deflate/format.h"

/* Gives a length of 1 to `longest` to each symbol that has weight, and 0 to the rest. The
 * code is complete, so it has two symbols even if fewer have weight. There are 2 to
 * HX_LITLEN_SYMBOLS symbols, and their weights add up to under 2^30. */
void hx_code_lengths(uint8_t *lengths, const uint32_t *weights, size_t symbols, uint32_t longest);

/* The canonical codes of these lengths, with their bits in the order of the stream. */
void hx_canonical_codes(uint16_t *codes, const uint8_t *lengths, size_t symbols);

static inline uint16_t hx_reverse_16(uint16_t bits)
{
    bits = (uint16_t)((bits & 0x5555) << 1 | (bits >> 1 & 0x5555));
    bits = (uint16_t)((bits & 0x3333) << 2 | (bits >> 2 & 0x3333));
    bits = (uint16_t)((bits & 0x0F0F) << 4 | (bits >> 4 & 0x0F0F));
    return (uint16_t)(bits << 8 | bits >> 8);
}

#endif
