/* Reading the header of a dynamic block. */
#include "deflate/inflater/dynamic.h"

#define NO_LENGTH UINT32_MAX

/* The lengths of both codes are one sequence, and a repeat may reach from one into the other. */
typedef struct length_reader {
    hx_entry table[1 << HX_LONGEST_PRECODE];
    uint32_t last;    /* the latest length, or NO_LENGTH */
    uint32_t repeats; /* of it that are still to come */
} length_reader;

/* Fails unless the precode is complete. `code` is only somewhere to work. */
static bool read_precode(length_reader *lengths, hx_bit_reader *reader, uint32_t count,
                         hx_decoding *code)
{
    enum { LENGTH_BITS = 3 };
    _Static_assert(LENGTH_BITS * HX_PRECODE_SYMBOLS <= HX_PEEK_BITS, "one read must do");

    uint64_t bits = hx_read_bits(reader, LENGTH_BITS * count);
    uint8_t by_symbol[HX_PRECODE_SYMBOLS];
    for (uint32_t i = 0; i < HX_PRECODE_SYMBOLS; i++, bits >>= LENGTH_BITS) {
        by_symbol[hx_precode_order[i]] = (uint8_t)hx_low_bits(bits, LENGTH_BITS);
    }
    hx_start_decoding(code);
    for (uint32_t i = 0; i < HX_PRECODE_SYMBOLS; i++) {
        hx_add_symbol(code, i, by_symbol[i]);
    }
    if (hx_finish_decoding(code) != HX_COMPLETE_CODE) {
        return false;
    }
    hx_build_precode_table(lengths->table, code);
    lengths->last = NO_LENGTH;
    lengths->repeats = 0;
    return true;
}

/* Gives the pending repeats to the symbols from `symbol` on, and returns the next one. */
HX_INLINE uint32_t add_repeats(length_reader *lengths, hx_decoding *code, uint32_t symbol,
                               uint32_t count)
{
    const uint32_t end = HX_MIN(symbol + lengths->repeats, count);
    lengths->repeats -= end - symbol;
    for (; lengths->last != 0 && symbol < end; symbol++) {
        hx_add_symbol(code, symbol, lengths->last);
    }
    return end;
}

/* Fails if there is no length to repeat, or on an overrun. */
static bool read_code(length_reader *lengths, hx_bit_reader *source, uint32_t count,
                      hx_decoding *code)
{
    static const struct {
        uint8_t least, extra_bits;
    } repeats[] = {{3, 2}, {3, 3}, {11, 7}}; /* from HX_REPEAT_PREVIOUS on */

    hx_bit_reader reader = *source;
    hx_start_decoding(code);
    uint32_t symbol = add_repeats(lengths, code, 0, count);
    uint64_t bits = hx_peek_bits(&reader);
    while (symbol < count && !hx_bits_overrun(&reader)) {
        /* Peeking from before the entry's bits, the peek need not wait for the entry. */
        const hx_entry *entry = &lengths->table[hx_low_bits(bits, HX_LONGEST_PRECODE)];
        const uint32_t value = entry->precode.symbol;
        bits = hx_peek_bits(&reader) >> entry->precode.bits;
        reader.at += entry->precode.bits;
        if (HX_LIKELY(value < HX_REPEAT_PREVIOUS)) {
            hx_add_symbol(code, symbol++, value);
            lengths->last = value;
            continue;
        }
        if (value != HX_REPEAT_PREVIOUS) {
            lengths->last = 0;
        } else if (lengths->last == NO_LENGTH) {
            break;
        }
        const uint32_t extra_bits = repeats[value - HX_REPEAT_PREVIOUS].extra_bits;
        lengths->repeats =
            repeats[value - HX_REPEAT_PREVIOUS].least + (uint32_t)hx_low_bits(bits, extra_bits);
        bits >>= extra_bits;
        reader.at += extra_bits;
        symbol = add_repeats(lengths, code, symbol, count);
    }
    *source = reader;
    return symbol == count;
}

/* As in zlib, the only incomplete codes allowed are none at all and a single bit. */
static bool finish_code(hx_decoding *code)
{
    const uint32_t limit = hx_finish_decoding(code);
    return limit == HX_COMPLETE_CODE || (limit < HX_COMPLETE_CODE && limit == code->limits[1]);
}

/* Only length symbols come after the end of the block, so the search is short. */
static bool can_end_block(const hx_decoding *litlen)
{
    for (uint32_t length = HX_LONGEST_CODE; length > 0; length--) {
        const uint16_t *symbols = litlen->symbols[length];
        for (uint32_t i = litlen->counts[length]; i > 0 && symbols[i - 1] >= HX_END_OF_BLOCK; i--) {
            if (symbols[i - 1] == HX_END_OF_BLOCK) {
                return true;
            }
        }
    }
    return false;
}

const char *hx_read_dynamic_codes(hx_bit_reader *reader, hx_decoding *litlen, hx_decoding *distance)
{
    const uint32_t litlen_count = HX_FIRST_LENGTH_SYMBOL + (uint32_t)hx_read_bits(reader, 5);
    const uint32_t distance_count = 1 + (uint32_t)hx_read_bits(reader, 5);
    const uint32_t precode_count = 4 + (uint32_t)hx_read_bits(reader, 4);
    if (litlen_count > HX_LITLEN_SYMBOLS || distance_count > HX_DISTANCE_SYMBOLS) {
        return "has a block with too many symbols";
    }
    length_reader lengths;
    if (!read_precode(&lengths, reader, precode_count, litlen)) {
        return "has a block whose code for code lengths is incomplete or oversubscribed";
    }
    if (!read_code(&lengths, reader, litlen_count, litlen) ||
        !read_code(&lengths, reader, distance_count, distance) || lengths.repeats > 0) {
        return "has a block with an invalid repeat of code lengths";
    }
    if (!finish_code(litlen)) {
        return "has a block whose literal/length code is incomplete or oversubscribed";
    }
    if (!finish_code(distance)) {
        return "has a block whose distance code is incomplete or oversubscribed";
    }
    return can_end_block(litlen) ? NULL : "has a block with no code for its end";
}
