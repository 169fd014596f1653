/* Building Huffman codes. A chunk of one line needs several, so this avoids the
 * heaps and comparison sorts whose branches no processor can predict. */
#include "deflate/encoder/coding/huffman.h"

#include "deflate/encoder/coding/bits.h"

enum {
    RANK_BITS = 3,
    RANKS = 32 << RANK_BITS,
    FEW_LEAVES = 64,
    /* Heavier than any node, and light enough to be added to itself. */
    NO_WEIGHT = INT32_MAX
};

/* The leaves, rarest first. */
typedef struct sorted_leaves {
    size_t count;
    uint16_t places[HX_LITLEN_SYMBOLS]; /* of each leaf in this order */
    uint32_t weights[HX_LITLEN_SYMBOLS + 2];
} sorted_leaves;

/* A weight as a tiny floating-point number. Symbols of one rank are within an eighth of
 * each other, too close for their order to matter. */
static uint8_t rank_of(uint32_t weight)
{
    return (uint8_t)((hx_float_bits((float)(int32_t)weight) - hx_float_bits(1)) >>
                     (23 - RANK_BITS));
}

/* A leaf's place is the number of those before it, which vectors count faster than anything sorts.
 */
HX_INLINE void place_few(uint16_t *places, const uint32_t *weights, size_t count, size_t most)
{
    int16_t keys[FEW_LEAVES];
    int16_t before[FEW_LEAVES];
    for (size_t i = 0; i < most; i++) {
        keys[i] = INT16_MAX;
        before[i] = 0;
    }
    for (size_t i = 0; i < count; i++) {
        keys[i] = (int16_t)(rank_of(weights[i]) * FEW_LEAVES + i);
    }
    for (size_t i = 0; i < count; i++) {
        const int16_t key = keys[i];
        for (size_t other = 0; other < most; other++) {
            before[other] = (int16_t)(before[other] + (key < keys[other]));
        }
    }
    memcpy(places, before, most * sizeof *places);
}

static void place_many(uint16_t *places, const uint32_t *weights, size_t count)
{
    uint8_t ranks[HX_LITLEN_SYMBOLS];
    uint16_t starts[RANKS] = {0};
    for (size_t i = 0; i < count; i++) {
        ranks[i] = rank_of(weights[i]);
        places[i] = starts[ranks[i]]++;
    }
    uint16_t start = 0;
    for (size_t rank = 0; rank < RANKS; rank++) {
        const uint16_t size = starts[rank];
        starts[rank] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++) {
        places[i] += starts[ranks[i]];
    }
}

static void sort_leaves(sorted_leaves *sorted, const uint32_t *weights, size_t count)
{
    if (count <= FEW_LEAVES / 4) {
        place_few(sorted->places, weights, count, FEW_LEAVES / 4);
    } else if (count <= FEW_LEAVES) {
        place_few(sorted->places, weights, count, FEW_LEAVES);
    } else {
        place_many(sorted->places, weights, count);
    }
    for (size_t i = 0; i < count; i++) {
        sorted->weights[sorted->places[i]] = weights[i];
    }
    sorted->weights[count] = sorted->weights[count + 1] = NO_WEIGHT;
    sorted->count = count;
}

/* Builds the tree and gives the depth of each leaf, which never rises from one to the next.
 * Inner nodes arise in order of weight too, so the lightest two of all are always among the
 * first two leaves and the first two inner nodes that have no parent yet. */
static void find_depths(uint8_t *depths, const sorted_leaves *sorted)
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

void hx_list_leaves(hx_leaves *leaves, const uint32_t *weights, size_t symbols)
{
    size_t count = 0;
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        count = hx_add_leaf(leaves, count, symbol, 0, weights[symbol]);
    }
    leaves->count = count;
}

/* Returns the greatest length. */
static uint8_t try_lengths(hx_leaves *leaves, uint32_t longest)
{
    const size_t count = leaves->count;
    sorted_leaves sorted;
    sort_leaves(&sorted, leaves->weights, count);
    uint8_t depths[HX_LITLEN_SYMBOLS] = {0};
    find_depths(depths, &sorted);
    if (depths[0] > longest) {
        limit_depths(depths, count, longest);
    }
    uint8_t greatest = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t length = (uint8_t)(depths[sorted.places[i]] + leaves->size_bits[i]);
        leaves->lengths[i] = length;
        greatest = HX_MAX(greatest, length);
    }
    return greatest;
}

void hx_choose_lengths(hx_leaves *leaves, uint32_t longest)
{
    if (leaves->count < 2) {
        const size_t other = leaves->count == 1 ? HX_MAX(leaves->symbols[0], 1) : 1;
        leaves->count = hx_add_leaf(leaves, hx_add_leaf(leaves, 0, 0, 0, 1), other, 0, 1);
    }
    if (leaves->count == 2) {
        for (size_t i = 0; i < 2; i++) {
            leaves->lengths[i] = (uint8_t)(1 + leaves->size_bits[i]);
        }
        return;
    }
    uint32_t total = 0;
    for (size_t i = 0; i < leaves->count; i++) {
        total += leaves->weights[i];
    }
    /* Rare bands are made heavier until none is too deep, which one round nearly always does. */
    uint32_t least = (total >> (longest - HX_BAND_BITS)) + 1;
    do {
        for (size_t i = 0; i < leaves->count; i++) {
            const uint32_t floor = leaves->size_bits[i] > 0 ? least : 0;
            leaves->weights[i] = HX_MAX(leaves->weights[i], floor);
        }
        least *= 2;
    } while (try_lengths(leaves, longest) > longest);
}

void hx_assign_codes(uint16_t *restrict codes, uint8_t *restrict lengths, size_t symbols,
                     const hx_leaves *restrict leaves)
{
    /* Here a code fills 16 bits from the top, and so is the share of the code space before it. */
    uint32_t space[HX_LONGEST_CODE + 1] = {0};
    uint16_t within_length[HX_FIXED_LITLEN_SYMBOLS];
    for (size_t i = 0; i < leaves->count; i++) {
        const uint8_t length = leaves->lengths[i];
        within_length[i] = (uint16_t)space[length];
        space[length] += 0x10000U >> (length - leaves->size_bits[i]);
    }
    uint32_t before = 0;
    for (size_t length = 1; length <= HX_LONGEST_CODE; length++) {
        const uint32_t own = space[length];
        space[length] = before;
        before += own;
    }
    memset(codes, 0, symbols * sizeof *codes);
    memset(lengths, 0, symbols);
    for (size_t i = 0; i < leaves->count; i++) {
        const uint8_t length = leaves->lengths[i];
        const uint16_t first = (uint16_t)(space[length] + within_length[i]);
        const size_t symbol = leaves->symbols[i];
        codes[symbol] = first;
        lengths[symbol] = length;
        if (leaves->size_bits[i] > 0) {
            const uint16_t step = (uint16_t)(0x10000 >> length);
            static const uint16_t places[HX_BAND] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                     8, 9, 10, 11, 12, 13, 14, 15};
            uint16_t band[HX_BAND];
            for (size_t k = 0; k < HX_BAND; k++) {
                band[k] = (uint16_t)(first + places[k] * step);
            }
            memcpy(codes + symbol, band, sizeof band);
            memset(lengths + symbol, length, HX_BAND);
        }
    }
    for (size_t symbol = 0; symbol < symbols; symbol++) {
        codes[symbol] = hx_reverse_16(codes[symbol]);
    }
}
