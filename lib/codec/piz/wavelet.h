/* PIZ's second stage: a two-dimensional Haar wavelet, in place and modulo 65536.
 *
 * A pair step turns two words into their mean and their difference. Passes with
 * a spacing of 1, 2, 4... samples apply it to the grid of that spacing, first
 * across and then down. The low and high words of 32-bit samples are
 * transformed apart, where they lie. */
#ifndef HX_PIZ_WAVELET_H
#define HX_PIZ_WAVELET_H

#include "base/kernels.h"
#include "codec/planes.h"

typedef struct hx_wavelet {
    bool inverse;
    /* Ranks below 16384 leave room for signed differences. With higher ones
     * this is 0x8000, not 0: differences are unsigned and offset by it. */
    uint16_t offset;
} hx_wavelet;

static inline hx_wavelet hx_wavelet_for(uint16_t highest_rank, bool inverse)
{
    return (hx_wavelet){.inverse = inverse, .offset = highest_rank < 16384 ? 0 : 0x8000};
}

/* `words` holds the plane's rows one after another, and is followed by HX_PADDING bytes. */
void hx_wavelet_apply(hx_wavelet how, uint16_t *words, const hx_raw_plane *plane);

/* The squares of 2 x 2 grid points on two rows. Sizes are in words. */
typedef struct hx_squares {
    size_t length;    /* of the part of a row that they cover: a multiple of 2 * across */
    size_t across;    /* to the next grid point: a power of two */
    size_t down;      /* to the next grid row */
    size_t per_point; /* 1 or 2 */
} hx_squares;

typedef void hx_squares_fn(hx_wavelet how, uint16_t *top, const hx_squares *squares);

typedef struct hx_wavelet_kernels {
    hx_squares_fn *squares;
} hx_wavelet_kernels;

HX_DECLARE_KERNELS(wavelet);

hx_squares_fn hx_wavelet_squares_portable, hx_wavelet_squares_v128, hx_wavelet_squares_avx2;

#endif
