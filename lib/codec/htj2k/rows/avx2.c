/* The kernels for rows, with AVX2. */
#include "codec/htj2k/rows/rows.h"

#if HX_X86
#define HX_J2K_TARGET HX_AVX2
#include "codec/htj2k/rows/instances.h"

void hx_j2k_fill_avx2(hx_j2k_kernels *table)
{
    *table = instances;
}

#endif
