/* A raw block seen channel by channel, which is the order that PIZ, B44 and DWA code it in. */
#ifndef HX_PLANES_H
#define HX_PLANES_H

#include "codec/codec.h"

/* One channel's samples in a chunk. Without any, both sides are 0. */
typedef struct hx_raw_plane {
    uint32_t width, height;
    uint32_t sample_size;
    uint32_t *rows; /* where each starts in the raw block */
} hx_raw_plane;

static inline size_t hx_plane_row_bytes(const hx_raw_plane *plane)
{
    return (size_t)plane->width * plane->sample_size;
}

/* One plane for each channel, in scratch. NULL means HEXR_ERROR_MEMORY, with the error set. */
const hx_raw_plane *hx_find_planes(hx_scratch *scratch, const hx_block *block, hexr_error *error);

/* Replaces 16-bit words, at any alignment, by their entries in a table. `to` may be `from`. */
void hx_map_words(void *to, const void *from, size_t count, const uint16_t *table);

#endif
