/* The quick parse: the body that each instruction set's kernel inlines. In a filtered image, most
 * of what a match can save lies in flat areas and in repeats of the channel or the row before. */
#ifndef HX_DEFLATE_SCAN_H
#define HX_DEFLATE_SCAN_H

#include "deflate/encoder/search/matches.h"

/* Steps from `at` by granules to the first that equals the bytes at one of the
 * distances before it. Returns `end` if no granule that starts before it does. */
typedef const uint8_t *hx_find_granule_fn(const uint8_t *at, const uint8_t *end,
                                          const uint32_t *distances, size_t granule);

/* Replaces the distances that reach before the history, and returns where the nearest
 * of them becomes usable. */
HX_INLINE const uint8_t *hx_usable_distances(uint32_t *distances, const hx_segment *segment,
                                             const uint8_t *at)
{
    size_t until = (size_t)(segment->end - segment->history);
    for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
        distances[i] = segment->distances[i];
        if (distances[i] > (size_t)(at - segment->history)) {
            until = HX_MIN(until, distances[i]);
            distances[i] = HX_RUN_DISTANCE;
        }
    }
    return segment->history + until;
}

/* The longest match at a granule. A further one has to pay for its distance. */
HX_INLINE hx_match hx_longest_likely(const hx_segment *segment, const uint32_t *distances,
                                     const uint8_t *at, hx_compare_fn *compare,
                                     hx_match_length_fn *match_length)
{
    enum { MARGIN = 3 };
    const size_t left = (size_t)(segment->end - at);
    const size_t most = HX_MIN(left, HX_COMPARED);
    hx_match best = {(uint32_t)compare(at, HX_RUN_DISTANCE, most), hx_run_period(at)};
    HX_UNROLLED
    for (size_t i = 1; i < HX_LIKELY_DISTANCES; i++) {
        const uint32_t length = (uint32_t)compare(at, distances[i], most);
        const bool better = length >= best.length + MARGIN;
        best.distance = better ? distances[i] : best.distance;
        best.length = better ? length : best.length;
    }
    if (best.length + MARGIN <= HX_COMPARED) {
        return best;
    }
    const size_t limit = HX_MIN(left, HX_LONGEST_MATCH);
    best.length = (uint32_t)match_length(at, best.distance, limit);
    for (size_t i = 1; i < HX_LIKELY_DISTANCES && best.length + MARGIN <= limit; i++) {
        /* Its last word rules most of them out. */
        if (hx_repeats(at + best.length + MARGIN - 8, distances[i], UINT64_MAX)) {
            const uint32_t length = (uint32_t)match_length(at, distances[i], limit);
            best = length >= best.length + MARGIN ? (hx_match){length, distances[i]} : best;
        }
    }
    return best;
}

/* The functions are constants, to be inlined. */
HX_INLINE void hx_scan_by(const hx_segment *segment, hx_parse *parse, size_t granule,
                          hx_find_granule_fn *find_granule, hx_compare_fn *compare,
                          hx_match_length_fn *match_length)
{
    parse->literal_count = parse->sequence_count = 0;
    const uint8_t *from = segment->start;
    const size_t size = (size_t)(segment->end - segment->history);
    const uint8_t *at =
        segment->history + HX_MAX((size_t)(from - segment->history), HX_MIN(size, HX_RUN_DISTANCE));
    while (segment->end - at > (ptrdiff_t)granule) {
        uint32_t distances[HX_LIKELY_DISTANCES];
        const uint8_t *until = hx_usable_distances(distances, segment, at);
        until = HX_MIN(until, segment->end - granule);
        while (at < until && (at = find_granule(at, until, distances, granule)) < until) {
            hx_match match = hx_longest_likely(segment, distances, at, compare, match_length);
            const uint32_t before =
                hx_match_before(segment->history, at, match.distance, (size_t)(at - from));
            match.length += before;
            at = from = hx_add_and_follow(segment, parse, from, at - before, match);
        }
    }
    hx_parse_add_literals(parse, from, segment->end);
}

HX_INLINE void hx_scan(const hx_segment *segment, hx_parse *parse, hx_find_granule_fn *find_granule,
                       hx_compare_fn *compare, hx_match_length_fn *match_length)
{
    if (segment->granule == HX_GRANULE) {
        hx_scan_by(segment, parse, HX_GRANULE, find_granule, compare, match_length);
    } else {
        hx_scan_by(segment, parse, HX_SMALL_GRANULE, find_granule, compare, match_length);
    }
}

#endif
