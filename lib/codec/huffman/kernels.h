/* The Huffman coder's kernels. They use no vectors, but gain from BMI2's cheaper shifts. */
#ifndef HX_HUFFMAN_KERNELS_H
#define HX_HUFFMAN_KERNELS_H

#include "base/kernels.h"
#include "codec/huffman/emit.h"
#include "codec/huffman/lanes.h"

typedef struct hx_huffman_kernels {
    hx_huffman_emit_fn *emit;
    hx_huffman_walk_fn *walk;
} hx_huffman_kernels;

HX_DECLARE_KERNELS(huffman);

#endif
