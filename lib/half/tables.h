/* Single values by van der Zijp's table method ("Fast Half Float Conversions", 2008).
 *
 * His float-to-half tables truncate. These leave the leading one in the fraction
 * and take it out of the base, so that the bits shifted away can decide the
 * rounding, subnormals included; a carry runs into the exponent by itself. */
#ifndef HX_TABLES_H
#define HX_TABLES_H

#include "base/bytes.h"
#include "base/compiler.h"
#include "hexr/half.h"

#define HX_HALF_SIGN 0x8000U
#define HX_HALF_MAGNITUDE 0x7FFFU
#define HX_HALF_INFINITY 0x7C00U
#define HX_HALF_LARGEST 0x7BFFU
#define HX_FLOAT_MAGNITUDE 0x7FFFFFFFU
#define HX_FLOAT_INFINITY 0x7F800000U

/* By a half's sign and exponent; the mantissas by offset plus fraction. */
extern const uint16_t hx_offset_table[64];
extern const uint32_t hx_exponent_table[64];
extern const float hx_mantissa_table[2048];

/* By a float's sign and exponent. */
extern const uint16_t hx_base_table[512];
extern const uint8_t hx_shift_table[512];

/* Bits, not a float, because some calling conventions quiet a signalling NaN. */
static inline uint32_t hx_widen_bits(hexr_half half)
{
    const uint32_t top = half >> 10;
    return hx_load32(&hx_mantissa_table[hx_offset_table[top] + (half & 0x3FFU)]) +
           hx_exponent_table[top];
}

static inline float hx_widen(hexr_half half)
{
    return hx_bits_float(hx_widen_bits(half));
}

typedef struct hx_narrowing {
    bool toward_zero;
    bool saturate;
} hx_narrowing;

/* Adds 1 to *overflows for a finite value that is too large. */
static inline hexr_half hx_narrow_bits(uint32_t bits, hx_narrowing how, size_t *overflows)
{
    const uint32_t top = bits >> 23;
    const uint32_t shift = hx_shift_table[top];
    const uint32_t fraction = (bits & 0x7FFFFFU) | 0x800000U;
    /* Just under half a step, plus one if the result would be odd: ties go to even. */
    const uint32_t bias = how.toward_zero ? 0 : (1U << shift >> 1) - 1 + (fraction >> shift & 1);
    const uint32_t half = hx_base_table[top] + ((fraction + bias) >> shift);
    if (HX_LIKELY((half & HX_HALF_MAGNITUDE) < HX_HALF_INFINITY)) {
        return (hexr_half)half;
    }
    const uint32_t magnitude = bits & HX_FLOAT_MAGNITUDE;
    if (magnitude > HX_FLOAT_INFINITY) {
        return (hexr_half)(half | HX_MAX(magnitude >> 13 & 0x3FFU, 1));
    }
    if (magnitude == HX_FLOAT_INFINITY) {
        return (hexr_half)half;
    }
    ++*overflows;
    return (hexr_half)(half - (how.saturate || how.toward_zero));
}

/* To nearest; overflow gives infinity. */
static inline hexr_half hx_narrow(float value)
{
    size_t overflows = 0;
    return hx_narrow_bits(hx_float_bits(value), (hx_narrowing){false, false}, &overflows);
}

#endif
