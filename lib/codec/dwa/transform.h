/* The arithmetic of DWA's cosine and colour transforms, eight values at a time.
 *
 * Every kernel inlines this one text, so all of them add in the same order and
 * give the same bits. */
#ifndef HX_DWA_TRANSFORM_H
#define HX_DWA_TRANSFORM_H

#include "base/compiler.h"

typedef float hx_dwa_row __attribute__((vector_size(8 * sizeof(float))));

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

/* Both directions multiply the odd frequencies by this matrix, which is symmetric. */
HX_INLINE void hx_dwa_odd_part(hx_dwa_row out[4], const hx_dwa_row in[4])
{
    out[0] = (HX_DWA_C1 * in[0] + HX_DWA_C3 * in[1]) + (HX_DWA_C5 * in[2] + HX_DWA_C7 * in[3]);
    out[1] = (HX_DWA_C3 * in[0] - HX_DWA_C7 * in[1]) - (HX_DWA_C1 * in[2] + HX_DWA_C5 * in[3]);
    out[2] = (HX_DWA_C5 * in[0] - HX_DWA_C1 * in[1]) + (HX_DWA_C7 * in[2] + HX_DWA_C3 * in[3]);
    out[3] = (HX_DWA_C7 * in[0] - HX_DWA_C5 * in[1]) + (HX_DWA_C3 * in[2] - HX_DWA_C1 * in[3]);
}

/* The orthonormal DCT of each column of eight rows. */
HX_INLINE void hx_dwa_forward_columns(hx_dwa_row rows[8])
{
    hx_dwa_row sums[4];
    hx_dwa_row differences[4];
    for (int i = 0; i < 4; i++) {
        sums[i] = rows[i] + rows[7 - i];
        differences[i] = rows[i] - rows[7 - i];
    }
    const hx_dwa_row outer = sums[0] + sums[3];
    const hx_dwa_row inner = sums[1] + sums[2];
    const hx_dwa_row outer_slope = sums[0] - sums[3];
    const hx_dwa_row inner_slope = sums[1] - sums[2];
    rows[0] = HX_DWA_C4 * (outer + inner);
    rows[2] = HX_DWA_C2 * outer_slope + HX_DWA_C6 * inner_slope;
    rows[4] = HX_DWA_C4 * (outer - inner);
    rows[6] = HX_DWA_C6 * outer_slope - HX_DWA_C2 * inner_slope;
    hx_dwa_row odd[4];
    hx_dwa_odd_part(odd, differences);
    for (int i = 0; i < 4; i++) {
        rows[2 * i + 1] = odd[i];
    }
}

HX_INLINE void hx_dwa_inverse_columns(hx_dwa_row rows[8])
{
    const hx_dwa_row outer = HX_DWA_C4 * rows[0] + HX_DWA_C4 * rows[4];
    const hx_dwa_row inner = HX_DWA_C4 * rows[0] - HX_DWA_C4 * rows[4];
    const hx_dwa_row outer_slope = HX_DWA_C2 * rows[2] + HX_DWA_C6 * rows[6];
    const hx_dwa_row inner_slope = HX_DWA_C6 * rows[2] - HX_DWA_C2 * rows[6];
    const hx_dwa_row even[4] = {outer + outer_slope, inner + inner_slope, inner - inner_slope,
                                outer - outer_slope};
    const hx_dwa_row odd_rows[4] = {rows[1], rows[3], rows[5], rows[7]};
    hx_dwa_row odd[4];
    hx_dwa_odd_part(odd, odd_rows);
    for (int i = 0; i < 4; i++) {
        rows[i] = even[i] + odd[i];
        rows[7 - i] = even[i] - odd[i];
    }
}

/* R, G and B become Y, Cb and Cr. These constants and the next are the format's
 * own, and not quite those of BT.709. */
HX_INLINE void hx_dwa_from_rgb(hx_dwa_row *first, hx_dwa_row *second, hx_dwa_row *third)
{
    const hx_dwa_row red = *first;
    const hx_dwa_row green = *second;
    const hx_dwa_row blue = *third;
    *first = 0.2126F * red + 0.7152F * green + 0.0722F * blue;
    *second = -0.1146F * red - 0.3854F * green + 0.5F * blue;
    *third = 0.5F * red - 0.4542F * green - 0.0458F * blue;
}

HX_INLINE void hx_dwa_to_rgb(hx_dwa_row *first, hx_dwa_row *second, hx_dwa_row *third)
{
    const hx_dwa_row luma = *first;
    const hx_dwa_row cb = *second;
    const hx_dwa_row cr = *third;
    *first = luma + 1.5747F * cr;
    *second = luma - 0.1873F * cb - 0.4682F * cr;
    *third = luma + 1.8556F * cb;
}

#endif
