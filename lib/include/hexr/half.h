/* Conversion between float and IEEE 754 half precision.
 *
 * The bits are the same on every processor, whatever the thread's rounding mode
 * and flush-to-zero flags. Infinities stay infinite. A NaN keeps its sign and
 * the top ten bits of its fraction, and half to float to half returns all
 * 65,536 patterns unchanged. Nothing here allocates or fails. */
#ifndef HEXR_HALF_H
#define HEXR_HALF_H

#include "hexr/base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The bits of a half. */
typedef uint16_t hexr_half;

#define HEXR_HALF_MAX 65504.0F

typedef enum hexr_rounding {
    HEXR_ROUND_NEAREST = 0, /* ties to even; magnitudes from 65520 overflow */
    HEXR_ROUND_ZERO = 1     /* magnitudes from 65536 overflow, and give 65504 */
} hexr_rounding;

typedef struct hexr_half_options {
    hexr_rounding rounding;
    bool saturate; /* finite values that overflow give 65504 instead of infinity */
    uint64_t reserved[1];
} hexr_half_options;

HEXR_API float hexr_half_to_float(hexr_half value);

/* Rounds to nearest; overflow gives infinity. */
HEXR_API hexr_half hexr_float_to_half(float value);
HEXR_API hexr_half hexr_float_to_half_with(float value, const hexr_half_options *options);

/* Arrays have any length and alignment, and must not overlap. */
HEXR_API void hexr_halves_to_floats(float *out, const hexr_half *in, size_t count);

/* Returns how many finite values overflowed, saturated or not. */
HEXR_API size_t hexr_floats_to_halves(hexr_half *out, const float *in, size_t count,
                                      const hexr_half_options *options);

#ifdef __cplusplus
}
#endif
#endif
