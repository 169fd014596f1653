/* Logarithms, powers and limits without branches or calls.
 *
 * A loop over these compiles to vector code, and since they use only operations
 * that IEEE 754 rounds exactly, every processor gets the same bits. */
#ifndef HX_ARITHMETIC_H
#define HX_ARITHMETIC_H

#include "base/compiler.h"

#include <stdint.h>
#include <string.h>

HX_INLINE uint32_t hx_bits_of(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

HX_INLINE float hx_float_of(uint32_t bits)
{
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* These three turn a NaN in `value` into the bound, the lower one if there are two. */
HX_INLINE float hx_at_least(float value, float low)
{
    return value > low ? value : low;
}

HX_INLINE float hx_at_most(float value, float high)
{
    return value < high ? value : high;
}

HX_INLINE float hx_limit(float value, float low, float high)
{
    return hx_at_most(hx_at_least(value, low), high);
}

/* log2((1 + s) / (1 - s)), for s within 0.18 of zero. */
HX_INLINE float hx_log2_ratio(float s)
{
    const float s2 = s * s;
    return s * (2.88539008F + s2 * (0.961796694F + s2 * (0.577078016F + s2 * 0.412198583F)));
}

/* For x >= 0; zero gives -127. */
HX_INLINE float hx_log2(float x)
{
    const uint32_t root_half = 0x3f3504f3;
    const uint32_t biased = (hx_bits_of(x) + (0x3f800000 - root_half)) >> 23;
    const float mantissa = hx_float_of(hx_bits_of(x) - ((biased - 127) << 23));
    return (float)((int32_t)biased - 127) + hx_log2_ratio((mantissa - 1) / (mantissa + 1));
}

/* Limited to the normal floats. */
HX_INLINE float hx_exp2(float x)
{
    x = hx_limit(x, -126, 127);
    const int32_t biased = (int32_t)(x + 127.5F);
    const float f = x - (float)(biased - 127);
    const float tail = 0.00961812911F + f * (0.00133335581F + f * 0.000154035304F);
    const float power =
        1 + f * (0.693147181F + f * (0.240226507F + f * (0.0555041087F + f * tail)));
    return power * hx_float_of((uint32_t)biased << 23);
}

/* For x >= 0, good to about one part in a million. */
HX_INLINE float hx_pow(float x, float exponent)
{
    const float power = hx_exp2(hx_log2(x) * exponent);
    return x > 0 ? power : 0;
}

/* Every bit of the result depends on every bit of `x`, and only 0 gives 0. */
HX_INLINE uint32_t hx_scramble(uint32_t x)
{
    x = (x ^ (x >> 16)) * 0x9e3779b1U;
    x = (x ^ (x >> 15)) * 0x85ebca6bU;
    return x ^ (x >> 16);
}

#endif
