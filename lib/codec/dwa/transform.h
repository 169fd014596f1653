/* The arithmetic of DWA's cosine and colour transforms.
 *
 * Every kernel inlines this one text, so all of them add in the same order and give the same bits.
 * The file that includes it first defines hx_dwa_lanes, one float or a vector of them; HX_DWA_ADD,
 * HX_DWA_SUB and HX_DWA_TIMES for those; and HX_DWA_TARGET, the mark of its instruction set. */
#ifndef HX_DWA_TRANSFORM_H
#define HX_DWA_TRANSFORM_H

#include "base/compiler.h"

/* cos(k pi / 16) / 2 to seven digits, with pi taken as 3.14159. That matches
 * OpenEXR's inverse: with the true values, many times as many samples would round
 * to another half than they do there. */
#define HX_DWA_C1 0.4903927F
#define HX_DWA_C2 0.4619398F
#define HX_DWA_C3 0.4157349F
#define HX_DWA_C4 0.3535536F
#define HX_DWA_C5 0.2777855F
#define HX_DWA_C6 0.1913422F
#define HX_DWA_C7 0.09754573F

/* p * a + q * b, and p * a - q * b. */
HX_DWA_TARGET HX_INLINE hx_dwa_lanes hx_dwa_plus(float p, hx_dwa_lanes a, float q, hx_dwa_lanes b)
{
    return HX_DWA_ADD(HX_DWA_TIMES(p, a), HX_DWA_TIMES(q, b));
}

HX_DWA_TARGET HX_INLINE hx_dwa_lanes hx_dwa_minus(float p, hx_dwa_lanes a, float q, hx_dwa_lanes b)
{
    return HX_DWA_SUB(HX_DWA_TIMES(p, a), HX_DWA_TIMES(q, b));
}

/* Both directions multiply the odd frequencies by this matrix, which is symmetric. */
HX_DWA_TARGET HX_INLINE void hx_dwa_odd_part(hx_dwa_lanes out[4], const hx_dwa_lanes in[4])
{
    out[0] = HX_DWA_ADD(hx_dwa_plus(HX_DWA_C1, in[0], HX_DWA_C3, in[1]),
                        hx_dwa_plus(HX_DWA_C5, in[2], HX_DWA_C7, in[3]));
    out[1] = HX_DWA_SUB(hx_dwa_minus(HX_DWA_C3, in[0], HX_DWA_C7, in[1]),
                        hx_dwa_plus(HX_DWA_C1, in[2], HX_DWA_C5, in[3]));
    out[2] = HX_DWA_ADD(hx_dwa_minus(HX_DWA_C5, in[0], HX_DWA_C1, in[1]),
                        hx_dwa_plus(HX_DWA_C7, in[2], HX_DWA_C3, in[3]));
    out[3] = HX_DWA_ADD(hx_dwa_minus(HX_DWA_C7, in[0], HX_DWA_C5, in[1]),
                        hx_dwa_minus(HX_DWA_C3, in[2], HX_DWA_C1, in[3]));
}

/* The orthonormal DCT of each column of eight rows. */
HX_DWA_TARGET HX_INLINE void hx_dwa_forward_columns(hx_dwa_lanes rows[8])
{
    hx_dwa_lanes sums[4];
    hx_dwa_lanes differences[4];
    HX_UNROLLED
    for (int i = 0; i < 4; i++) {
        sums[i] = HX_DWA_ADD(rows[i], rows[7 - i]);
        differences[i] = HX_DWA_SUB(rows[i], rows[7 - i]);
    }
    const hx_dwa_lanes outer = HX_DWA_ADD(sums[0], sums[3]);
    const hx_dwa_lanes inner = HX_DWA_ADD(sums[1], sums[2]);
    const hx_dwa_lanes outer_slope = HX_DWA_SUB(sums[0], sums[3]);
    const hx_dwa_lanes inner_slope = HX_DWA_SUB(sums[1], sums[2]);
    rows[0] = HX_DWA_TIMES(HX_DWA_C4, HX_DWA_ADD(outer, inner));
    rows[2] = hx_dwa_plus(HX_DWA_C2, outer_slope, HX_DWA_C6, inner_slope);
    rows[4] = HX_DWA_TIMES(HX_DWA_C4, HX_DWA_SUB(outer, inner));
    rows[6] = hx_dwa_minus(HX_DWA_C6, outer_slope, HX_DWA_C2, inner_slope);
    hx_dwa_lanes odd[4];
    hx_dwa_odd_part(odd, differences);
    HX_UNROLLED
    for (int i = 0; i < 4; i++) {
        rows[2 * i + 1] = odd[i];
    }
}

HX_DWA_TARGET HX_INLINE void hx_dwa_inverse_columns(hx_dwa_lanes rows[8])
{
    const hx_dwa_lanes outer = hx_dwa_plus(HX_DWA_C4, rows[0], HX_DWA_C4, rows[4]);
    const hx_dwa_lanes inner = hx_dwa_minus(HX_DWA_C4, rows[0], HX_DWA_C4, rows[4]);
    const hx_dwa_lanes outer_slope = hx_dwa_plus(HX_DWA_C2, rows[2], HX_DWA_C6, rows[6]);
    const hx_dwa_lanes inner_slope = hx_dwa_minus(HX_DWA_C6, rows[2], HX_DWA_C2, rows[6]);
    const hx_dwa_lanes even[4] = {HX_DWA_ADD(outer, outer_slope), HX_DWA_ADD(inner, inner_slope),
                                  HX_DWA_SUB(inner, inner_slope), HX_DWA_SUB(outer, outer_slope)};
    const hx_dwa_lanes odd_rows[4] = {rows[1], rows[3], rows[5], rows[7]};
    hx_dwa_lanes odd[4];
    hx_dwa_odd_part(odd, odd_rows);
    HX_UNROLLED
    for (int i = 0; i < 4; i++) {
        rows[i] = HX_DWA_ADD(even[i], odd[i]);
        rows[7 - i] = HX_DWA_SUB(even[i], odd[i]);
    }
}

/* R, G and B become Y, Cb and Cr. These constants and the next are the format's
 * own, and not quite those of BT.709. */
HX_DWA_TARGET HX_INLINE void hx_dwa_from_rgb(hx_dwa_lanes *first, hx_dwa_lanes *second,
                                             hx_dwa_lanes *third)
{
    const hx_dwa_lanes red = *first;
    const hx_dwa_lanes green = *second;
    const hx_dwa_lanes blue = *third;
    *first = HX_DWA_ADD(hx_dwa_plus(0.2126F, red, 0.7152F, green), HX_DWA_TIMES(0.0722F, blue));
    *second = HX_DWA_ADD(hx_dwa_minus(-0.1146F, red, 0.3854F, green), HX_DWA_TIMES(0.5F, blue));
    *third = HX_DWA_SUB(hx_dwa_minus(0.5F, red, 0.4542F, green), HX_DWA_TIMES(0.0458F, blue));
}

HX_DWA_TARGET HX_INLINE void hx_dwa_to_rgb(hx_dwa_lanes *first, hx_dwa_lanes *second,
                                           hx_dwa_lanes *third)
{
    const hx_dwa_lanes luma = *first;
    const hx_dwa_lanes cb = *second;
    const hx_dwa_lanes cr = *third;
    *first = HX_DWA_ADD(luma, HX_DWA_TIMES(1.5747F, cr));
    *second = HX_DWA_SUB(HX_DWA_SUB(luma, HX_DWA_TIMES(0.1873F, cb)), HX_DWA_TIMES(0.4682F, cr));
    *third = HX_DWA_ADD(luma, HX_DWA_TIMES(1.8556F, cb));
}

#endif
