/* The greedy searches that follow a scan, the probe that tells where they pay, and what they share.
 */
#ifndef HX_DEFLATE_MATCHES_H
#define HX_DEFLATE_MATCHES_H

#include "deflate/encoder/kernels.h"

/* Whether most of a segment is in matches, with few literals between them: the mark of a drawing or
 * a mask, as opposed to a photograph. */
static inline bool hx_is_drawing(const hx_segment *segment, const hx_parse *parse)
{
    enum { LITERALS_PER_MATCH = 64 };
    return 2 * parse->literal_count < (size_t)(segment->end - segment->start) &&
           parse->literal_count < LITERALS_PER_MATCH * parse->sequence_count;
}

enum { HX_PROSPECT_BIT = 256 };

/* What a search would save for each literal of a parse, with HX_PROSPECT_BIT for a bit. The saving
 * in all errs on the low side, by a factor of two or more. That by short matches makes up for those
 * that the probe misses, so it may be the larger. */
typedef struct hx_prospect {
    uint32_t in_all, by_short_matches;
} hx_prospect;

hx_prospect hx_probe(const hx_segment *segment, const hx_parse *parse, const hx_counts *counts);

/* Finds matches at any distance among the literals of a scan, whose `counts` these are.
 * The two parses may share their literals. */
void hx_refine(const hx_segment *segment, const hx_counts *counts, const hx_parse *scanned,
               hx_parse *parse);

enum { HX_SWEEP_KEYS = 5 };

/* With several keys, a sweep also looks out for floats. */
typedef enum hx_sweep_keys {
    HX_ONE_KEY,
    HX_KEYS_FROM_THREE_BYTES,
    HX_KEYS_FROM_FOUR_BYTES
} hx_sweep_keys;

/* Parses a segment afresh, looking for a match at every position that is not deep within a long
 * one of the scan, whose `counts` these are. The two parses may share their literals. The index,
 * of HX_SWEEP_KEYS tables, serves all the segments of one history. */
void hx_sweep(const hx_segment *segment, const hx_counts *counts, hx_index *index,
              hx_sweep_keys keys, const hx_parse *scanned, hx_parse *parse);

/* Adds the match at this distance, as far as it goes, or a better one at a likely distance. */
void hx_add_long_match(hx_sweeper *sweeper, const uint8_t *at, uint32_t distance);

HX_INLINE bool hx_repeats(const uint8_t *at, size_t distance, uint64_t key_mask)
{
    return ((hx_load64(at) ^ hx_load64(at - distance)) & key_mask) == 0;
}

/* The shorter distance that does for a run from `at` on, if there is one. */
HX_INLINE uint32_t hx_run_period(const uint8_t *at)
{
    return at[-1] == at[-2] ? 1 : HX_RUN_DISTANCE;
}

HX_INLINE size_t hx_hash(uint64_t key, uint32_t bits)
{
    return (size_t)(key * HX_HASH_FACTOR >> (64 - bits));
}

/* How many bytes, from 3 to 8, take about `bits` as literals. */
static inline uint32_t hx_key_size(const hx_counts *counts, uint32_t bits)
{
    return HX_MIN(HX_MAX(bits * HX_BIT / counts->mean_literal_cost, HX_SHORTEST_MATCH), 8);
}

/* Roughly: two codes of about five bits, and the extra bits of the distance. */
HX_INLINE int32_t hx_match_cost(uint32_t distance)
{
    return (int32_t)(8 + hx_highest_bit(distance)) * HX_BIT;
}

/* What a match would save over these bytes as literals, going by the first four of them. */
HX_INLINE int32_t hx_match_saving(const uint8_t *literal_costs, const uint8_t *start,
                                  hx_match match)
{
    const uint32_t of_four = (uint32_t)literal_costs[start[0]] + literal_costs[start[1]] +
                             literal_costs[start[2]] + literal_costs[start[3]];
    return (int32_t)(of_four * match.length / 4) - hx_match_cost(match.distance);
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
