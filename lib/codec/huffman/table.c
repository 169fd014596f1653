/* From a Huffman block's header and code lengths to its look-up tables. */
#include "codec/huffman/table.h"

typedef struct coded_symbol {
    uint16_t word; /* wraps for symbol 65536, which can only be the run symbol */
    uint16_t length;
    uint32_t rank; /* among the symbols of this length */
} coded_symbol;

typedef struct code_lengths {
    coded_symbol *symbols;
    size_t symbol_count;
    bool has_run_code; /* then it is the last of `symbols` */
    uint32_t counts[HX_HUFFMAN_LONGEST + 1];
} code_lengths;

/* Gaps and lengths alternate at random, so an item is taken without a branch. */
static hexr_status read_lengths(hx_cursor *cursor, uint32_t lowest, uint32_t highest,
                                code_lengths *code, hexr_error *error)
{
    const uint8_t *const items = cursor->at;
    const size_t size = cursor->left;
    coded_symbol *next = code->symbols;
    size_t position = 0;
    uint32_t symbol = lowest;
    uint32_t length = 0;
    while (symbol <= highest && position / 8 < size) {
        uint64_t bits = hx_huffman_peek(items, position);
        for (int i = 0; i < HX_PEEKED_BITS / HX_LONG_GAP_BITS && symbol <= highest; i++) {
            const uint32_t item = (uint32_t)(bits >> (64 - HX_ITEM_BITS));
            const uint32_t is_gap = 0U - (item > HX_HUFFMAN_LONGEST);
            const uint32_t is_long = 0U - (item == HX_LONG_GAP_ITEM);
            const uint32_t extra = (uint32_t)(bits >> (64 - HX_LONG_GAP_BITS)) & 0xFF & is_long;
            const uint32_t taken = HX_ITEM_BITS + (8 & is_long);
            length = item & ~is_gap;
            *next = (coded_symbol){(uint16_t)symbol, (uint16_t)length, code->counts[length]++};
            next += length != 0;
            symbol += 1 + ((item - HX_SHORT_GAP_BIAS - 1) & is_gap) + extra;
            bits <<= taken;
            position += taken;
        }
    }
    if (hx_take(cursor, hx_ceil_div(position, 8)) == NULL || symbol <= highest) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman code lengths are cut short");
    }
    if (symbol > highest + 1) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the Huffman code lengths go past the highest symbol");
    }
    code->symbol_count = (size_t)(next - code->symbols);
    code->has_run_code = length != 0;
    return HEXR_OK;
}

static void sort_words(hx_huffman_table *table, const code_lengths *code)
{
    uint32_t starts[HX_HUFFMAN_LONGEST + 1] = {0};
    uint32_t start = 0;
    for (size_t length = 1; length <= HX_HUFFMAN_LONGEST; length++) {
        starts[length] = start;
        table->offsets[length] = start - table->firsts[length];
        start += code->counts[length];
    }
    uint32_t index = 0;
    for (size_t i = 0; i < code->symbol_count; i++) {
        index = starts[code->symbols[i].length] + code->symbols[i].rank;
        table->words[index] = code->symbols[i].word;
    }
    table->run_index = code->has_run_code ? index : UINT32_MAX;
}

static size_t prefix_of(uint64_t code, size_t length)
{
    return (size_t)(length > HX_PREFIX_BITS ? code >> (length - HX_PREFIX_BITS)
                                            : code << (HX_PREFIX_BITS - length));
}

static void fill_lengths(hx_huffman_table *table, const code_lengths *code)
{
    size_t filled = 0;
    for (size_t length = HX_HUFFMAN_LONGEST; length > 0; length--) {
        if (code->counts[length] == 0) {
            continue;
        }
        const uint32_t last = table->firsts[length] + code->counts[length] - 1;
        const size_t end = HX_MAX(prefix_of(last, length) + 1, prefix_of(last + 1, length));
        if (prefix_of(table->firsts[length], length) < filled) {
            table->lengths[filled - 1] = (uint8_t)(HX_UNCERTAIN | length);
        }
        memset(table->lengths + filled, (int)length, end - filled);
        filled = end;
    }
    if (code->has_run_code) {
        const size_t length = code->symbols[code->symbol_count - 1].length;
        const uint32_t run_code = table->run_index - table->offsets[length];
        size_t prefix = prefix_of(run_code, length);
        do {
            table->lengths[prefix++] |= HX_UNCERTAIN;
        } while (prefix < prefix_of(run_code + 1, length));
    }
}

hexr_status hx_huffman_read_table(hx_scratch *scratch, const uint8_t *block, size_t size,
                                  const hx_huffman_table **table, hexr_error *error)
{
    hx_cursor cursor = hx_cursor_over(block, size);
    const uint32_t lowest = hx_take32(&cursor);
    const uint32_t highest = hx_take32(&cursor);
    hx_take32(&cursor); /* the size of the length table, which OpenEXR does not rely on either */
    const uint32_t bit_count = hx_take32(&cursor);
    hx_take32(&cursor);
    if (cursor.overrun) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman header is cut short");
    }
    if (lowest > highest || highest >= HX_HUFFMAN_SYMBOLS) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "%u to %u is not a range of Huffman symbols",
                       lowest, highest);
    }

    /* The header's bytes make up for the few items that are read past the end. */
    const uint64_t most = HX_MIN(highest - lowest + 1, hx_mul(size, 8) / HX_ITEM_BITS);
    hx_huffman_table *made = hx_scratch_take(scratch, sizeof *made + 2 * most, 1, error);
    if (made == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const size_t mark = hx_scratch_mark(scratch);
    code_lengths code = {.symbols = hx_scratch_take(scratch, most, sizeof(coded_symbol), error)};
    if (code.symbols == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(read_lengths(&cursor, lowest, highest, &code, error));
    if (!hx_first_codes(code.counts, made->firsts)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the Huffman code lengths do not form a complete code");
    }
    made->bit_count = bit_count;
    made->data = hx_take(&cursor, hx_ceil_div(bit_count, 8));
    if (made->data == NULL) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman data is cut short");
    }
    sort_words(made, &code);
    fill_lengths(made, &code);
    hx_scratch_rewind(scratch, mark);
    *table = made;
    return HEXR_OK;
}
