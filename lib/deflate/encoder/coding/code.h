/* The Huffman codes of a block, and the header that describes them. */
#ifndef HX_DEFLATE_CODE_H
#define HX_DEFLATE_CODE_H

#include "deflate/encoder/coding/counts.h"

/* One bit under what the format allows, so that four literals fit in one flush. */
enum { HX_LONGEST_LITLEN = HX_BITS_PER_FLUSH / 4 };

/* A symbol of lengths or distances. With its extra bits, a number that it covers is written as
 * `offset + (number << code_bits)`, modulo 2^32. */
typedef struct hx_number_code {
    uint32_t offset;
    uint16_t code_bits, bits;
} hx_number_code;

typedef struct hx_code {
    uint16_t litlen_codes[HX_FIXED_LITLEN_SYMBOLS];
    uint8_t litlen_lengths[HX_FIXED_LITLEN_SYMBOLS];
    uint8_t distance_lengths[HX_FIXED_DISTANCE_SYMBOLS];
    hx_number_code lengths[HX_LENGTH_SYMBOLS], distances[HX_DISTANCE_SYMBOLS];
    bool banded; /* the bytes of each outer band have one length, and so consecutive codes */
} hx_code;

typedef struct hx_header_item {
    uint8_t symbol, extra;
} hx_header_item;

/* The precode's symbols, rounded up to whole vectors. */
enum { HX_PRECODE_ROOM = 32 };

/* What follows the type of a dynamic block, ready to be written. */
typedef struct hx_code_header {
    uint32_t litlen_symbols, distance_symbols, precode_symbols;
    uint16_t precode_codes[HX_PRECODE_ROOM];
    uint8_t precode_lengths[HX_PRECODE_ROOM];
    size_t item_count;
    hx_header_item items[HX_LITLEN_SYMBOLS + HX_DISTANCE_SYMBOLS];
} hx_code_header;

const hx_code *hx_fixed_code(void);

/* Makes the code for these counts, and returns the size of its header in bits. */
size_t hx_code_build(hx_code *code, hx_code_header *header, const hx_counts *counts);

/* Stops early if the output overflows. */
void hx_code_put_header(hx_bits *bits, const hx_code_header *header);

/* The size in bits of the matches and of the block's end. */
size_t hx_code_match_bits(const hx_code *code, const hx_counts *counts);

#endif
