/* B44's curve. OpenEXR computes in double and rounds to float before it rounds
 * to half, which decides three of the entries. What is not finite becomes zero. */
#include "codec/b44/curve.h"

#include "base/thread.h"
#include "half/tables.h"

#include <math.h>

static uint16_t exponentials[65536];
static uint16_t logarithms[65536];

static void compute_exponentials(void)
{
    for (uint32_t half = 0; half < HX_COUNT(exponentials); half++) {
        if ((half & HX_HALF_MAGNITUDE) < HX_HALF_INFINITY) {
            const double power = exp((double)hx_widen((hexr_half)half) / 8);
            exponentials[half] = hx_narrow((float)HX_MIN(power, 65504));
        }
    }
}

/* Negative values become zero too, but either zero becomes minus infinity. */
static void compute_logarithms(void)
{
    for (hexr_half half = 1; half < HX_HALF_INFINITY; half++) {
        logarithms[half] = hx_narrow((float)(8 * log((double)hx_widen(half))));
    }
    logarithms[0] = logarithms[HX_HALF_SIGN] = HX_HALF_SIGN | HX_HALF_INFINITY;
}

const uint16_t *hx_b44_exponentials(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, compute_exponentials);
    return exponentials;
}

const uint16_t *hx_b44_logarithms(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, compute_logarithms);
    return logarithms;
}
