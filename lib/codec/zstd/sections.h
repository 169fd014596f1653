/* What a ZSTD chunk compresses: a section of its 2-byte samples, then one of its 4-byte samples.
 *
 * A section is its length in 8 bytes, then all its samples' lowest bytes, all their second bytes,
 * and so on. One without samples is absent. A run is one channel's samples on one line; with
 * `differences`, each sample but a run's first is stored less the one before it. */
#ifndef HX_ZSTD_SECTIONS_H
#define HX_ZSTD_SECTIONS_H

#include "codec/codec.h"

enum { HX_SECTION_KINDS = 2, HX_MOST_PLANES = 6 };

typedef struct hx_sections {
    size_t samples[HX_SECTION_KINDS];
    size_t planes[HX_SECTION_KINDS]; /* where the first byte plane starts */
    size_t size;
} hx_sections;

/* False unless the block's runs add up to its size, which a deep chunk's table may not. */
bool hx_sections_plan(const hx_block *block, hx_sections *sections);

/* Stores where each byte plane ends, and returns how many there are. */
size_t hx_sections_plane_ends(const hx_sections *sections, size_t ends[HX_MOST_PLANES]);

void hx_sections_make(const hx_block *block, const hx_sections *sections, bool differences,
                      const uint8_t *raw, uint8_t *bytes);

/* False if a section states another length than the planned one. */
bool hx_sections_undo(const hx_block *block, const hx_sections *sections, bool differences,
                      const uint8_t *bytes, uint8_t *raw);

#endif
