/* Transfer functions over whole colours, which is what HLG needs. */
#ifndef HX_TRANSFER_H
#define HX_TRANSFER_H

#include "hexr/color.h"

/* Turns decoded HLG into what a display of 1000 cd/m^2 shows, with 1.0 at 203 cd/m^2 as for PQ.
 * Any other transfer has no such step. */
void hx_apply_system_gamma(hexr_transfer transfer, float *const planes[3], size_t count);

/* The inverse, before encoding. */
void hx_undo_system_gamma(hexr_transfer transfer, float *const planes[3], size_t count);

/* Decodes red, green and blue, system gamma included. */
void hx_decode_colors(hexr_transfer transfer, float *const planes[3], size_t count);

#endif
