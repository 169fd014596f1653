/* A chunk as a JPEG 2000 image: one tile at the origin, with a component for each channel.
 *
 * A wavelet splits a component into sub-bands, and those are cut into code-blocks, each coded
 * by itself into a segment. Resolution 0 is the smallest and has one sub-band, LL; each later
 * one adds three, HL, LH and HH. A packet carries the segments of one precinct, which is a
 * rectangle of one resolution of one component. */
#ifndef HX_J2K_IMAGE_H
#define HX_J2K_IMAGE_H

#include "codec/planes.h"

enum {
    HX_J2K_MOST_COMPONENTS = 16384,
    HX_J2K_MOST_LEVELS = 32,
    HX_J2K_USUAL_LEVELS = 5,
    /* An empty packet is one byte, whatever it covers, so the format has no limit of its own.
     * OpenEXR comes near this with black float scanlines of 16384 pixels and many channels. */
    HX_J2K_GREATEST_RATIO = 1 << 20
};

/* The type of a component's coefficients. */
typedef enum hx_j2k_number {
    HX_J2K_INT32, /* exact, for samples of 16 bits */
    HX_J2K_INT64, /* exact, for samples of 32 bits */
    HX_J2K_REAL   /* lossy: float, with -1/2 to 1/2 for the range of the samples */
} hx_j2k_number;

typedef struct hx_j2k_segment {
    uint32_t offset;
    uint16_t size;  /* 0 if all of the block is zero */
    uint8_t planes; /* the top ones of its sub-band, which are all that it holds */
} hx_j2k_segment;

typedef struct hx_j2k_band {
    uint32_t width, height;    /* either may be 0 */
    uint32_t block_x, block_y; /* a block's sides, as powers of two */
    uint32_t columns, rows;    /* of blocks */
    uint32_t planes;           /* magnitudes are below 2 to this */
    float step;                /* between lossy coefficients */
    hx_j2k_segment *segments;  /* row by row */
} hx_j2k_band;

/* What a COD or COC marker says. */
typedef struct hx_j2k_style {
    uint32_t levels, block_x, block_y;
    bool lossy;
    const uint8_t *precincts; /* their sides for each resolution; NULL for the largest */
} hx_j2k_style;

/* The body of a QCD or QCC marker, which gives the planes and the step of each sub-band. */
typedef struct hx_j2k_ranges {
    const uint8_t *bytes;
    size_t size;
} hx_j2k_ranges;

typedef enum hx_j2k_curve_type {
    HX_J2K_NO_CURVE = 0,
    HX_J2K_SIGN_MAGNITUDE = 3, /* negative samples have their other bits inverted */
    HX_J2K_TABLE = 4           /* the same, after a piecewise linear function */
} hx_j2k_curve_type;

/* What an NLT marker says. */
typedef struct hx_j2k_curve {
    hx_j2k_curve_type type;
    uint32_t count;         /* of entries, at least 2 */
    uint32_t low, high;     /* the inputs of the first and the last, over UINT32_MAX */
    const uint8_t *entries; /* big-endian, and as wide as the samples */
} hx_j2k_curve;

typedef struct hx_j2k_component {
    size_t index; /* of its channel */
    const hexr_channel *channel;
    const hx_raw_plane *plane;
    uint32_t width, height; /* may exceed the plane's */
    hx_j2k_style style;
    hx_j2k_ranges ranges;
    hx_j2k_curve curve;
    hx_j2k_band *bands; /* LL, then HL, LH and HH of each resolution from 1 */
} hx_j2k_component;

typedef struct hx_j2k_packet {
    uint32_t keys[4]; /* that the progression order sorts by */
    uint32_t component, resolution;
    uint32_t column, row; /* of its precinct */
} hx_j2k_packet;

typedef struct hx_j2k_image {
    uint32_t width, height;
    hx_j2k_component *components;
    size_t component_count;
    bool mixed;                      /* the first three components go through a colour transform */
    uint32_t order;                  /* of progression */
    bool packet_starts, header_ends; /* whether SOP and EPH markers may occur */

    hx_j2k_packet *packets; /* in the order of the codestream */
    size_t packet_count;
    size_t most_blocks; /* in a sub-band */
} hx_j2k_image;

/* The blocks of a sub-band that lie in one precinct. */
typedef struct hx_j2k_cell {
    hx_j2k_band *band;
    hx_j2k_segment *first;
    uint32_t columns, rows; /* both 0 if either would be */
} hx_j2k_cell;

static inline uint32_t hx_j2k_bits(const hx_j2k_component *component)
{
    return 8 * component->plane->sample_size;
}

static inline hx_j2k_number hx_j2k_number_of(const hx_j2k_component *component)
{
    return component->style.lossy         ? HX_J2K_REAL
           : hx_j2k_bits(component) == 16 ? HX_J2K_INT32
                                          : HX_J2K_INT64;
}

static inline size_t hx_j2k_band_count(const hx_j2k_component *component)
{
    return 3 * (size_t)component->style.levels + 1;
}

/* The first of a resolution's sub-bands, and how many it has. */
static inline size_t hx_j2k_first_band(uint32_t resolution)
{
    return resolution > 0 ? 3 * (size_t)resolution - 2 : 0;
}

static inline size_t hx_j2k_bands_in(uint32_t resolution)
{
    return resolution > 0 ? 3 : 1;
}

/* Divided by 2^shift, and rounded up. */
static inline uint32_t hx_j2k_shrink(uint32_t length, uint32_t shift)
{
    return (uint32_t)((length + (UINT64_C(1) << shift) - 1) >> shift);
}

/* The length of the block at this index along a side of its sub-band. */
static inline uint32_t hx_j2k_block_side(uint32_t length, uint32_t shift, uint32_t index)
{
    return HX_MIN(length - (index << shift), 1U << shift);
}

/* How many components from this one on are transformed together. */
static inline size_t hx_j2k_group_size(const hx_j2k_image *image, size_t first)
{
    return image->mixed && first == 0 ? 3 : 1;
}

/* From the sizes, styles and ranges of the components, lists their sub-bands with every block
 * empty, and the packets. Fails if there are more packets than a codestream of `size` bytes
 * can have. */
hexr_status hx_j2k_lay_out(hx_scratch *scratch, hx_j2k_image *image, uint64_t size,
                           hexr_error *error);

/* Returns how many cells the packet has: one for each sub-band of its resolution. */
size_t hx_j2k_find_cells(const hx_j2k_image *image, const hx_j2k_packet *packet,
                         hx_j2k_cell cells[3]);

#endif
