/* The arithmetic between samples and the block coder, a row at a time: curves, colour
 * transforms, wavelets and quantisation.
 *
 * A wavelet is a few lifting steps, each of which adjusts every other sample by its two
 * neighbours, mirrored at the ends. Exact components have the two steps of the 5/3 wavelet,
 * and lossy ones the four of the 9/7. Integers wrap, so damaged input is harmless. */
#ifndef HX_J2K_ROWS_H
#define HX_J2K_ROWS_H

#include "base/kernels.h"
#include "codec/htj2k/image.h"

/* After the steps of the 9/7 wavelet, even samples are divided by this and odd ones multiplied. */
#define HX_J2K_GAIN 1.230174104914001F

enum {
    HX_J2K_MOST_STEPS = 4,
    /* Coefficients on either side of a row, which kernels may read and overwrite. */
    HX_J2K_MARGIN = 32
};

static inline uint32_t hx_j2k_steps(hx_j2k_number number)
{
    return number == HX_J2K_REAL ? 4 : 2;
}

static inline size_t hx_j2k_size_of(hx_j2k_number number)
{
    return number == HX_J2K_INT64 ? 8 : 4;
}

/* One step down the columns. Steps count as the forward transform takes them: even steps
 * adjust odd rows. */
typedef void hx_j2k_lift_fn(hx_j2k_number number, uint32_t step, bool inverse, void *row,
                            const void *above, const void *below, size_t width);

/* A row, and its even and odd samples after the wavelet. Lossy rows are also scaled, for the
 * wavelet down the columns. */
typedef struct hx_j2k_halves {
    hx_j2k_number number;
    size_t width;
    void *row, *low, *high;
    float scale;
} hx_j2k_halves;

typedef void hx_j2k_split_fn(const hx_j2k_halves *halves);

/* Reads the even samples from `low`, and uses up those in `halves` as work space. */
typedef void hx_j2k_join_fn(const hx_j2k_halves *halves, const void *low);

/* A row of one exact component, or of the three of a colour transform. */
typedef struct hx_j2k_exact {
    hx_j2k_number number;
    size_t count, width;
    void *rows[3];
    /* The bits to invert in a negative sample, and in every sample. */
    uint32_t if_negative[3], always[3];
} hx_j2k_exact;

typedef void hx_j2k_load_fn(const hx_j2k_exact *rows, const uint8_t *const samples[3]);
typedef void hx_j2k_store_fn(const hx_j2k_exact *rows, uint8_t *const samples[3]);

/* The colour transform of lossy components: in place, and back into other rows. */
typedef void hx_j2k_mix_fn(float *const rows[3], size_t width);
typedef void hx_j2k_unmix_fn(float *const to[3], const float *const from[3], size_t width);

/* A piecewise linear function from a lossy component to its samples, as signed numbers. */
typedef struct hx_j2k_table {
    uint32_t bits;
    float low, high; /* the inputs of its ends, each plus 1/2 */
    uint32_t pieces;
    const float *points; /* for each piece: its first output, plus 2^(bits - 1), and its rise */
} hx_j2k_table;

typedef void hx_j2k_apply_fn(const hx_j2k_table *table, const float *row, size_t width,
                             uint8_t *samples);

/* In place, between float and int32_t. Magnitudes stay below 2^planes. */
typedef void hx_j2k_quantise_fn(void *row, size_t width, float step, uint32_t planes);
typedef void hx_j2k_dequantise_fn(void *row, size_t width, float step);

typedef struct hx_j2k_kernels {
    hx_j2k_lift_fn *lift;
    hx_j2k_split_fn *split;
    hx_j2k_join_fn *join;
    hx_j2k_load_fn *load;
    hx_j2k_store_fn *store;
    hx_j2k_mix_fn *mix;
    hx_j2k_unmix_fn *unmix;
    hx_j2k_apply_fn *apply;
    hx_j2k_quantise_fn *quantise;
    hx_j2k_dequantise_fn *dequantise;
} hx_j2k_kernels;

HX_DECLARE_KERNELS(j2k);

void hx_j2k_fill_avx2(hx_j2k_kernels *table);

#endif
