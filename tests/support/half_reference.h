/* Half conversion worked out from the definition of the format, sharing nothing with the library.
 */
#ifndef HALF_REFERENCE_H
#define HALF_REFERENCE_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The value of a positive half's bits. 0x7C00 gives 65536, the value that overflow rounds to. */
static inline double reference_value(uint32_t half)
{
    const int exponent = (int)(half >> 10);
    return exponent == 0 ? ldexp(half, -24) : ldexp(1024 + (half & 1023), exponent - 25);
}

/* The bits of the least positive float that rounds to the half after this one. */
static inline uint32_t reference_boundary(uint32_t half, bool toward_zero)
{
    const double next = reference_value(half + 1);
    const float boundary = (float)(toward_zero ? next : (reference_value(half) + next) / 2);
    uint32_t bits = 0;
    memcpy(&bits, &boundary, sizeof bits);
    return !toward_zero && half % 2 == 0 ? bits + 1 : bits;
}

/* What a positive float that is too large to round, or not finite, becomes. */
static inline uint16_t reference_beyond(uint32_t bits, bool stays_finite)
{
    if (bits < 0x7F800000) {
        return stays_finite ? 0x7BFF : 0x7C00;
    }
    const uint32_t payload = (bits - 0x7F800000) / 8192;
    return (uint16_t)(0x7C00 + payload + (bits > 0x7F800000 && payload == 0));
}

#endif
