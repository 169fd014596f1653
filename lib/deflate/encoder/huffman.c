/* Building Huffman codes. A chunk of one line needs several, so this avoids the
 * heaps and comparison sorts whose branches no processor can predict. */
#include "deflate/encoder/huffman.h"

#include "deflate/encoder/bits.h"

enum {
    RANK_BITS = 3,
    RANKS = 32 << RANK_BITS,
    /* Heavier than any node, and light enough to be added to itself. */
    NO_WEIGHT = INT32_MAX
};

/* The symbols that occur, rarest first. */
typedef struct leaves {
    size_t count;
    uint16_t symbols[HX_LITLEN_SYMBOLS];
    uint32_t weights[HX_LITLEN_SYMBOLS + 2];
} leaves;

/* A weight as a tiny floating-point number. Symbols of one rank are within an eighth of
 * each other, too close for their order to matter. */
static uint8_t rank_of(uint32_t weight)
{
    return (uint8_t)((hx_float_bits((float)(int32_t)weight) - hx_float_bits(1)) >>
                     (23 - RANK_BITS));
}

static void sort_leaves(leaves *sorted, const uint32_t *weights, size_t symbols)
{
    uint16_t used[HX_LITLEN_SYMBOLS];
    size_t count = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        used[count] = (uint16_t)symbol;
        count += weights[symbol] != 0;
    }
    uint8_t ranks[HX_LITLEN_SYMBOLS];
    uint16_t places[HX_LITLEN_SYMBOLS];
    uint16_t starts[RANKS] = {0};
    uint64_t occupied[RANKS / 64] = {0};
    for (size_t i = 0; i < count; i++) {
        ranks[i] = rank_of(weights[used[i]]);
        places[i] = starts[ranks[i]]++;
        occupied[ranks[i] / 64] |= (uint64_t)1 << ranks[i] % 64;
    }
    uint16_t start = 0;
    for (size_t word = 0; word < HX_COUNT(occupied); word++) {
        for (uint64_t left = occupied[word]; left != 0; left &= left - 1) {
            uint16_t *of_rank = &starts[64 * word + hx_trailing_zeros(left)];
            const uint16_t size = *of_rank;
            *of_rank = start;
            start += size;
        }
    }
    for (size_t i = 0; i < count; i++) {
        const size_t place = (size_t)starts[ranks[i]] + places[i];
        sorted->symbols[place] = used[i];
        sorted->weights[place] = weights[used[i]];
    }
    sorted->weights[count] = sorted->weights[count + 1] = NO_WEIGHT;
    sorted->count = count;
}

/* Builds the tree and gives the depth of each leaf, which never rises from one to the next.
 * Inner nodes arise in order of weight too, so the lightest two of all are always among the
 * first two leaves and the first two inner nodes that have no parent yet. */
static void find_depths(uint8_t *depths, const leaves *sorted)
{
    uint32_t nodes[HX_LITLEN_SYMBOLS + 1];
    uint16_t node_parents[HX_LITLEN_SYMBOLS + 1];
    uint16_t leaf_parents[HX_LITLEN_SYMBOLS + 2];
    const size_t root = sorted->count - 2;
    size_t node = 0;
    for (size_t made = 0; made <= root; made++) {
        nodes[made] = nodes[made + 1] = NO_WEIGHT;
        const size_t leaf = 2 * made - node;
        const uint32_t *two_leaves = sorted->weights + leaf;
        const uint32_t *two_nodes = nodes + node;
        /* Those that are not taken now get another parent later. */
        leaf_parents[leaf] = leaf_parents[leaf + 1] = (uint16_t)made;
        node_parents[node] = node_parents[node + 1] = (uint16_t)made;
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): `node` <= `made` */
        node += (size_t)(two_nodes[0] < two_leaves[1]) + (two_nodes[1] < two_leaves[0]);
        nodes[made] = HX_MIN(two_nodes[0], two_leaves[1]) + HX_MIN(two_nodes[1], two_leaves[0]);
    }
    uint8_t node_depths[HX_LITLEN_SYMBOLS];
    node_depths[root] = 0;
    for (size_t i = root; i > 0; i--) {
        node_depths[i - 1] = node_depths[node_parents[i - 1]] + 1;
    }
    for (size_t i = 0; i < sorted->count; i++) {
        depths[i] = node_depths[leaf_parents[i]] + 1;
    }
}

/* Lifts the leaves that are too deep. They need room: each round moves the deepest leaf
 * that can go down, and gives it one of them as a sibling. */
static void limit_depths(uint8_t *depths, size_t count, uint32_t longest)
{
    uint32_t at_depth[HX_LONGEST_CODE + 1] = {0};
    uint32_t space = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t depth = HX_MIN(depths[i], longest);
        at_depth[depth]++;
        space += 1U << (longest - depth);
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
    for (uint32_t depth = longest; depth > 0; depth--) {
        memset(depths, (int)depth, at_depth[depth]);
        depths += at_depth[depth];
    }
}

void hx_code_lengths(uint8_t *lengths, const uint32_t *weights, size_t symbols, uint32_t longest)
{
    leaves sorted;
    sort_leaves(&sorted, weights, symbols);
    memset(lengths, 0, symbols);
    if (sorted.count < 2) {
        lengths[0] = 1;
        lengths[sorted.count == 1 && sorted.symbols[0] != 0 ? sorted.symbols[0] : 1] = 1;
        return;
    }
    uint8_t depths[HX_LITLEN_SYMBOLS];
    find_depths(depths, &sorted);
    if (depths[0] > longest) {
        limit_depths(depths, sorted.count, longest);
    }
    for (size_t i = 0; i < sorted.count; i++) {
        lengths[sorted.symbols[i]] = depths[i];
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
            for (size_t i = 0; i < ROW; i++) {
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
