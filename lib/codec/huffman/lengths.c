/* Huffman's construction in linear time: a radix sort, then a merge of two queues. */
#include "codec/huffman/lengths.h"

#include <string.h>

typedef struct node {
    uint32_t weight;
    uint32_t link; /* a leaf's place among the weights; an inner node's parent, then its depth */
} node;

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

static void sort_by_digit(node *to, const node *from, size_t count, unsigned shift)
{
    uint32_t places[DIGITS] = {0};
    for (size_t i = 0; i < count; i++) {
        places[(from[i].weight >> shift) % DIGITS]++;
    }
    uint32_t place = 0;
    for (size_t digit = 0; digit < DIGITS; digit++) {
        const uint32_t here = places[digit];
        places[digit] = place;
        place += here;
    }
    for (size_t i = 0; i < count; i++) {
        to[places[(from[i].weight >> shift) % DIGITS]++] = from[i];
    }
}

/* Most weights have one digit, so those go first and are sorted in one pass. */
static void sort_leaves(node *leaves, node *spare, const uint32_t *weights, size_t count)
{
    size_t light = 0;
    size_t heavy = count;
    for (size_t i = 0; i < count; i++) {
        spare[weights[i] < DIGITS ? light++ : --heavy] = (node){weights[i], (uint32_t)i};
    }
    sort_by_digit(leaves, spare, light, 0);
    if (heavy < count) {
        for (unsigned shift = 0; shift < 32; shift += 2 * DIGIT_BITS) {
            sort_by_digit(leaves + heavy, spare + heavy, count - heavy, shift);
            sort_by_digit(spare + heavy, leaves + heavy, count - heavy, shift + DIGIT_BITS);
        }
        memcpy(leaves + heavy, spare + heavy, (count - heavy) * sizeof *leaves);
    }
}

/* Makes the count - 1 inner nodes, lightest first, and leaves their depths in `link`. */
static void build_tree(node *inner, const node *leaves, size_t count)
{
    size_t leaf = 0;
    size_t orphan = 0;
    for (size_t made = 0; made < count - 1; made++) {
        uint32_t weight = 0;
        for (int child = 0; child < 2; child++) {
            if (leaf < count && (orphan == made || leaves[leaf].weight <= inner[orphan].weight)) {
                weight += leaves[leaf++].weight;
            } else {
                weight += inner[orphan].weight;
                inner[orphan++].link = (uint32_t)made;
            }
        }
        inner[made] = (node){weight, 0};
    }
    for (size_t i = count - 2; i-- > 0;) {
        inner[i].link = inner[inner[i].link].link + 1;
    }
}

hexr_status hx_huffman_lengths(hx_scratch *scratch, const uint32_t *weights, size_t count,
                               uint8_t *lengths, hexr_error *error)
{
    node *leaves = hx_scratch_take(scratch, count, 2 * sizeof(node), error);
    if (leaves == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    node *inner = leaves + count;
    sort_leaves(leaves, inner, weights, count);
    build_tree(inner, leaves, count);

    /* The places at a depth that inner nodes do not fill go to the heaviest leaves left. */
    size_t inner_left = count - 1;
    size_t leaves_left = count;
    size_t places = 1;
    for (uint8_t depth = 0; leaves_left > 0; depth++) {
        size_t parents = 0;
        for (; inner_left > 0 && inner[inner_left - 1].link == depth; inner_left--) {
            parents++;
        }
        for (; places > parents; places--) {
            lengths[leaves[--leaves_left].link] = depth;
        }
        places = 2 * parents;
    }
    return HEXR_OK;
}
