/* The deflate encoder that is made for filtered images. It cuts its input into planes, and
 * those into segments; each is parsed (parser.c) and written in a code of its own (coding/). */
#include "deflate/encoder/encoder.h"

#include "deflate/encoder/coding/blocks.h"
#include "deflate/encoder/parser.h"

enum {
    /* A segment and its literals stay in the second-level cache. */
    LONGEST_SEGMENT = 128 * 1024,
    /* Where the planes hold long rows of different channels, each wants a code of its own. */
    LONGEST_MIXED_SEGMENT = 12 * 1024,
    /* Below this, a second code could not repay its header. */
    SHORTEST_SPLIT = 256,
    /* In lines as short as this, a flat row of one channel would slip between two granules. */
    NARROW = 128
};

typedef struct encoder {
    hx_segment segment;
    hx_parser parser;
    hx_bits bits;
    const uint8_t *out;
    size_t longest_segment;
} encoder;

/* Goes on to `end`, in segments of nearly equal size. */
static void encode_plane(encoder *self, const uint8_t *end, bool last)
{
    hx_segment *segment = &self->segment;
    hx_parser *parser = &self->parser;
    const uint64_t segments =
        HX_MAX(hx_ceil_div((size_t)(end - segment->end), self->longest_segment), 1);
    parser->other_bits = (size_t)((uint64_t)(self->bits.at - self->out) * 8 / segments);
    for (uint64_t left = segments; left > 0 && !hx_bits_overflowed(&self->bits); left--) {
        segment->start = segment->end;
        segment->end += (size_t)(end - segment->start) / left;
        hx_parser_run(parser, segment);
        hx_put_blocks(&self->bits, segment, &parser->parse, &parser->counts, parser->tuning.optimal,
                      last && left == 1);
    }
}

/* Where a hint is of no use, the distance of a run takes its place. */
static uint32_t likely_distance(const hx_piece *piece, size_t index)
{
    const size_t hint = piece->hints.distances[index];
    const size_t plane = piece->hints.split > 0 ? piece->hints.split : piece->size;
    return hint > HX_RUN_DISTANCE && hint < plane && hint <= HX_WINDOW_SIZE ? (uint32_t)hint
                                                                            : HX_RUN_DISTANCE;
}

hexr_status hx_encode_piece(hx_scratch *scratch, hexr_effort effort, const hx_piece *piece,
                            uint8_t *out, size_t capacity, size_t *out_size, hexr_error *error)
{
    const uint32_t first = likely_distance(piece, 0);
    const uint32_t second = likely_distance(piece, 1);
    const uint32_t farthest = HX_MAX(first, second);
    const bool narrow = farthest > HX_RUN_DISTANCE && farthest <= NARROW;
    encoder self;
    self.segment = (hx_segment){.kernels = hx_deflate_best(),
                                .history = piece->in,
                                .end = piece->in,
                                .distances = {HX_RUN_DISTANCE, HX_MIN(first, second), farthest},
                                .granule = narrow ? HX_SMALL_GRANULE : HX_GRANULE};
    self.bits = (hx_bits){.at = out, .end = out + capacity};
    self.out = out;
    self.longest_segment =
        piece->hints.mixed && piece->hints.split > 0 ? LONGEST_MIXED_SEGMENT : LONGEST_SEGMENT;
    const size_t mark = hx_scratch_mark(scratch);
    HX_TRY(hx_parser_init(&self.parser, effort, &piece->hints, HX_MIN(piece->size, LONGEST_SEGMENT),
                          scratch, error));

    const size_t split = piece->hints.split;
    if (split > 0 && split < piece->size && piece->size >= SHORTEST_SPLIT) {
        encode_plane(&self, piece->in + split, false);
    }
    encode_plane(&self, piece->in + piece->size, piece->last);
    *out_size = hx_end_piece(&self.bits, out, piece->last);
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}
