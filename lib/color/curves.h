/* The tone curves and the output encodings, for one pixel.
 *
 * A curve takes linear Rec.709 from 0 to HX_BRIGHTEST and gives linear Rec.709
 * that may still stray outside 0 to 1. Both sides of each choice are computed,
 * so that loops over them become vector code. */
#ifndef HX_CURVES_H
#define HX_CURVES_H

#include "color/arithmetic.h"

#include <math.h>

/* White under every curve, yet its square is still a float. */
#define HX_BRIGHTEST 1e12F

#define HX_MIDDLE_GREY 0.18F

typedef struct hx_rgb {
    float r, g, b;
} hx_rgb;

HX_INLINE float hx_dot(const float weights[3], hx_rgb c)
{
    return weights[0] * c.r + weights[1] * c.g + weights[2] * c.b;
}

HX_INLINE hx_rgb hx_transform(const float matrix[9], hx_rgb c)
{
    return (hx_rgb){hx_dot(matrix, c), hx_dot(matrix + 3, c), hx_dot(matrix + 6, c)};
}

HX_INLINE hx_rgb hx_scale_and_add(hx_rgb c, float scale, float offset)
{
    return (hx_rgb){c.r * scale + offset, c.g * scale + offset, c.b * scale + offset};
}

HX_INLINE float hx_smallest(hx_rgb c)
{
    return hx_at_most(hx_at_most(c.r, c.g), c.b);
}

HX_INLINE float hx_largest(hx_rgb c)
{
    return hx_at_least(hx_at_least(c.r, c.g), c.b);
}

HX_INLINE float hx_luminance(hx_rgb c)
{
    return 0.212639F * c.r + 0.715169F * c.g + 0.072192F * c.b;
}

/* Khronos PBR Neutral. */
HX_INLINE hx_rgb hx_curve_neutral(hx_rgb c)
{
    const float low = hx_at_most(hx_smallest(c), 0.08F);
    c = hx_scale_and_add(c, 1, 6.25F * low * low - low);
    /* At the knee the formulas change nothing, so darker pixels are taken to be there. */
    const float peak = hx_at_least(hx_largest(c), 0.76F);
    const float new_peak = 1 - 0.0576F / (peak - 0.52F);
    const float colorful = 1 / (0.15F * (peak - new_peak) + 1);
    return hx_scale_and_add(c, colorful * new_peak / peak, (1 - colorful) * new_peak);
}

HX_INLINE hx_rgb hx_curve_reinhard(hx_rgb c)
{
    return hx_scale_and_add(c, 1 / (1 + hx_luminance(c)), 0);
}

HX_INLINE float hx_aces_tone(float v)
{
    return (v * (v + 0.0245786F) - 0.000090537F) / (v * (0.983729F * v + 0.432951F) + 0.238081F);
}

/* Stephen Hill's fit of the ACES 1 rendering and sRGB output transforms. */
HX_INLINE hx_rgb hx_curve_aces(hx_rgb c)
{
    static const float in[9] = {0.59719F, 0.35458F, 0.04823F, 0.07600F, 0.90834F,
                                0.01566F, 0.02840F, 0.13383F, 0.83777F};
    static const float out[9] = {1.60475F,  -0.53108F, -0.07367F, -0.10208F, 1.10813F,
                                 -0.00605F, -0.00327F, -0.07276F, 1.07602F};
    c = hx_transform(in, c);
    return hx_transform(out, (hx_rgb){hx_aces_tone(c.r), hx_aces_tone(c.g), hx_aces_tone(c.b)});
}

/* A sigmoid over the 16.5 stops from 10 below middle grey. */
HX_INLINE float hx_agx_tone(float v)
{
    const float x = hx_limit((hx_log2(v) + 12.47393F) * (1 / 16.5F), 0, 1);
    const float high = -6.868F + x * (31.96F + x * (-40.14F + x * 15.5F));
    return -0.00232F + x * (0.1191F + x * (0.4298F + x * high));
}

/* Benjamin Wrensch's polynomial fit of Troy Sobotka's AgX, which is made for gamma 2.2. */
HX_INLINE hx_rgb hx_curve_agx(hx_rgb c)
{
    static const float in[9] = {0.8424791F, 0.0784336F, 0.0792237F, 0.0423282F, 0.8784686F,
                                0.0791661F, 0.0423757F, 0.0784336F, 0.8791430F};
    static const float out[9] = {1.1968790F,  -0.0980209F, -0.0990297F, -0.0528969F, 1.1519031F,
                                 -0.0989612F, -0.0529716F, -0.0980435F, 1.1510737F};
    c = hx_transform(in, c);
    c = hx_transform(out, (hx_rgb){hx_agx_tone(c.r), hx_agx_tone(c.g), hx_agx_tone(c.b)});
    return (hx_rgb){hx_pow(hx_at_least(c.r, 0), 2.2F), hx_pow(hx_at_least(c.g, 0), 2.2F),
                    hx_pow(hx_at_least(c.b, 0), 2.2F)};
}

/* From 0 to 1. In the fourth root of v, 1.055 v^(1/2.4) - 0.055 is smooth enough
 * for a polynomial to come within a fifth of a 16-bit code. */
HX_INLINE float hx_encode_srgb(float v)
{
    /* Even and odd powers apart, since the first root is at hand while the second is under way. */
    const float t2 = sqrtf(v);
    const float even =
        (-0.0597390114F + 1.35457265F * t2) + v * (0.621002284F + 0.0617343075F * t2);
    const float odd = (0.141958263F - 0.825280017F * t2) - 0.294247637F * v;
    const float power = even + sqrtf(t2) * odd;
    return v <= 0.0031308F ? 12.92F * v : power;
}

/* SMPTE ST 2084, where 1 is 10,000 cd/m^2. The standard raises a ratio close to
 * 1 to the 79th power; working with its distance from 1 keeps the precision. */
HX_INLINE float hx_encode_pq(float v)
{
    const float p = hx_pow(v, 0.1593017578125F);
    const float distance = 0.1640625F * (1 - p) / (1 + 18.6875F * p);
    return hx_exp2(-78.84375F * hx_log2_ratio(distance / (2 - distance)));
}

#endif
