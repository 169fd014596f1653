/* From linear light to the code values of a screen, a strip of pixels at a time. */
#ifndef HX_DISPLAY_H
#define HX_DISPLAY_H

#include "base/kernels.h"
#include "hexr/tonemap.h"

/* Few enough pixels to stay in the fastest cache through every stage. */
enum { HX_STRIP = 128 };

/* Premultiplied red, green, blue and alpha. */
typedef struct hx_strip {
    _Alignas(32) float planes[4][HX_STRIP];
} hx_strip;

typedef struct hx_display {
    bool convert;    /* whether the matrix applies */
    float matrix[9]; /* to the output's primaries */
    float gain;
    bool composite;       /* over the backdrop; otherwise colour is divided by alpha */
    float backdrop[2][3]; /* linear colours of alternate squares */
    hexr_curve curve;
    /* In place of the curve and the encoding, if it is not NULL. */
    const hexr_display_transform *transform;
    const void *prepared;
    hexr_encoding encoding; /* data skips all of the above */
    uint32_t channels, depth;
    bool dither;
} hx_display;

/* Stores `count` interleaved pixels, the first of which is at x and y of the
 * output. All of the strip must be initialised, and all of it is overwritten. */
typedef void hx_display_fn(const hx_display *display, hx_strip *strip, uint32_t x, uint32_t y,
                           size_t count, void *out);

typedef struct hx_display_kernels {
    hx_display_fn *strip;
} hx_display_kernels;

HX_DECLARE_KERNELS(display);

/* Calls the best kernel. */
hx_display_fn hx_display_strip;

#endif
