/* Transfer functions over whole colours, which is what HLG needs. */
#ifndef HX_TRANSFER_H
#define HX_TRANSFER_H

#include "hexr/color.h"

/* As hexr_transfer_decode() on each plane, but HLG comes out as a display of 1000 cd/m^2
 * shows it, with 1.0 at 203 cd/m^2 as for PQ. */
void hx_decode_colors(hexr_transfer transfer, float *red, float *green, float *blue, size_t count);

/* The inverse. */
void hx_encode_colors(hexr_transfer transfer, float *red, float *green, float *blue, size_t count);

#endif
