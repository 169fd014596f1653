/* Reading a block: opening its segment, and the portable kernels. */
#include "codec/htj2k/block/reading.h"
#include "codec/htj2k/block/stuffing.h"

enum { ALIGNMENT = 32 };

void hx_mel_refill(hx_mel_reader *mel)
{
    enum { LONGEST_CODE = 6 };
    if (mel->count < LONGEST_CODE) {
        /* The last 12 bits of a segment count as ones, as does all that lies beyond it. */
        const uint32_t byte = mel->left > 2 ? *mel->next : mel->left == 2 ? *mel->next | 15U : 0xFF;
        const uint32_t bits = mel->stuffed ? 7 : 8;
        mel->next += mel->left > 0;
        mel->left -= mel->left > 0;
        mel->window = mel->window << bits | (byte & ((1U << bits) - 1));
        mel->count += bits;
        mel->stuffed = byte == 0xFF;
    }
    const uint32_t exponent = hx_mel_exponent(mel->state);
    if ((mel->window >> --mel->count & 1) != 0) {
        mel->run = 2U << exponent;
        mel->state += mel->state < HX_MEL_LAST_STATE;
    } else {
        mel->count -= exponent;
        mel->run = 2 * (mel->window >> mel->count & ((1U << exponent) - 1)) + 1;
        mel->state -= mel->state > 0;
    }
}

/* The room holds the quads, the exponents between two margins, and MagSgn. */
size_t hx_ht_reader_room(uint32_t across, uint32_t down, uint32_t segment_size)
{
    const size_t row = 2 * hx_ht_whole_groups(across);
    return row * down + row + 2 * ALIGNMENT + (segment_size / ALIGNMENT + 2) * ALIGNMENT +
           HX_HT_ONES;
}

/* Sets *vlc_end, in bits. */
static bool open_streams(const hx_ht_kernels *kernels, struct hx_ht_lane *lane,
                         hx_ht_reader *reader, size_t *vlc_end)
{
    const uint8_t *end = reader->segment + reader->size;
    const uint32_t suffix = reader->size >= 2 ? 16U * end[-1] + (end[-2] & 15U) : 0;
    if (suffix < 2 || suffix > reader->size || suffix > HX_HT_LONGEST_SUFFIX) {
        return false;
    }
    const size_t row = 2 * hx_ht_whole_groups(reader->across);
    uint8_t *margin = reader->room + row * reader->down;
    uint8_t *magsgn = margin + row + 2 * ALIGNMENT;
    memset(margin, 0, row + 2 * ALIGNMENT);
    reader->quads = lane->quads = (uint16_t *)(void *)reader->room;
    reader->exponents = margin + ALIGNMENT;
    reader->magsgn = magsgn;
    reader->position = 0;
    reader->end = (uint32_t)kernels->unstuff(magsgn, reader->segment, reader->size - suffix);

    lane->mel = (hx_mel_reader){.next = end - suffix, .left = suffix};

    /* VLC starts in the upper half of the last byte but one, after a byte that counts as FF. */
    const uint32_t first = end[-2] | 15U;
    const uint32_t first_bits = (first & 0x7F) == 0x7F ? 3 : 4;
    hx_bits vlc = {.at = lane->vlc};
    hx_bits_put(&vlc, first >> 4 & ((1U << first_bits) - 1), first_bits);
    hx_ht_unstuff(&vlc, end - 3, suffix - 2, first, true);
    hx_store64(vlc.at + 1, 0);
    *vlc_end = (size_t)(vlc.at - lane->vlc) * 8 + (size_t)vlc.count;
    lane->position = 0;
    return true;
}

bool hx_ht_open(const hx_ht_kernels *kernels, hx_ht_lanes *work, hx_ht_reader *const *readers,
                size_t count)
{
    size_t vlc_ends[HX_HT_LANES];
    for (size_t i = 0; i < count; i++) {
        if (!open_streams(kernels, &work->lanes[i], readers[i], &vlc_ends[i])) {
            return false;
        }
    }
    hx_ht_prepare_reading();
    kernels->read_quads(work, count, readers[0]->across, readers[0]->down);
    for (size_t i = 0; i < count; i++) {
        if (work->lanes[i].position > vlc_ends[i]) {
            return false;
        }
    }
    return true;
}

size_t hx_ht_unstuff_portable(uint8_t *to, const uint8_t *from, size_t size)
{
    hx_bits bits = {.at = to};
    hx_ht_unstuff(&bits, from, size, 0, false);
    return hx_ht_append_ones(&bits, to);
}

void hx_ht_read_quads_portable(hx_ht_lanes *work, size_t count, uint32_t across, uint32_t down)
{
    hx_ht_read_quads(work, count, across, down);
}

/* A value is twice (magnitude - 1), plus 1 if the coefficient is negative. */
HX_INLINE void expand(void *restrict row, const uint8_t *restrict lengths, size_t columns,
                      bool wide)
{
    for (size_t x = 0; x < columns; x++) {
        if (wide) {
            int64_t *sample = (int64_t *)row + x;
            const int64_t sign = -(*sample & 1);
            *sample = (((*sample >> 1) + (lengths[x] != 0)) ^ sign) - sign;
        } else {
            int32_t *sample = (int32_t *)row + x;
            const int32_t sign = -(*sample & 1);
            *sample = (((*sample >> 1) + (lengths[x] != 0)) ^ sign) - sign;
        }
    }
}

HX_INLINE uint64_t take_value(const hx_ht_fields *fields, size_t row, size_t x, uint64_t bits)
{
    const uint32_t length = fields->lengths[row][x];
    return hx_ht_low_bits(bits, length) | (uint64_t)fields->leads[row][x] << length;
}

HX_INLINE void read_fields(hx_ht_reader *reader, const hx_ht_fields *fields, hx_ht_rows rows)
{
    const size_t columns = 2 * (size_t)reader->across;
    const uint8_t *magsgn = reader->magsgn;
    uint8_t *exponents = reader->exponents;
    const size_t end = reader->end;
    size_t position = reader->position;
    for (size_t x = 0; x < columns; x++) {
        const uint64_t top = take_value(fields, 0, x, hx_ht_peek(magsgn, position));
        position += fields->lengths[0][x];
        const uint64_t bottom = take_value(fields, 1, x, hx_ht_peek(magsgn, position));
        position = HX_MIN(position + fields->lengths[1][x], end);
        exponents[x] = (uint8_t)(63 - hx_leading_zeros(bottom | 1));
        if (rows.wide) {
            ((int64_t *)rows.top)[x] = (int64_t)top;
            ((int64_t *)rows.bottom)[x] = (int64_t)bottom;
        } else {
            ((int32_t *)rows.top)[x] = (int32_t)top;
            ((int32_t *)rows.bottom)[x] = (int32_t)bottom;
        }
    }
    reader->position = (uint32_t)position;
    expand(rows.top, fields->lengths[0], columns, rows.wide);
    expand(rows.bottom, fields->lengths[1], columns, rows.wide);
}

bool hx_ht_read_row_portable(hx_ht_reader *reader, const hx_ht_rows *rows)
{
    return hx_ht_read_row_with(read_fields, reader, rows);
}
