/* How often each symbol occurs in a parse. */
#ifndef HX_DEFLATE_COUNTS_H
#define HX_DEFLATE_COUNTS_H

#include "deflate/encoder/coding/huffman.h"
#include "deflate/encoder/parse.h"

/* Costs are in sixteenths of a bit. */
enum { HX_BIT = 16 };

/* Bytes in bands of 16. Differences cluster in the two bands around the filter's zero,
 * 128, and thin out slowly enough for the bytes of any other band to be equally likely. */
enum { HX_BANDS = 256 / HX_BAND, HX_CENTRAL_BAND = 7 };

static inline bool hx_is_central(size_t band)
{
    return band - HX_CENTRAL_BAND < 2;
}

typedef struct hx_counts {
    /* Of the parse's `literal_count` literals, `seen` were looked at: all, or a sample. */
    int16_t literals[256];
    int16_t bands[HX_BANDS]; /* their sums */
    uint32_t seen, literal_count;
    uint8_t literal_costs[256]; /* by entropy, but one bit at least, as in any Huffman code */
    uint32_t mean_literal_cost;
    bool banded; /* little is lost if the bytes of each outer band share a code length */
    bool noise;  /* little is lost if all bytes do */

    uint32_t lengths[HX_LENGTH_SYMBOLS];
    uint32_t distances[HX_DISTANCE_SYMBOLS];
    uint32_t match_count;
} hx_counts;

/* Counts that fit 16 bits can be multiplied and summed in the vectors of any processor. */
enum { HX_MOST_SAMPLES = 30000 };

/* Looks at about `samples` literals, up to HX_MOST_SAMPLES, and at more if they are not banded. */
void hx_count_literals(hx_counts *counts, const hx_parse *parse, size_t samples);

/* Estimates them from about `samples` sequences, if there are many more. */
void hx_count_matches(hx_counts *counts, const hx_parse *parse, size_t samples);

/* With their extra bits. */
typedef struct hx_match_costs {
    uint16_t lengths[HX_LONGEST_MATCH + 1];
    uint16_t distances[HX_DISTANCE_SYMBOLS];
} hx_match_costs;

void hx_price_matches(hx_match_costs *costs, const hx_counts *counts);

/* For a start. They are on the high side, as a parse that leans to literals improves sooner. */
void hx_guess_match_costs(hx_match_costs *costs);

/* The sum over all the literals of a value for each byte, as far as the counts tell. */
size_t hx_sum_over_literals(const hx_counts *counts, const uint8_t *values);

#endif
