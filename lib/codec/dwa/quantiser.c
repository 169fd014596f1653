/* Quantising blocks without overflow.
 *
 * The transfer curve leaves no room above 65504, so the slightest ringing around
 * a bright sample would decode to infinity. Blocks that could get there are decoded
 * here, and coded again, finely and a little dimmer, if they do. */
#include "codec/dwa/quantiser.h"

#include "codec/dwa/transfer.h"
#include "half/tables.h"

/* The most that a sample may decode to. Inverse transforms differ by far less
 * than the one step left here. */
#define CEILING (HX_DWA_BRIGHTEST - 1)

/* The level of blocks that are coded again. */
#define FINE_LEVEL 2.0F

/* At this level every coefficient is 0 already, and tolerances are still finite. */
#define HIGHEST_LEVEL 1e10F

/* A sample moves by at most a quarter of the errors of all 64 coefficients, and
 * blue by 1.8556 times that of Cb on top. For the tolerances below that makes
 * 0.00243 for each unit of level. Rounding to half adds 2^-11 of each coefficient,
 * and their magnitudes add up to at most 64 times the peak: 0.135 in all. */
#define ERROR_PER_LEVEL 0.0025F
#define ROUNDING_ERROR 0.15F

/* JPEG's tables, column by column. Each is scaled so that its least entry allows
 * an error of level / 100000. */
static const float least_weights[2] = {10, 17};
static const uint8_t weights[2][8][8] = {
    {
        {16, 12, 14, 14, 18, 24, 49, 72},
        {11, 12, 13, 17, 22, 35, 64, 92},
        {10, 14, 16, 22, 37, 55, 78, 95},
        {16, 19, 24, 29, 56, 64, 87, 98},
        {24, 26, 40, 51, 68, 81, 103, 112},
        {40, 58, 57, 87, 109, 104, 121, 100},
        {51, 60, 69, 80, 103, 113, 120, 103},
        {61, 55, 56, 62, 77, 92, 101, 99},
    },
    {
        {17, 18, 24, 47, 99, 99, 99, 99},
        {18, 21, 26, 66, 99, 99, 99, 99},
        {24, 26, 56, 99, 99, 99, 99, 99},
        {47, 66, 99, 99, 99, 99, 99, 99},
        {99, 99, 99, 99, 99, 99, 99, 99},
        {99, 99, 99, 99, 99, 99, 99, 99},
        {99, 99, 99, 99, 99, 99, 99, 99},
        {99, 99, 99, 99, 99, 99, 99, 99},
    },
};

static void set_tolerances(hx_dwa_tolerances *tolerances, float level)
{
    for (size_t table = 0; table < 2; table++) {
        const float scale = level / 100000 / least_weights[table];
        for (size_t u = 0; u < 8; u++) {
            for (size_t v = 0; v < 8; v++) {
                tolerances->at[table][u * 8 + v] = scale * (float)weights[table][u][v];
            }
        }
    }
}

void hx_dwa_quantiser_init(hx_dwa_quantiser *quantiser, float level)
{
    quantiser->kernels = hx_dwa_best();
    quantiser->level = HX_MIN(level, HIGHEST_LEVEL);
    const float safe_peak = hx_widen(CEILING) - ROUNDING_ERROR - ERROR_PER_LEVEL * quantiser->level;
    quantiser->safe_peak = safe_peak > 0 ? hx_narrow(safe_peak) : 0;
    set_tolerances(&quantiser->tolerances, quantiser->level);
}

/* The largest magnitude. Signed, as every processor has a vector maximum for that. */
static hexr_half peak_of(const hx_dwa_block *blocks, size_t count)
{
    int16_t peak = 0;
    for (size_t c = 0; c < count; c++) {
        for (size_t i = 0; i < 64; i++) {
            const int16_t magnitude = (int16_t)(blocks[c].at[i] & HX_HALF_MAGNITUDE);
            peak = (int16_t)HX_MAX(peak, magnitude);
        }
    }
    return (hexr_half)peak;
}

static bool stays_finite(const hx_dwa_kernels *kernels, const hx_dwa_block *coefficients,
                         size_t components)
{
    hx_dwa_block decoded[3];
    kernels->inverse(decoded, coefficients, components);
    return peak_of(decoded, components) <= CEILING;
}

static void limit_samples(hx_dwa_block *samples, size_t components, hexr_half limit)
{
    for (size_t c = 0; c < components; c++) {
        for (size_t i = 0; i < 64; i++) {
            const hexr_half magnitude = samples[c].at[i] & HX_HALF_MAGNITUDE;
            samples[c].at[i] = (samples[c].at[i] & HX_HALF_SIGN) | HX_MIN(magnitude, limit);
        }
    }
}

/* The limit falls by one step, which is 0.9% in linear light, at a time. By the
 * bounds above this ends within 40 steps; it nearly always does within 3. */
static void quantise_finely(const hx_dwa_quantiser *quantiser, hx_dwa_block *coefficients,
                            hx_dwa_block *samples, size_t components)
{
    hx_dwa_tolerances fine;
    set_tolerances(&fine, HX_MIN(quantiser->level, FINE_LEVEL));
    hexr_half limit = CEILING;
    do {
        limit_samples(samples, components, limit--);
        quantiser->kernels->forward(coefficients, samples, components, &fine);
    } while (!stays_finite(quantiser->kernels, coefficients, components));
}

void hx_dwa_quantise(const hx_dwa_quantiser *quantiser, hx_dwa_block *coefficients,
                     hx_dwa_block *samples, size_t components)
{
    /* What was infinite is now the brightest value, and a high level could erase it. */
    const hexr_half peak = peak_of(samples, components);
    if (peak < HX_DWA_BRIGHTEST) {
        quantiser->kernels->forward(coefficients, samples, components, &quantiser->tolerances);
        if (peak <= quantiser->safe_peak ||
            stays_finite(quantiser->kernels, coefficients, components)) {
            return;
        }
    }
    quantise_finely(quantiser, coefficients, samples, components);
}
