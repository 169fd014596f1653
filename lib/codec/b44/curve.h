/* The curve that B44 stores perceptually linear channels through, as tables by a half's bits. */
#ifndef HX_B44_CURVE_H
#define HX_B44_CURVE_H

#include <stdint.h>

/* exp(x / 8), before packing. Computed on first use. */
const uint16_t *hx_b44_exponentials(void);

/* 8 ln(x), after unpacking. Computed on first use. */
const uint16_t *hx_b44_logarithms(void);

#endif
