/* The B44 and B44A compressions. One decoder reads both. */
#ifndef HX_B44_H
#define HX_B44_H

#include "codec/codec.h"

hx_encode_fn hx_b44_encode, hx_b44a_encode;
hx_decode_fn hx_b44_decode;

#endif
