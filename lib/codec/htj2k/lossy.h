/* LJ2K's choices for its lossy components: the curve that makes errors look alike from dark to
 * bright, and the steps that a quality stands for. */
#ifndef HX_LJ2K_LOSSY_H
#define HX_LJ2K_LOSSY_H

#include "codec/htj2k/image.h"

enum { HX_LJ2K_DEFAULT_QUALITY = 110, HX_LJ2K_RANGES_SIZE = 1 + 2 * (3 * HX_J2K_USUAL_LEVELS + 1) };

typedef struct hx_lj2k_curve hx_lj2k_curve;

/* The curve for the three components, which reaches their largest finite sample. It lasts until
 * the next call with this scratch. NULL means HEXR_ERROR_MEMORY, with the error set. */
const hx_lj2k_curve *hx_lj2k_fit_curve(hx_scratch *scratch, const hx_j2k_component *triple,
                                       const uint8_t *raw, hexr_error *error);

hx_j2k_curve hx_lj2k_describe_curve(const hx_lj2k_curve *curve);

void hx_lj2k_choose_steps(const hx_lj2k_curve *curve, uint32_t quality,
                          uint8_t ranges[HX_LJ2K_RANGES_SIZE]);

/* From samples to what the curve turns back into them. */
void hx_lj2k_compand(const hx_lj2k_curve *curve, const uint8_t *samples, size_t width, float *row);

/* The first form of LJ2K has a fixed curve, outside the codestream. This applies it, in place, to
 * signed integers of this many bits. */
void hx_lj2k_expand_old_form(uint8_t *samples, size_t width, uint32_t bits);

#endif
