/* Writing a parse in a given code: the body that each instruction set's kernel inlines. */
#ifndef HX_DEFLATE_SEQUENCES_H
#define HX_DEFLATE_SEQUENCES_H

#include "deflate/encoder/coding/code.h"

HX_INLINE void hx_add_litlen(hx_bits *bits, const hx_code *code, size_t symbol)
{
    hx_bits_add(bits, code->litlen_codes[symbol], code->litlen_lengths[symbol]);
}

/* A short run has up to this many literals. They fit one flush, and are written without a branch.
 */
enum { HX_SHORT_RUN = 4 };

/* All are looked up and the surplus is dropped, which beats a mispredicted branch. */
HX_INLINE void hx_put_short_run(hx_bits *bits, const hx_code *code, const uint8_t *literals,
                                size_t count)
{
    hx_bits run = {0};
    uint8_t ends[HX_SHORT_RUN + 1];
    ends[0] = 0;
    HX_UNROLLED
    for (size_t i = 0; i < HX_SHORT_RUN; i++) {
        hx_add_litlen(&run, code, literals[i]);
        ends[i + 1] = (uint8_t)run.count;
    }
    hx_bits_put(bits, run.pending & (((uint64_t)1 << ends[count]) - 1), ends[count]);
}

/* Writes a run that is not short. `tables` is a code, in the form that the function needs. */
typedef void hx_put_literals_fn(hx_bits *bits, const void *tables, const uint8_t *literals,
                                size_t count);

/* Takes an hx_code. */
HX_INLINE void hx_put_literals(hx_bits *bits, const void *code, const uint8_t *literals,
                               size_t count)
{
    for (; count > HX_SHORT_RUN; count -= HX_SHORT_RUN, literals += HX_SHORT_RUN) {
        hx_bits run = {0};
        HX_UNROLLED
        for (size_t i = 0; i < HX_SHORT_RUN; i++) {
            hx_add_litlen(&run, code, literals[i]);
        }
        hx_bits_put(bits, run.pending, run.count);
    }
    hx_put_short_run(bits, code, literals, count);
}

HX_INLINE void hx_put_run(hx_bits *bits, const hx_code *code, const uint8_t *literals, size_t count,
                          hx_put_literals_fn *put_literals, const void *tables)
{
    if (count <= HX_SHORT_RUN) {
        hx_put_short_run(bits, code, literals, count);
        return;
    }
    while (count > 0 && !hx_bits_overflowed(bits)) {
        /* No more than would end near the output's end, at two bytes each. */
        const size_t part = HX_MIN(count, (size_t)(bits->end - bits->at) / 2 + 8);
        put_literals(bits, tables, literals, part);
        literals += part;
        count -= part;
    }
}

HX_INLINE void hx_add_number(hx_bits *bits, const hx_number_code *code, uint32_t number)
{
    hx_bits_add(bits, code->offset + (number << code->code_bits), code->bits);
}

HX_INLINE void hx_put_matches(hx_bits *bits, const hx_code *code, const hx_sequence *sequence)
{
    hx_bits match = {0};
    hx_add_number(&match, &code->lengths[hx_length_symbol(sequence->length)], sequence->length);
    hx_add_number(&match, &code->distances[hx_distance_symbol(sequence->distance)],
                  sequence->distance);
    hx_bits_put(bits, match.pending, match.count);
    for (uint32_t left = sequence->times; HX_UNLIKELY(left > 1) && !hx_bits_overflowed(bits);
         left--) {
        hx_bits_put(bits, match.pending, match.count);
    }
}

/* Writes the parse and the end of the block. `put_literals` is a constant, to be inlined. */
HX_INLINE void hx_put_sequences(hx_bits *bits, const hx_code *code, const hx_parse *parse,
                                hx_put_literals_fn *put_literals, const void *tables)
{
    hx_bits out = *bits;
    const uint8_t *literals = parse->literals;
    const hx_sequence *end = parse->sequences + parse->sequence_count;
    /* Where most runs are empty, as in floats, a branch around those is well predicted. */
    const size_t shortest_run = parse->literal_count < 2 * parse->sequence_count;
    for (const hx_sequence *next = parse->sequences; !hx_bits_overflowed(&out); next++) {
        const size_t count = HX_LIKELY(next < end)
                                 ? next->literals
                                 : parse->literal_count - (size_t)(literals - parse->literals);
        if (count >= shortest_run) {
            hx_put_run(&out, code, literals, count, put_literals, tables);
        }
        literals += count;
        if (HX_UNLIKELY(next == end)) {
            break;
        }
        hx_put_matches(&out, code, next);
    }
    hx_add_litlen(&out, code, HX_END_OF_BLOCK);
    hx_bits_flush(&out);
    *bits = out;
}

#endif
