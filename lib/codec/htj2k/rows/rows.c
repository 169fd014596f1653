/* The portable kernels for rows, and the choice among them. */
#define HX_J2K_TARGET
#include "codec/htj2k/rows/instances.h"

void hx_j2k_fill(hx_j2k_kernels *table, hx_cpu level)
{
    *table = instances;
    HX_IF_AVX2(level, hx_j2k_fill_avx2(table));
}

HX_CHOOSE_KERNELS(j2k)
