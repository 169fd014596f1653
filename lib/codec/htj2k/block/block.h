/* The HT block coder of ITU-T T.814: its cleanup pass, which is all that OpenEXR uses.
 *
 * A code-block is cut into quads of 2 x 2 samples, and its segment holds three streams.
 * MEL and VLC say which samples of a quad are significant (not zero) and how many bits
 * they take; MagSgn holds those bits, in one field for each significant sample.
 *
 * Blocks are read and written one row of quads at a time. The wavelet takes or yields
 * those two rows while they are in cache, and a block never exists as coefficients. */
#ifndef HX_HT_BLOCK_H
#define HX_HT_BLOCK_H

#include "base/kernels.h"
#include "deflate/encoder/coding/bits.h"

enum {
    HX_HT_WIDEST = 1024,
    HX_HT_MOST_ACROSS = HX_HT_WIDEST / 2,
    /* Quads are worked on in groups of this many, so rows need room for whole groups. */
    HX_HT_GROUP = 16,
    /* Of magnitude, in coefficients of 32 bits, and in those of 64 bits, called wide. */
    HX_HT_MOST_PLANES = 30,
    HX_HT_MOST_WIDE_PLANES = 38,
    HX_HT_LONGEST_SEGMENT = 65534,
    HX_HT_LONGEST_SUFFIX = 4079, /* MEL and VLC together */
    /* Each step through a VLC stream waits for the one before, so blocks take turns. */
    HX_HT_LANES = 3,
    /* Bytes of ones after a MagSgn stream: the fields of one quad, and a word. */
    HX_HT_ONES = 32
};

/* The quads along a side of a block. */
static inline uint32_t hx_ht_quads(uint32_t samples)
{
    return (samples + 1) / 2;
}

static inline size_t hx_ht_whole_groups(size_t quads)
{
    return (quads + HX_HT_GROUP - 1) / HX_HT_GROUP * HX_HT_GROUP;
}

/* At least 57 bits of a stream that is followed by 8 bytes. */
HX_INLINE uint64_t hx_ht_peek(const uint8_t *stream, size_t position)
{
    return hx_load64(stream + position / 8) >> position % 8;
}

/* The count is below 64. */
HX_INLINE uint64_t hx_ht_low_bits(uint64_t word, size_t count)
{
    return word & ((UINT64_C(1) << count % 64) - 1);
}

/* MEL codes runs of "no" events, with a state that picks the length it expects: 2 to this. */
static inline uint32_t hx_mel_exponent(uint32_t state)
{
    static const uint8_t exponents[] = {0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5};
    return exponents[state];
}

enum { HX_MEL_LAST_STATE = 12 };

/* Two rows of coefficients. */
typedef struct hx_ht_rows {
    void *top, *bottom;
    bool wide;
} hx_ht_rows;

/* The fields of a row of quads, by top or bottom row and then by column. */
typedef struct hx_ht_fields {
    uint8_t lengths[2][HX_HT_WIDEST]; /* in bits; 0 only where the sample is not significant */
    uint8_t leads[2][HX_HT_WIDEST];   /* the bit above the field; only the reader needs it */
} hx_ht_fields;

typedef struct hx_ht_reader {
    /* For the caller to fill in. */
    const uint8_t *segment; /* with 8 bytes before it and HX_PADDING after it */
    uint32_t size;
    uint32_t across, down; /* in quads */
    uint32_t planes;       /* of magnitude */
    uint8_t *room;         /* of hx_ht_reader_room() bytes, aligned to 32 */

    const uint16_t *quads;  /* the next row: u in the low byte, and HX_HT_* flags in the high one */
    uint8_t *exponents;     /* of the row above, each less one; there are zeros around them */
    const uint8_t *magsgn;  /* without its stuffing, and followed by HX_HT_ONES */
    uint32_t position, end; /* in bits */
} hx_ht_reader;

typedef struct hx_mel_reader {
    const uint8_t *next;
    uint32_t left; /* bytes to the end of the segment */
    uint32_t window, count;
    bool stuffed; /* the next byte has only 7 bits */
    uint32_t state;
    uint32_t run; /* twice the "no" events to come, plus 1 if a "yes" follows them */
} hx_mel_reader;

/* Work space for the MEL and VLC streams of several blocks of the same size. */
typedef struct hx_ht_lanes {
    struct hx_ht_lane {
        /* For one row. The first HX_HT_GROUP entries are zero and stand left of the block. */
        uint16_t entries[HX_HT_MOST_ACROSS + 2 * HX_HT_GROUP];
        uint16_t contexts[HX_HT_MOST_ACROSS];
        uint16_t u[HX_HT_MOST_ACROSS];
        /* Without its stuffing. No block can take more bits than this holds. */
        uint8_t vlc[HX_HT_LONGEST_SUFFIX + 17];
        uint32_t position; /* in bits */
        hx_mel_reader mel;
        uint16_t *quads; /* where the rows go */
    } lanes[HX_HT_LANES];
} hx_ht_lanes;

typedef struct hx_mel_writer {
    uint8_t *start, *next;
    uint32_t byte, free; /* the one being filled, and the bits that it still has room for */
    uint32_t state;
    uint32_t run; /* of "no" events that are not sent yet */
} hx_mel_writer;

typedef struct hx_ht_writer {
    uint32_t across;
    uint32_t row; /* of quads, the next */
    bool significant, significant_above;
    uint8_t *exponents; /* of the row above; there are zeros around them */
    hx_mel_writer mel;
    uint8_t *vlc_start, *magsgn_start;
    hx_bits vlc, magsgn; /* without stuffing */
} hx_ht_writer;

typedef void hx_ht_read_quads_fn(hx_ht_lanes *work, size_t count, uint32_t across, uint32_t down);

/* Both work on whole groups: the reader may overwrite all of the last one, and the writer
 * needs zeros in it past the block. The reader returns false if the block is damaged. */
typedef bool hx_ht_read_row_fn(hx_ht_reader *reader, const hx_ht_rows *rows);
typedef void hx_ht_write_row_fn(hx_ht_writer *writer, const hx_ht_rows *rows);

/* For MagSgn. Both may read and write HX_HT_ONES bytes past the end. Unstuffing returns the
 * number of bits and puts ones after them; stuffing returns the number of bytes. */
typedef size_t hx_ht_unstuff_fn(uint8_t *to, const uint8_t *from, size_t size);
typedef size_t hx_ht_stuff_fn(uint8_t *to, const uint8_t *from, size_t bits);

typedef struct hx_ht_kernels {
    hx_ht_read_quads_fn *read_quads;
    hx_ht_read_row_fn *read_row;
    hx_ht_write_row_fn *write_row;
    hx_ht_unstuff_fn *unstuff;
    hx_ht_stuff_fn *stuff;
} hx_ht_kernels;

HX_DECLARE_KERNELS(ht);

hx_ht_read_quads_fn hx_ht_read_quads_portable, hx_ht_read_quads_avx2;
hx_ht_read_row_fn hx_ht_read_row_portable, hx_ht_read_row_avx2;
hx_ht_write_row_fn hx_ht_write_row_portable, hx_ht_write_row_avx2;
hx_ht_unstuff_fn hx_ht_unstuff_portable, hx_ht_unstuff_avx2;
hx_ht_stuff_fn hx_ht_stuff_portable, hx_ht_stuff_avx2;

/* A multiple of 32. */
size_t hx_ht_reader_room(uint32_t across, uint32_t down, uint32_t segment_size);

/* Decodes MEL and VLC for 1 to HX_HT_LANES blocks with the same quads, after which
 * read_row yields their coefficients. Returns false if one is damaged. */
bool hx_ht_open(const hx_ht_kernels *kernels, hx_ht_lanes *work, hx_ht_reader *const *readers,
                size_t count);

/* A multiple of 32, for a block whose magnitudes are below 2^planes. */
size_t hx_ht_writer_room(uint32_t across, uint32_t down, uint32_t planes);
void hx_ht_start(hx_ht_writer *writer, uint32_t across, uint32_t down, uint8_t *room);

/* The room that hx_ht_finish() needs. */
size_t hx_ht_segment_bound(const hx_ht_writer *writer);

/* Returns the size of the segment, or 0 if every coefficient was zero. */
size_t hx_ht_finish(const hx_ht_kernels *kernels, hx_ht_writer *writer, uint8_t *segment);

#endif
