/* The stages of writing a block that are the same source on every instruction set.
 *
 * A sample's value is twice (magnitude - 1), plus 1 if it is negative. Its exponent is the
 * number of bits in that, at least 1, or 0 if the sample is not significant. */
#ifndef HX_HT_WRITING_H
#define HX_HT_WRITING_H

#include "codec/htj2k/block/block.h"
#include "codec/htj2k/block/tables.h"

/* Room for zeros to the left of a row, which keeps the row aligned. */
enum { HX_HT_MARGIN = 32 };

typedef struct hx_ht_row_plan {
    uint8_t exponents[2][HX_HT_MARGIN + HX_HT_WIDEST]; /* by top or bottom row, and column */
    uint16_t indexes[HX_HT_MOST_ACROSS];               /* into the codewords */
    uint16_t u[HX_HT_MOST_ACROSS];
    uint16_t bits[HX_HT_MOST_ACROSS];  /* that each value of the quad fits in */
    uint16_t known[HX_HT_MOST_ACROSS]; /* see hx_ht_codeword */
} hx_ht_row_plan;

/* Sends the run that is complete, or that a "yes" has ended. */
void hx_mel_send(hx_mel_writer *mel, bool yes);

HX_INLINE void hx_mel_put(hx_mel_writer *mel, bool yes)
{
    if (yes || ++mel->run == 1U << hx_mel_exponent(mel->state)) {
        hx_mel_send(mel, yes);
    }
}

/* For a row in which nothing is significant, below one that is the same. */
void hx_ht_skip_row(hx_ht_writer *writer);

HX_INLINE int16_t hx_ht_larger_byte(uint16_t a, uint16_t b)
{
    const int16_t lows = HX_MAX((int16_t)(a & 0xFF), (int16_t)(b & 0xFF));
    const int16_t highs = HX_MAX((int16_t)(a >> 8), (int16_t)(b >> 8));
    return HX_MAX(lows, highs);
}

/* The mask of the samples whose exponent is above `floor`. */
HX_INLINE uint16_t hx_ht_mask_above(uint16_t top, uint16_t bottom, int16_t floor)
{
    return (uint16_t)(((int16_t)(top & 0xFF) > floor ? 1 : 0) |
                      ((int16_t)(bottom & 0xFF) > floor ? 2 : 0) |
                      ((int16_t)(top >> 8) > floor ? 4 : 0) |
                      ((int16_t)(bottom >> 8) > floor ? 8 : 0));
}

/* Each 16-bit word here is a byte for each column of a quad. */
HX_INLINE void hx_ht_plan_quads(hx_ht_row_plan *restrict plan, const uint8_t *restrict above,
                                size_t stride, bool first_row)
{
    const uint8_t *tops = plan->exponents[0] + HX_HT_MARGIN;
    const uint8_t *bottoms = plan->exponents[1] + HX_HT_MARGIN;
    for (size_t x = 0; x < stride; x++) {
        const uint16_t top = hx_load16(tops + 2 * x);
        const uint16_t bottom = hx_load16(bottoms + 2 * x);
        const uint16_t left_top = hx_load16(tops + 2 * x - 2);
        const uint16_t left_bottom = hx_load16(bottoms + 2 * x - 2);
        const uint16_t before = hx_load16(above + 2 * x - 1);
        const uint16_t after = hx_load16(above + 2 * x + 1);
        const uint16_t left = left_top | left_bottom;
        const uint16_t a = first_row ? left & 0xFF : before;
        const uint16_t b = first_row ? left_top >> 8 : left >> 8;
        const uint16_t c = first_row ? left_bottom >> 8 : after;
        const uint16_t context =
            (uint16_t)((a != 0 ? 1 << 8 : 0) | (b != 0 ? 2 << 8 : 0) | (c != 0 ? 4 << 8 : 0));

        const uint16_t significant = hx_ht_mask_above(top, bottom, 0);
        const uint16_t several = significant & (uint16_t)(significant - 1);
        const int16_t nearby = (int16_t)(hx_ht_larger_byte(before, after) - 1);
        const int16_t expected = several != 0 ? nearby : 0;
        const int16_t predicted = HX_MAX(expected, 1);
        const int16_t largest = hx_ht_larger_byte(top, bottom);
        const int16_t below = (int16_t)(largest - 1);
        const int16_t bits = HX_MAX(largest, predicted);
        const uint16_t filled = hx_ht_mask_above(top, bottom, HX_MAX(below, predicted));
        plan->indexes[x] = (uint16_t)(context | significant << 4 | filled);
        plan->u[x] = (uint16_t)(bits - predicted);
        plan->bits[x] = (uint16_t)bits;
    }
}

HX_INLINE const hx_ht_codeword *hx_ht_choose_codeword(hx_mel_writer *mel, hx_ht_row_plan *plan,
                                                      size_t x, bool first_row)
{
    const size_t index = plan->indexes[x];
    if (HX_UNLIKELY(index < 1 << 8)) {
        hx_mel_put(mel, index != 0);
    }
    const hx_ht_codeword *codeword = &hx_ht_writing_tables.codewords[!first_row][index];
    plan->known[x] = codeword->known;
    return codeword;
}

HX_INLINE void hx_ht_write_pair(hx_bits *vlc, hx_mel_writer *mel, hx_ht_row_plan *plan, size_t x,
                                bool first_row, bool alone)
{
    const hx_ht_writing *tables = &hx_ht_writing_tables;
    const hx_ht_codeword *first = hx_ht_choose_codeword(mel, plan, x, first_row);
    hx_bits_add(vlc, first->bits, first->length);
    if (!alone) {
        const hx_ht_codeword *second = hx_ht_choose_codeword(mel, plan, x + 1, first_row);
        hx_bits_add(vlc, second->bits, second->length);
    }
    const size_t a = plan->u[x];
    const size_t b = plan->u[x + 1];
    uint32_t code = tables->u_codes[a][b];
    if (first_row && a > 0 && b > 0) {
        hx_mel_put(mel, a > 2 && b > 2);
        if (a > 2) {
            code = b > 2 ? tables->u_codes[a - 2][b - 2] : tables->one_small_u_codes[a][b - 1];
        }
    }
    hx_bits_put(vlc, code >> 8, code & 0xFF);
}

HX_INLINE void hx_ht_write_quad_row(hx_ht_writer *writer, hx_ht_row_plan *plan, bool first_row)
{
    const size_t across = writer->across;
    hx_ht_plan_quads(plan, writer->exponents, hx_ht_whole_groups(across), first_row);
    hx_bits vlc = writer->vlc;
    for (size_t x = 0; x + 1 < across; x += 2) {
        hx_ht_write_pair(&vlc, &writer->mel, plan, x, first_row, false);
    }
    if (across % 2 != 0) {
        hx_ht_write_pair(&vlc, &writer->mel, plan, across - 1, first_row, true);
    }
    writer->vlc = vlc;
}

HX_INLINE void hx_ht_size_fields(const hx_ht_row_plan *restrict plan, size_t stride,
                                 hx_ht_fields *restrict fields, uint8_t *restrict above)
{
    for (size_t x = 0; x < stride; x++) {
        /* Times this, the samples of one row land on bits 4 and 12. */
        const uint16_t spread = 0x41;
        const uint16_t top = (uint16_t)((plan->indexes[x] & 0x50) * spread) >> 4 & 0x0101;
        const uint16_t bottom = (uint16_t)((plan->indexes[x] & 0xA0) * spread) >> 5 & 0x0101;
        const uint16_t known = plan->known[x];
        hx_store16(&fields->lengths[0][2 * x], (uint16_t)(top * plan->bits[x] - (known & 0x0101)));
        hx_store16(&fields->lengths[1][2 * x],
                   (uint16_t)(bottom * plan->bits[x] - (known >> 1 & 0x0101)));
        hx_store16(above + 2 * x, hx_load16(&plan->exponents[1][HX_HT_MARGIN + 2 * x]));
    }
}

/* From the exponents in the plan, writes MEL and VLC for a row, and sizes its fields. Returns
 * whether it has any. */
HX_INLINE bool hx_ht_write_quads(hx_ht_writer *writer, hx_ht_row_plan *plan, bool significant,
                                 hx_ht_fields *fields)
{
    if (!significant && !writer->significant_above) {
        hx_ht_skip_row(writer);
        return false;
    }
    const size_t stride = hx_ht_whole_groups(writer->across);
    memset(plan->exponents[0], 0, HX_HT_MARGIN);
    memset(plan->exponents[1], 0, HX_HT_MARGIN);
    memset(plan->known + stride - HX_HT_GROUP, 0, HX_HT_GROUP * sizeof(uint16_t));
    if (writer->row++ == 0) {
        hx_ht_write_quad_row(writer, plan, true);
    } else {
        hx_ht_write_quad_row(writer, plan, false);
    }
    hx_ht_size_fields(plan, stride, fields, writer->exponents);
    writer->significant |= significant;
    writer->significant_above = significant;
    return significant;
}

#endif
