/* The Huffman codes of a block, and the header that describes them. */
#include "deflate/encoder/code.h"

#include "base/thread.h"
#include "deflate/encoder/huffman.h"

static const uint8_t precode_extra_bits[HX_PRECODE_SYMBOLS] = {
    [HX_REPEAT_PREVIOUS] = 2, [HX_REPEAT_ZERO] = 3, [HX_REPEAT_ZERO_LONG] = 7};

static hx_code fixed_code;

static void assign_codes(hx_code *code)
{
    hx_canonical_codes(code->litlen_codes, code->litlen_lengths, HX_FIXED_LITLEN_SYMBOLS);
    hx_canonical_codes(code->distance_codes, code->distance_lengths, HX_DISTANCE_SYMBOLS);
}

static void make_fixed_code(void)
{
    for (uint32_t symbol = 0; symbol < HX_FIXED_LITLEN_SYMBOLS; symbol++) {
        fixed_code.litlen_lengths[symbol] = hx_fixed_litlen_bits(symbol);
    }
    memset(fixed_code.distance_lengths, HX_FIXED_DISTANCE_BITS, HX_DISTANCE_SYMBOLS);
    assign_codes(&fixed_code);
}

const hx_code *hx_fixed_code(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, make_fixed_code);
    return &fixed_code;
}

static void add_item(hx_code_header *header, uint8_t symbol, size_t extra)
{
    header->items[header->item_count].symbol = symbol;
    header->items[header->item_count++].extra = (uint8_t)extra;
}

/* Adds a run of three or more lengths, or the start of it, and returns how many. */
static size_t add_run(hx_code_header *header, const uint8_t *lengths, size_t left)
{
    const size_t most = HX_MIN(left, lengths[0] == 0 ? 138 : 6);
    size_t run = 3;
    while (run < most && lengths[run] == lengths[0]) {
        run++;
    }
    if (run >= 11) {
        add_item(header, HX_REPEAT_ZERO_LONG, run - 11);
    } else {
        add_item(header, lengths[0] == 0 ? HX_REPEAT_ZERO : HX_REPEAT_PREVIOUS, run - 3);
    }
    return run;
}

static uint32_t without_trailing_zeros(const uint8_t *lengths, uint32_t count)
{
    while (lengths[count - 1] == 0) {
        count--;
    }
    return count;
}

/* The lengths of both codes form one list, in which runs are shortened. */
static void list_lengths(hx_code_header *header, const hx_code *code)
{
    header->litlen_symbols = without_trailing_zeros(code->litlen_lengths, HX_LITLEN_SYMBOLS);
    header->distance_symbols = without_trailing_zeros(code->distance_lengths, HX_DISTANCE_SYMBOLS);
    const size_t count = header->litlen_symbols + header->distance_symbols;

    /* No run includes the bytes around the list, as no length is that great. */
    uint8_t fenced[1 + HX_LITLEN_SYMBOLS + HX_DISTANCE_SYMBOLS + 2];
    uint8_t *lengths = fenced + 1;
    memset(fenced, UINT8_MAX, sizeof fenced);
    memcpy(lengths, code->litlen_lengths, header->litlen_symbols);
    memcpy(lengths + header->litlen_symbols, code->distance_lengths, header->distance_symbols);

    header->item_count = 0;
    for (size_t i = 0; i < count;) {
        const uint32_t around = hx_load32(lengths + i - 1);
        if (around == lengths[i] * 0x01010101U || around >> 8 == 0) {
            i += add_run(header, lengths + i, count - i);
        } else {
            add_item(header, lengths[i++], 0);
        }
    }
}

static size_t build_header(hx_code_header *header, const hx_code *code)
{
    list_lengths(header, code);
    uint32_t counts[HX_PRECODE_SYMBOLS] = {0};
    for (size_t i = 0; i < header->item_count; i++) {
        counts[header->items[i].symbol]++;
    }
    hx_code_lengths(header->precode_lengths, counts, HX_PRECODE_SYMBOLS, HX_LONGEST_PRECODE);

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

static uint32_t sum_of(const uint32_t *counts, size_t symbols)
{
    uint32_t sum = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        sum += counts[symbol];
    }
    return sum;
}

/* Makes the tree with each outer band as one leaf, which four more bits then divide. Fails
 * if a band that weighs at least `least` still comes out too deep for that. */
static bool try_banded_lengths(uint8_t *lengths, const uint32_t *counts, uint32_t least)
{
    enum {
        CENTRE = HX_CENTRAL_BAND * HX_BAND,
        CENTRAL = 2 * HX_BAND,
        OTHERS = HX_LITLEN_SYMBOLS - HX_END_OF_BLOCK,
        LEAVES = HX_BANDS + CENTRAL + OTHERS
    };
    uint32_t weights[LEAVES];
    for (size_t band = 0; band < HX_BANDS; band++) {
        const uint32_t sum = hx_is_central(band) ? 0 : sum_of(counts + band * HX_BAND, HX_BAND);
        weights[band] = sum > 0 ? HX_MAX(sum, least) : 0;
    }
    memcpy(weights + HX_BANDS, counts + CENTRE, CENTRAL * sizeof *counts);
    memcpy(weights + HX_BANDS + CENTRAL, counts + HX_END_OF_BLOCK, OTHERS * sizeof *counts);

    uint8_t depths[LEAVES];
    hx_code_lengths(depths, weights, LEAVES, HX_LONGEST_LITLEN);
    for (size_t band = 0; band < HX_BANDS; band++) {
        if (depths[band] + 4 > HX_LONGEST_LITLEN) {
            return false;
        }
        memset(lengths + band * HX_BAND, depths[band] > 0 ? depths[band] + 4 : 0, HX_BAND);
    }
    memcpy(lengths + CENTRE, depths + HX_BANDS, CENTRAL);
    memcpy(lengths + HX_END_OF_BLOCK, depths + HX_BANDS + CENTRAL, OTHERS);
    return true;
}

size_t hx_code_build(hx_code *code, hx_code_header *header, const hx_counts *counts)
{
    memset(code->litlen_lengths, 0, sizeof code->litlen_lengths);
    code->banded = counts->banded;
    code->mean_literal_cost = counts->mean_literal_cost;
    if (code->banded) {
        uint32_t least = (sum_of(counts->litlen, HX_LITLEN_SYMBOLS) >> (HX_LONGEST_LITLEN - 4)) + 1;
        while (!try_banded_lengths(code->litlen_lengths, counts->litlen, least)) {
            least += least / 2 + 1;
        }
    } else {
        hx_code_lengths(code->litlen_lengths, counts->litlen, HX_LITLEN_SYMBOLS, HX_LONGEST_LITLEN);
    }
    hx_code_lengths(code->distance_lengths, counts->distances, HX_DISTANCE_SYMBOLS,
                    HX_LONGEST_CODE);
    assign_codes(code);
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
    uint16_t codes[HX_PRECODE_SYMBOLS];
    hx_canonical_codes(codes, header->precode_lengths, HX_PRECODE_SYMBOLS);
    for (size_t i = 0; i < header->item_count && !hx_bits_overflowed(&out); i++) {
        const uint8_t symbol = header->items[i].symbol;
        hx_bits_add(&out, codes[symbol], header->precode_lengths[symbol]);
        hx_bits_put(&out, header->items[i].extra, precode_extra_bits[symbol]);
    }
    *bits = out;
}

static size_t sum_of_products(const uint32_t *counts, const uint8_t *lengths, size_t symbols)
{
    uint32_t sum = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        sum += counts[symbol] * lengths[symbol];
    }
    return sum;
}

size_t hx_code_literal_bits(const hx_code *code, const hx_counts *counts)
{
    return sum_of_products(counts->litlen, code->litlen_lengths, HX_END_OF_BLOCK) / HX_ONCE;
}

size_t hx_code_match_bits(const hx_code *code, const hx_counts *counts)
{
    return (sum_of_products(counts->litlen + HX_END_OF_BLOCK,
                            code->litlen_lengths + HX_END_OF_BLOCK, 1 + HX_LENGTH_SYMBOLS) +
            sum_of_products(counts->distances, code->distance_lengths, HX_DISTANCE_SYMBOLS) +
            counts->extra_bits) /
           HX_ONCE;
}
