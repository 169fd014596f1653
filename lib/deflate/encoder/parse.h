/* A segment of the input, taken apart into literals and matches. */
#ifndef HX_DEFLATE_PARSE_H
#define HX_DEFLATE_PARSE_H

#include "deflate/encoder/coding/bits.h"
#include "deflate/format.h"

typedef struct hx_match {
    uint32_t length, distance;
} hx_match;

/* A run of literals, which may be empty, and the match after it. */
typedef struct hx_sequence {
    uint32_t literals;
    uint16_t length, distance;
    uint32_t times; /* that the match is written, which is once unless it is of the longest kind */
} hx_sequence;

/* The literals are gathered in one place, where they can be sampled without regard to
 * the matches. Those that no sequence takes come last. */
typedef struct hx_parse {
    uint8_t *literals;
    size_t literal_count;
    hx_sequence *sequences;
    size_t sequence_count;
} hx_parse;

/* The place of a length among the length symbols. */
HX_INLINE size_t hx_length_symbol(size_t length)
{
    static const uint8_t symbols[HX_LONGEST_MATCH + 1] = {
        0,  0,  0,  0,  1,  2,  3,  4,  5,  6,  7,  8,  8,  9,  9,  10, 10, 11, 11, 12, 12, 12,
        12, 13, 13, 13, 13, 14, 14, 14, 14, 15, 15, 15, 15, 16, 16, 16, 16, 16, 16, 16, 16, 17,
        17, 17, 17, 17, 17, 17, 17, 18, 18, 18, 18, 18, 18, 18, 18, 19, 19, 19, 19, 19, 19, 19,
        19, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 20, 21, 21, 21, 21, 21,
        21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22,
        22, 22, 22, 22, 22, 23, 23, 23, 23, 23, 23, 23, 23, 23, 23, 23, 23, 23, 23, 23, 23, 24,
        24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24,
        24, 24, 24, 24, 24, 24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25,
        25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 25, 26, 26, 26,
        26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26, 26,
        26, 26, 26, 26, 26, 26, 26, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27,
        27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 28};
    return symbols[length];
}

/* Distances less one are floating-point numbers, with one bit of mantissa. */
HX_INLINE size_t hx_distance_symbol(uint32_t distance)
{
    const uint32_t shift = hx_highest_bit((distance - 1) >> 1 | 1);
    return 2 * shift + ((distance - 1) >> shift);
}

/* Adds the bytes from `from` to `to`. Up to 32 more are read and written. */
HX_INLINE void hx_parse_add_literals(hx_parse *parse, const uint8_t *from, const uint8_t *to)
{
    uint8_t *literals = parse->literals + parse->literal_count;
    const size_t count = (size_t)(to - from);
    memcpy(literals, from, 32);
    if (count > 32) {
        memcpy(literals, from, count);
    }
    parse->literal_count += count;
}

/* Adds the literals from `from` to `start`, and the match there. */
HX_INLINE void hx_parse_add(hx_parse *parse, const uint8_t *from, const uint8_t *start,
                            hx_match match)
{
    hx_parse_add_literals(parse, from, start);
    parse->sequences[parse->sequence_count++] = (hx_sequence){
        (uint32_t)(start - from), (uint16_t)match.length, (uint16_t)match.distance, 1};
}

#endif
