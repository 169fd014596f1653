/* DWA's transfer curve between linear light and the values that it transforms:
 * a power of 2.2 up to 1, an exponential above, and odd about zero.
 *
 * Each table maps every half bit pattern to another, and is computed on first use. */
#ifndef HX_DWA_TRANSFER_H
#define HX_DWA_TRANSFER_H

#include "hexr/half.h"

/* The coded form of 65504. The very next half decodes to infinity. */
#define HX_DWA_BRIGHTEST 0x460AU

/* Infinities, NaNs and -0 give 0. */
const hexr_half *hx_dwa_to_linear(void);

/* Infinities count as 65504; NaNs and -0 give 0. */
const hexr_half *hx_dwa_from_linear(void);

#endif
