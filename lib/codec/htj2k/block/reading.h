/* The stages of reading a block that are the same source on every instruction set. */
#ifndef HX_HT_READING_H
#define HX_HT_READING_H

#include "codec/htj2k/block/block.h"
#include "codec/htj2k/block/tables.h"

/* Decodes the next run. */
void hx_mel_refill(hx_mel_reader *mel);

HX_INLINE bool hx_mel_event(hx_mel_reader *mel)
{
    if (HX_UNLIKELY(mel->run == 0)) {
        hx_mel_refill(mel);
    }
    const bool yes = mel->run == 1;
    mel->run -= yes ? 1 : 2;
    return yes;
}

/* What a lane keeps in registers along a row. */
typedef struct hx_ht_place {
    uint32_t position; /* in the VLC stream */
    uint32_t left;     /* what the last quad adds to the context */
} hx_ht_place;

HX_INLINE uint32_t hx_ht_read_codeword(struct hx_ht_lane *lane, size_t x, uint32_t left,
                                       uint64_t bits, bool first_row)
{
    const uint32_t context = first_row ? left : left | lane->contexts[x];
    uint32_t entry = hx_ht_reading_tables.entries[!first_row][context | (bits & 127)];
    if (HX_UNLIKELY(context == 0) && !hx_mel_event(&lane->mel)) {
        entry = 0;
    }
    lane->entries[HX_HT_GROUP + x] = (uint16_t)entry;
    return entry;
}

/* Reads the codewords and the u codes of quad x and, unless it is alone, the next. */
HX_INLINE void hx_ht_read_pair(struct hx_ht_lane *lane, hx_ht_place *place, size_t x,
                               bool first_row, bool alone)
{
    const hx_ht_reading *tables = &hx_ht_reading_tables;
    uint64_t bits = hx_ht_peek(lane->vlc, place->position);
    const uint32_t first = hx_ht_read_codeword(lane, x, place->left, bits, first_row);
    bits >>= first & HX_HT_LENGTH;
    const uint32_t second =
        alone ? 0 : hx_ht_read_codeword(lane, x + 1, first >> 16, bits, first_row);
    bits >>= second & HX_HT_LENGTH;
    place->left = second >> 16;

    size_t index = ((first + 2 * second) & 3 * HX_HT_HAS_U) | (bits & 63);
    uint32_t added = 0;
    if (first_row && index >= 3 * HX_HT_HAS_U) {
        const bool both_large = hx_mel_event(&lane->mel);
        added = both_large ? 0x00020002 : 0;
        index += both_large ? 0 : HX_HT_HAS_U;
    }
    const uint32_t suffixes = (uint32_t)(bits >> tables->u_prefix_length[index]) & 1023;
    uint32_t u =
        (suffixes * tables->u_spread[index] & tables->u_mask[index]) + tables->u_base[index];
    place->position += ((first + second) & HX_HT_LENGTH) + tables->u_length[index];
    if (HX_UNLIKELY(((u + (128 - HX_HT_EXTENDED_U) * 0x10001) & 0x800080) != 0)) {
        for (uint32_t half = 0; half < 32; half += 16) {
            if ((u >> half & 0xFF) >= HX_HT_EXTENDED_U) {
                u += 4 * ((uint32_t)hx_ht_peek(lane->vlc, place->position) & 15) << half;
                place->position += 4;
            }
        }
    }
    hx_store32(&lane->u[x], u + added);
}

/* Stores the row, and works out what it adds to the contexts of the next. */
HX_INLINE void hx_ht_close_row(struct hx_ht_lane *restrict lane, uint16_t *restrict quads,
                               size_t stride)
{
    const uint16_t left = HX_HT_BOTTOM << 8;
    const uint16_t right = HX_HT_BOTTOM << 12;
    for (size_t x = 0; x < stride; x++) {
        const uint16_t *entry = &lane->entries[HX_HT_GROUP + x];
        const uint16_t before = (entry[-1] & right) | (entry[0] & left);
        const uint16_t after = (entry[0] & right) | (entry[1] & left);
        lane->contexts[x] =
            (uint16_t)((before != 0 ? HX_HT_ABOVE_LEFT : 0) | (after != 0 ? HX_HT_ABOVE_RIGHT : 0));
        quads[x] = (entry[0] & 0xFF00) | lane->u[x];
    }
}

HX_INLINE void hx_ht_read_quad_row(hx_ht_lanes *work, size_t count, size_t across, bool first_row)
{
    hx_ht_place places[HX_HT_LANES];
    HX_UNROLLED
    for (size_t i = 0; i < count; i++) {
        places[i] = (hx_ht_place){work->lanes[i].position, 0};
    }
    for (size_t x = 0; x + 1 < across; x += 2) {
        HX_UNROLLED
        for (size_t i = 0; i < count; i++) {
            hx_ht_read_pair(&work->lanes[i], &places[i], x, first_row, false);
        }
    }
    HX_UNROLLED
    for (size_t i = 0; i < count; i++) {
        if (across % 2 != 0) {
            hx_ht_read_pair(&work->lanes[i], &places[i], across - 1, first_row, true);
        }
        work->lanes[i].position = places[i].position;
    }
}

HX_INLINE void hx_ht_read_lanes(hx_ht_lanes *work, size_t count, size_t across, bool first_row)
{
    if (count == 1) {
        hx_ht_read_quad_row(work, 1, across, first_row);
    } else if (count == 2) {
        hx_ht_read_quad_row(work, 2, across, first_row);
    } else {
        hx_ht_read_quad_row(work, HX_HT_LANES, across, first_row);
    }
}

HX_INLINE void hx_ht_read_quads(hx_ht_lanes *work, size_t count, uint32_t across, uint32_t down)
{
    const size_t stride = hx_ht_whole_groups(across);
    for (size_t i = 0; i < count; i++) {
        struct hx_ht_lane *lane = &work->lanes[i];
        memset(lane->entries, 0, HX_HT_GROUP * sizeof(uint16_t));
        memset(lane->entries + stride, 0, HX_HT_GROUP * sizeof(uint16_t) * 2);
        memset(lane->u + stride - HX_HT_GROUP, 0, HX_HT_GROUP * sizeof(uint16_t));
    }
    for (size_t y = 0; y < down; y++) {
        if (y == 0) {
            hx_ht_read_lanes(work, count, across, true);
        } else {
            hx_ht_read_lanes(work, count, across, false);
        }
        for (size_t i = 0; i < count; i++) {
            hx_ht_close_row(&work->lanes[i], work->lanes[i].quads + y * stride, stride);
        }
    }
}

/* Takes the next row of quads, and returns the most bits that a value in it has, or 0 if none
 * is significant. Each 16-bit word here is a byte for each column of a quad. */
HX_INLINE uint32_t hx_ht_measure_fields(hx_ht_reader *reader, hx_ht_fields *restrict fields)
{
    const uint16_t *restrict quads = reader->quads;
    const uint8_t *restrict above = reader->exponents;
    const size_t stride = hx_ht_whole_groups(reader->across);
    int16_t most = 0;
    for (size_t x = 0; x < stride; x++) {
        const uint16_t flags = quads[x] >> 8;
        const uint16_t plain = (uint16_t)(flags | flags << 4);
        const uint16_t known = plain >> 2;
        const uint16_t top = (plain | known) & 0x0101;
        const uint16_t bottom = (uint16_t)(plain | known) >> 1 & 0x0101;
        const int16_t count = (int16_t)((uint16_t)((top + bottom) * 0x0101) >> 8);

        const uint16_t before = hx_load16(above + 2 * x - 1);
        const uint16_t after = hx_load16(above + 2 * x + 1);
        const int16_t lows = HX_MAX((int16_t)(before & 0xFF), (int16_t)(after & 0xFF));
        const int16_t highs = HX_MAX((int16_t)(before >> 8), (int16_t)(after >> 8));
        const int16_t largest = HX_MAX(lows, highs);
        const int16_t predicted = count > 1 ? largest : 0;
        const int16_t bits = (int16_t)(HX_MAX(predicted, 1) + (quads[x] & 0xFF));
        const int16_t used = count > 0 ? bits : 0;
        most = HX_MAX(most, used);

        hx_store16(&fields->lengths[0][2 * x], (uint16_t)(top * bits - (known & 0x0101)));
        hx_store16(&fields->lengths[1][2 * x], (uint16_t)(bottom * bits - (known >> 1 & 0x0101)));
        hx_store16(&fields->leads[0][2 * x], plain & known & 0x0101);
        hx_store16(&fields->leads[1][2 * x], (uint16_t)(plain & known) >> 1 & 0x0101);
    }
    reader->quads += stride;
    return (uint32_t)most;
}

/* For a row in which nothing is significant. */
HX_INLINE void hx_ht_clear_row(hx_ht_reader *reader, const hx_ht_rows *rows)
{
    const size_t columns = 2 * (size_t)reader->across;
    memset(rows->top, 0, columns * (rows->wide ? sizeof(int64_t) : sizeof(int32_t)));
    memset(rows->bottom, 0, columns * (rows->wide ? sizeof(int64_t) : sizeof(int32_t)));
    memset(reader->exponents, 0, columns);
}

/* Reads the values that the fields describe. It is inline, and gets `rows.wide` as a constant. */
typedef void hx_ht_fields_fn(hx_ht_reader *reader, const hx_ht_fields *fields, hx_ht_rows rows);

/* Returns false if a value has more bits than the block allows. */
HX_INLINE bool hx_ht_read_row_with(hx_ht_fields_fn *read_fields, hx_ht_reader *reader,
                                   const hx_ht_rows *rows)
{
    hx_ht_fields fields;
    const uint32_t most = hx_ht_measure_fields(reader, &fields);
    if (most > reader->planes + 1) {
        return false;
    }
    if (most == 0) {
        hx_ht_clear_row(reader, rows);
    } else if (rows->wide) {
        read_fields(reader, &fields, (hx_ht_rows){rows->top, rows->bottom, true});
    } else {
        read_fields(reader, &fields, (hx_ht_rows){rows->top, rows->bottom, false});
    }
    return true;
}

#endif
