/* From the samples of a block to coefficients that every decoder turns into finite values. */
#ifndef HX_DWA_QUANTISER_H
#define HX_DWA_QUANTISER_H

#include "codec/dwa/blocks.h"

typedef struct hx_dwa_quantiser {
    const hx_dwa_kernels *kernels;
    float level;
    hexr_half safe_peak; /* no error at this level takes smaller samples to infinity */
    hx_dwa_tolerances tolerances;
} hx_dwa_quantiser;

/* The level is 0 or more. */
void hx_dwa_quantiser_init(hx_dwa_quantiser *quantiser, float level);

/* For samples that have been through the transfer curve; they may be changed. */
void hx_dwa_quantise(const hx_dwa_quantiser *quantiser, hx_dwa_block *coefficients,
                     hx_dwa_block *samples, size_t components);

#endif
