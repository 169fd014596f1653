/* Looking up a block of positions: the body that each instruction set's kernel inlines.
 *
 * A slot holds a position plus a tag, which is some bits of the string there. If a new string has
 * the same tag, the difference of the two sums is their distance. If not, it is a random number and
 * nearly always beyond the window. So no byte of the earlier string has to be loaded. */
#ifndef HX_DEFLATE_LOOK_UP_H
#define HX_DEFLATE_LOOK_UP_H

#include "deflate/encoder/kernels.h"

typedef enum hx_key_kind { HX_KEY_OF_3, HX_KEY_IN_A_WORD, HX_KEY_OF_WORDS } hx_key_kind;

/* Enters a position, and returns its distance from what was there. */
HX_INLINE uint32_t hx_enter(hx_key_table table, hx_key_kind kind, const uint8_t *at,
                            uint32_t offset)
{
    const uint64_t word = hx_load64(at);
    uint64_t hash = 0;
    uint32_t tag = 0;
    if (kind == HX_KEY_OF_WORDS) {
        hash = word * HX_HASH_FACTOR +
               hx_load64(at + table.key_size / 2 - 4) * HX_OTHER_HASH_FACTOR +
               hx_load64(at + table.key_size - 8) * 0x165667B19E3779F9;
        tag = (uint32_t)(hash >> 16);
    } else {
        /* Zeros at the factor's end push the bytes past the key out of the product. */
        hash = word * (HX_HASH_FACTOR << (64 - 8 * table.key_size));
        tag = (uint32_t)word << (kind == HX_KEY_OF_3 ? 8 : 0);
    }
    const size_t slot = (size_t)(hash >> (64 - table.bits));
    const uint32_t earlier = table.slots[slot];
    table.slots[slot] = tag + offset;
    return tag + offset - earlier;
}

/* Stores are what takes the time, so results are stored in twos. */
HX_INLINE void hx_enter_two(hx_key_table table, hx_key_kind kind, const uint8_t *at,
                            uint32_t offset, uint32_t stride, uint32_t *distances)
{
    const uint64_t first = hx_enter(table, kind, at, offset);
    const uint64_t second = hx_enter(table, kind, at + stride, offset + stride);
    hx_store64(distances, second << 32 | first);
}

HX_INLINE void hx_enter_all(hx_key_table table, hx_key_kind kind, hx_positions block,
                            uint32_t stride, uint32_t *distances)
{
    const uint8_t *at = block.at;
    uint32_t offset = block.offset;
    for (size_t left = block.count / HX_LOOKED_UP_TOGETHER; left > 0; left--) {
        hx_enter_two(table, kind, at, offset, stride, distances);
        hx_enter_two(table, kind, at + 2 * stride, offset + 2 * stride, stride, distances + 2);
        distances += HX_LOOKED_UP_TOGETHER;
        at += HX_LOOKED_UP_TOGETHER * stride;
        offset += HX_LOOKED_UP_TOGETHER * stride;
    }
    for (size_t i = 0; i < block.count % HX_LOOKED_UP_TOGETHER; i++) {
        distances[i] = hx_enter(table, kind, at + i * stride, offset + (uint32_t)i * stride);
    }
}

HX_INLINE size_t hx_keep_near(hx_candidates *candidates, const uint32_t *distances,
                              hx_positions block, bool at_start)
{
    uint32_t hits = 0;
    uint32_t offset = block.offset;
    for (size_t i = 0; i < block.count; i++, offset += block.stride) {
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): stored in twos */
        const uint32_t less_one = distances[i] - 1;
        const bool hit = less_one < (at_start ? HX_MIN(offset, HX_WINDOW_SIZE) : HX_WINDOW_SIZE);
        const uint32_t before = candidates->distances[i];
        candidates->distances[i] = hit ? distances[i] : before;
        hits += hit;
    }
    return hits;
}

HX_INLINE size_t hx_look_up(hx_key_table table, hx_positions block, hx_candidates *candidates)
{
    uint32_t distances[HX_BLOCK];
    if (table.key_size > 8) {
        hx_enter_all(table, HX_KEY_OF_WORDS, block, block.stride, distances);
    } else if (block.stride == 2) {
        hx_enter_all(table, HX_KEY_IN_A_WORD, block, 2, distances);
    } else if (table.key_size == 3) {
        hx_enter_all(table, HX_KEY_OF_3, block, 1, distances);
    } else {
        hx_enter_all(table, HX_KEY_IN_A_WORD, block, 1, distances);
    }
    /* Only at the start of the history can a distance within the window be too far. */
    return block.offset >= HX_WINDOW_SIZE ? hx_keep_near(candidates, distances, block, false)
                                          : hx_keep_near(candidates, distances, block, true);
}

#endif
