/* The encoder's inner loops, for each instruction set. All may read HX_PADDING bytes
 * past the data that they are given. */
#ifndef HX_DEFLATE_KERNELS_H
#define HX_DEFLATE_KERNELS_H

#include "base/kernels.h"
#include "deflate/encoder/coding/code.h"
#include "deflate/encoder/search/index.h"

enum {
    HX_LIKELY_DISTANCES = 3,
    /* A run of one value repeats at this distance: a 32-bit sample has two bytes in each plane. */
    HX_RUN_DISTANCE = 2,
    /* A granule is the bytes that a scan compares at a time: one of these. */
    HX_GRANULE = 16,
    HX_SMALL_GRANULE = 8,
    /* Below this, as in a single line, what each segment needs takes longer than its bytes do. */
    HX_SHORT_SEGMENT = 8192,
    HX_COMPARED = 32,   /* the bytes on which candidates are judged */
    HX_ANCHOR_SPAN = 32 /* see search/probe.c */
};

/* Bytes that get one Huffman code. HX_PADDING readable bytes follow them. */
typedef struct hx_segment {
    const struct hx_deflate_kernels *kernels;
    const uint8_t *history; /* matches may reach back to here */
    const uint8_t *start, *end;
    /* A run's and the hints, rising, and all within the window. */
    uint32_t distances[HX_LIKELY_DISTANCES];
    uint32_t granule;
} hx_segment;

/* A greedy parse under way. */
typedef struct hx_sweeper {
    const hx_segment *segment;
    uint32_t likely;     /* a distance to be tried beside each candidate, or 0 */
    const uint8_t *from; /* the first literal since the last match */
    hx_parse parse;
} hx_sweeper;

/* A match that a parse may take. */
typedef struct hx_option {
    uint32_t start; /* in the segment */
    uint16_t length, distance;
} hx_option;

/* A block with the candidates of two or more keys, from the shortest up. */
typedef struct hx_keyed_block {
    hx_positions positions;
    size_t keys;
    hx_candidates by_key[HX_MOST_KEYS];
} hx_keyed_block;

/* Finds long matches at the likely distances, at nearly the speed of a copy. */
typedef void hx_scan_fn(const hx_segment *segment, hx_parse *parse);

/* How many bytes from `at` on, up to `most`, equal those at the distance before them. */
typedef size_t hx_match_length_fn(const uint8_t *at, size_t distance, size_t most);

/* The same for `most` of up to HX_COMPARED. Not a kernel, but inlined in some. */
typedef hx_match_length_fn hx_compare_fn;

/* Enters a block's positions in a table. Where that gives a candidate, it replaces the one that
 * was there. Returns how many it gave. */
typedef size_t hx_look_up_fn(hx_key_table table, hx_positions block, hx_candidates *candidates);

/* Carries a greedy parse through a block. */
typedef void hx_choose_fn(hx_sweeper *sweeper, hx_positions block, const hx_candidates *candidates);

/* Adds to a list, whose `end` it moves, the matches at each position from `first` on, by rising
 * length. Stops after a position with one of HX_COMPARED bytes, and returns that, or else the
 * block's count. */
typedef size_t hx_list_options_fn(const hx_segment *segment, const hx_keyed_block *block,
                                  size_t first, hx_option **end);

/* The first of HX_ANCHOR_SPAN positions at which hx_anchor_key() is lowest. */
typedef size_t hx_find_anchor_fn(const uint8_t *at);

/* Writes a parse and the end of its block; stops early if the output overflows. */
typedef void hx_put_sequences_fn(hx_bits *bits, const hx_code *code, const hx_parse *parse);

typedef struct hx_deflate_kernels {
    hx_scan_fn *scan;
    hx_match_length_fn *match_length;
    hx_look_up_fn *look_up;
    hx_choose_fn *choose;
    hx_list_options_fn *list_options;
    hx_find_anchor_fn *find_anchor;
    hx_put_sequences_fn *put_sequences;
} hx_deflate_kernels;

HX_DECLARE_KERNELS(deflate);

hx_scan_fn hx_scan_v128, hx_scan_avx2;
hx_match_length_fn hx_match_length_v128, hx_match_length_avx2;
hx_look_up_fn hx_look_up_avx2;
hx_choose_fn hx_choose_v128, hx_choose_avx2;
hx_list_options_fn hx_list_options_v128, hx_list_options_avx2;
hx_find_anchor_fn hx_find_anchor_v128, hx_find_anchor_avx2;
hx_put_sequences_fn hx_put_sequences_avx2, hx_put_sequences_avx512;

/* A hash of three bytes, of a kind that vectors compute in a few instructions. */
HX_INLINE uint8_t hx_anchor_key(const uint8_t *at)
{
    return (uint8_t)((at[0] ^ 0x5A) * 4 + (at[1] ^ 0xA7) * 2 + at[2]);
}

#endif
