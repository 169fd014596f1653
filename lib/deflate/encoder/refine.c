/* The cheap hashed search: one candidate for each position, and only among the literals
 * that a scan has left. */
#include "deflate/encoder/matches.h"

enum { TABLE_BITS = 12 };

/* For hx_key_mask() and hx_search_step(). Longer keys and less patience find less, sooner. */
static const struct {
    uint32_t key_bits, patience;
} manners[] = {
    [HX_REFINE_HASTILY] = {48, 2},
    [HX_REFINE_STEADILY] = {40, 4},
    [HX_REFINE_SHORT] = {24, 7},
};

typedef struct refiner {
    hx_segment segment;
    hx_parse parse;
    const uint8_t *literal_costs;
    uint64_t key_mask;
    uint32_t patience;                /* the steps grow after each 2^this literals in a row */
    uint16_t latest[1 << TABLE_BITS]; /* positions in the segment, modulo 2^16 */
} refiner;

/* Notes a position, and returns the distance to the last one whose key had the same hash. */
HX_INLINE uint32_t enter(refiner *self, const uint8_t *at)
{
    uint16_t *slot = &self->latest[hx_hash(hx_load64(at) & self->key_mask, TABLE_BITS)];
    const uint16_t position = (uint16_t)(at - self->segment.start);
    const uint16_t distance = (uint16_t)(position - *slot);
    *slot = position;
    return distance;
}

/* Parses the bytes from `from` to `end`, and returns how many literals are left at their end. */
static uint32_t refine_run(refiner *self, const uint8_t *from, const uint8_t *end)
{
    const hx_segment *segment = &self->segment;
    /* A key is a word, and must not take in what happens to lie past the input. */
    const ptrdiff_t margin = HX_MAX(HX_SHORTEST_MATCH, 8 - (segment->end - end));
    for (const uint8_t *at = from; end - at >= margin;) {
        const uint32_t distance = enter(self, at);
        if (!hx_repeats(at, distance, self->key_mask) || distance - 1 >= HX_WINDOW_SIZE) {
            at += hx_search_step((size_t)(at - from), self->patience);
            continue;
        }
        const size_t after = segment->kernels->match_length(
            at, distance, HX_MIN((size_t)(end - at), HX_LONGEST_MATCH));
        const uint32_t before = hx_match_before(
            segment->history, at, distance, HX_MIN((size_t)(at - from), HX_LONGEST_MATCH - after));
        const hx_match match = {before + (uint32_t)after, distance};
        if (hx_match_saving(self->literal_costs, at - before, match) < 0) {
            at += after;
            continue;
        }
        hx_parse_add(&self->parse, from, at - before, match);
        at = from = at + after;
        enter(self, at - 1);
    }
    hx_parse_add_literals(&self->parse, from, end);
    return (uint32_t)(end - from);
}

void hx_refine(const hx_segment *segment, const hx_counts *counts, hx_refinement how,
               const hx_parse *scanned, hx_parse *parse)
{
    refiner self = {.segment = *segment,
                    .parse = {.literals = parse->literals, .sequences = parse->sequences},
                    .literal_costs = counts->literal_costs,
                    .key_mask = hx_key_mask(counts, manners[how].key_bits),
                    .patience = manners[how].patience};
    const uint8_t *at = segment->start;
    for (size_t i = 0; i < scanned->sequence_count; i++) {
        hx_sequence sequence = scanned->sequences[i];
        const uint8_t *run = at;
        at += sequence.literals + sequence.length * sequence.times;
        sequence.literals = refine_run(&self, run, run + sequence.literals);
        self.parse.sequences[self.parse.sequence_count++] = sequence;
    }
    refine_run(&self, at, segment->end);
    *parse = self.parse;
}
