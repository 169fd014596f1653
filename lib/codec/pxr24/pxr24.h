/* The PXR24 compression. */
#ifndef HX_PXR24_H
#define HX_PXR24_H

#include "codec/codec.h"
#include "deflate/inflate.h"

#define HX_PXR24_BATCH HX_INFLATE_BATCH

hx_encode_fn hx_pxr24_encode;
hx_decode_fn hx_pxr24_decode;

#endif
