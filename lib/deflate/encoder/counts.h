/* How often each symbol occurs in a parse. */
#ifndef HX_DEFLATE_COUNTS_H
#define HX_DEFLATE_COUNTS_H

#include "deflate/encoder/parse.h"

/* Costs are in sixteenths of a bit, and counts in sixteenths too, as an estimate may be under 1. */
enum { HX_BIT = 16, HX_ONCE = 16 };

/* Bytes in bands of 16. Differences cluster in the two bands around the filter's zero,
 * 128, and thin out slowly enough for the bytes of any other band to be equally likely. */
enum { HX_BAND = 16, HX_BANDS = 16, HX_CENTRAL_BAND = 7 };

static inline bool hx_is_central(size_t band)
{
    return band - HX_CENTRAL_BAND < 2;
}

typedef struct hx_counts {
    uint32_t litlen[HX_LITLEN_SYMBOLS]; /* the literals may be estimates, and then none is 0 */
    uint32_t distances[HX_DISTANCE_SYMBOLS];
    size_t extra_bits;
    uint8_t literal_costs[256]; /* by entropy, but one bit at least, as in any Huffman code */
    uint32_t mean_literal_cost;
    bool banded; /* little is lost if the bytes of each outer band share a code length */
    bool noise;  /* no code would make the literals much smaller */
} hx_counts;

/* Keeps the sums of the counting within 16 and 32 bits. */
enum { HX_MOST_SAMPLES = 16384 };

/* Looks at about `samples` literals, at fewer in a small parse, or at all if they are not
 * many more. */
void hx_count_literals(hx_counts *counts, const hx_parse *parse, size_t samples);

/* Counts the lengths, the distances and the end of the block. */
void hx_count_matches(hx_counts *counts, const hx_parse *parse);

#endif
