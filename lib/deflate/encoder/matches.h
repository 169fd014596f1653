/* Finding matches: a quick scan for every segment, a hashed search for those that repay
 * it, and a probe that tells which these are. */
#ifndef HX_DEFLATE_MATCHES_H
#define HX_DEFLATE_MATCHES_H

#include "deflate/encoder/kernels.h"

/* Finds long matches at the likely distances, at nearly the speed of a copy. */
void hx_scan(const hx_segment *segment, hx_parse *parse);

enum { HX_PROSPECT_BIT = 256 };

/* What a search would save for each literal of a parse, with HX_PROSPECT_BIT for a bit. It errs
 * on the low side, by a factor of two or so. */
typedef struct hx_prospect {
    uint32_t in_all, by_short_matches;
} hx_prospect;

hx_prospect hx_probe(const hx_deflate_kernels *kernels, const hx_parse *parse,
                     const hx_counts *counts);

typedef enum hx_refinement {
    HX_REFINE_HASTILY,  /* long matches, where they lie close together */
    HX_REFINE_STEADILY, /* nearly all that are not short */
    HX_REFINE_SHORT     /* the short ones too, which takes several times as long */
} hx_refinement;

/* Finds matches at any distance among the literals of a scan, whose `counts` these are.
 * The two parses may share their literals. */
void hx_refine(const hx_segment *segment, const hx_counts *counts, hx_refinement how,
               const hx_parse *scanned, hx_parse *parse);

/* Where strings were last seen, modulo 2^16, with the latest in the low bits. Starts as zeros. */
typedef struct hx_search_table {
    uint64_t *by_short_key;
    uint32_t *by_long_key;
    uint32_t bits; /* each has 2^bits buckets */
} hx_search_table;

/* Parses a segment afresh, choosing among several matches at each position. `counts` are
 * those of its scan, and the table serves all the segments of one history. */
void hx_search(const hx_segment *segment, const hx_counts *counts, const hx_search_table *table,
               hx_parse *parse);

HX_INLINE bool hx_repeats(const uint8_t *at, size_t distance, uint64_t key_mask)
{
    return ((hx_load64(at) ^ hx_load64(at - distance)) & key_mask) == 0;
}

/* How far to move on from a position without a match. To get through noise quickly, that is one
 * byte more after each 2^patience literals in a row. */
HX_INLINE size_t hx_search_step(size_t literals, uint32_t patience)
{
    return 1 + HX_MIN(literals >> patience, 15);
}

HX_INLINE size_t hx_hash(uint64_t key, uint32_t bits)
{
    return (size_t)(key * 0x9E3779B185EBCA87 >> (64 - bits));
}

/* Selects as many bytes of a word as take about `bits` as literals. */
static inline uint64_t hx_key_mask(const hx_counts *counts, uint32_t bits)
{
    const uint32_t bytes = HX_MAX(bits * HX_BIT / counts->mean_literal_cost, HX_SHORTEST_MATCH);
    return UINT64_MAX >> (64 - 8 * HX_MIN(bytes, 8));
}

/* What a match would save over these bytes as literals, going by the first four of them. */
HX_INLINE int32_t hx_match_saving(const uint8_t *literal_costs, const uint8_t *start,
                                  hx_match match)
{
    const uint32_t of_four = (uint32_t)literal_costs[start[0]] + literal_costs[start[1]] +
                             literal_costs[start[2]] + literal_costs[start[3]];
    /* Two codes of about five bits, and the extra bits of the distance. */
    const uint32_t as_match = (8 + hx_highest_bit(match.distance)) * HX_BIT;
    return (int32_t)(of_four * match.length / 4) - (int32_t)as_match;
}

/* How many bytes before `at` equal those at the distance before them: `most` or fewer. */
HX_INLINE uint32_t hx_match_before(const uint8_t *history, const uint8_t *at, size_t distance,
                                   size_t most)
{
    const size_t available = (size_t)(at - history) - distance;
    size_t length = 0;
    for (; length + 8 <= available; length += 8) {
        const uint8_t *word = at - length - 8;
        const uint64_t difference = hx_load64(word) ^ hx_load64(word - distance);
        if (difference != 0 || length >= most) {
            length += hx_leading_zeros(difference | 1) / 8;
            return (uint32_t)HX_MIN(length, most);
        }
    }
    while (length < available && *(at - length - 1) == *(at - length - 1 - distance)) {
        length++;
    }
    return (uint32_t)HX_MIN(length, most);
}

/* The length of the match at this distance, within the format's limit and the segment. */
HX_INLINE uint32_t hx_match_after(const hx_segment *segment, const uint8_t *at, size_t distance)
{
    const size_t most = HX_MIN((size_t)(segment->end - at), HX_LONGEST_MATCH);
    return (uint32_t)segment->kernels->match_length(at, distance, most);
}

/* Continues a parse that ends at `at` with a match of the longest kind, for as long as
 * more of them follow. Returns where it then ends. */
const uint8_t *hx_follow_match(const hx_segment *segment, hx_parse *parse, const uint8_t *at);

/* As hx_parse_add(), for a match that may be too long. Returns where the parse then ends. */
HX_INLINE const uint8_t *hx_add_and_follow(const hx_segment *segment, hx_parse *parse,
                                           const uint8_t *from, const uint8_t *start,
                                           hx_match match)
{
    match.length = HX_MIN(match.length, HX_LONGEST_MATCH);
    hx_parse_add(parse, from, start, match);
    const uint8_t *end = start + match.length;
    return match.length < HX_LONGEST_MATCH ? end : hx_follow_match(segment, parse, end);
}

#endif
