/* PIZ's first stage: each 16-bit word becomes its rank among the values in the chunk.
 *
 * A bitmap of those values travels with the payload, least significant bit
 * first and without the zero bytes at its ends. Zero always has rank 0, and its
 * bit means nothing. Words are untyped where they may have any alignment. */
#ifndef HX_PIZ_RANKS_H
#define HX_PIZ_RANKS_H

#include "base/scratch.h"

enum { HX_WORD_VALUES = 65536, HX_BITMAP_BYTES = HX_WORD_VALUES / 8 };

typedef struct hx_bitmap {
    size_t first; /* the index of bytes[0] in the whole bitmap */
    size_t size;
    const uint8_t *bytes; /* followed by HX_PADDING bytes */
} hx_bitmap;

/* The `first` and `size` that the bitmap of these words has. */
hx_bitmap hx_bitmap_extent(const void *words, size_t count);

/* Writes the bitmap's bytes, and the ranks of the values that occur into a table
 * of HX_WORD_VALUES entries. Returns the highest rank. */
uint16_t hx_rank_values(const void *words, size_t count, const hx_bitmap *extent, uint8_t *bytes,
                        uint16_t *ranks);

/* Lists the values by rank, then a zero, in room for 8 * bitmap->size + 2 entries
 * and the padding. Returns the highest rank. */
uint16_t hx_list_values(const hx_bitmap *bitmap, uint16_t *values);

/* Lowers the words above `most` to it. */
void hx_clamp_words(uint16_t *words, size_t count, uint16_t most);

#endif
