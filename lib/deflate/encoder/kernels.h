/* The encoder's inner loops, for each instruction set. All may read HX_PADDING bytes
 * past the data that they are given. */
#ifndef HX_DEFLATE_KERNELS_H
#define HX_DEFLATE_KERNELS_H

#include "base/kernels.h"
#include "deflate/encoder/code.h"

enum {
    HX_LIKELY_DISTANCES = 3,
    HX_GRANULE = 16, /* a granule is the bytes that a scan compares at a time */
    HX_CANDIDATES = 8,
    HX_COMPARED = 64,   /* the bytes on which candidates are judged */
    HX_ANCHOR_SPAN = 32 /* see probe.c */
};

/* Steps from `at` by granules to the first that equals the bytes at one of the
 * distances before it. Returns `end` if no granule that starts before it does. */
typedef const uint8_t *hx_find_granule_fn(const uint8_t *at, const uint8_t *end,
                                          const uint32_t *distances);

/* How many bytes from `at` on, up to `most`, equal those at the distance before them. */
typedef size_t hx_match_length_fn(const uint8_t *at, size_t distance, size_t most);

/* The longest match at any of HX_CANDIDATES distances, and the nearest of equals.
 * `most` is up to HX_COMPARED. */
typedef hx_match hx_best_match_fn(const uint8_t *at, const uint16_t *distances, size_t most);

/* The first of HX_ANCHOR_SPAN positions at which hx_anchor_key() is lowest. */
typedef size_t hx_find_anchor_fn(const uint8_t *at);

/* Writes a parse and the end of its block; stops early if the output overflows. */
typedef void hx_put_sequences_fn(hx_bits *bits, const hx_code *code, const hx_parse *parse);

typedef struct hx_deflate_kernels {
    hx_find_granule_fn *find_granule;
    hx_match_length_fn *match_length;
    hx_best_match_fn *best_match;
    hx_find_anchor_fn *find_anchor;
    hx_put_sequences_fn *put_sequences;
} hx_deflate_kernels;

HX_DECLARE_KERNELS(deflate);

hx_find_granule_fn hx_find_granule_v128, hx_find_granule_avx2;
hx_match_length_fn hx_match_length_v128, hx_match_length_avx2;
hx_best_match_fn hx_best_match_v128, hx_best_match_avx2;
hx_find_anchor_fn hx_find_anchor_v128, hx_find_anchor_avx2;
hx_put_sequences_fn hx_put_sequences_avx2;

/* Bytes that get one Huffman code. HX_PADDING readable bytes follow them. */
typedef struct hx_segment {
    const hx_deflate_kernels *kernels;
    const uint8_t *history; /* matches may reach back to here */
    const uint8_t *start, *end;
    uint32_t distances[HX_LIKELY_DISTANCES]; /* 1 and the hints, rising, all within the window */
} hx_segment;

/* A match as one number, which is greater for a better match, and back. */
HX_INLINE int32_t hx_match_score(size_t length, uint16_t distance)
{
    return (int32_t)(length << 16) - distance;
}

HX_INLINE hx_match hx_scored_match(int32_t score)
{
    return (hx_match){(uint32_t)(score + 0xFFFF) >> 16, (uint16_t)-score};
}

/* A hash of three bytes, of a kind that vectors compute in a few instructions. */
HX_INLINE uint8_t hx_anchor_key(const uint8_t *at)
{
    return (uint8_t)((at[0] ^ 0x5A) * 4 + (at[1] ^ 0xA7) * 2 + at[2]);
}

#endif
