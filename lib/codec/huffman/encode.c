/* Writing a Huffman block: count the words, choose codes and runs, then emit.
 *
 * The exact size is known before a bit is written, so emitting needs no checks. */
#include "codec/huffman/huffman.h"

#include "codec/huffman/kernels.h"
#include "codec/huffman/lengths.h"

enum {
    WORD_VALUES = 65536,
    /* Below this many words, finding those that occur beats clearing and scanning all counters. */
    FEW_WORDS = 16384,
    /* Fewer repeats are never cheaper as a run; this many nearly always are. */
    SHORTEST_RUN = 3,
    SURE_RUN = 24
};

typedef struct encoder {
    const uint16_t *words;
    size_t word_count;
    /* By word, and set only for those that occur: first the count, later the
     * code above HX_LENGTH_BITS bits of its length. */
    uint32_t *by_word;
    uint32_t run_weight, run_code;
    hx_huffman_run *runs;
    size_t run_count;
    /* The symbols that occur in ascending order, so the run symbol is the last. */
    uint32_t *symbols, *weights;
    uint8_t *lengths;
    size_t symbol_count;
} encoder;

/* Lists the runs that follow the word at `first`, counts them, and returns where they end. */
static size_t note_runs(encoder *coder, size_t first)
{
    const uint16_t *words = coder->words;
    const uint64_t four = words[first] * UINT64_C(0x0001000100010001);
    size_t end = first;
    uint64_t differing = 0;
    for (; differing == 0 && end < coder->word_count; end += 4) {
        differing = hx_load64(words + end) ^ four;
    }
    end -= differing != 0 ? 4 - hx_trailing_zeros(differing) / 16 : 0;
    end = HX_MIN(end, coder->word_count);

    uint32_t plain = 1;
    for (size_t at = first + 1; at < end; at += HX_LONGEST_RUN) {
        const uint32_t repeats = (uint32_t)HX_MIN(end - at, HX_LONGEST_RUN);
        coder->runs[coder->run_count++] = (hx_huffman_run){(uint32_t)at, repeats};
        coder->run_weight += repeats >= SURE_RUN;
        plain += repeats >= SURE_RUN ? 0 : repeats;
    }
    coder->by_word[words[first]] += plain;
    return end;
}

static void count_words(encoder *coder)
{
    const uint16_t *words = coder->words;
    uint32_t *counts = coder->by_word;
    const size_t count = coder->word_count;
    size_t i = 0;
    while (i + SHORTEST_RUN < count) {
        const uint64_t four = hx_load64(words + i);
        if (HX_UNLIKELY(four == (four << 16 | four >> 48))) {
            i = note_runs(coder, i);
        } else {
            counts[words[i++]]++;
        }
    }
    for (; i < count; i++) {
        counts[words[i]]++;
    }
}

static void survey_few_words(encoder *coder)
{
    uint64_t present[WORD_VALUES / 64] = {0};
    for (size_t i = 0; i < coder->word_count; i++) {
        const uint16_t word = coder->words[i];
        present[word / 64] |= UINT64_C(1) << (word % 64);
        coder->by_word[word] = 0;
    }
    count_words(coder);
    for (uint32_t group = 0; group < HX_COUNT(present); group++) {
        for (uint64_t bits = present[group]; bits != 0; bits &= bits - 1) {
            coder->symbols[coder->symbol_count++] = group * 64 + hx_trailing_zeros(bits);
        }
    }
}

static void survey_many_words(encoder *coder)
{
    enum { GROUP = 16 };
    const uint32_t *counts = memset(coder->by_word, 0, WORD_VALUES * sizeof *coder->by_word);
    count_words(coder);
    uint32_t *next = coder->symbols;
    for (uint32_t first = 0; first < WORD_VALUES; first += GROUP) {
        uint64_t any = 0;
        for (size_t i = 0; i < GROUP; i += 2) {
            any |= hx_load64(counts + first + i);
        }
        for (uint32_t word = first; any != 0 && word < first + GROUP; word++) {
            *next = word;
            next += counts[word] != 0;
        }
    }
    coder->symbol_count = (size_t)(next - coder->symbols);
}

static void weigh_symbols(encoder *coder)
{
    if (coder->word_count < FEW_WORDS) {
        survey_few_words(coder);
    } else {
        survey_many_words(coder);
    }
    const size_t count = coder->symbol_count++;
    for (size_t i = 0; i < count; i++) {
        coder->weights[i] = coder->by_word[coder->symbols[i]];
    }
    /* Readers expect the run symbol to have a code even if it is not used. */
    coder->symbols[count] = coder->symbols[count - 1] + 1;
    coder->weights[count] = HX_MAX(coder->run_weight, 1);
}

/* Returns the bits of the words that were counted one by one. */
static uint64_t assign_codes(encoder *coder)
{
    uint32_t counts[HX_HUFFMAN_LONGEST + 1] = {0};
    uint32_t next[HX_HUFFMAN_LONGEST + 1];
    for (size_t i = 0; i < coder->symbol_count; i++) {
        counts[coder->lengths[i]]++;
    }
    hx_first_codes(counts, next);
    uint64_t bits = 0;
    const size_t last = coder->symbol_count - 1;
    for (size_t i = 0; i < last; i++) {
        const uint32_t length = coder->lengths[i];
        coder->by_word[coder->symbols[i]] = next[length]++ << HX_LENGTH_BITS | length;
        bits += (uint64_t)coder->weights[i] * length;
    }
    coder->run_code = next[coder->lengths[last]] << HX_LENGTH_BITS | coder->lengths[last];
    return bits;
}

/* Drops the runs that cost more than their words, and returns the bits of all the data. */
static uint64_t choose_runs(encoder *coder, uint64_t bits)
{
    const uint32_t as_run = hx_code_length(coder->run_code) + HX_RUN_BITS;
    size_t kept = 0;
    for (size_t i = 0; i < coder->run_count; i++) {
        const hx_huffman_run candidate = coder->runs[i];
        const uint32_t as_words =
            candidate.repeats * hx_code_length(coder->by_word[coder->words[candidate.at]]);
        bits -= candidate.repeats >= SURE_RUN ? 0 : as_words;
        bits += HX_MIN(as_run, as_words);
        coder->runs[kept] = candidate;
        kept += as_run < as_words;
    }
    coder->run_count = kept;
    return bits;
}

static uint64_t table_bits(const encoder *coder)
{
    uint64_t bits = coder->symbol_count * HX_ITEM_BITS;
    for (size_t i = 1; i < coder->symbol_count; i++) {
        const uint32_t gap = coder->symbols[i] - coder->symbols[i - 1] - 1;
        const uint32_t rest = gap % HX_LONGEST_GAP;
        bits += (gap / HX_LONGEST_GAP + (rest >= HX_LONG_GAP_BIAS)) * HX_LONG_GAP_BITS;
        bits += rest > 0 && rest < HX_LONG_GAP_BIAS ? HX_ITEM_BITS : 0;
    }
    return bits;
}

static void write_table(const encoder *coder, hx_huffman_writer writer)
{
    for (size_t i = 0; i < coder->symbol_count; i++) {
        uint32_t gap = i > 0 ? coder->symbols[i] - coder->symbols[i - 1] - 1 : 0;
        while (gap >= HX_LONG_GAP_BIAS) {
            const uint32_t part = HX_MIN(gap, HX_LONGEST_GAP);
            hx_huffman_put(&writer, HX_LONG_GAP_ITEM << 8 | (part - HX_LONG_GAP_BIAS),
                           HX_LONG_GAP_BITS);
            gap -= part;
        }
        /* A gap of one is a length of zero. */
        const uint32_t gap_item = gap > 1 ? gap + HX_SHORT_GAP_BIAS : 0;
        hx_huffman_put(&writer, gap_item << HX_ITEM_BITS | coder->lengths[i],
                       gap > 0 ? 2 * HX_ITEM_BITS : HX_ITEM_BITS);
    }
}

static hexr_status take_buffers(encoder *coder, hx_scratch *scratch, hexr_error *error)
{
    const size_t most_symbols = HX_MIN(coder->word_count + 1, HX_HUFFMAN_SYMBOLS);
    const size_t most_runs = coder->word_count / (SHORTEST_RUN + 1);
    coder->by_word = hx_scratch_take(scratch, WORD_VALUES + 3 * most_symbols, 4, error);
    coder->runs = hx_scratch_take(scratch, most_runs, sizeof *coder->runs, error);
    if (coder->by_word == NULL || coder->runs == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    coder->symbols = coder->by_word + WORD_VALUES;
    coder->weights = coder->symbols + most_symbols;
    coder->lengths = (uint8_t *)(coder->weights + most_symbols);
    return HEXR_OK;
}

static hexr_status encode_block(encoder *coder, hx_scratch *scratch, uint8_t *out, size_t capacity,
                                size_t *out_size, hexr_error *error)
{
    HX_TRY(take_buffers(coder, scratch, error));
    weigh_symbols(coder);
    const uint64_t table_size = hx_ceil_div(table_bits(coder), 8);
    if (HX_HUFFMAN_HEADER + table_size > capacity) {
        return HEXR_OK;
    }
    HX_TRY(hx_huffman_lengths(scratch, coder->weights, coder->symbol_count, coder->lengths, error));
    const uint64_t bits = choose_runs(coder, assign_codes(coder));
    const uint64_t size = HX_HUFFMAN_HEADER + table_size + hx_ceil_div(bits, 8);
    /* Some readers hold the bit count in an int. */
    if (size > capacity || bits > INT32_MAX) {
        return HEXR_OK;
    }
    const uint32_t header[] = {coder->symbols[0], coder->symbols[coder->symbol_count - 1],
                               (uint32_t)table_size, (uint32_t)bits, 0};
    memcpy(out, header, sizeof header);
    write_table(coder, (hx_huffman_writer){.at = out + HX_HUFFMAN_HEADER});
    const hx_huffman_text text = {coder->words, coder->word_count, coder->by_word,
                                  coder->runs,  coder->run_count,  coder->run_code};
    hx_huffman_best()->emit(&text, out + HX_HUFFMAN_HEADER + table_size);
    *out_size = (size_t)size;
    return HEXR_OK;
}

hexr_status hx_huffman_encode(hx_scratch *scratch, const uint16_t *words, size_t count,
                              uint8_t *out, size_t capacity, size_t *out_size, hexr_error *error)
{
    const size_t mark = hx_scratch_mark(scratch);
    encoder coder = {.words = words, .word_count = count};
    *out_size = 0;
    const hexr_status status = encode_block(&coder, scratch, out, capacity, out_size, error);
    hx_scratch_rewind(scratch, mark);
    return status;
}
