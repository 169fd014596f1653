/* The thorough search, for patterns, gradients and images with few distinct values, where
 * most bytes are in some match and it matters which.
 *
 * Where no match starts, a position costs one look-up. Where one does, all the candidates
 * are compared at once, without the chain of branches that makes most searches slow. */
#include "deflate/encoder/matches.h"

enum {
    KEY_BITS = 24, /* for hx_key_mask() */
    LONG_KEY_SIZE = 12,
    PATIENCE = 7, /* for hx_search_step() */
    /* Of a match only the last positions are entered, where a repeat of what follows may start. */
    ENTERED_TAIL = 8
};

typedef struct searcher {
    hx_segment segment;
    hx_parse parse;
    hx_search_table table;
    const uint8_t *literal_costs;
    uint64_t key_mask;
    const uint8_t *from; /* the first literal since the last match */
} searcher;

HX_INLINE uint16_t position_of(const searcher *self, const uint8_t *at)
{
    return (uint16_t)(at - self->segment.history);
}

/* The distance to one of the positions in a bucket, the latest being 0. */
HX_INLINE uint16_t distance_to(const searcher *self, const uint8_t *at, uint64_t bucket,
                               size_t index)
{
    return (uint16_t)(position_of(self, at) - (bucket >> 16 * index));
}

/* Notes a position under its first few bytes, and returns the bucket as it was. */
HX_INLINE uint64_t enter_short(const searcher *self, const uint8_t *at)
{
    const uint64_t key = hx_load64(at) & self->key_mask;
    uint64_t *bucket = &self->table.by_short_key[hx_hash(key, self->table.bits)];
    const uint64_t before = *bucket;
    *bucket = before << 16 | position_of(self, at);
    return before;
}

/* The same under twelve bytes, which tell repeats apart where the short keys are all alike. */
HX_INLINE uint32_t enter_long(const searcher *self, const uint8_t *at)
{
    const uint64_t key = hx_load64(at) + hx_load32(at + 8) * UINT64_C(0xC2B2AE3D27D4EB4F);
    uint32_t *bucket = &self->table.by_long_key[hx_hash(key, self->table.bits)];
    const uint32_t before = *bucket;
    *bucket = before << 16 | position_of(self, at);
    return before;
}

/* Follows a long match to its end. One at a likely distance may go further, and a run is
 * cheaper even if it only goes as far. */
static hx_match best_long_match(const hx_segment *segment, const uint8_t *at, uint32_t nearest)
{
    hx_match best = {hx_match_after(segment, at, nearest), nearest};
    for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
        const uint32_t distance = segment->distances[i];
        const uint32_t needed = best.length + (distance > 1);
        if (distance <= at - segment->history &&
            hx_repeats(at + needed - 8, distance, UINT64_MAX)) {
            const uint32_t length = hx_match_after(segment, at, distance);
            best = length >= needed ? (hx_match){length, distance} : best;
        }
    }
    return best;
}

HX_INLINE hx_match best_match(const searcher *self, const uint8_t *at, uint64_t short_bucket)
{
    const hx_segment *segment = &self->segment;
    const uint32_t long_bucket = enter_long(self, at);
    uint16_t distances[HX_CANDIDATES] = {
        distance_to(self, at, short_bucket, 0), distance_to(self, at, short_bucket, 1),
        distance_to(self, at, short_bucket, 2), distance_to(self, at, short_bucket, 3),
        distance_to(self, at, long_bucket, 0),  distance_to(self, at, long_bucket, 1),
        (uint16_t)segment->distances[1],        (uint16_t)segment->distances[2]};
    /* A stale or empty entry needs no mark: any distance within reach can stand in for it. */
    const uint16_t limit = (uint16_t)(HX_MIN(at - segment->history, HX_WINDOW_SIZE) - 1);
    for (size_t i = 0; i < HX_CANDIDATES; i++) {
        distances[i] = (uint16_t)(HX_MIN((uint16_t)(distances[i] - 1), limit) + 1);
    }
    const size_t most = HX_MIN((size_t)(segment->end - at), HX_COMPARED);
    const hx_match best = segment->kernels->best_match(at, distances, most);
    return best.length == HX_COMPARED ? best_long_match(segment, at, best.distance) : best;
}

/* Adds the best match through this position, if it is worth it, and returns where to go on. */
HX_INLINE const uint8_t *try_match(searcher *self, const uint8_t *at, uint64_t short_bucket)
{
    hx_match match = best_match(self, at, short_bucket);
    const uint32_t before =
        hx_match_before(self->segment.history, at, match.distance, (size_t)(at - self->from));
    match.length += before;
    if (match.length < HX_SHORTEST_MATCH ||
        hx_match_saving(self->literal_costs, at - before, match) < 0) {
        return at + 1;
    }
    self->from = hx_add_and_follow(&self->segment, &self->parse, self->from, at - before, match);
    const uint8_t *next = self->from - at > ENTERED_TAIL ? self->from - ENTERED_TAIL : at + 1;
    for (; next < self->from; next++) {
        enter_short(self, next);
        enter_long(self, next);
    }
    return next;
}

void hx_search(const hx_segment *segment, const hx_counts *counts, const hx_search_table *table,
               hx_parse *parse)
{
    searcher self = {.segment = *segment,
                     .parse = {.literals = parse->literals, .sequences = parse->sequences},
                     .table = *table,
                     .literal_costs = counts->literal_costs,
                     .key_mask = hx_key_mask(counts, KEY_BITS),
                     .from = segment->start};
    const uint8_t *at = segment->start + (segment->start == segment->history);
    while (self.segment.end - at >= LONG_KEY_SIZE) {
        const uint64_t bucket = enter_short(&self, at);
        if (hx_repeats(at, distance_to(&self, at, bucket, 0), self.key_mask) ||
            hx_repeats(at, distance_to(&self, at, bucket, 1), self.key_mask)) {
            at = try_match(&self, at, bucket);
        } else {
            at += hx_search_step((size_t)(at - self.from), PATIENCE);
        }
    }
    hx_parse_add_literals(&self.parse, self.from, segment->end);
    *parse = self.parse;
}
