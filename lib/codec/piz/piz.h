/* The PIZ compression. */
#ifndef HX_PIZ_H
#define HX_PIZ_H

#include "codec/codec.h"

hx_encode_fn hx_piz_encode;
hx_decode_fn hx_piz_decode;

#endif
