/* Radiance's pixels: three mantissas m and an exponent e, for m * 2^(e - 136), or 0 if e is. */
#ifndef HX_RGBE_H
#define HX_RGBE_H

#include "base/cpu.h"

#include <stddef.h>

/* Gives three floats for each pixel, exactly. */
void hx_rgbe_to_floats(const uint8_t *rgbe, size_t count, float *rgb);
void hx_rgbe_to_floats_portable(const uint8_t *rgbe, size_t count, float *rgb);
#if HX_X86
void hx_rgbe_to_floats_avx2(const uint8_t *rgbe, size_t count, float *rgb);
#endif

/* The largest value: 255 * 2^119. */
#define HX_RGBE_MAX 0x1.fep126F

/* The nearest pixel to three values from 0 to HX_RGBE_MAX. */
void hx_rgbe_from_floats(const float rgb[3], uint8_t rgbe[4]);

#endif
