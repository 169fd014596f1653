/* Where each short string was last seen.
 *
 * There is a table for each of several lengths of string, which are called keys. Together they give
 * the nearest match of each length, with no list to walk. Positions are looked up a block at a
 * time, before any match is chosen, so that no branch depends on what is found. */
#ifndef HX_DEFLATE_INDEX_H
#define HX_DEFLATE_INDEX_H

#include "deflate/encoder/parse.h"

enum {
    HX_MOST_KEYS = 6,
    HX_BLOCK = 512, /* positions */
    HX_LOOKED_UP_TOGETHER = 4
};

typedef struct hx_index {
    uint32_t *slots; /* 2^bits for each table */
    uint32_t bits;
    uint32_t clean_tables; /* each is cleared when it is first used */
} hx_index;

#define HX_HASH_FACTOR UINT64_C(0x9E3779B185EBCA87)
#define HX_OTHER_HASH_FACTOR UINT64_C(0xC2B2AE3D27D4EB4F)

/* Up to HX_BLOCK positions, `stride` bytes apart. Not the first byte of the history. */
typedef struct hx_positions {
    const uint8_t *at;
    uint32_t offset; /* of `at` in the history */
    uint32_t count, stride;
} hx_positions;

/* For each position, the distance to a string that is very likely the same. Where there is none it
 * is HX_NO_CANDIDATE, whose low half is still a distance that may be tried. */
typedef struct hx_candidates {
    uint32_t distances[HX_BLOCK + 1];
} hx_candidates;

enum { HX_NO_CANDIDATE = 0x10001 };

/* One table, ready for use. */
typedef struct hx_key_table {
    uint32_t *slots;
    uint32_t bits;
    uint32_t key_size; /* 3 to 24 bytes */
} hx_key_table;

static inline hx_key_table hx_index_table(hx_index *index, size_t which, uint32_t key_size)
{
    for (; index->clean_tables <= which; index->clean_tables++) {
        memset(index->slots + ((size_t)index->clean_tables << index->bits), 0,
               sizeof *index->slots << index->bits);
    }
    return (hx_key_table){index->slots + (which << index->bits), index->bits, key_size};
}

/* Also clears the position past the last, where the lanes of choose.h come to rest. */
static inline void hx_no_candidates(hx_candidates *candidates, size_t count)
{
    for (size_t i = 0; i <= count; i++) {
        candidates->distances[i] = HX_NO_CANDIDATE;
    }
}

/* Whether the bytes from `at` on come in pairs, of which the first gives the second; and if so,
 * where. That is the filter's work on floats: every other byte of a plane is constant, be it the
 * exponent or the unused end of the mantissa, and a difference from it is followed by the reverse.
 * Matches then start and end between pairs, and half of the positions can be passed over. */
typedef enum hx_pairing {
    HX_PAIRS_FROM_FIRST_BYTE,
    HX_PAIRS_FROM_SECOND_BYTE,
    HX_PAIRS_EITHER_WAY, /* as in a run */
    HX_NO_PAIRS
} hx_pairing;

hx_pairing hx_pairing_of(const uint8_t *at, size_t size);

/* The first block of `size` bytes of a history. It has a stride of 2 if they may be of floats, and
 * come in pairs. `last` is the block before, or all zero. */
hx_positions hx_next_block(const uint8_t *history, const uint8_t *at, size_t size, bool floats,
                           const hx_positions *last);

#endif
