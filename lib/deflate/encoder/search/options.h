/* Listing the matches of a block that a parse may choose from: the body that each instruction
 * set's kernel inlines. */
#ifndef HX_DEFLATE_OPTIONS_H
#define HX_DEFLATE_OPTIONS_H

#include "deflate/encoder/kernels.h"

/* Adds a match if it is longer than `longest`, without a branch. */
HX_INLINE hx_option *hx_add_if_longer(hx_option *options, uint32_t start, size_t length,
                                      uint16_t distance, size_t *longest)
{
    options->start = start;
    options->length = (uint16_t)length;
    options->distance = distance;
    options += length > *longest;
    *longest = HX_MAX(*longest, length);
    return options;
}

/* `compare` is a constant, to be inlined. */
HX_INLINE size_t hx_list_options(const hx_segment *segment, const hx_keyed_block *block,
                                 size_t first, hx_option **end, hx_compare_fn *compare)
{
    const hx_positions positions = block->positions;
    uint16_t likely[HX_LIKELY_DISTANCES];
    for (size_t k = 1; k < HX_LIKELY_DISTANCES; k++) {
        likely[k] =
            (uint16_t)(segment->distances[k] <= positions.offset ? segment->distances[k] : 1);
    }
    const hx_candidates *by_key = block->by_key;
    const size_t keys = block->keys;
    hx_option *options = *end;
    size_t i = first;
    for (; i < positions.count; i++) {
        /* The second key often still has what another string has pushed out of the first. */
        if ((by_key[0].distances[i] & by_key[1].distances[i]) == HX_NO_CANDIDATE) {
            continue;
        }
        const uint8_t *at = positions.at + i * positions.stride;
        const uint32_t start = (uint32_t)(at - segment->start);
        const size_t most = HX_MIN((size_t)(segment->end - at), HX_COMPARED);
        size_t longest = HX_SHORTEST_MATCH - 1;
        for (size_t k = 0; k < keys; k++) {
            const uint16_t distance = (uint16_t)by_key[k].distances[i];
            options =
                hx_add_if_longer(options, start, compare(at, distance, most), distance, &longest);
        }
        HX_UNROLLED
        for (size_t k = 1; k < HX_LIKELY_DISTANCES; k++) {
            options =
                hx_add_if_longer(options, start, compare(at, likely[k], most), likely[k], &longest);
        }
        if (longest == HX_COMPARED) {
            break;
        }
    }
    *end = options;
    return i;
}

#endif
