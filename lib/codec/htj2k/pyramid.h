/* A component's way through the wavelet and the block coder, one row at a time.
 *
 * Each resolution keeps just the few rows that its lifting steps span, and each sub-band one
 * strip: a row of blocks, which are open side by side. So memory follows the width of a chunk
 * and not its height, and stays in cache. */
#ifndef HX_J2K_PYRAMID_H
#define HX_J2K_PYRAMID_H

#include "codec/htj2k/block/block.h"
#include "codec/htj2k/codestream.h"
#include "codec/htj2k/rows/rows.h"

typedef struct hx_j2k_strip {
    const hx_j2k_band *band;
    uint8_t *rows[2]; /* of coefficients: those of one row of quads */
    void *blocks;     /* a reader or a writer for each block that is open */
    uint8_t *room;    /* for them */
    size_t count;
} hx_j2k_strip;

typedef struct hx_j2k_resolution {
    uint32_t width, height;
    uint32_t next; /* the first row that it has not had yet */
    hx_j2k_strip strips[3];
    uint8_t *ring[HX_J2K_MOST_STEPS + 2]; /* row y is at y modulo (steps + 2) */
} hx_j2k_resolution;

typedef struct hx_j2k_pyramid {
    const hx_ht_kernels *coder;
    const hx_j2k_kernels *kernels;
    hx_j2k_number number;
    uint32_t top; /* the resolution of the component itself */
    hx_j2k_resolution *resolutions;
    uint8_t *spare; /* a row of the component */

    /* For reading. */
    const uint8_t *base; /* of the segments' offsets */
    hx_ht_lanes *lanes;
    bool damaged;

    /* For writing. */
    hx_j2k_output *segments;
} hx_j2k_pyramid;

/* The most that a sub-band's strips need, in bytes. */
typedef struct hx_j2k_needs {
    uint64_t blocks, room;
} hx_j2k_needs;

typedef hx_j2k_needs hx_j2k_needs_fn(const hx_j2k_band *band);

/* Takes one scratch buffer. */
hexr_status hx_j2k_build_pyramid(hx_scratch *scratch, const hx_j2k_component *component,
                                 hx_j2k_needs_fn *needs, hx_j2k_pyramid *pyramid,
                                 hexr_error *error);

static inline uint8_t *hx_j2k_ring_row(const hx_j2k_pyramid *pyramid,
                                       const hx_j2k_resolution *resolution, uint32_t y)
{
    return resolution->ring[pyramid->number == HX_J2K_REAL ? y % 6 : y % 4];
}

/* Takes or undoes one lifting step on row y, if the resolution has such a row. */
void hx_j2k_lift_row(const hx_j2k_pyramid *pyramid, const hx_j2k_resolution *resolution,
                     uint32_t step, bool inverse, int64_t y);

/* What the lossy wavelet down the columns multiplies row y by. */
static inline float hx_j2k_row_scale(const hx_j2k_resolution *resolution, uint32_t y, bool inverse)
{
    return resolution->height == 1 ? 1 : (y % 2 == 0) == inverse ? HX_J2K_GAIN : 1 / HX_J2K_GAIN;
}

/* The component's LL sub-band, as a component with no wavelet. An exact component that is flat
 * has its one value throughout that, and zeros in the others, so it needs no more. */
static inline hx_j2k_component hx_j2k_smallest(const hx_j2k_component *component)
{
    hx_j2k_component smallest = *component;
    smallest.style.levels = 0;
    smallest.width = component->bands->width;
    smallest.height = component->bands->height;
    return smallest;
}

/* Whether the items of this size are all equal to the one at `first`. */
static inline bool hx_j2k_all_equal(const uint8_t *items, size_t count, size_t size,
                                    const void *first)
{
    return memcmp(items, first, size) == 0 && memcmp(items, items + size, (count - 1) * size) == 0;
}

/* Copies the first item of this size to all the others. */
static inline void hx_j2k_repeat(uint8_t *items, size_t count, size_t size)
{
    for (size_t done = 1; done < count; done *= 2) {
        memcpy(items + done * size, items, HX_MIN(done, count - done) * size);
    }
}

/* Describes a row of these exact components, but for where its coefficients are. */
hx_j2k_exact hx_j2k_exact_row(const hx_j2k_component *components, size_t count);

/* Yields the component's rows, which must be asked for in order. Each lasts until the next, and
 * must not be changed. A block that cannot be read sets `damaged`. */
hx_j2k_needs_fn hx_j2k_reading_needs;
void *hx_j2k_pull(hx_j2k_pyramid *pyramid, uint32_t y);

/* Takes the component's rows in order: each is put where the first says, and then pushed. */
hx_j2k_needs_fn hx_j2k_writing_needs;
void *hx_j2k_next_row(const hx_j2k_pyramid *pyramid);
void hx_j2k_push(hx_j2k_pyramid *pyramid);

#endif
