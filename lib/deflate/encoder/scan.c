/* The quick parse. In a filtered image, most of what a match can save lies in flat
 * areas and in repeats of the channel or the row before. */
#include "deflate/encoder/matches.h"

/* Replaces the distances that reach before the history, and returns where the nearest
 * of them becomes usable. */
static const uint8_t *usable_distances(uint32_t *distances, const hx_segment *segment,
                                       const uint8_t *at)
{
    size_t until = (size_t)(segment->end - segment->history);
    for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
        distances[i] = segment->distances[i];
        if (distances[i] > (size_t)(at - segment->history)) {
            until = HX_MIN(until, distances[i]);
            distances[i] = 1;
        }
    }
    return segment->history + until;
}

const uint8_t *hx_follow_match(const hx_segment *segment, hx_parse *parse, const uint8_t *at)
{
    while (segment->end - at >= HX_LONGEST_MATCH) {
        hx_sequence *last = &parse->sequences[parse->sequence_count - 1];
        /* A run needs no extra bits for its distance, so it takes over where it can. */
        size_t run = 0;
        if (hx_load64(at) == hx_load64(at - 1)) {
            run = segment->kernels->match_length(at, 1, (size_t)(segment->end - at));
        }
        const uint32_t times = (uint32_t)run / HX_LONGEST_MATCH;
        if (times > 0) {
            if (last->distance != 1) {
                *++last = (hx_sequence){.length = HX_LONGEST_MATCH, .distance = 1};
                parse->sequence_count++;
            }
            last->times += times;
            return at + times * HX_LONGEST_MATCH;
        }
        if (last->distance == 1 || hx_match_after(segment, at, last->distance) < HX_LONGEST_MATCH) {
            break;
        }
        last->times++;
        at += HX_LONGEST_MATCH;
    }
    return at;
}

/* Adds the longest match through a granule, and returns where it ends. */
static const uint8_t *add_longest(const hx_segment *segment, const uint32_t *distances,
                                  const uint8_t *from, const uint8_t *at, hx_parse *parse)
{
    hx_match best = {0};
    for (size_t i = 0; i < HX_LIKELY_DISTANCES && best.length < HX_LONGEST_MATCH; i++) {
        /* A further match has to pay for its distance. Its last word rules most of them out. */
        const uint32_t needed = HX_MAX(best.length + 3, HX_GRANULE);
        if (hx_repeats(at + needed - 8, distances[i], UINT64_MAX)) {
            const uint32_t length = hx_match_after(segment, at, distances[i]);
            best = length >= needed ? (hx_match){length, distances[i]} : best;
        }
    }
    const uint32_t before =
        hx_match_before(segment->history, at, best.distance, (size_t)(at - from));
    best.length += before;
    return hx_add_and_follow(segment, parse, from, at - before, best);
}

void hx_scan(const hx_segment *segment, hx_parse *parse)
{
    parse->literal_count = parse->sequence_count = 0;
    const uint8_t *from = segment->start;
    const uint8_t *at = from + (from == segment->history);
    while (segment->end - at > HX_GRANULE) {
        uint32_t distances[HX_LIKELY_DISTANCES];
        const uint8_t *until = usable_distances(distances, segment, at);
        until = HX_MIN(until, segment->end - HX_GRANULE);
        while (at < until && (at = segment->kernels->find_granule(at, until, distances)) < until) {
            at = from = add_longest(segment, distances, from, at, parse);
        }
    }
    hx_parse_add_literals(parse, from, segment->end);
}
