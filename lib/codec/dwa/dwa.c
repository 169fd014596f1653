/* DWAA and DWAB as the container sees them. */
#include "codec/dwa/dwa.h"

#include "deflate/inflate.h"

/* At best, a float block of 256 bytes is 2 bytes of DC, which are then deflated. */
enum { GREATEST_RATIO = 128 * HX_INFLATE_RATIO };

const hx_codec hx_dwaa_codec = {
    .info = {.name = "dwaa", .lines = 32, .supported = true, .lossy = true},
    .greatest_ratio = GREATEST_RATIO,
    .batch = HX_LARGEST_BATCH,
    .encode = hx_dwa_encode,
    .decode = hx_dwa_decode,
};

const hx_codec hx_dwab_codec = {
    .info = {.name = "dwab", .lines = 256, .supported = true, .lossy = true},
    .greatest_ratio = GREATEST_RATIO,
    .batch = HX_LARGEST_BATCH,
    .encode = hx_dwa_encode,
    .decode = hx_dwa_decode,
};
