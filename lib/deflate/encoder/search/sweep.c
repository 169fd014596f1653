/* The greedy search of every position, for floats and for smooth or enlarged images, whose matches
 * are many and short. */
#include "deflate/encoder/search/matches.h"

enum {
    KEY_BITS = 26, /* for hx_key_size() */
    /* Among cheaper literals, only very long repeats are not chance. */
    DEAR_LITERAL = 11 * HX_BIT / 2,
    /* Within a match of the scan that is this long, only the ends are looked up. */
    PASSED_OVER = 128,
    ENDS = 8,
    /* The farthest likely distance is worth trying if the scan took it once in so many literals. */
    FREQUENT = 512,
    LONGEST_KEY = 20,
    NO_MORE = 17 /* sixteenths */
};

/* Each key takes as long as the first, so the next is only tried if this one found a candidate for
 * so many sixteenths of the positions. */
typedef struct key {
    uint32_t size, sixteenths;
} key;

/* A float has two bytes in a plane. Where they come in pairs, the first key is passed over. */
static const key keys_for_dear_bytes[HX_SWEEP_KEYS] = {
    {3, 1}, {4, 5}, {6, 2}, {8, 8}, {12, NO_MORE}};
static const key keys_for_cheap_bytes[HX_SWEEP_KEYS] = {
    {3, 1}, {4, 5}, {6, 2}, {8, 15}, {LONGEST_KEY, NO_MORE}};

void hx_add_long_match(hx_sweeper *sweeper, const uint8_t *at, uint32_t distance)
{
    const hx_segment *segment = sweeper->segment;
    hx_match best = {hx_match_after(segment, at, distance), distance};
    /* One at a likely distance may go further, and a run is cheaper even if it only goes as far. */
    for (size_t i = 0; i < HX_LIKELY_DISTANCES && best.length >= HX_GRANULE; i++) {
        const uint32_t likely = segment->distances[i];
        const uint32_t needed = best.length + (likely > HX_RUN_DISTANCE);
        if (likely <= at - segment->history && hx_repeats(at + needed - 8, likely, UINT64_MAX)) {
            const hx_match other = {hx_match_after(segment, at, likely),
                                    likely > HX_RUN_DISTANCE ? likely : hx_run_period(at)};
            best = other.length >= needed ? other : best;
        }
    }
    if (best.length >= HX_SHORTEST_MATCH) {
        sweeper->from = hx_add_and_follow(segment, &sweeper->parse, sweeper->from, at, best);
    }
}

typedef struct search {
    hx_sweeper sweeper;
    hx_index *index;
    hx_sweep_keys kind;
    const key *keys;
    hx_positions block;  /* the latest */
    const uint8_t *next; /* the first position that has not been looked up */
} search;

static void sweep_block(search *self)
{
    const hx_deflate_kernels *kernels = self->sweeper.segment->kernels;
    hx_candidates candidates;
    hx_no_candidates(&candidates, self->block.count);
    const bool from_second = self->block.stride == 2 || self->kind == HX_KEYS_FROM_FOUR_BYTES;
    for (size_t i = from_second;; i++) {
        const hx_key_table table = hx_index_table(self->index, i, self->keys[i].size);
        if (16 * kernels->look_up(table, self->block, &candidates) <
            self->keys[i].sixteenths * self->block.count) {
            break;
        }
    }
    kernels->choose(&self->sweeper, self->block, &candidates);
}

static void sweep_to(search *self, const uint8_t *end)
{
    const hx_segment *segment = self->sweeper.segment;
    for (;;) {
        if (self->sweeper.from - self->next > HX_COMPARED) {
            self->next = self->sweeper.from - ENDS;
        }
        /* A key must not take in what happens to lie past the input. */
        const ptrdiff_t size = HX_MIN(end - self->next, segment->end - self->next - LONGEST_KEY);
        if (size <= 0) {
            return;
        }
        self->block = hx_next_block(segment->history, self->next, (size_t)size,
                                    self->kind != HX_ONE_KEY, &self->block);
        self->next = self->block.at + self->block.count * self->block.stride;
        sweep_block(self);
    }
}

/* The farthest of the likely distances, if the scan has often found a match there. */
static uint32_t frequent_distance(const hx_segment *segment, const hx_parse *scanned)
{
    const uint32_t farthest = segment->distances[HX_LIKELY_DISTANCES - 1];
    size_t count = 0;
    for (size_t i = 0; i < scanned->sequence_count; i++) {
        count += scanned->sequences[i].distance == farthest;
    }
    return count * FREQUENT > scanned->literal_count ? farthest : 0;
}

void hx_sweep(const hx_segment *segment, const hx_counts *counts, hx_index *index,
              hx_sweep_keys keys, const hx_parse *scanned, hx_parse *parse)
{
    /* In noise, three bytes save next to nothing as a match, and would hide longer ones. */
    const key only = {hx_key_size(counts, KEY_BITS) + counts->noise, NO_MORE};
    const bool dear = counts->mean_literal_cost >= DEAR_LITERAL;
    search self = {
        .sweeper = {.segment = segment,
                    .likely = frequent_distance(segment, scanned),
                    .from = segment->start,
                    .parse = {.literals = parse->literals, .sequences = parse->sequences}},
        .index = index,
        .kind = keys,
        .keys = keys == HX_ONE_KEY ? &only
                : dear             ? keys_for_dear_bytes
                                   : keys_for_cheap_bytes,
        .next = segment->start + (segment->start == segment->history)};
    const uint8_t *at = segment->start;
    for (size_t i = 0; i < scanned->sequence_count; i++) {
        const hx_sequence sequence = scanned->sequences[i];
        const uint8_t *start = at + sequence.literals;
        at = start + sequence.length * sequence.times;
        if (sequence.length >= PASSED_OVER) {
            sweep_to(&self, start + ENDS);
            if (at - self.sweeper.from > HX_COMPARED) {
                hx_add_long_match(&self.sweeper, HX_MAX(start, self.sweeper.from),
                                  sequence.distance);
            }
        }
    }
    sweep_to(&self, segment->end);
    hx_parse_add_literals(&self.sweeper.parse, self.sweeper.from, segment->end);
    *parse = self.sweeper.parse;
}
