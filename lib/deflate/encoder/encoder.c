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
    LARGEST_TABLE_BITS = 13
};

/* What an effort means. The thresholds are in the units of hx_prospect. */
typedef struct tuning {
    uint32_t samples;      /* the most literals that a code is based on */
    uint32_t refine_from;  /* the prospect that is worth the cheap search */
    uint32_t search_from;  /* the prospect that is worth the thorough one */
    uint32_t few_literals; /* too few for the probe to judge, and quick to refine */
} tuning;

/* By effort, for data in two planes and for any other. The planes' own codes already put
 * the encoder ahead of general ones; other data must be searched sooner to keep up. */
static const tuning tunings[][2] = {
    [HEXR_EFFORT_FAST] = {{1024, 400, UINT32_MAX, 0}, {1024, 400, UINT32_MAX, 0}},
    [HEXR_EFFORT_DEFAULT] = {{3072, 72, 400, 2048}, {3072, 48, 160, 2048}},
    [HEXR_EFFORT_SMALL] = {{HX_MOST_SAMPLES, 48, 160, 2048}, {HX_MOST_SAMPLES, 48, 160, 2048}},
};

typedef struct encoder {
    tuning tuning;
    hx_segment segment;
    hx_parse parse;
    hx_sequence *spare_sequences;
    hx_counts counts;
    hx_search_table table;
    bool table_is_clear;
    hx_bits bits;
    const uint8_t *out;
} encoder;

static void search(encoder *self)
{
    if (!self->table_is_clear) {
        memset(self->table.by_short_key, 0, sizeof(uint64_t) << self->table.bits);
        memset(self->table.by_long_key, 0, sizeof(uint32_t) << self->table.bits);
        self->table_is_clear = true;
    }
    hx_search(&self->segment, &self->counts, &self->table, &self->parse);
}

static void refine(encoder *self, bool short_matches)
{
    const hx_parse scanned = self->parse;
    self->parse.sequences = self->spare_sequences;
    self->spare_sequences = scanned.sequences;
    hx_refine(&self->segment, &self->counts, short_matches, &scanned, &self->parse);
}

/* Where matches take a good part of the output, it pays to choose them with care. */
static bool matches_dominate(const encoder *self)
{
    enum { BITS_PER_MATCH = 20 };
    const size_t literal_bits = self->parse.literal_count * self->counts.mean_literal_cost / HX_BIT;
    const size_t written_bits = 8 * (size_t)(self->bits.at - self->out);
    return 2 * self->parse.sequence_count * BITS_PER_MATCH > literal_bits + written_bits;
}

/* Improves on a scan if that promises enough, and returns whether it tried. */
static bool find_more_matches(encoder *self)
{
    /* The probe misses short matches most, and the cheap search does worst with them. */
    const hx_prospect prospect = hx_probe(self->segment.kernels, &self->parse, &self->counts);
    const uint32_t by_short = prospect.by_short_matches;
    if (prospect.in_all + 4 * by_short >= self->tuning.search_from) {
        search(self);
        return true;
    }
    const size_t size = (size_t)(self->segment.end - self->segment.start);
    const bool few = self->parse.literal_count < HX_MIN(size / 4, self->tuning.few_literals);
    if (prospect.in_all + by_short < self->tuning.refine_from && !few) {
        return false;
    }
    refine(self, by_short >= 32 && by_short * 10 > prospect.in_all * 7);
    if (self->tuning.search_from < UINT32_MAX && matches_dominate(self)) {
        search(self);
    }
    return true;
}

static void encode_segment(encoder *self, bool last)
{
    hx_scan(&self->segment, &self->parse);
    hx_count_literals(&self->counts, &self->parse, self->tuning.samples);
    if (find_more_matches(self)) {
        hx_count_literals(&self->counts, &self->parse, self->tuning.samples);
    }
    hx_count_matches(&self->counts, &self->parse);
    hx_put_blocks(&self->bits, &self->segment, &self->parse, &self->counts, last);
}

/* Goes on to `end`, in segments of nearly equal size. */
static void encode_plane(encoder *self, const uint8_t *end, bool last)
{
    hx_segment *segment = &self->segment;
    size_t left = (size_t)hx_ceil_div((size_t)(end - segment->end), LONGEST_SEGMENT);
    for (left = HX_MAX(left, 1); left > 0 && !hx_bits_overflowed(&self->bits); left--) {
        segment->start = segment->end;
        segment->end += (size_t)(end - segment->start) / left;
        encode_segment(self, last && left == 1);
    }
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
    encoder self = {.tuning = tunings[effort][piece->hints.split == 0],
                    .segment = {.kernels = best_kernels(),
                                .history = piece->in,
                                .end = piece->in,
                                .distances = {1, HX_MIN(first, second), HX_MAX(first, second)}},
                    .out = out,
                    .bits = {.at = out, .end = out + capacity}};
    const size_t mark = hx_scratch_mark(scratch);
    HX_TRY(take_memory(&self, scratch, piece->size, error));

    const size_t split = piece->hints.split;
    if (split > 0 && split < piece->size && piece->size >= SHORTEST_SPLIT) {
        encode_plane(&self, piece->in + split, false);
    }
    encode_plane(&self, piece->in + piece->size, piece->last);
    *out_size = hx_end_piece(&self.bits, out, piece->last);
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}
