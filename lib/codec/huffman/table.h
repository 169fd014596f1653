/* The look-up tables that a Huffman block is decoded with.
 *
 * PIZ codes are often longer than any table that fits in cache is wide. But
 * their lengths fall as their values rise, so a short prefix nearly always
 * tells the length, and the length is all that the next code has to wait for. */
#ifndef HX_HUFFMAN_TABLE_H
#define HX_HUFFMAN_TABLE_H

#include "base/scratch.h"
#include "codec/huffman/block.h"

enum { HX_PREFIX_BITS = 12, HX_UNCERTAIN = 0x80 };

typedef struct hx_huffman_table {
    const uint8_t *data;
    uint64_t bit_count;
    uint32_t run_index; /* of the run symbol in `words`; UINT32_MAX if it has no code */
    uint32_t firsts[HX_HUFFMAN_LONGEST + 1];  /* the first code of each length */
    uint32_t offsets[HX_HUFFMAN_LONGEST + 1]; /* a code plus this, modulo 2^32, indexes `words` */
    /* The length of the codes with each prefix. If they differ in length or one
     * is the run symbol's: HX_UNCERTAIN plus the shortest length. */
    uint8_t lengths[1 << HX_PREFIX_BITS];
    uint16_t words[];
} hx_huffman_table;

/* Checks a block's header and code lengths, and takes one scratch buffer for its table. */
hexr_status hx_huffman_read_table(hx_scratch *scratch, const uint8_t *block, size_t size,
                                  const hx_huffman_table **table, hexr_error *error);

/* The bits from `position` on, at the top of the result. This many of them are real. */
enum { HX_PEEKED_BITS = 57 };

static inline uint64_t hx_huffman_peek(const uint8_t *bytes, uint64_t position)
{
    return hx_swap64(hx_load64(bytes + position / 8)) << (position % 8);
}

#endif
