/* The lossy planes of a DWA chunk, to and from their DC and AC words.
 *
 * Unit follows unit in both arrays. Within a unit, the DC words go component by
 * component and the AC words block by block, with the components interleaved. */
#ifndef HX_DWA_UNITS_H
#define HX_DWA_UNITS_H

#include "codec/dwa/plan.h"

/* The most AC words of one block. */
#define HX_DWA_BLOCK_WORDS 63

/* Whether hx_dwa_encode_units() can code these samples. Without the transfer
 * curve, large ones would overflow the coefficients. */
bool hx_dwa_units_fit(const hx_dwa_plan *plan, const uint8_t *raw);

/* Returns the number of AC words. No decoder makes an infinity of them, and where
 * the samples had one it finds a value near 65504. */
size_t hx_dwa_encode_units(const hx_dwa_plan *plan, const uint8_t *raw, float level, uint16_t *dc,
                           uint16_t *ac);

/* Overwrites the padding after the AC words. Fails with HEXR_ERROR_CORRUPT if they run out. */
hexr_status hx_dwa_decode_units(const hx_dwa_plan *plan, const uint16_t *dc, uint16_t *ac,
                                size_t ac_count, uint8_t *raw, hexr_error *error);

#endif
