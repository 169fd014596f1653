/* The codes of the VLC stream, as tables for reading and for writing.
 *
 * A quad's codeword depends on its context, which says what is significant around it. It
 * gives the significant samples, the leading bits of some of them, and whether a u code
 * follows: u is what the quad's fields need beyond the length that the row above predicts. */
#ifndef HX_HT_TABLES_H
#define HX_HT_TABLES_H

#include <stdint.h>

/* A context, where it stands in an index beside 7 bits of the stream. In the first row of
 * quads, the three bits are about the quad to the left instead. */
enum {
    HX_HT_CONTEXT_SHIFT = 7,
    HX_HT_ABOVE_LEFT = 1 << HX_HT_CONTEXT_SHIFT,
    HX_HT_LEFT = 2 << HX_HT_CONTEXT_SHIFT,
    HX_HT_ABOVE_RIGHT = 4 << HX_HT_CONTEXT_SHIFT
};

/* The flags of a quad are a nibble for its left column, then one for its right. A sample is
 * significant if it has either flag, and its leading bit is a known 1 if it has both. */
enum {
    HX_HT_PLAIN = 1,  /* of the top sample; the bottom one's is the next bit */
    HX_HT_KNOWN = 4,  /* likewise: the leading bit is left out of the field */
    HX_HT_BOTTOM = 10 /* both flags of the bottom sample */
};

/* A reading entry has the codeword's length in its low bits, HX_HT_HAS_U, the flags in its
 * second byte, and in its upper half what it adds to the context of the next quad. */
enum { HX_HT_LENGTH = 63, HX_HT_HAS_U = 64 };

/* The u codes of a pair of quads are looked up by 6 bits of the stream, plus HX_HT_HAS_U for
 * the first quad and twice that for the second, or plus this where only one u can exceed 2. */
enum { HX_HT_ONE_SMALL = 4 * HX_HT_HAS_U, HX_HT_U_INDEXES = 5 * HX_HT_HAS_U };

/* A u from this up is followed by 4 more bits. */
enum { HX_HT_EXTENDED_U = 33, HX_HT_U_COUNT = 40 };

typedef struct hx_ht_reading {
    uint32_t entries[2][8 << HX_HT_CONTEXT_SHIFT]; /* for the first row, and for the others */
    uint8_t u_length[HX_HT_U_INDEXES], u_prefix_length[HX_HT_U_INDEXES];
    /* The suffixes times `spread`, masked and added to `base`, are a u in each half. */
    uint32_t u_spread[HX_HT_U_INDEXES], u_mask[HX_HT_U_INDEXES], u_base[HX_HT_U_INDEXES];
} hx_ht_reading;

typedef struct hx_ht_codeword {
    uint8_t bits, length;
    uint16_t known; /* a byte for each column: 1 for the top sample, 2 for the bottom one */
} hx_ht_codeword;

typedef struct hx_ht_writing {
    /* By context << 8 | significant samples << 4 | those that fill their field, if u > 0. */
    hx_ht_codeword codewords[2][8 << 8];
    /* For a pair of quads: the bits << 8 | their number. */
    uint32_t u_codes[HX_HT_U_COUNT][HX_HT_U_COUNT];
    uint32_t one_small_u_codes[HX_HT_U_COUNT][2]; /* the first is over 2; by the second less 1 */
} hx_ht_writing;

extern hx_ht_reading hx_ht_reading_tables;
extern hx_ht_writing hx_ht_writing_tables;

/* Each fills in its tables, the first time. */
void hx_ht_prepare_reading(void);
void hx_ht_prepare_writing(void);

#endif
