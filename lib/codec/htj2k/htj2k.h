/* HTJ2K and LJ2K chunks: a prefix that says which channel each component is, and then a
 * JPEG 2000 codestream. */
#ifndef HX_HTJ2K_H
#define HX_HTJ2K_H

#include "codec/codec.h"

/* A prefix starts with "HT" or, where lossy components carry their curve with them, "HL". */
enum { HX_HTJ2K_MAGIC = 0x4854, HX_LJ2K_MAGIC = 0x484C };

hx_encode_fn hx_htj2k_encode, hx_lj2k_encode;
hx_decode_fn hx_htj2k_decode, hx_lj2k_decode;

/* These find the red, green and blue that go first, by their indexes among sorted channels: the
 * first of one layer, type and sampling, and those that LJ2K alters. `exact` may be NULL. */
bool hx_j2k_find_triple(const hexr_channel *channels, size_t count, size_t triple[3]);
bool hx_lj2k_find_triple(const hexr_channel *channels, size_t count, const bool *exact,
                         size_t triple[3]);

#endif
