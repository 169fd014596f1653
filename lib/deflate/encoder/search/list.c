/* Listing the matches that an optimal parse may choose from. At each position those are the nearest
 * of each length, as far as the index shows them. */
#include "deflate/encoder/search/list.h"

#include "deflate/encoder/search/matches.h"

enum {
    CHEAP_LITERAL = 4 * HX_BIT,
    /* A match that loses more than this at the first prices is dropped: they rarely move so far. */
    HOPELESS = 4 * HX_BIT,
    /* Where fewer than one position in so many has a candidate, longer keys are not tried. */
    NOISE_PARTS = 32,

    /* A long match is trusted once no other has turned up for so many positions, and the search
     * goes on so many before its end. */
    SETTLED = 4,
    BEFORE_END = 4
};

/* Short matches never pay among cheap literals. */
static const uint8_t keys_for_cheap_bytes[HX_MOST_KEYS] = {5, 8, 12, 24};
static const uint8_t keys_for_dear_bytes[HX_MOST_KEYS] = {3, 5, 8, 16};
static const uint8_t keys_for_pairs[HX_MOST_KEYS] = {4, 6, 8, 10, 14, 24};

/* A match of any length, by where it ends in the segment. */
typedef struct reach {
    uint32_t end, distance;
} reach;

typedef struct lister {
    const hx_segment *segment;
    hx_index *index;
    const uint8_t *keys_for_bytes;
    hx_keyed_block block;
    hx_option *end;      /* of the list */
    const uint8_t *next; /* the first position that may still need options */
    reach nearest;       /* the latest long match */
    uint32_t since;      /* the position from which it has had no rival */
} lister;

static void look_up_block(lister *self)
{
    const hx_segment *segment = self->segment;
    hx_keyed_block *block = &self->block;
    const uint32_t stride = block->positions.stride;
    const uint8_t *sizes = stride == 2 ? keys_for_pairs : self->keys_for_bytes;
    size_t hits = 0;
    for (block->keys = 0; block->keys < HX_MOST_KEYS && sizes[block->keys] != 0; block->keys++) {
        const size_t key = block->keys;
        if (key >= 2 && hits * NOISE_PARTS < block->positions.count) {
            return;
        }
        /* A key must not take in what happens to lie past the input. */
        hx_positions inside = block->positions;
        const ptrdiff_t room = segment->end - inside.at - HX_MAX(sizes[key], 8);
        inside.count = room < 0 ? 0 : HX_MIN(inside.count, (uint32_t)room / stride + 1);
        hx_no_candidates(&block->by_key[key], block->positions.count);
        const size_t found = segment->kernels->look_up(hx_index_table(self->index, key, sizes[key]),
                                                       inside, &block->by_key[key]);
        hits = HX_MAX(hits, found);
    }
}

/* The match that goes furthest from a position, given one that is long. */
static hx_match furthest_match(const lister *self, size_t position, hx_match best)
{
    const hx_segment *segment = self->segment;
    const hx_keyed_block *block = &self->block;
    const uint8_t *at = block->positions.at + position * block->positions.stride;
    const size_t most = (size_t)(segment->end - at);
    for (size_t k = 0; k < block->keys + HX_LIKELY_DISTANCES && best.length < most; k++) {
        const uint32_t distance = k < block->keys ? (uint16_t)block->by_key[k].distances[position]
                                                  : segment->distances[k - block->keys];
        if (distance <= at - segment->history &&
            hx_repeats(at + best.length - 7, distance, UINT64_MAX)) {
            const uint32_t length = (uint32_t)segment->kernels->match_length(at, distance, most);
            best = length > best.length ? (hx_match){length, distance} : best;
        }
    }
    return best;
}

/* The first of the matches that lead from `start` to `end` takes the odd bytes. So all the ways to
 * one end meet, and go on by matches of the longest kind. */
static uint32_t first_step(uint32_t start, uint32_t end)
{
    return (end - start - 1) % HX_LONGEST_MATCH + 1;
}

static void add_toward(lister *self, uint32_t start, reach goal)
{
    const uint32_t length = first_step(start, goal.end);
    *self->end = (hx_option){start, (uint16_t)length, (uint16_t)goal.distance};
    self->end += length >= HX_SHORTEST_MATCH;
}

/* The last option is as long as was compared. This replaces it with what the nearest and the
 * furthest such match really give. Once they have held for a few positions, the search leaps
 * ahead, leaving options only where a path can arrive. */
static void follow_long_match(lister *self, size_t position)
{
    const hx_segment *segment = self->segment;
    const hx_option found = *--self->end;
    const uint8_t *at = segment->start + found.start;
    const uint32_t length =
        found.distance == self->nearest.distance && found.start < self->nearest.end
            ? self->nearest.end - found.start
            : (uint32_t)segment->kernels->match_length(at, found.distance,
                                                       (size_t)(segment->end - at));
    const hx_match longest = furthest_match(self, position, (hx_match){length, found.distance});
    const reach nearest = {found.start + length, found.distance};
    const reach furthest = {found.start + longest.length, longest.distance};
    if (nearest.end != self->nearest.end) {
        self->since = HX_MAX(found.start, HX_MIN(self->nearest.end, found.start + BEFORE_END));
    }
    self->nearest = nearest;

    const bool settled = found.start >= self->since + SETTLED;
    const uint32_t resume = settled ? nearest.end - BEFORE_END : found.start + 1;
    for (uint32_t start = found.start; start < resume;) {
        add_toward(self, start, nearest);
        if (furthest.end > nearest.end) {
            add_toward(self, start, furthest);
        }
        start += start < found.start + HX_COMPARED
                     ? 1
                     : HX_MIN(first_step(start, nearest.end), first_step(start, furthest.end));
    }
    self->next = segment->start + resume;
}

static void list_block(lister *self)
{
    const hx_positions positions = self->block.positions;
    look_up_block(self);
    for (size_t i = 0; i < positions.count;) {
        i = self->segment->kernels->list_options(self->segment, &self->block, i, &self->end);
        if (i < positions.count) {
            follow_long_match(self, i);
            i = ((size_t)(self->next - positions.at) + positions.stride - 1) / positions.stride;
        }
    }
    self->next = HX_MAX(self->next, positions.at + positions.count * positions.stride);
}

/* Keeps the last option of each position, and returns where they then end. */
static hx_option *keep_longest(hx_option *first, const hx_option *end)
{
    hx_option *kept = first;
    for (const hx_option *option = first; option < end; option++) {
        *kept = *option;
        kept += option + 1 == end || option[1].start != option->start;
    }
    return kept;
}

size_t hx_list_matches(const hx_segment *segment, const hx_counts *counts, hx_index *index,
                       const hx_path *path)
{
    const bool cheap = counts->mean_literal_cost < CHEAP_LITERAL;
    lister self = {.segment = segment,
                   .index = index,
                   .keys_for_bytes = cheap ? keys_for_cheap_bytes : keys_for_dear_bytes,
                   .end = path->options,
                   .next = segment->start + (segment->start == segment->history)};
    hx_positions *positions = &self.block.positions;
    while (self.next < segment->end) {
        hx_option *first = self.end;
        *positions = hx_next_block(segment->history, self.next, (size_t)(segment->end - self.next),
                                   true, positions);
        list_block(&self);
        self.end = first + hx_path_prune(path, first, (size_t)(self.end - first), HOPELESS);
        if (self.end - path->options > HX_OPTIONS_PER_BYTE * (self.next - segment->start)) {
            self.end = keep_longest(first, self.end);
        }
    }
    return (size_t)(self.end - path->options);
}
