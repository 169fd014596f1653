/* Arithmetic on sizes that come from files.
 *
 * Results saturate at UINT64_MAX, which no limit, file or allocation admits, so
 * a whole expression needs just one comparison at its end. */
#ifndef HX_CHECKED_H
#define HX_CHECKED_H

#include "base/compiler.h"

#include <stdint.h>

static inline uint64_t hx_add(uint64_t a, uint64_t b)
{
    return a + b < a ? UINT64_MAX : a + b;
}

static inline uint64_t hx_mul(uint64_t a, uint64_t b)
{
#if HX_GNU
    uint64_t product = 0;
    return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
#else
    /* Most sizes are small, and need no division. */
    return (a | b) > UINT32_MAX && a != 0 && b > UINT64_MAX / a ? UINT64_MAX : a * b;
#endif
}

static inline uint64_t hx_ceil_div(uint64_t a, uint64_t b)
{
    return a / b + (a % b != 0);
}

/* C's division rounds toward zero; pixel coordinates need it to round down. b > 0. */
static inline int64_t hx_floor_div(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

#endif
