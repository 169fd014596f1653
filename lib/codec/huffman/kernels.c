/* The table of the Huffman coder's kernels. */
#include "codec/huffman/kernels.h"

void hx_huffman_fill(hx_huffman_kernels *table, hx_cpu level)
{
    *table = (hx_huffman_kernels){hx_huffman_emit_portable, hx_huffman_walk_portable};
    HX_IF_AVX2(level, table->emit = hx_huffman_emit_avx2);
    HX_IF_AVX2(level, table->walk = hx_huffman_walk_avx2);
}

HX_CHOOSE_KERNELS(huffman)
