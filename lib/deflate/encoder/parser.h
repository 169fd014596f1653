/* Parsing a segment as hard as its effort and its content call for. */
#ifndef HX_DEFLATE_PARSER_H
#define HX_DEFLATE_PARSER_H

#include "deflate/deflate.h"
#include "deflate/encoder/search/matches.h"
#include "deflate/encoder/search/optimal.h"

/* What an effort means. */
typedef struct hx_tuning {
    /* A code is made from a sample of the literals: this many, and one more for each `sparseness`
     * of them. More give a code that fits better, but counting one takes as long as writing it. */
    uint32_t samples, sparseness;
    uint32_t stored_from; /* literals that cost this much on average are copied, not coded */
    uint32_t few;         /* fewer literals are too few to probe, and quick to refine anyway */
    /* The savings, in the units of hx_prospect, that are worth refining for, and those by short
     * matches that are worth a sweep. */
    uint32_t refine_from, sweep_from;
    bool optimal;
} hx_tuning;

typedef struct hx_parser {
    hx_parse parse; /* of the latest segment */
    hx_counts counts;
    /* In the second plane, each segment's share of the bits that the first plane took. */
    size_t other_bits;

    hx_tuning tuning;
    hx_deflate_hints hints;
    bool has_searched; /* in any segment so far */
    hx_sequence *spare_sequences;
    hx_index index;
    hx_optimal optimal; /* only if the tuning says so */
} hx_parser;

/* For the segments of one history, of up to `longest` bytes. Takes up to two scratch buffers. */
hexr_status hx_parser_init(hx_parser *parser, hexr_effort effort, const hx_deflate_hints *hints,
                           size_t longest, hx_scratch *scratch, hexr_error *error);

/* Fills in the parser's parse and counts. */
void hx_parser_run(hx_parser *parser, const hx_segment *segment);

#endif
