/* The PIZ compression. */
#ifndef HX_PIZ_H
#define HX_PIZ_H

#include "codec/codec.h"
#include "codec/huffman/huffman.h"

#define HX_PIZ_BATCH HX_HUFFMAN_BATCH

hx_encode_fn hx_piz_encode;
hx_decode_fn hx_piz_decode;

#endif
