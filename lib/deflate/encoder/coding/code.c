/* The Huffman codes of a block, and the header that describes them. */
#include "deflate/encoder/coding/code.h"

#include "base/thread.h"
#include "deflate/encoder/coding/huffman.h"

/* Inflaters find a code of up to 11 bits in one step, and take many times as long over a longer
 * one. Where literals are dear and matches rare, few would be longer, and the limit costs next to
 * nothing. */
enum { QUICK_CODE = 11, DEAR_LITERAL = 5 * HX_BIT, LITERALS_PER_MATCH = 32 };

static const uint8_t precode_extra_bits[HX_PRECODE_SYMBOLS] = {
    [HX_REPEAT_PREVIOUS] = 2, [HX_REPEAT_ZERO] = 3, [HX_REPEAT_ZERO_LONG] = 7};

static hx_code fixed_code;

static hx_number_code number_code(uint32_t code, uint8_t code_bits, uint32_t base,
                                  uint8_t extra_bits)
{
    return (hx_number_code){code - (base << code_bits), code_bits,
                            (uint16_t)(code_bits + extra_bits)};
}

static void assign_codes(hx_code *code, const hx_leaves *litlens, const hx_leaves *distances)
{
    uint16_t distance_codes[HX_FIXED_DISTANCE_SYMBOLS];
    hx_assign_codes(code->litlen_codes, code->litlen_lengths, HX_FIXED_LITLEN_SYMBOLS, litlens);
    hx_assign_codes(distance_codes, code->distance_lengths, HX_FIXED_DISTANCE_SYMBOLS, distances);
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        const size_t symbol = HX_FIRST_LENGTH_SYMBOL + i;
        code->lengths[i] = number_code(code->litlen_codes[symbol], code->litlen_lengths[symbol],
                                       hx_length_base[i], hx_length_extra_bits[i]);
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        code->distances[i] = number_code(distance_codes[i], code->distance_lengths[i],
                                         hx_distance_base[i], hx_distance_extra_bits[i]);
    }
}

static void make_fixed_code(void)
{
    hx_leaves litlens = {.count = HX_FIXED_LITLEN_SYMBOLS};
    hx_leaves distances = {.count = HX_DISTANCE_SYMBOLS};
    for (uint32_t symbol = 0; symbol < HX_FIXED_LITLEN_SYMBOLS; symbol++) {
        litlens.symbols[symbol] = distances.symbols[symbol] = (uint16_t)symbol;
        litlens.lengths[symbol] = hx_fixed_litlen_bits(symbol);
        distances.lengths[symbol] = HX_FIXED_DISTANCE_BITS;
    }
    assign_codes(&fixed_code, &litlens, &distances);
}

const hx_code *hx_fixed_code(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, make_fixed_code);
    return &fixed_code;
}

/* Adds the items for a run of three or more lengths, and returns how many they stand for. */
static size_t add_run(hx_code_header *header, uint32_t *counts, const uint8_t *lengths)
{
    size_t run = 0;
    uint64_t different = 0;
    while ((different = hx_load64(lengths + run) ^ lengths[0] * UINT64_C(0x0101010101010101)) ==
           0) {
        run += 8;
    }
    run += hx_trailing_zeros(different) / 8;

    const uint8_t symbol = lengths[0] != 0 ? HX_REPEAT_PREVIOUS
                           : run < 11      ? HX_REPEAT_ZERO
                                           : HX_REPEAT_ZERO_LONG;
    const size_t fewest = symbol == HX_REPEAT_ZERO_LONG ? 11 : 3;
    const size_t most = fewest + (1U << precode_extra_bits[symbol]) - 1;
    size_t left = run;
    size_t items = 0;
    while (left >= fewest) {
        const size_t part = HX_MIN(left, most);
        header->items[header->item_count + items++] =
            (hx_header_item){symbol, (uint8_t)(part - fewest)};
        left -= part;
    }
    header->item_count += items;
    counts[symbol] += (uint32_t)items;
    return run - left;
}

/* The lengths of both codes form one list, in which runs are shortened. */
static void list_lengths(hx_code_header *header, uint32_t *counts, const hx_code *code)
{
    const size_t count = header->litlen_symbols + header->distance_symbols;

    /* No run includes the bytes around the list, as no length is that great. */
    uint8_t fenced[1 + HX_LITLEN_SYMBOLS + HX_DISTANCE_SYMBOLS + 8];
    uint8_t *lengths = fenced + 1;
    memset(fenced, UINT8_MAX, sizeof fenced);
    memcpy(lengths, code->litlen_lengths, header->litlen_symbols);
    memcpy(lengths + header->litlen_symbols, code->distance_lengths, header->distance_symbols);

    header->item_count = 0;
    for (size_t i = 0; i < count;) {
        const uint32_t around = hx_load32(lengths + i - 1);
        if (around == lengths[i] * 0x01010101U || around >> 8 == 0) {
            i += add_run(header, counts, lengths + i);
        } else {
            header->items[header->item_count++] = (hx_header_item){lengths[i], 0};
            counts[lengths[i++]]++;
        }
    }
}

static size_t build_header(hx_code_header *header, const hx_code *code)
{
    uint32_t counts[HX_PRECODE_SYMBOLS] = {0};
    list_lengths(header, counts, code);
    hx_leaves leaves;
    hx_list_leaves(&leaves, counts, HX_PRECODE_SYMBOLS);
    hx_choose_lengths(&leaves, HX_LONGEST_PRECODE);
    hx_assign_codes(header->precode_codes, header->precode_lengths, HX_PRECODE_ROOM, &leaves);

    header->precode_symbols = HX_PRECODE_SYMBOLS;
    while (header->precode_lengths[hx_precode_order[header->precode_symbols - 1]] == 0) {
        header->precode_symbols--;
    }
    size_t bits = 5 + 5 + 4 + 3 * header->precode_symbols;
    for (size_t symbol = 0; symbol < HX_PRECODE_SYMBOLS; symbol++) {
        bits += counts[symbol] * (header->precode_lengths[symbol] + precode_extra_bits[symbol]);
    }
    return bits;
}

/* Weights are in 256ths of an occurrence, as a literal that no sample showed has less than one. */
enum { ONCE = 256 };

typedef struct scale {
    uint32_t per_sample;
    uint32_t if_unseen; /* such a literal may still occur, and gets the longest code */
} scale;

static scale scale_of(const hx_counts *counts, uint32_t longest)
{
    const uint32_t total = counts->literal_count * ONCE;
    const bool sampled = counts->seen < counts->literal_count;
    return (scale){total / HX_MAX(counts->seen, 1), sampled ? (total >> longest) + 1 : 0};
}

static uint32_t weight_of(int16_t samples, scale by)
{
    return HX_MAX((uint32_t)samples * by.per_sample, by.if_unseen);
}

static void list_litlens(hx_leaves *leaves, const hx_counts *counts, uint32_t longest)
{
    const scale by = scale_of(counts, longest);
    size_t count = 0;
    for (size_t first = 0; first < 256; first += HX_BAND) {
        const int16_t *samples = counts->literals + first;
        if (counts->banded && !hx_is_central(first / HX_BAND)) {
            count = hx_add_leaf(leaves, count, first, HX_BAND_BITS,
                                weight_of(counts->bands[first / HX_BAND], by));
            continue;
        }
        for (size_t i = 0; i < HX_BAND; i++) {
            count = hx_add_leaf(leaves, count, first + i, 0, weight_of(samples[i], by));
        }
    }
    count = hx_add_leaf(leaves, count, HX_END_OF_BLOCK, 0, ONCE);
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        count =
            hx_add_leaf(leaves, count, HX_FIRST_LENGTH_SYMBOL + i, 0, counts->lengths[i] * ONCE);
    }
    leaves->count = count;
}

size_t hx_code_build(hx_code *code, hx_code_header *header, const hx_counts *counts)
{
    hx_leaves litlens;
    hx_leaves distances;
    const bool quick = counts->mean_literal_cost >= DEAR_LITERAL &&
                       counts->match_count * LITERALS_PER_MATCH < counts->literal_count;
    const uint32_t longest = quick ? QUICK_CODE : HX_LONGEST_LITLEN;
    list_litlens(&litlens, counts, longest);
    hx_choose_lengths(&litlens, longest);
    hx_list_leaves(&distances, counts->distances, HX_DISTANCE_SYMBOLS);
    hx_choose_lengths(&distances, HX_LONGEST_CODE);
    code->banded = counts->banded;
    assign_codes(code, &litlens, &distances);
    header->litlen_symbols = litlens.symbols[litlens.count - 1] + 1U;
    header->distance_symbols = distances.symbols[distances.count - 1] + 1U;
    return build_header(header, code);
}

void hx_code_put_header(hx_bits *bits, const hx_code_header *header)
{
    hx_bits out = *bits;
    hx_bits_add(&out, header->litlen_symbols - HX_FIRST_LENGTH_SYMBOL, 5);
    hx_bits_add(&out, header->distance_symbols - 1, 5);
    hx_bits_add(&out, header->precode_symbols - 4, 4);
    for (size_t i = 0; i < header->precode_symbols; i++) {
        hx_bits_put(&out, header->precode_lengths[hx_precode_order[i]], 3);
    }
    for (size_t i = 0; i < header->item_count && !hx_bits_overflowed(&out); i++) {
        const uint8_t symbol = header->items[i].symbol;
        hx_bits_add(&out, header->precode_codes[symbol], header->precode_lengths[symbol]);
        hx_bits_put(&out, header->items[i].extra, precode_extra_bits[symbol]);
    }
    *bits = out;
}

size_t hx_code_match_bits(const hx_code *code, const hx_counts *counts)
{
    uint32_t bits = code->litlen_lengths[HX_END_OF_BLOCK];
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        bits += counts->lengths[i] * code->lengths[i].bits;
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        bits += counts->distances[i] * code->distances[i].bits;
    }
    return bits;
}
