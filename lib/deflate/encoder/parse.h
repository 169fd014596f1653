/* A segment of the input, taken apart into literals and matches. */
#ifndef HX_DEFLATE_PARSE_H
#define HX_DEFLATE_PARSE_H

#include "deflate/encoder/bits.h"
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

/* A length or a distance as the stream gives it. */
typedef struct hx_symbol {
    uint32_t index; /* among the length symbols, or the distance symbols */
    uint32_t extra, extra_bits;
} hx_symbol;

/* Both alphabets are floating-point numbers, with a mantissa of 2 bits or 1. */
HX_INLINE hx_symbol hx_symbol_of(uint32_t value, uint32_t mantissa_bits)
{
    const uint32_t shift = hx_highest_bit(value | 1U << mantissa_bits) - mantissa_bits;
    return (hx_symbol){.index = (shift << mantissa_bits) + (value >> shift),
                       .extra = value & ((1U << shift) - 1),
                       .extra_bits = shift};
}

HX_INLINE hx_symbol hx_length_symbol(uint32_t length)
{
    /* The longest has a symbol of its own. This is arithmetic to spare a branch. */
    const uint32_t longest = length == HX_LONGEST_MATCH;
    hx_symbol symbol = hx_symbol_of((length - HX_SHORTEST_MATCH) & (longest - 1), 2);
    symbol.index += longest * (HX_LENGTH_SYMBOLS - 1);
    return symbol;
}

HX_INLINE hx_symbol hx_distance_symbol(uint32_t distance)
{
    return hx_symbol_of(distance - 1, 1);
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
