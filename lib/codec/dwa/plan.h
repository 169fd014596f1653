/* What the rules make of one chunk: a plane for each channel, and the units that
 * the lossy planes are coded in. */
#ifndef HX_DWA_PLAN_H
#define HX_DWA_PLAN_H

#include "codec/dwa/rules.h"

/* One channel's samples within the chunk. */
typedef struct hx_dwa_plane {
    const hexr_channel *channel;
    hx_dwa_class kind;
    bool in_triplet;
    uint32_t width, height; /* both 0 if either would be */
    const uint32_t *rows;   /* where each starts in the raw block */
} hx_dwa_plane;

static inline size_t hx_dwa_row_bytes(const hx_dwa_plane *plane)
{
    return plane->width * hexr_type_size(plane->channel->type);
}

/* A layer's red, green and blue, which are coded together as Y, Cb and Cr, or a
 * single plane. All its planes have the same size. */
typedef struct hx_dwa_unit {
    const hx_dwa_plane *planes[3];
    size_t components;  /* 3 or 1 */
    size_t block_count; /* of one component */
    bool linear;        /* a perceptually linear single, which skips the transfer curve */
} hx_dwa_unit;

typedef struct hx_dwa_plan {
    hx_dwa_plane *planes;
    size_t plane_count;
    /* In coding order: the triplets as their layers first appear among the
     * channels, then the singles. */
    hx_dwa_unit *units;
    size_t unit_count;
    /* Older versions of OpenEXR, such as 3.1, sort triplets by layer name
     * instead, and would pair these with other channels. */
    bool ambiguous;
    size_t unknown_size, rle_size; /* bytes in the planes of each class */
    size_t block_count;            /* of all components, and so the number of DC words */
} hx_dwa_plan;

/* The plan lives in the scratch. Fails with HEXR_ERROR_CORRUPT if the rules
 * contradict each other or the channels. */
hexr_status hx_dwa_make_plan(hx_scratch *scratch, const hx_block *block, hx_dwa_rules rules,
                             hx_dwa_plan *plan, hexr_error *error);

#endif
