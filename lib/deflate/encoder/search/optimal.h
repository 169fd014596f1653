/* The parse that takes the fewest bits. */
#ifndef HX_DEFLATE_OPTIMAL_H
#define HX_DEFLATE_OPTIMAL_H

#include "base/scratch.h"
#include "deflate/encoder/search/path.h"

typedef struct hx_optimal {
    hx_index index;
    hx_path path;
} hx_optimal;

/* For the segments of one history, of up to `longest` bytes. Takes one scratch buffer. */
hexr_status hx_optimal_init(hx_optimal *optimal, size_t longest, uint32_t table_bits,
                            hx_scratch *scratch, hexr_error *error);

/* Improves on a parse, the counts of whose literals these are. */
void hx_parse_optimally(hx_optimal *optimal, const hx_segment *segment, const hx_counts *counts,
                        hx_parse *parse);

#endif
