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

static uint32_t without_trailing_zeros(const uint8_t *lengths, uint32_t count)
{
    while (lengths[count - 1] == 0) {
        count--;
    }
    return count;
}

/* The lengths of both codes form one list, in which runs are shortened. */
static void list_lengths(hx_code_header *header, uint32_t *counts, const hx_code *code)
{
    header->litlen_symbols = without_trailing_zeros(code->litlen_lengths, HX_LITLEN_SYMBOLS);
    header->distance_symbols = without_trailing_zeros(code->distance_lengths, HX_DISTANCE_SYMBOLS);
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

/* Weights are in 256ths of an occurrence, as a literal that no sample showed has less than one. */
enum { ONCE = 256, MATCH_SYMBOLS = 1 + HX_LENGTH_SYMBOLS };

typedef struct scale {
    uint32_t per_sample;
    uint32_t if_unseen; /* such a literal may still occur, and gets the longest code */
} scale;

static scale scale_of(const hx_counts *counts)
{
    const uint32_t total = counts->literal_count * ONCE;
    const bool sampled = counts->seen < counts->literal_count;
    return (scale){total / HX_MAX(counts->seen, 1), sampled ? (total >> HX_LONGEST_LITLEN) + 1 : 0};
}

static void weigh_literals(uint32_t *weights, const int16_t *samples, size_t count, scale by)
{
    for (size_t i = 0; i < count; i++) {
        weights[i] = HX_MAX((uint32_t)samples[i] * by.per_sample, by.if_unseen);
    }
}

/* The end of the block and the lengths. Returns the sum. */
static uint32_t weigh_matches(uint32_t *weights, const hx_counts *counts)
{
    uint32_t sum = weights[0] = ONCE;
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        sum += weights[1 + i] = counts->lengths[i] * ONCE;
    }
    return sum;
}

static void choose_free_lengths(uint8_t *lengths, const hx_counts *counts)
{
    uint32_t weights[HX_LITLEN_SYMBOLS];
    weigh_literals(weights, counts->literals, 256, scale_of(counts));
    weigh_matches(weights + HX_END_OF_BLOCK, counts);
    hx_code_lengths(lengths, weights, HX_LITLEN_SYMBOLS, HX_LONGEST_LITLEN);
}

/* Each outer band is one leaf of the tree, which four more bits then divide. */
static void choose_banded_lengths(uint8_t *lengths, const hx_counts *counts)
{
    enum {
        CENTRE = HX_CENTRAL_BAND * HX_BAND,
        CENTRAL = 2 * HX_BAND,
        LEAVES = HX_BANDS + CENTRAL + MATCH_SYMBOLS,
        DEEPEST_BAND = HX_LONGEST_LITLEN - 4
    };
    const scale by = scale_of(counts);
    uint32_t weights[LEAVES];
    for (size_t band = 0; band < HX_BANDS; band++) {
        int16_t samples = 0;
        for (size_t i = 0; i < HX_BAND; i++) {
            samples = (int16_t)(samples + counts->literals[band * HX_BAND + i]);
        }
        weights[band] =
            hx_is_central(band) ? 0 : HX_MAX((uint32_t)samples * by.per_sample, by.if_unseen);
    }
    weigh_literals(weights + HX_BANDS, counts->literals + CENTRE, CENTRAL, by);
    const uint32_t total =
        counts->literal_count * ONCE + weigh_matches(weights + HX_BANDS + CENTRAL, counts);

    /* Rare bands are made heavier until none is too deep, which one round nearly always does. */
    uint8_t depths[LEAVES];
    uint8_t deepest = UINT8_MAX;
    for (uint32_t least = (total >> DEEPEST_BAND) + 1; deepest > DEEPEST_BAND; least *= 2) {
        for (size_t band = 0; band < HX_BANDS; band++) {
            weights[band] = weights[band] > 0 ? HX_MAX(weights[band], least) : 0;
        }
        hx_code_lengths(depths, weights, LEAVES, HX_LONGEST_LITLEN);
        deepest = 0;
        for (size_t band = 0; band < HX_BANDS; band++) {
            deepest = HX_MAX(deepest, depths[band]);
        }
    }
    for (size_t band = 0; band < HX_BANDS; band++) {
        memset(lengths + band * HX_BAND, depths[band] > 0 ? depths[band] + 4 : 0, HX_BAND);
    }
    memcpy(lengths + CENTRE, depths + HX_BANDS, CENTRAL);
    memcpy(lengths + HX_END_OF_BLOCK, depths + HX_BANDS + CENTRAL, MATCH_SYMBOLS);
}

size_t hx_code_build(hx_code *code, hx_code_header *header, const hx_counts *counts)
{
    memset(code->litlen_lengths, 0, sizeof code->litlen_lengths);
    code->banded = counts->banded;
    (code->banded ? choose_banded_lengths : choose_free_lengths)(code->litlen_lengths, counts);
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

size_t hx_code_match_bits(const hx_code *code, const hx_counts *counts)
{
    uint32_t bits = code->litlen_lengths[HX_END_OF_BLOCK] + counts->extra_bits;
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        bits += counts->lengths[i] * code->litlen_lengths[HX_FIRST_LENGTH_SYMBOL + i];
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        bits += counts->distances[i] * code->distance_lengths[i];
    }
    return bits;
}
