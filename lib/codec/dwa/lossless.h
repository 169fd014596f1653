/* The lossless planes of a DWA chunk, between the raw block and their sections.
 *
 * The unknown section holds its planes one after another. So does the RLE section,
 * but with each split up: byte 0 of all its samples, then byte 1, and so on. */
#ifndef HX_DWA_LOSSLESS_H
#define HX_DWA_LOSSLESS_H

#include "codec/dwa/plan.h"

void hx_dwa_gather_lossless(const hx_dwa_plan *plan, const uint8_t *raw, uint8_t *unknown,
                            uint8_t *rle);
void hx_dwa_scatter_lossless(const hx_dwa_plan *plan, const uint8_t *unknown, const uint8_t *rle,
                             uint8_t *raw);

#endif
