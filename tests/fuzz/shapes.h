/* The chunk that the first bytes of a codec target's input describe; its payload follows. */
#ifndef FUZZ_SHAPES_H
#define FUZZ_SHAPES_H

#include "support/chunk.h"

enum { SHAPE_BYTES = 3, SHAPE_CHANNEL_SETS = 6 };

static inline hx_block shape_of(const uint8_t *bytes)
{
    static const hexr_channel channels[] = {
        {"A", HEXR_HALF, 1, 1, false},  {"B", HEXR_HALF, 1, 1, false},
        {"G", HEXR_FLOAT, 1, 1, false}, {"R", HEXR_HALF, 1, 1, false},
        {"RY", HEXR_HALF, 2, 2, true},  {"Y", HEXR_HALF, 1, 1, false},
        {"Z", HEXR_FLOAT, 1, 3, false}, {"id", HEXR_UINT, 1, 1, false},
    };
    /* The first channel, and how many. */
    static const size_t sets[SHAPE_CHANNEL_SETS][2] = {{5, 1}, {0, 2}, {1, 3},
                                                       {0, 4}, {4, 4}, {0, 8}};
    const size_t *set = sets[bytes[0] % SHAPE_CHANNEL_SETS];
    const hexr_box box = {-2, bytes[2] / 64 - 2, 2 + bytes[1] % 40U * 2, 1 + bytes[2] % 32U};
    return block_of(channels + set[0], set[1], box);
}

/* JPEG 2000 has work of its own for three like channels, and for more than one block. */
static inline hx_block jpeg2000_shape_of(const uint8_t *bytes)
{
    static const hexr_channel channels[] = {
        {"A", HEXR_HALF, 1, 1, false},    {"B", HEXR_HALF, 1, 1, false},
        {"G", HEXR_HALF, 1, 1, false},    {"R", HEXR_HALF, 1, 1, false},
        {"RY", HEXR_HALF, 2, 2, true},    {"a.B", HEXR_FLOAT, 1, 1, false},
        {"a.G", HEXR_FLOAT, 1, 1, false}, {"a.R", HEXR_FLOAT, 1, 1, false},
        {"id", HEXR_UINT, 1, 1, false},
    };
    static const size_t sets[SHAPE_CHANNEL_SETS][2] = {{0, 1}, {0, 4}, {1, 4},
                                                       {5, 3}, {7, 1}, {7, 2}};
    const size_t *set = sets[bytes[0] % SHAPE_CHANNEL_SETS];
    const hexr_box box = {0, 0, 1 + bytes[1] % 160U, 1 + bytes[2] % 72U};
    return block_of(channels + set[0], set[1], box);
}

#endif
