/* Between stored values and linear light. */
#include "color/transfer.h"

#include "color/arithmetic.h"

#include <float.h>
#include <math.h>

/* SMPTE ST 2084. Its 1 is 10,000 cd/m^2, and ITU-R BT.2408 puts diffuse white at 203. */
#define PQ_M1 0.1593017578125
#define PQ_M2 78.84375
#define PQ_C1 0.8359375
#define PQ_C2 18.8515625
#define PQ_C3 18.6875
#define PQ_WHITE 0.0203

static double decode_pq(double signal)
{
    const double root = pow(signal, 1 / PQ_M2);
    /* The curve has a pole at a signal of nearly 2. */
    const double below = fmax(PQ_C2 - PQ_C3 * root, DBL_MIN);
    return pow(fmax(root - PQ_C1, 0) / below, 1 / PQ_M1) / PQ_WHITE;
}

static double encode_pq(double light)
{
    const double power = pow(light * PQ_WHITE, PQ_M1);
    return light > 0 ? pow((PQ_C1 + PQ_C2 * power) / (1 + PQ_C3 * power), PQ_M2) : 0;
}

/* ITU-R BT.2100. HLG_WHITE is the light that gives a signal of 0.75. */
#define HLG_A 0.17883277
#define HLG_B 0.28466892
#define HLG_C 0.55991073
#define HLG_WHITE 0.26496256
#define HLG_SYSTEM_GAMMA 1.2F

static double decode_hlg(double signal)
{
    return (signal <= 0.5 ? signal * signal / 3 : (exp((signal - HLG_C) / HLG_A) + HLG_B) / 12) /
           HLG_WHITE;
}

static double encode_hlg(double light)
{
    light *= HLG_WHITE;
    return light <= 1.0 / 12 ? sqrt(3 * light) : HLG_A * log(12 * light - HLG_B) + HLG_C;
}

/* The Academy's S-2014-003 and S-2016-001: one logarithm, with two different toes. */
static double from_aces_log(double code)
{
    return exp2(code * 17.52 - 9.72);
}

static double to_aces_log(double light)
{
    return (log2(light) + 9.72) / 17.52;
}

#define CCT_SLOPE 10.5402377416545
#define CCT_BLACK 0.0729055341958355

static double decode_acescct(double code)
{
    return code <= to_aces_log(0x1p-7) ? (code - CCT_BLACK) / CCT_SLOPE : from_aces_log(code);
}

static double encode_acescct(double light)
{
    return light <= 0x1p-7 ? CCT_SLOPE * light + CCT_BLACK : to_aces_log(light);
}

static double decode_acescc(double code)
{
    const double light = from_aces_log(code);
    return light < 0x1p-15 ? 2 * (light - 0x1p-16) : light;
}

static double encode_acescc(double light)
{
    return to_aces_log(light < 0x1p-15 ? 0x1p-16 + fmax(light, 0) / 2 : light);
}

typedef double formula(double value);

/* Most are powers: above `knee`, `peak` times a power of the offset value, and below it a
 * straight line. The rest have formulas, which are too steep for single precision. */
static const struct transfer {
    float exponent, peak, offset, knee, slope;
    bool mirrored; /* the formulas take only magnitudes */
    formula *decode, *encode;
} transfers[] = {
    [HEXR_TRANSFER_SRGB] = {2.4F, 1, .offset = 0.055F, .knee = 0.04045F, .slope = 12.92F},
    [HEXR_TRANSFER_SRGB_EXTENDED] = {2.4F, 1, .offset = 0.055F, .knee = 0.04045F, .slope = 12.92F},
    [HEXR_TRANSFER_GAMMA_18] = {1.8F, 1, .slope = 1},
    [HEXR_TRANSFER_GAMMA_22] = {2.2F, 1, .slope = 1},
    [HEXR_TRANSFER_GAMMA_24] = {2.4F, 1, .slope = 1},
    [HEXR_TRANSFER_GAMMA_26] = {2.6F, 1, .slope = 1},
    [HEXR_TRANSFER_ADOBE_RGB] = {563.0F / 256, 1, .slope = 1},
    [HEXR_TRANSFER_DCDM] = {2.6F, 52.37F / 48, .slope = 1},
    [HEXR_TRANSFER_PQ] = {.mirrored = true, .decode = decode_pq, .encode = encode_pq},
    [HEXR_TRANSFER_HLG] = {.mirrored = true, .decode = decode_hlg, .encode = encode_hlg},
    [HEXR_TRANSFER_ACESCCT] = {.decode = decode_acescct, .encode = encode_acescct},
    [HEXR_TRANSFER_ACESCC] = {.decode = decode_acescc, .encode = encode_acescc},
};

static void apply_formula(formula *function, bool mirrored, float *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i])) {
            const double result = function(mirrored ? fabsf(values[i]) : values[i]);
            const float limited = (float)fmin(result, FLT_MAX);
            values[i] = mirrored ? copysignf(limited, values[i]) : limited;
        }
    }
}

static bool changes_values(hexr_transfer transfer)
{
    return transfer != HEXR_TRANSFER_LINEAR && (size_t)transfer < HX_COUNT(transfers);
}

void hexr_transfer_decode(hexr_transfer transfer, float *values, size_t count)
{
    if (!changes_values(transfer)) {
        return;
    }
    const struct transfer curve = transfers[transfer];
    if (curve.decode != NULL) {
        apply_formula(curve.decode, curve.mirrored, values, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const float magnitude = fabsf(values[i]);
        const float power = hx_pow((magnitude + curve.offset) / (1 + curve.offset), curve.exponent);
        const float linear = magnitude <= curve.knee ? magnitude / curve.slope : power * curve.peak;
        values[i] = magnitude < INFINITY ? copysignf(linear, values[i]) : values[i];
    }
}

void hexr_transfer_encode(hexr_transfer transfer, float *values, size_t count)
{
    if (!changes_values(transfer)) {
        return;
    }
    const struct transfer curve = transfers[transfer];
    if (curve.encode != NULL) {
        apply_formula(curve.encode, curve.mirrored, values, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const float magnitude = fabsf(values[i]);
        const float root = hx_pow(magnitude / curve.peak, 1 / curve.exponent);
        const float line = magnitude * curve.slope;
        /* In this form 1 stays exactly 1. */
        const float encoded = line <= curve.knee ? line : root + curve.offset * (root - 1);
        values[i] = magnitude < INFINITY ? copysignf(encoded, values[i]) : values[i];
    }
}

/* Raises each colour's luminance, in Rec.2020, to a power, and keeps its hue. */
static void raise_luminance(float exponent, float *red, float *green, float *blue, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float luminance = fabsf(0.2627F * red[i] + 0.6780F * green[i] + 0.0593F * blue[i]);
        const bool usable = luminance > 0 && luminance < INFINITY;
        const float gain = usable ? hx_pow(luminance, exponent - 1) : 1;
        red[i] *= gain;
        green[i] *= gain;
        blue[i] *= gain;
    }
}

void hx_apply_system_gamma(hexr_transfer transfer, float *const planes[3], size_t count)
{
    if (transfer == HEXR_TRANSFER_HLG) {
        raise_luminance(HLG_SYSTEM_GAMMA, planes[0], planes[1], planes[2], count);
    }
}

void hx_undo_system_gamma(hexr_transfer transfer, float *const planes[3], size_t count)
{
    if (transfer == HEXR_TRANSFER_HLG) {
        raise_luminance(1 / HLG_SYSTEM_GAMMA, planes[0], planes[1], planes[2], count);
    }
}

void hx_decode_colors(hexr_transfer transfer, float *const planes[3], size_t count)
{
    for (size_t i = 0; i < 3; i++) {
        hexr_transfer_decode(transfer, planes[i], count);
    }
    hx_apply_system_gamma(transfer, planes, count);
}
