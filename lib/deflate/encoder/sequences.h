/* Writing a parse in a given code: the body that each instruction set's kernel inlines. */
#ifndef HX_DEFLATE_SEQUENCES_H
#define HX_DEFLATE_SEQUENCES_H

#include "deflate/encoder/code.h"

HX_INLINE void hx_add_litlen(hx_bits *bits, const hx_code *code, size_t symbol)
{
    hx_bits_add(bits, code->litlen_codes[symbol], code->litlen_lengths[symbol]);
}

/* `tables` is a code, in the form that the function needs. */
typedef void hx_put_literals_fn(hx_bits *bits, const void *tables, const uint8_t *literals,
                                size_t count);

/* Takes an hx_code. */
HX_INLINE void hx_put_literals(hx_bits *bits, const void *code, const uint8_t *literals,
                               size_t count)
{
    for (const uint8_t *end = literals + count / 4 * 4; literals < end; literals += 4) {
        HX_UNROLLED
        for (size_t i = 0; i < 4; i++) {
            hx_add_litlen(bits, code, literals[i]);
        }
        hx_bits_flush(bits);
    }
    /* Three are added and the surplus is taken back, which beats a mispredicted branch. */
    uint64_t ends[4] = {bits->count};
    HX_UNROLLED
    for (size_t i = 0; i < 3; i++) {
        hx_add_litlen(bits, code, literals[i]);
        ends[i + 1] = bits->count;
    }
    bits->count = ends[count % 4];
    bits->pending &= ((uint64_t)1 << bits->count) - 1;
    hx_bits_flush(bits);
}

HX_INLINE void hx_put_matches(hx_bits *bits, const hx_code *code, const hx_sequence *sequence)
{
    const hx_symbol length = hx_length_symbol(sequence->length);
    const hx_symbol distance = hx_distance_symbol(sequence->distance);
    hx_bits match = {0};
    hx_add_litlen(&match, code, HX_FIRST_LENGTH_SYMBOL + length.index);
    hx_bits_add(&match, length.extra, length.extra_bits);
    hx_bits_add(&match, code->distance_codes[distance.index],
                code->distance_lengths[distance.index]);
    hx_bits_add(&match, distance.extra, distance.extra_bits);
    uint32_t left = sequence->times;
    do {
        hx_bits_put(bits, match.pending, match.count);
    } while (--left > 0 && !hx_bits_overflowed(bits));
}

/* Writes the parse and the end of the block. `put_literals` is a constant, to be inlined. */
HX_INLINE void hx_put_sequences(hx_bits *bits, const hx_code *code, const hx_parse *parse,
                                hx_put_literals_fn *put_literals, const void *tables)
{
    hx_bits out = *bits;
    const uint8_t *literals = parse->literals;
    const hx_sequence *end = parse->sequences + parse->sequence_count;
    for (const hx_sequence *next = parse->sequences;; next++) {
        size_t left = next < end ? next->literals
                                 : parse->literal_count - (size_t)(literals - parse->literals);
        while (left > 0 && !hx_bits_overflowed(&out)) {
            /* No more than would end near the output's end, at two bytes each. */
            const size_t part = HX_MIN(left, (size_t)(out.end - out.at) / 2 + 8);
            put_literals(&out, tables, literals, part);
            literals += part;
            left -= part;
        }
        if (next == end || hx_bits_overflowed(&out)) {
            break;
        }
        hx_put_matches(&out, code, next);
    }
    hx_add_litlen(&out, code, HX_END_OF_BLOCK);
    hx_bits_flush(&out);
    *bits = out;
}

#endif
