/* JPEG 2000 chunks in forms that are valid, but that neither hexr nor OpenEXR writes. */
#ifndef JPEG2000_H
#define JPEG2000_H

#include "codec/htj2k/image.h"

/* A lossy variant has no curve, as in the first form of LJ2K, and is good for 0 levels only. Its
 * samples are signed integers, and each stands for the middle of a step of this size. */
enum { VARIANT_HALF_STEP = 1, VARIANT_FLOAT_STEP = 8 };

typedef struct j2k_variant {
    hx_j2k_style style;
    uint32_t order;
    bool packet_markers; /* SOP and EPH */
} j2k_variant;

/* Draws an exact variant. Its precincts last until the next call. */
j2k_variant random_variant(uint64_t *seed);

/* Returns a payload for free(), which has a tile-part for each packet, and no colour transform.
 * The wavelet is this file's own, applied to whole planes as the standard describes it. */
uint8_t *encode_variant(const hx_block *block, const uint8_t *raw, const j2k_variant *variant,
                        size_t *size);

/* Codes coefficients, of which a row is `stride`, as one block, and returns its size. */
size_t encode_block(const int64_t *coefficients, size_t stride, uint32_t width, uint32_t height,
                    uint8_t *segment);

/* Where a marker of the main header starts in a payload. The test fails if there is none. */
size_t find_marker(const uint8_t *payload, size_t size, uint32_t marker);

/* A file named NAME.COMPRESSION, with .exr left off, has the samples of NAME.zip.exr. */
void assert_equals_twin(const char *folder, const char *name);

#endif
