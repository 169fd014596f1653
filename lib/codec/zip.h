/* ZIP and ZIPS, which differ only in the lines of a chunk. */
#ifndef HX_ZIP_H
#define HX_ZIP_H

#include "codec/codec.h"
#include "deflate/inflate.h"

#define HX_ZIP_BATCH HX_INFLATE_BATCH

hx_encode_fn hx_zip_encode;
hx_decode_fn hx_zip_decode;

#endif
