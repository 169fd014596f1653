/* The constants of zlib streams (RFC 1950) and of deflate (RFC 1951). */
#ifndef HX_DEFLATE_FORMAT_H
#define HX_DEFLATE_FORMAT_H

#include <stdint.h>

enum {
    HX_ZLIB_HEADER_SIZE = 2,
    HX_ZLIB_TRAILER_SIZE = 4, /* the Adler-32 of the inflated bytes, big-endian */

    HX_WINDOW_SIZE = 32768,
    HX_SHORTEST_MATCH = 3,
    HX_LONGEST_MATCH = 258,
    HX_LONGEST_STORED = 65535,

    /* Literals, the end of a block and match lengths share one alphabet. */
    HX_END_OF_BLOCK = 256,
    HX_FIRST_LENGTH_SYMBOL = 257,
    HX_LENGTH_SYMBOLS = 29,
    HX_LITLEN_SYMBOLS = 286,
    HX_DISTANCE_SYMBOLS = 30,
    HX_LONGEST_CODE = 15,

    /* The fixed codes have two more symbols each, which no stream may use. */
    HX_FIXED_LITLEN_SYMBOLS = 288,
    HX_FIXED_DISTANCE_SYMBOLS = 32,
    HX_FIXED_DISTANCE_BITS = 5,

    /* The precode is the code in which a dynamic block gives its code lengths. */
    HX_PRECODE_SYMBOLS = 19,
    HX_LONGEST_PRECODE = 7,
    HX_REPEAT_PREVIOUS = 16,  /* 3 to 6 times, by 2 extra bits */
    HX_REPEAT_ZERO = 17,      /* 3 to 10 times, by 3 extra bits */
    HX_REPEAT_ZERO_LONG = 18, /* 11 to 138 times, by 7 extra bits */
};

typedef enum hx_block_type { HX_BLOCK_STORED, HX_BLOCK_FIXED, HX_BLOCK_DYNAMIC } hx_block_type;

/* A length or a distance is its symbol's base plus the value of its extra bits. */
static const uint16_t hx_length_base[HX_LENGTH_SYMBOLS] = {
    3,  4,  5,  6,  7,  8,  9,  10, 11,  13,  15,  17,  19,  23, 27,
    31, 35, 43, 51, 59, 67, 83, 99, 115, 131, 163, 195, 227, 258};
static const uint8_t hx_length_extra_bits[HX_LENGTH_SYMBOLS] = {
    0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 0};

static const uint16_t hx_distance_base[HX_DISTANCE_SYMBOLS] = {
    1,   2,   3,   4,   5,   7,    9,    13,   17,   25,   33,   49,   65,    97,    129,
    193, 257, 385, 513, 769, 1025, 1537, 2049, 3073, 4097, 6145, 8193, 12289, 16385, 24577};
static const uint8_t hx_distance_extra_bits[HX_DISTANCE_SYMBOLS] = {
    0, 0, 0, 0, 1, 1, 2, 2,  3,  3,  4,  4,  5,  5,  6,
    6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13};

/* The order in which a dynamic block lists the lengths of its precode. */
static const uint8_t hx_precode_order[HX_PRECODE_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                             11, 4,  12, 3, 13, 2, 14, 1, 15};

/* Codes are packed highest bit first, and all else lowest bit first. */
static inline uint16_t hx_reverse_16(uint16_t bits)
{
    bits = (uint16_t)((bits & 0x5555) << 1 | (bits >> 1 & 0x5555));
    bits = (uint16_t)((bits & 0x3333) << 2 | (bits >> 2 & 0x3333));
    bits = (uint16_t)((bits & 0x0F0F) << 4 | (bits >> 4 & 0x0F0F));
    return (uint16_t)(bits << 8 | bits >> 8);
}

static inline uint8_t hx_fixed_litlen_bits(uint32_t symbol)
{
    return symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : 8;
}

#endif
