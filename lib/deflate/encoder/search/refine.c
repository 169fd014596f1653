/* The cheap hashed search, which only looks among the literals that a scan has left. It suits long
 * matches that are few, and the edges between the flat areas of a drawing: a match that it finds
 * there may take the place of those on either side. */
#include "deflate/encoder/search/matches.h"

enum {
    TABLE_BITS = 12,
    SMALLEST_TABLE_BITS = 6,
    /* For hx_key_size(). Longer keys find less, sooner. */
    KEY_BITS = 40,
    DRAWING_KEY_BITS = 32,
    /* A second key tells repeats apart where the short ones are all alike. */
    LONG_KEY_SIZE = 16,
    /* Of a match only the last positions are entered, where a repeat of what follows may start. */
    ENTERED_TAIL = 3,
    /* To get through noise quickly, steps grow by a byte after each 2^this literals in a row. */
    PATIENCE = 4,
    DRAWING_PATIENCE = 5,
    LONGEST_STEP = 16
};

typedef struct refiner {
    hx_segment segment;
    hx_parse parse;
    const uint8_t *literal_costs;
    const uint8_t *from;           /* the first literal since the last match */
    const hx_sequence *next, *end; /* the scan's matches that are still to come */
    const uint8_t *next_start;     /* of the first of them, or else the segment's end */

    uint64_t key_mask;
    uint32_t table_bits, patience;
    uint16_t *by_short_key, *by_long_key; /* the latest position in the segment, modulo 2^16 */
} refiner;

/* Notes a position, and returns the distance to the last one whose key had the same hash. */
HX_INLINE uint32_t enter(const refiner *self, uint16_t *table, uint64_t key, const uint8_t *at)
{
    uint16_t *slot = &table[hx_hash(key, self->table_bits)];
    const uint16_t position = (uint16_t)(at - self->segment.start);
    const uint16_t distance = (uint16_t)(position - *slot);
    *slot = position;
    return distance;
}

HX_INLINE uint32_t enter_short(const refiner *self, const uint8_t *at)
{
    return enter(self, self->by_short_key, hx_load64(at) & self->key_mask, at);
}

HX_INLINE uint32_t enter_long(const refiner *self, const uint8_t *at)
{
    return enter(self, self->by_long_key, hx_load64(at) + hx_load64(at + 8) * HX_OTHER_HASH_FACTOR,
                 at);
}

/* The match at the short key's distance, unless the long key has a clearly better one. */
HX_INLINE hx_match longer_match(const refiner *self, const uint8_t *at, uint32_t distance)
{
    const hx_match first = {hx_match_after(&self->segment, at, distance), distance};
    const uint32_t other = enter_long(self, at);
    if (other - 1 >= HX_WINDOW_SIZE || !hx_repeats(at + first.length - 2, other, UINT32_MAX)) {
        return first;
    }
    const hx_match second = {hx_match_after(&self->segment, at, other), other};
    return second.length > first.length + 1 ? second : first;
}

static int32_t cost_of_literals(const refiner *self, const uint8_t *from, const uint8_t *to)
{
    int32_t cost = 0;
    for (; from < to; from++) {
        cost += self->literal_costs[*from];
    }
    return cost;
}

/* What the scan spends on these bytes, not counting a match that goes on past them. */
static int32_t cost_of_scan(const refiner *self, const uint8_t *at, const uint8_t *end)
{
    int32_t cost = 0;
    const uint8_t *start = self->next_start;
    for (const hx_sequence *next = self->next; start < end; start += next->literals) {
        cost += cost_of_literals(self, at, start);
        at = start += next->length * next->times;
        cost += at <= end ? hx_match_cost(next->distance) : 0;
        if (++next == self->end) {
            break;
        }
    }
    return cost + cost_of_literals(self, at, end);
}

/* The last sequence, if a match from its end could as well start where it does. */
static hx_sequence *absorbable(const refiner *self, const uint8_t *start, hx_match match)
{
    if (start != self->from || self->parse.sequence_count == 0) {
        return NULL;
    }
    hx_sequence *last = &self->parse.sequences[self->parse.sequence_count - 1];
    return match.length + last->length <= HX_LONGEST_MATCH &&
                   hx_match_before(self->segment.history, start, match.distance, last->length) ==
                       last->length
               ? last
               : NULL;
}

/* Adds a match if it pays, and returns whether it did. */
HX_INLINE bool try_match(refiner *self, const uint8_t *at, hx_match match)
{
    const uint8_t *end = at + match.length;
    const uint32_t before =
        hx_match_before(self->segment.history, at, match.distance,
                        HX_MIN((size_t)(at - self->from), HX_LONGEST_MATCH - match.length));
    const uint8_t *start = at - before;
    match.length += before;
    const int32_t saving = end <= self->next_start
                               ? hx_match_saving(self->literal_costs, start, match)
                               : cost_of_scan(self, start, end) - hx_match_cost(match.distance);
    hx_sequence *last = absorbable(self, start, match);
    if (last != NULL && saving + hx_match_cost(last->distance) >= 0) {
        last->length = (uint16_t)(last->length + match.length);
        last->distance = (uint16_t)match.distance;
    } else if (saving >= 0) {
        hx_parse_add(&self->parse, self->from, start, match);
    } else {
        return false;
    }
    self->from = end;
    return true;
}

/* Parses on to the scan's next match, or past its start. */
static void refine_run(refiner *self)
{
    const uint8_t *start = self->segment.start;
    /* A key must not take in what happens to lie past the input. */
    const ptrdiff_t last_key = self->segment.end - start - LONG_KEY_SIZE;
    const ptrdiff_t last = HX_MIN(self->next_start - start - 1, last_key);
    for (const uint8_t *at = self->from; at - start <= last;) {
        const uint32_t distance = enter_short(self, at);
        if (!hx_repeats(at, distance, self->key_mask) || distance - 1 >= HX_WINDOW_SIZE) {
            at += HX_MIN(1 + ((size_t)(at - self->from) >> self->patience), LONGEST_STEP);
            continue;
        }
        const hx_match match = longer_match(self, at, distance);
        const bool added = try_match(self, at, match);
        at += match.length;
        for (size_t back = ENTERED_TAIL; added && at - start <= last_key && back > 0; back--) {
            enter_short(self, at - back);
            enter_long(self, at - back);
        }
    }
}

/* Adds what is left of the scan's next match. */
static void add_scanned(refiner *self)
{
    hx_sequence sequence = *self->next++;
    const uint8_t *start = self->next_start;
    const uint8_t *end = start + sequence.length * sequence.times;
    self->next_start = self->next < self->end ? end + self->next->literals : self->segment.end;
    if (self->from > start) {
        /* Any repeats are of the longest kind, so a match from before cannot reach them. */
        const ptrdiff_t rest = start + sequence.length - self->from;
        if (rest >= HX_SHORTEST_MATCH) {
            hx_parse_add(&self->parse, self->from, self->from,
                         (hx_match){(uint32_t)rest, sequence.distance});
            self->from += rest;
        }
        start += sequence.length;
        sequence.times--;
    }
    if (sequence.times > 0) {
        hx_parse_add(&self->parse, self->from, start,
                     (hx_match){sequence.length, sequence.distance});
        self->parse.sequences[self->parse.sequence_count - 1].times = sequence.times;
        self->from = end;
    }
}

void hx_refine(const hx_segment *segment, const hx_counts *counts, const hx_parse *scanned,
               hx_parse *parse)
{
    const uint32_t fitting_bits =
        hx_highest_bit(4 * (uint32_t)scanned->literal_count | 1 << SMALLEST_TABLE_BITS);
    const uint32_t bits = HX_MIN(fitting_bits, TABLE_BITS);
    const bool drawing = hx_is_drawing(segment, scanned);
    uint16_t tables[2 << TABLE_BITS];
    memset(tables, 0, 2 * sizeof tables[0] << bits);
    refiner self = {
        .segment = *segment,
        .parse = {.literals = parse->literals, .sequences = parse->sequences},
        .literal_costs = counts->literal_costs,
        .from = segment->start,
        .next = scanned->sequences,
        .end = scanned->sequences + scanned->sequence_count,
        .next_start = scanned->sequence_count > 0 ? segment->start + scanned->sequences[0].literals
                                                  : segment->end,
        .key_mask =
            UINT64_MAX >> (64 - 8 * hx_key_size(counts, drawing ? DRAWING_KEY_BITS : KEY_BITS)),
        .table_bits = bits,
        .patience = drawing ? DRAWING_PATIENCE : PATIENCE,
        .by_short_key = tables,
        .by_long_key = tables + ((size_t)1 << bits)};
    for (refine_run(&self); self.next < self.end; refine_run(&self)) {
        add_scanned(&self);
    }
    hx_parse_add_literals(&self.parse, self.from, segment->end);
    *parse = self.parse;
}
