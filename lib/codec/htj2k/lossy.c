/* LJ2K's curve and steps, as OpenEXR chooses them. */
#include "codec/htj2k/lossy.h"

#include "codec/htj2k/codestream.h"
#include "codec/htj2k/rows/samples.h"
#include "half/tables.h"
#include "hexr/writer.h"

#include <float.h>

#define GAMMA ((double)2.2F)
#define LARGEST_HALF 65504.0
/* Readers round the table to 24 bits, which would turn the largest float into infinity. */
#define HIGHEST_TOP 0x1.FFFp127

enum {
    HALF_PIECES = 512,
    FLOAT_PIECES = 256,
    /* Samples are first sorted by this many top bits, which leaves a choice of two pieces. */
    BUCKET_BITS = 13
};

struct hx_lj2k_curve {
    uint32_t bits, pieces;
    double top; /* the sample at its end */
    uint8_t entries[4 * (FLOAT_PIECES + 1)];
    /* Samples, as unsigned numbers in the order of their values, are between these points. */
    uint32_t points[HALF_PIECES + 2];
    float slopes[HALF_PIECES + 1];
    uint16_t buckets[1 << BUCKET_BITS]; /* the piece that each starts in */
};

/* A power up to 1, and a logarithm from there. */
static double compress(double light)
{
    return light <= 1 ? pow(light, 1 / GAMMA) : 1 + log(light) / GAMMA;
}

static double expand(double signal)
{
    const double size = fabs(signal);
    return copysign(size <= 1 ? pow(size, GAMMA) : exp(GAMMA * (size - 1)), signal);
}

/* A half's or a float's bits, sign-extended. */
static int32_t sample_of(double value, uint32_t bits)
{
    const float single = (float)fmax(fmin(value, FLT_MAX), -FLT_MAX);
    return bits == 16 ? (int16_t)hx_narrow(single) : (int32_t)hx_float_bits(single);
}

static void build_curve(hx_lj2k_curve *curve, uint32_t bits, double top)
{
    const uint32_t pieces = bits == 16 ? HALF_PIECES : FLOAT_PIECES;
    const uint32_t sign = 1U << (bits - 1);
    const double range = 2.0 * sign;
    const double reach = compress(top);
    hx_j2k_output entries = {.bytes = curve->entries, .room = sizeof curve->entries};
    for (uint32_t i = 0; i <= pieces; i++) {
        const int32_t sample = sample_of(expand((2.0 * i / pieces - 1) * reach), bits);
        const int32_t number = hx_j2k_order(sample, sign - 1, 0);
        curve->points[i] = (uint32_t)floor((number / range + 0.5) * (range - 1) + 0.5);
        hx_j2k_put(&entries, curve->points[i], bits / 8);
    }
    for (uint32_t i = 0; i < pieces; i++) {
        curve->slopes[i] = 1 / (float)(curve->points[i + 1] - curve->points[i]);
    }
    /* The last point is a piece of its own. */
    curve->slopes[pieces] = 0;
    curve->points[pieces + 1] = UINT32_MAX;
    for (uint32_t bucket = 0, piece = 0; bucket < HX_COUNT(curve->buckets); bucket++) {
        piece += bucket << (bits - BUCKET_BITS) >= curve->points[piece + 1];
        curve->buckets[bucket] = (uint16_t)piece;
    }
    curve->bits = bits;
    curve->pieces = pieces;
    curve->top = top;
}

static float largest_finite(const hx_raw_plane *plane, const uint8_t *raw)
{
    int32_t largest = 0;
    for (size_t y = 0; y < plane->height; y++) {
        const uint8_t *row = raw + plane->rows[y];
        for (size_t x = 0; x < plane->width; x++) {
            const int32_t magnitude = (int32_t)(hx_load32(row + 4 * x) & HX_FLOAT_MAGNITUDE);
            const int32_t finite = magnitude < (int32_t)HX_FLOAT_INFINITY ? magnitude : 0;
            largest = HX_MAX(largest, finite);
        }
    }
    return hx_bits_float((uint32_t)largest);
}

/* Where a sample, sign-extended, lies along the curve, from -1/2 to 1/2. */
HX_INLINE float compand(const hx_lj2k_curve *curve, uint32_t bits, int32_t sample)
{
    const uint32_t pieces = bits == 16 ? HALF_PIECES : FLOAT_PIECES;
    const uint32_t sign = 1U << (bits - 1);
    const uint32_t number = (uint32_t)hx_j2k_order(sample, sign - 1, 0) + sign;
    const uint32_t raised = HX_MAX(number, curve->points[0]);
    const uint32_t inside = HX_MIN(raised, curve->points[pieces]);
    uint32_t piece = curve->buckets[inside >> (bits - BUCKET_BITS)];
    piece += inside >= curve->points[piece + 1];
    const float within = (float)(int32_t)(inside - curve->points[piece]) * curve->slopes[piece];
    return ((float)piece - (float)pieces / 2 + within) / (float)pieces;
}

/* Halves always have the same curve, and are few enough to look up. */
static hx_lj2k_curve half_curve;
static float companded_halves[1 << 16];

static void build_half_curve(void)
{
    build_curve(&half_curve, 16, LARGEST_HALF);
    for (size_t i = 0; i < HX_COUNT(companded_halves); i++) {
        companded_halves[i] = compand(&half_curve, 16, (int16_t)i);
    }
}

const hx_lj2k_curve *hx_lj2k_fit_curve(hx_scratch *scratch, const hx_j2k_component *triple,
                                       const uint8_t *raw, hexr_error *error)
{
    static hx_once once = HX_ONCE_INIT;
    static const hx_state_kind kind = {.size = sizeof(hx_lj2k_curve)};
    if (hx_j2k_bits(triple) == 16) {
        hx_call_once(&once, build_half_curve);
        return &half_curve;
    }
    double largest = 0;
    for (size_t c = 0; c < 3; c++) {
        largest = fmax(largest, largest_finite(triple[c].plane, raw));
    }
    const double top = largest > LARGEST_HALF ? fmin(1.05 * largest, HIGHEST_TOP) : LARGEST_HALF;
    hx_lj2k_curve *curve = hx_scratch_state(scratch, &kind, error);
    if (curve != NULL && curve->top != top) {
        build_curve(curve, 32, top);
    }
    return curve;
}

hx_j2k_curve hx_lj2k_describe_curve(const hx_lj2k_curve *curve)
{
    return (hx_j2k_curve){HX_J2K_TABLE, curve->pieces + 1, 0, UINT32_MAX, curve->entries};
}

/* The step for a curve that ends at the largest half. From 97 up it is OpenEXR's. Below, it goes
 * by JPEG's rule for scaling its tables, times a weight that rises to meet OpenEXR's. */
static double base_step(double quality)
{
    const double knee = 97;
    const double above = (fmax(quality, knee) - knee) / (HEXR_BEST_QUALITY - knee);
    const double fine = (0.005 * exp2(-28.478 * above) + 0.001 * exp2(-10.534 * above)) / 0.9084;
    if (quality >= knee) {
        return fine;
    }
    const double scale = quality < 50 ? 50 / quality : 2 - quality / 50;
    const double scale_at_65 = 0.7;
    const double scale_at_knee = 0.06;
    const double weight = 0.04;
    const double way = fmax(log(scale / scale_at_65) / log(scale_at_knee / scale_at_65), 0);
    return scale * weight * pow(fine / (scale_at_knee * weight), way);
}

void hx_lj2k_choose_steps(const hx_lj2k_curve *curve, uint32_t quality,
                          uint8_t ranges[HX_LJ2K_RANGES_SIZE])
{
    /* The norms of the wavelet's low and high basis functions, by resolution from 1. Steps are
     * divided by them, so that every sub-band adds the same error. */
    static const double norms[HX_J2K_USUAL_LEVELS][2] = {
        {5.8245, 5.8946}, {4.1153, 4.1475}, {2.9012, 2.8839}, {2.0304, 1.9669}, {1.4021, 1.4425}};
    const double base = base_step(quality) * compress(LARGEST_HALF) / compress(curve->top);
    ranges[0] = 1 << 5 | HX_J2K_QUANTISED; /* one guard bit */
    for (size_t i = 0; i <= 3 * HX_J2K_USUAL_LEVELS; i++) {
        const double *norm = norms[i > 0 ? (i - 1) / 3 : 0];
        const size_t kind = i > 0 ? (i - 1) % 3 + 1 : 0;
        /* A block needs at least one plane, so no step reaches 1. */
        const double step = fmin(base / (norm[kind % 2] * norm[kind / 2]), 0.75);
        const uint32_t rounded = (hx_float_bits((float)step) + (1U << 11)) >> 12;
        const uint32_t entry = (127 - (rounded >> 11)) << 11 | (rounded & 2047);
        hx_store16(ranges + 1 + 2 * i, hx_swap16((uint16_t)entry));
    }
}

void hx_lj2k_compand(const hx_lj2k_curve *restrict curve, const uint8_t *restrict samples,
                     size_t width, float *restrict row)
{
    if (curve->bits == 16) {
        HX_UNROLLED_BY_8
        for (size_t x = 0; x < width; x++) {
            row[x] = companded_halves[hx_load16(samples + 2 * x)];
        }
        return;
    }
    for (size_t x = 0; x < width; x++) {
        row[x] = compand(curve, 32, (int32_t)hx_load32(samples + 4 * x));
    }
}

void hx_lj2k_expand_old_form(uint8_t *samples, size_t width, uint32_t bits)
{
    for (size_t x = 0; x < width; x++) {
        const double signal =
            bits == 16 ? HX_MAX((int16_t)hx_load16(samples + 2 * x), -INT16_MAX) / 5424.23808866629
                       : (int32_t)hx_load32(samples + 4 * x) / 51961246.180338;
        hx_j2k_put_sample(samples, x, bits, sample_of(expand(signal), bits));
    }
}
