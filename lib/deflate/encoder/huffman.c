/* Building Huffman codes. A chunk of one line needs several, so this avoids the
 * heaps and comparison sorts whose branches no processor can predict. */
#include "deflate/encoder/huffman.h"

#include "deflate/encoder/bits.h"

enum { RANK_BITS = 3, RANKS = 32 << RANK_BITS };

/* A count as a tiny floating-point number. Symbols of one rank are within an
 * eighth of each other, too close for their order to matter. */
static uint32_t rank_of(uint32_t count)
{
    return (hx_float_bits((float)(int32_t)count) - hx_float_bits(1)) >> (23 - RANK_BITS);
}

/* Lists the symbols that were counted, rarest first, and returns how many they are. */
static size_t sort_symbols(uint16_t *sorted, const uint32_t *counts, size_t symbols)
{
    uint16_t used[HX_LITLEN_SYMBOLS];
    size_t used_count = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        used[used_count] = (uint16_t)symbol;
        used_count += counts[symbol] != 0;
    }
    uint8_t ranks[HX_LITLEN_SYMBOLS];
    uint16_t places[HX_LITLEN_SYMBOLS];
    uint16_t starts[RANKS] = {0};
    uint32_t top_rank = 0;
    for (size_t i = 0; i < used_count; i++) {
        const uint32_t rank = rank_of(counts[used[i]]);
        ranks[i] = (uint8_t)rank;
        places[i] = starts[rank]++;
        top_rank = HX_MAX(top_rank, rank);
    }
    for (uint32_t rank = 0, start = 0; rank <= top_rank; rank++) {
        const uint32_t size = starts[rank];
        starts[rank] = (uint16_t)start;
        start += size;
    }
    for (size_t i = 0; i < used_count; i++) {
        sorted[starts[ranks[i]] + places[i]] = used[i];
    }
    return used_count;
}

/* Builds the tree over rising weights, which end in UINT32_MAX, and notes the parent of
 * each inner node. These arise in order of weight too, so the two lightest of all are
 * always at the front of the two lists. */
static void build_tree(uint16_t *parents, const uint32_t *leaves, size_t leaf_count)
{
    uint32_t nodes[HX_LITLEN_SYMBOLS];
    size_t leaf = 0;
    size_t node = 0;
    for (size_t made = 0; made + 1 < leaf_count; made++) {
        nodes[made] = UINT32_MAX;
        uint32_t weight = 0;
        for (size_t child = 0; child < 2; child++) {
            const bool take_node = nodes[node] < leaves[leaf];
            weight += HX_MIN(nodes[node], leaves[leaf]);
            parents[node] = (uint16_t)made;
            node += take_node;
            leaf += !take_node;
        }
        nodes[made] = weight;
    }
}

/* Counts the leaves at each depth, as if those deeper than `longest` were at that depth. */
static void count_depths(uint32_t *at_depth, const uint16_t *parents, size_t leaf_count,
                         uint32_t longest)
{
    /* The inner nodes of one depth are neighbours, and the root is the last. */
    size_t first = leaf_count - 2;
    size_t inner = 1;
    size_t placed = 0;
    for (uint32_t depth = 1; depth < longest; depth++) {
        const size_t above = first;
        while (first > 0 && parents[first - 1] >= above) {
            first--;
        }
        at_depth[depth] = (uint32_t)(2 * inner - (above - first));
        placed += at_depth[depth];
        inner = above - first;
    }
    at_depth[longest] = (uint32_t)(leaf_count - placed);
}

/* Leaves that were lifted need room: each round moves a leaf one down and gives it one
 * of them as a sibling. */
static void make_room(uint32_t *at_depth, uint32_t longest)
{
    uint32_t space = 0;
    for (uint32_t depth = 1; depth <= longest; depth++) {
        space += at_depth[depth] << (longest - depth);
    }
    for (; space > 1U << longest; space--) {
        uint32_t depth = longest - 1;
        while (at_depth[depth] == 0) {
            depth--;
        }
        at_depth[depth]--;
        at_depth[depth + 1] += 2;
        at_depth[longest]--;
    }
}

void hx_code_lengths(uint8_t *lengths, const uint32_t *counts, size_t symbols, uint32_t longest)
{
    uint16_t sorted[HX_LITLEN_SYMBOLS];
    const size_t used = sort_symbols(sorted, counts, symbols);
    memset(lengths, 0, symbols);
    if (used < 2) {
        lengths[0] = 1;
        lengths[used == 1 && sorted[0] != 0 ? sorted[0] : 1] = 1;
        return;
    }
    uint32_t leaves[HX_LITLEN_SYMBOLS + 1];
    for (size_t i = 0; i < used; i++) {
        leaves[i] = counts[sorted[i]];
    }
    leaves[used] = UINT32_MAX;

    uint16_t parents[HX_LITLEN_SYMBOLS];
    uint32_t at_depth[HX_LONGEST_CODE + 1] = {0};
    build_tree(parents, leaves, used);
    count_depths(at_depth, parents, used, longest);
    make_room(at_depth, longest);

    const uint16_t *symbol = sorted;
    for (uint32_t depth = longest; depth > 0; depth--) {
        for (uint32_t i = 0; i < at_depth[depth]; i++) {
            lengths[*symbol++] = (uint8_t)depth;
        }
    }
}

/* Long stretches of one length are common. Taking them in rows spares each symbol the
 * wait for a count that the symbol before has just changed. */
enum { ROW = 16 };

static bool is_even_row(const uint8_t *lengths, size_t left)
{
    return left >= ROW && hx_load64(lengths) == hx_load64(lengths + 1) &&
           hx_load64(lengths) == hx_load64(lengths + 8);
}

void hx_canonical_codes(uint16_t *codes, const uint8_t *lengths, size_t symbols)
{
    /* Here a code fills 16 bits from the top, and so is the share of the code space before it. */
    uint16_t next[HX_LONGEST_CODE + 2] = {0};
    for (size_t row = 0; row < symbols; row += ROW) {
        const size_t count = is_even_row(lengths + row, symbols - row) ? ROW : 1;
        for (size_t symbol = row; symbol < HX_MIN(row + ROW, symbols); symbol += count) {
            next[lengths[symbol] + 1] += (uint16_t)(count << (16 - lengths[symbol]));
        }
    }
    for (size_t length = 1; length < HX_LONGEST_CODE; length++) {
        next[length + 1] += next[length];
    }
    for (size_t row = 0; row < symbols; row += ROW) {
        if (is_even_row(lengths + row, symbols - row)) {
            const uint16_t first = next[lengths[row]];
            const uint16_t step = (uint16_t)(0x10000 >> lengths[row]);
            for (uint16_t i = 0; i < ROW; i++) {
                codes[row + i] = (uint16_t)(first + i * step);
            }
            next[lengths[row]] += (uint16_t)(ROW * step);
        } else {
            for (size_t symbol = row; symbol < HX_MIN(row + ROW, symbols); symbol++) {
                codes[symbol] = next[lengths[symbol]];
                next[lengths[symbol]] += (uint16_t)(0x10000 >> lengths[symbol]);
            }
        }
    }
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        codes[symbol] = hx_reverse_16(codes[symbol]);
    }
}
