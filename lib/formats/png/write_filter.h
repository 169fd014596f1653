/* PNG's row filters, which replace each byte by its difference from a prediction. */
#ifndef HX_PNG_WRITE_FILTER_H
#define HX_PNG_WRITE_FILTER_H

#include "base/kernels.h"

#include <stddef.h>

/* The values are the format's. */
typedef enum hx_png_filter {
    HX_PNG_SUB = 1,
    HX_PNG_UP = 2,
    HX_PNG_AVERAGE = 3,
    HX_PNG_PAETH = 4
} hx_png_filter;

/* Filters `size` bytes, a whole number of pixels, given the row above. */
typedef void hx_png_filter_fn(hx_png_filter filter, const uint8_t *row, const uint8_t *above,
                              size_t size, size_t pixel_size, uint8_t *out);

typedef struct hx_png_filter_kernels {
    hx_png_filter_fn *row;
} hx_png_filter_kernels;

HX_DECLARE_KERNELS(png_filter);

/* Calls the best kernel. */
hx_png_filter_fn hx_png_filter_row;

#endif
