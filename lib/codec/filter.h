/* The byte filter of RLE, ZIPS, ZIP and DWA's DC section: the bytes at even
 * positions, then those at odd ones, each as its difference from the one before
 * plus 128. Buffers are followed by HX_PADDING bytes and do not overlap. */
#ifndef HX_FILTER_H
#define HX_FILTER_H

#include <stddef.h>
#include <stdint.h>

/* `size` is even, as every sample's is. */
void hx_filter(uint8_t *filtered, const uint8_t *raw, size_t size);
void hx_unfilter(uint8_t *raw, const uint8_t *filtered, size_t size);

#endif
