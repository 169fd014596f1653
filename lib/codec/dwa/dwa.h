/* The DWAA and DWAB compressions, which differ only in the height of their chunks.
 *
 * Colour channels go through an 8 x 8 cosine transform and lose precision; all
 * others keep every bit. A channel's name and type decide which it is. */
#ifndef HX_DWA_H
#define HX_DWA_H

#include "codec/codec.h"

/* Whether the encoder codes this channel lossily. Such a channel has the
 * precision and range of half even if it is float: infinities and larger values
 * come back as about 65000, and NaN as 0. */
bool hx_dwa_is_lossy(const hexr_channel *channel);

hx_encode_fn hx_dwa_encode;
hx_decode_fn hx_dwa_decode;

#endif
