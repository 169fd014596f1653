/* The tables of DWA's transfer curve. */
#include "codec/dwa/transfer.h"

#include <math.h>

#include "base/thread.h"
#include "half/tables.h"

enum { ONE = 0x3C00, FRACTIONS = 1024, HALF_COUNT = 65536 };

/* OpenEXR's tables come out only with the exponents rounded to float. */
#define GAMMA 2.2F
#define INVERSE_GAMMA (1.0F / GAMMA)

static hexr_half to_linear[HALF_COUNT];
static hexr_half from_linear[HALF_COUNT];

/* Fills the entries up to 1. A half is a fraction times a power of two, and
 * raising each factor once saves most of the calls to pow(). */
static void fill_powers(hexr_half *table, double power)
{
    double fractions[FRACTIONS];
    for (unsigned i = 0; i < FRACTIONS; i++) {
        table[i] = hx_narrow((float)pow(hx_widen((hexr_half)i), power));
        fractions[i] = pow(hx_widen((hexr_half)(ONE + i)), power);
    }
    for (unsigned first = FRACTIONS; first < ONE; first += FRACTIONS) {
        const double scale = pow(hx_widen((hexr_half)first), power);
        for (unsigned i = 0; i < FRACTIONS; i++) {
            table[first + i] = hx_narrow((float)(scale * fractions[i]));
        }
    }
}

static void fill_negatives(hexr_half *table)
{
    for (unsigned i = 1; i <= HX_HALF_INFINITY; i++) {
        table[HX_HALF_SIGN + i] = (hexr_half)(table[i] | HX_HALF_SIGN);
    }
}

static void fill_to_linear(void)
{
    fill_powers(to_linear, GAMMA);
    for (unsigned i = ONE; i <= HX_DWA_BRIGHTEST; i++) {
        to_linear[i] = hx_narrow((float)exp(GAMMA * (hx_widen((hexr_half)i) - 1.0)));
    }
    for (unsigned i = HX_DWA_BRIGHTEST + 1; i < HX_HALF_INFINITY; i++) {
        to_linear[i] = HX_HALF_INFINITY;
    }
    fill_negatives(to_linear);
    to_linear[HX_HALF_SIGN + HX_HALF_INFINITY] = 0;
}

static void fill_from_linear(void)
{
    fill_powers(from_linear, INVERSE_GAMMA);
    double fractions[FRACTIONS];
    for (unsigned i = 0; i < FRACTIONS; i++) {
        fractions[i] = log((double)hx_widen((hexr_half)(ONE + i))) / GAMMA;
    }
    for (unsigned first = ONE; first < HX_HALF_INFINITY; first += FRACTIONS) {
        const double start = 1.0 + log((double)hx_widen((hexr_half)first)) / GAMMA;
        for (unsigned i = 0; i < FRACTIONS; i++) {
            from_linear[first + i] = hx_narrow((float)(start + fractions[i]));
        }
    }
    from_linear[HX_HALF_INFINITY] = HX_DWA_BRIGHTEST;
    fill_negatives(from_linear);
}

const hexr_half *hx_dwa_to_linear(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, fill_to_linear);
    return to_linear;
}

const hexr_half *hx_dwa_from_linear(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, fill_from_linear);
    return from_linear;
}
