/* The bytes of a JPEG 2000 codestream: a main header of markers, then packets in tile-parts.
 * Numbers are big-endian. */
#ifndef HX_J2K_CODESTREAM_H
#define HX_J2K_CODESTREAM_H

#include "base/bits.h"
#include "base/bytes.h"
#include "codec/htj2k/image.h"

/* Markers, by their names in the standard. */
enum {
    HX_J2K_SOC = 0xFF4F, /* start of the codestream */
    HX_J2K_CAP = 0xFF50, /* capabilities */
    HX_J2K_SIZ = 0xFF51, /* sizes */
    HX_J2K_COD = 0xFF52, /* the style of all components */
    HX_J2K_COC = 0xFF53, /* and of one */
    HX_J2K_TLM = 0xFF55, /* these three are indexes, which a reader can do without */
    HX_J2K_PLM = 0xFF57,
    HX_J2K_PLT = 0xFF58,
    HX_J2K_PRF = 0xFF56, /* these three have no bearing on the samples */
    HX_J2K_CPF = 0xFF59,
    HX_J2K_CRG = 0xFF63,
    HX_J2K_QCD = 0xFF5C, /* the ranges of all components */
    HX_J2K_QCC = 0xFF5D, /* and of one */
    HX_J2K_COM = 0xFF64, /* comment */
    HX_J2K_NLT = 0xFF76, /* a curve */
    HX_J2K_SOT = 0xFF90, /* start of a tile-part */
    HX_J2K_SOP = 0xFF91, /* start of a packet */
    HX_J2K_EPH = 0xFF92, /* end of a packet header */
    HX_J2K_SOD = 0xFF93, /* start of a tile-part's packets */
    HX_J2K_EOC = 0xFFD9  /* end of the codestream */
};

enum {
    HX_J2K_HT_BLOCKS = 0x40, /* in a style */
    HX_J2K_QUANTISED = 2,    /* in the low bits of ranges */
    HX_J2K_SOT_SIZE = 12,
    HX_J2K_LEAST_LENGTH_BITS = 3
};

/* The byte that gives a component's bits and whether it is signed. */
static inline uint8_t hx_j2k_depth(const hx_j2k_component *component)
{
    return (uint8_t)((component->channel->type != HEXR_UINT ? 0x80 : 0) |
                     (hx_j2k_bits(component) - 1));
}

static inline uint32_t hx_j2k_take16(hx_cursor *cursor)
{
    return hx_swap16(hx_take16(cursor));
}

static inline uint32_t hx_j2k_take32(hx_cursor *cursor)
{
    return hx_swap32(hx_take32(cursor));
}

/* A cursor over the next bytes, which is overrun if there are not so many. */
static inline hx_cursor hx_j2k_take_part(hx_cursor *cursor, uint64_t size)
{
    const uint8_t *start = hx_take(cursor, size);
    return start != NULL ? hx_cursor_over(start, (size_t)size) : *cursor;
}

/* What follows a marker's length, which counts itself. */
static inline hx_cursor hx_j2k_take_body(hx_cursor *cursor)
{
    return hx_j2k_take_part(cursor, (uint64_t)hx_j2k_take16(cursor) - 2);
}

static inline bool hx_j2k_next_is(const hx_cursor *cursor, uint32_t marker)
{
    return cursor->left >= 2 && hx_swap16(hx_load16(cursor->at)) == marker;
}

/* Bytes that do not fit are counted and dropped. */
typedef struct hx_j2k_output {
    uint8_t *bytes;
    uint64_t size, room;
} hx_j2k_output;

static inline void hx_j2k_put(hx_j2k_output *out, uint64_t number, size_t size)
{
    for (size_t i = size; i-- > 0; out->size++) {
        if (out->size < out->room) {
            out->bytes[out->size] = (uint8_t)(number >> 8 * i);
        }
    }
}

static inline void hx_j2k_put_bytes(hx_j2k_output *out, const uint8_t *bytes, size_t size)
{
    if (out->size + size <= out->room) {
        memcpy(out->bytes + out->size, bytes, size);
    }
    out->size += size;
}

/* A tag tree codes a number for each block of a cell, through levels of nodes that each stand
 * for 2 x 2 below. This lists the nodes above a block, from its own to the root, as indexes into
 * hx_j2k_tree_size() nodes, and returns how many there are. */
enum { HX_J2K_TREE_DEPTH = 16 };

static inline size_t hx_j2k_tree_path(const hx_j2k_cell *cell, uint32_t x, uint32_t y,
                                      size_t path[HX_J2K_TREE_DEPTH])
{
    size_t first = 0;
    for (uint32_t level = 0;; level++) {
        const size_t columns = hx_j2k_shrink(cell->columns, level);
        const size_t count = columns * hx_j2k_shrink(cell->rows, level);
        path[level] = first + (y >> level) * columns + (x >> level);
        if (count == 1) {
            return level + 1;
        }
        first += count;
    }
}

static inline size_t hx_j2k_tree_size(size_t blocks)
{
    return 2 * blocks + HX_J2K_TREE_DEPTH;
}

/* Reads up to the first tile-part, into an image whose components have their channels. With
 * `padded`, it may be larger than the chunk, as a lossy one is. */
hexr_status hx_j2k_read_header(hx_cursor *cursor, const hexr_box *chunk, bool padded,
                               hx_j2k_image *image, hexr_error *error);

/* Fills in the segments, with their offsets from `base`. */
hexr_status hx_j2k_read_packets(hx_scratch *scratch, hx_cursor *cursor, const uint8_t *base,
                                const hx_j2k_image *image, hexr_error *error);

/* A comment brings the output to at least `least` bytes. */
void hx_j2k_write_header(const hx_j2k_image *image, uint64_t least, hx_j2k_output *out);

/* Writes one tile-part and ends the codestream. */
hexr_status hx_j2k_write_packets(hx_scratch *scratch, const hx_j2k_image *image,
                                 const uint8_t *base, hx_j2k_output *out, hexr_error *error);

#endif
