/* Sines and arc tangents from operations that IEEE 754 rounds exactly, so that every system gets
 * the same bits. Angles are in turns. */
#ifndef HX_ANGLES_H
#define HX_ANGLES_H

#include "base/compiler.h"

#include <math.h>

#define HX_TURN 6.283185307179586

/* For up to half a turn either way. */
HX_INLINE double hx_sine(double turns)
{
    const double x = copysign(fabs(turns) > 0.25 ? 0.5 - fabs(turns) : turns, turns) * HX_TURN;
    double sum = 1;
    for (int power = 19; power > 1; power -= 2) {
        sum = 1 - sum * (x * x / (power * (power - 1)));
    }
    return x * sum;
}

HX_INLINE double hx_cosine(double turns)
{
    return hx_sine(0.25 - fabs(turns));
}

/* The angle whose tangent is y / x, for |y| <= x. It is good to 1e-10 of a turn. */
HX_INLINE double hx_small_angle(double y, double x)
{
    /* The series converges quickly on half the angle. */
    const double t = y / (x + sqrt(x * x + y * y));
    const double s = t * t;
    const double tail =
        1.0 / 11 - s * (1.0 / 13 - s * (1.0 / 15 - s * (1.0 / 17 - s * (1.0 / 22))));
    const double sum = 1 - s * (1.0 / 3 - s * (1.0 / 5 - s * (1.0 / 7 - s * (1.0 / 9 - s * tail))));
    return t * sum * (2 / HX_TURN);
}

/* As atan2(), and 0 for no direction at all. */
HX_INLINE double hx_angle(double y, double x)
{
    if (fabs(y) > fabs(x)) {
        return copysign(0.25 - hx_small_angle(x, fabs(y)), y);
    }
    return x < 0 ? copysign(0.5, y) - hx_small_angle(y, -x) : x > 0 ? hx_small_angle(y, x) : 0;
}

#endif
