/* The byte filter of RLE, ZIPS, ZIP and DWA's DC section: the bytes at even
 * positions, then those at odd ones, each as its difference from the one before
 * plus 128. Buffers do not overlap, and nothing outside them is touched. */
#ifndef HX_FILTER_H
#define HX_FILTER_H

#include "base/kernels.h"

#include <stddef.h>

/* `size` is even, as every sample's is. */
void hx_filter(uint8_t *filtered, const uint8_t *raw, size_t size);
void hx_unfilter(uint8_t *raw, const uint8_t *filtered, size_t size);

/* The filter on a stretch of a block, seen as 16-bit words whose low and high
 * bytes go their own ways. Each takes the word before the stretch and returns
 * its last, so stretches can follow one another. */
typedef uint16_t hx_filter_fn(uint8_t *low, uint8_t *high, const uint8_t *raw, size_t words,
                              uint16_t before);
typedef uint16_t hx_unfilter_fn(uint8_t *raw, const uint8_t *low, const uint8_t *high, size_t words,
                                uint16_t before);

/* Only returns the last word, which is much faster. */
typedef uint16_t hx_skip_fn(const uint8_t *low, const uint8_t *high, size_t words, uint16_t before);

typedef struct hx_filter_kernels {
    hx_filter_fn *filter;
    hx_unfilter_fn *unfilter;
    hx_skip_fn *skip_words;
} hx_filter_kernels;

HX_DECLARE_KERNELS(filter);

hx_filter_fn hx_filter_words, hx_filter_words_portable, hx_filter_words_v128, hx_filter_words_avx2;
hx_unfilter_fn hx_unfilter_words, hx_unfilter_words_portable, hx_unfilter_words_v128,
    hx_unfilter_words_avx2;
hx_skip_fn hx_skip_words_portable, hx_skip_words_v128, hx_skip_words_avx2;

/* The word before a block's first: the first low byte is stored as it is, and the
 * first high byte follows the last low one. */
static inline uint16_t hx_filter_seed(uint8_t last_low_byte)
{
    return (uint16_t)(last_low_byte << 8 | 128);
}

/* The same, from the filtered block. */
uint16_t hx_unfilter_seed(const uint8_t *filtered, size_t size);

#endif
