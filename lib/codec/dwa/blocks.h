/* The work on 8 x 8 blocks: the kernels of each instruction set, and the choice among them.
 *
 * Kernels take the 1 or 3 blocks that a unit has at one place. Samples are stored
 * row by row. Coefficients are stored column by column, which saves each
 * transform one of its two transpositions. */
#ifndef HX_DWA_BLOCKS_H
#define HX_DWA_BLOCKS_H

#include "base/kernels.h"
#include "hexr/half.h"

typedef struct hx_dwa_block {
    _Alignas(32) hexr_half at[64];
} hx_dwa_block;

/* How far each coefficient may move: for luminance and singles, and for chroma. */
typedef struct hx_dwa_tolerances {
    _Alignas(32) float at[2][64];
} hx_dwa_tolerances;

/* Where in a block each coefficient of the coding order lies. */
extern const uint8_t hx_dwa_zigzag[64];

/* An AC word below this is a coefficient. This one ends the block, and those
 * above skip as many zeros as their low byte says. */
#define HX_DWA_END 0xFF00U

/* Samples to quantised coefficients, which must fit half. Each becomes 0 if that is within
 * its tolerance, and otherwise the half within it that has the fewest bits set, so
 * that few different words are left to code. */
typedef void hx_dwa_forward_fn(hx_dwa_block *coefficients, const hx_dwa_block *samples,
                               size_t components, const hx_dwa_tolerances *tolerances);

/* Any coefficients to samples, which may take their place. All kernels give NaNs
 * in the same places, but not the same NaNs. */
typedef void hx_dwa_inverse_fn(hx_dwa_block *samples, const hx_dwa_block *coefficients,
                               size_t components);

/* A bit for each coefficient of one block that is not 0, in coding order. */
typedef uint64_t hx_dwa_nonzero_fn(const hx_dwa_block *coefficients);

/* A span is the blocks side by side that pass each stage together. They fit the first-level
 * cache, and no stage has to wait for the narrow stores of the one before. */
#define HX_DWA_SPAN 16

/* Reads the AC words of up to 3 * HX_DWA_SPAN blocks, and leaves their DC
 * coefficients undefined. *busy gets a bit for each block that does not end at
 * once. Returns the next word, or NULL if the words run out. An end word lies at
 * `end`, within HX_PADDING readable bytes. */
typedef const uint16_t *hx_dwa_unpack_fn(hx_dwa_block *blocks, size_t count, const uint16_t *words,
                                         const uint16_t *end, uint64_t *busy);

typedef struct hx_dwa_kernels {
    hx_dwa_forward_fn *forward;
    hx_dwa_inverse_fn *inverse;
    hx_dwa_nonzero_fn *nonzero;
    hx_dwa_unpack_fn *unpack;
} hx_dwa_kernels;

HX_DECLARE_KERNELS(dwa);

hx_dwa_forward_fn hx_dwa_forward_v128, hx_dwa_forward_avx2;
hx_dwa_inverse_fn hx_dwa_inverse_portable, hx_dwa_inverse_v128, hx_dwa_inverse_avx2;
hx_dwa_nonzero_fn hx_dwa_nonzero_v128, hx_dwa_nonzero_avx2;
hx_dwa_unpack_fn hx_dwa_unpack_v128, hx_dwa_unpack_avx2;

/* The samples that the inverse gives throughout blocks that have only these DC coefficients. */
void hx_dwa_inverse_flat(hexr_half *samples, const hexr_half *dc, size_t components);

#endif
