/* The deflate encoder that is made for filtered images.
 *
 * Most of a photograph or a render is noise of some width, which only a Huffman code can
 * shrink, and searching it for matches is what makes general encoders slow. So each segment
 * is first scanned for the obvious matches, and searched only if a probe promises more. */
#include "deflate/encoder/encoder.h"

#include "deflate/encoder/blocks.h"
#include "deflate/encoder/matches.h"

enum {
    /* A segment and its literals stay in the second-level cache. */
    LONGEST_SEGMENT = 128 * 1024,
    /* Below this, a second code could not repay its header. */
    SHORTEST_SPLIT = 256,
    LARGEST_TABLE_BITS = 13,
    BITS_PER_MATCH = 20
};

/* What an effort means. Prospects are in the units of hx_prospect. */
typedef struct tuning {
    uint32_t samples; /* literals counted for a code, and one more for each `sparseness` */
    uint32_t sparseness;
    uint32_t stored_from; /* the mean cost of literals that are not worth coding */
    uint32_t few;         /* literals that are too few to probe, and quick to refine */
    uint32_t refine_from; /* the prospect that is worth the cheap search */
    uint32_t search_from; /* the prospect that is worth the thorough one */
} tuning;

enum { NEVER = INT32_MAX };

static const tuning tunings[] = {
    [HEXR_EFFORT_FAST] = {256, 64, 6 * HX_BIT, 0, 400, NEVER},
    [HEXR_EFFORT_DEFAULT] = {384, 24, NEVER, 2048, 72, 400},
    [HEXR_EFFORT_SMALL] = {HX_MOST_SAMPLES, 1, NEVER, 2048, 48, 160},
};

typedef struct encoder {
    tuning tuning;
    hx_segment segment;
    hx_parse parse;
    hx_sequence *spare_sequences;
    hx_counts counts;
    hx_search_table table;
    bool table_is_clear;
    size_t other_bits; /* for a segment of the second plane, its share of the first one's output */
    hx_bits bits;
} encoder;

static void count_literals(encoder *self)
{
    const size_t samples =
        self->tuning.samples + self->parse.literal_count / self->tuning.sparseness;
    hx_count_literals(&self->counts, &self->parse, HX_MIN(samples, HX_MOST_SAMPLES));
}

static void search(encoder *self)
{
    if (!self->table_is_clear) {
        memset(self->table.by_short_key, 0, sizeof(uint64_t) << self->table.bits);
        memset(self->table.by_long_key, 0, sizeof(uint32_t) << self->table.bits);
        self->table_is_clear = true;
    }
    hx_search(&self->segment, &self->counts, &self->table, &self->parse);
}

static void refine(encoder *self, hx_refinement how)
{
    const hx_parse scanned = self->parse;
    self->parse.sequences = self->spare_sequences;
    self->spare_sequences = scanned.sequences;
    hx_refine(&self->segment, &self->counts, how, &scanned, &self->parse);
}

static size_t bits_besides_matches(const encoder *self)
{
    return self->parse.literal_count * self->counts.mean_literal_cost / HX_BIT + self->other_bits;
}

/* A search takes time for each literal, so the saving for each is the measure of its worth.
 * But where the output has under 4 bits for each literal no saving would look large, and
 * where it has over 12 not even a large one would show. */
static hx_prospect weighed(const encoder *self, hx_prospect prospect)
{
    const uint64_t literals = self->parse.literal_count;
    const uint64_t bits = HX_MAX(bits_besides_matches(self), 1);
    const uint64_t weight = HX_MIN(HX_MAX(bits, 4 * literals), 12 * literals);
    return (hx_prospect){(uint32_t)(prospect.in_all * weight / bits),
                         (uint32_t)(prospect.by_short_matches * weight / bits)};
}

/* Where matches take much of the output, it pays to choose them with care. */
static bool matches_weigh(const encoder *self)
{
    return 5 * self->parse.sequence_count * BITS_PER_MATCH > 2 * bits_besides_matches(self);
}

static hx_refinement refinement_for(const encoder *self, hx_prospect prospect, bool eager)
{
    /* In noise, short keys cost little: they do not repeat by chance. */
    const uint32_t tenths = self->counts.noise ? 5 : 7;
    if (10 * prospect.by_short_matches > tenths * prospect.in_all) {
        return HX_REFINE_SHORT;
    }
    return eager ? HX_REFINE_STEADILY : HX_REFINE_HASTILY;
}

/* Improves on the scan as far as that promises to pay, and returns whether it tried. */
static bool find_more_matches(encoder *self)
{
    const hx_prospect probed = hx_probe(self->segment.kernels, &self->parse, &self->counts);
    const hx_prospect prospect = weighed(self, probed);
    /* Short matches count extra: the probe misses them most, and refining does worst on them. */
    const uint32_t promise = prospect.in_all + prospect.by_short_matches;
    /* A pattern of cheap literals needs the long keys of the thorough search. */
    const bool pattern = 3 * probed.in_all > self->counts.mean_literal_cost * (256 / HX_BIT);
    if (promise + 3 * prospect.by_short_matches >= self->tuning.search_from / (pattern ? 4 : 1)) {
        search(self);
        return true;
    }
    /* A segment that is mostly matches is no photograph, and is quick to search. */
    const size_t literals = self->parse.literal_count;
    const bool drawn = 2 * literals < (size_t)(self->segment.end - self->segment.start);
    const bool too_few = drawn && literals < self->tuning.few && 16 * literals > self->other_bits;
    if (promise < self->tuning.refine_from && !too_few) {
        return false;
    }
    refine(self, refinement_for(self, prospect, drawn || promise >= 3 * self->tuning.refine_from));
    if (drawn && self->tuning.search_from != NEVER && matches_weigh(self)) {
        search(self);
    }
    return true;
}

static void encode_segment(encoder *self, bool last)
{
    hx_scan(&self->segment, &self->parse);
    count_literals(self);
    if (find_more_matches(self)) {
        count_literals(self);
    }
    hx_count_matches(&self->counts, &self->parse);
    self->counts.noise |= self->counts.mean_literal_cost >= self->tuning.stored_from;
    hx_put_blocks(&self->bits, &self->segment, &self->parse, &self->counts, last);
}

/* Goes on to `end`, in segments of nearly equal size. */
static void encode_plane(encoder *self, const uint8_t *end, size_t written, bool last)
{
    hx_segment *segment = &self->segment;
    const size_t segments =
        (size_t)HX_MAX(hx_ceil_div((size_t)(end - segment->end), LONGEST_SEGMENT), 1);
    self->other_bits = (size_t)((uint64_t)written * 8 / segments);
    for (size_t left = segments; left > 0 && !hx_bits_overflowed(&self->bits); left--) {
        segment->start = segment->end;
        segment->end += (size_t)(end - segment->start) / left;
        encode_segment(self, last && left == 1);
    }
}

static tuning tuning_for(hexr_effort effort, const hx_piece *piece)
{
    /* A code for each plane puts the encoder ahead of general ones. Data without planes has
     * no such lead, and is searched as readily as for the small effort. */
    tuning chosen = tunings[effort];
    if (effort == HEXR_EFFORT_DEFAULT && piece->hints.split == 0) {
        chosen.refine_from = tunings[HEXR_EFFORT_SMALL].refine_from;
        chosen.search_from = tunings[HEXR_EFFORT_SMALL].search_from;
    }
    /* A match also saves what an ill-fitting code wastes, and the probe does not see that. */
    if (effort != HEXR_EFFORT_FAST && piece->hints.mixed) {
        chosen.refine_from = 0;
    }
    return chosen;
}

static const hx_deflate_kernels *best_kernels(void)
{
#if HX_X86
    if (hx_cpu_has_avx2()) {
        return &hx_deflate_avx2;
    }
#endif
    return &hx_deflate_portable;
}

/* Where a hint is of no use, 2 takes its place: a plane of 32-bit samples has that period. */
static uint32_t likely_distance(const hx_piece *piece, size_t index)
{
    const size_t hint = piece->hints.distances[index];
    const size_t plane = piece->hints.split > 0 ? piece->hints.split : piece->size;
    return hint > 0 && hint < plane && hint <= HX_WINDOW_SIZE ? (uint32_t)hint : 2;
}

/* Takes one scratch buffer, and divides it. */
static hexr_status take_memory(encoder *self, hx_scratch *scratch, size_t size, hexr_error *error)
{
    const size_t longest = HX_MIN(size, LONGEST_SEGMENT);
    const size_t sequences = longest / HX_SHORTEST_MATCH;
    self->table.bits = HX_MIN(hx_log2((uint32_t)longest | 256) - 1, LARGEST_TABLE_BITS);
    const size_t buckets = (size_t)1 << self->table.bits;
    const size_t total = buckets * (sizeof(uint64_t) + sizeof(uint32_t)) +
                         2 * sequences * sizeof(hx_sequence) + longest;
    self->table.by_short_key = hx_scratch_take(scratch, total, 1, error);
    if (self->table.by_short_key == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->table.by_long_key = (void *)(self->table.by_short_key + buckets);
    self->parse.sequences = (void *)(self->table.by_long_key + buckets);
    self->spare_sequences = self->parse.sequences + sequences;
    self->parse.literals = (void *)(self->spare_sequences + sequences);
    return HEXR_OK;
}

hexr_status hx_encode_piece(hx_scratch *scratch, hexr_effort effort, const hx_piece *piece,
                            uint8_t *out, size_t capacity, size_t *out_size, hexr_error *error)
{
    const uint32_t first = likely_distance(piece, 0);
    const uint32_t second = likely_distance(piece, 1);
    encoder self = {.tuning = tuning_for(effort, piece),
                    .segment = {.kernels = best_kernels(),
                                .history = piece->in,
                                .end = piece->in,
                                .distances = {1, HX_MIN(first, second), HX_MAX(first, second)}},

                    .bits = {.at = out, .end = out + capacity}};
    const size_t mark = hx_scratch_mark(scratch);
    HX_TRY(take_memory(&self, scratch, piece->size, error));

    const size_t split = piece->hints.split;
    if (split > 0 && split < piece->size && piece->size >= SHORTEST_SPLIT) {
        encode_plane(&self, piece->in + split, 0, false);
    }
    encode_plane(&self, piece->in + piece->size, (size_t)(self.bits.at - out), piece->last);
    *out_size = hx_end_piece(&self.bits, out, piece->last);
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}
