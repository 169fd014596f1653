/* Choosing the kernels of the block coder. */
#include "codec/htj2k/block/block.h"

void hx_ht_fill(hx_ht_kernels *table, hx_cpu level)
{
    *table =
        (hx_ht_kernels){hx_ht_read_quads_portable, hx_ht_read_row_portable,
                        hx_ht_write_row_portable, hx_ht_unstuff_portable, hx_ht_stuff_portable};
    HX_IF_AVX2(level, table->read_quads = hx_ht_read_quads_avx2);
    HX_IF_AVX2(level, table->read_row = hx_ht_read_row_avx2);
    HX_IF_AVX2(level, table->write_row = hx_ht_write_row_avx2);
    HX_IF_AVX2(level, table->unstuff = hx_ht_unstuff_avx2);
    HX_IF_AVX2(level, table->stuff = hx_ht_stuff_avx2);
}

HX_CHOOSE_KERNELS(ht)
