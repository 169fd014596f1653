/* Radiance's pixels: three mantissas m and an exponent e, for m * 2^(e - 136), or 0 if e is. */
#ifndef HX_RGBE_H
#define HX_RGBE_H

#include "base/kernels.h"

#include <stddef.h>

/* Gives three floats for each pixel, exactly. */
typedef void hx_rgbe_to_floats_fn(const uint8_t *rgbe, size_t count, float *rgb);

typedef struct hx_rgbe_kernels {
    hx_rgbe_to_floats_fn *to_floats;
} hx_rgbe_kernels;

HX_DECLARE_KERNELS(rgbe);

/* Calls the best kernel. */
hx_rgbe_to_floats_fn hx_rgbe_to_floats;

/* The largest value: 255 * 2^119. */
#define HX_RGBE_MAX 0x1.fep126F

/* The nearest pixel to three values from 0 to HX_RGBE_MAX. */
void hx_rgbe_from_floats(const float rgb[3], uint8_t rgbe[4]);

#endif
