/* Primaries and the matrices between them. */
#ifndef HX_MATRIX_H
#define HX_MATRIX_H

#include "hexr/color.h"

extern const hexr_chromaticities hx_rec709, hx_rec2020, hx_xyz;

/* Equal but for the rounding that writers apply to the published figures. */
bool hx_same_point(const float a[2], const float b[2]);
bool hx_same_primaries(const hexr_chromaticities *a, const hexr_chromaticities *b);

/* What red, green and blue each add to luminance; the three sum to 1. Fails as
 * hexr_color_matrix() does. */
hexr_status hx_luminance_weights(const hexr_chromaticities *primaries, float weights[3],
                                 hexr_error *error);

#endif
