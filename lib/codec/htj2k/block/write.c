/* Writing a block: joining its streams into a segment, and the portable kernels. */
#include "codec/htj2k/block/stuffing.h"
#include "codec/htj2k/block/writing.h"

#include <math.h>

/* The most bits that a quad can add: a codeword and a u code; one and a half events of 6. */
enum { VLC_BITS = 19, MEL_BITS = 9 };

static void put_mel_bits(hx_mel_writer *mel, uint32_t bits, uint32_t count)
{
    if (count >= mel->free) {
        count -= mel->free;
        *mel->next = (uint8_t)(mel->byte << mel->free | bits >> count);
        mel->free = *mel->next++ == 0xFF ? 7 : 8;
        mel->byte = 0;
        bits &= (1U << count) - 1;
    }
    mel->byte = mel->byte << count | bits;
    mel->free -= count;
}

void hx_mel_send(hx_mel_writer *mel, bool yes)
{
    if (yes) {
        put_mel_bits(mel, mel->run, 1 + hx_mel_exponent(mel->state));
        mel->state -= mel->state > 0;
    } else {
        put_mel_bits(mel, 1, 1);
        mel->state += mel->state < HX_MEL_LAST_STATE;
    }
    mel->run = 0;
}

void hx_ht_skip_row(hx_ht_writer *writer)
{
    hx_mel_writer *mel = &writer->mel;
    uint32_t run = mel->run + writer->across;
    while (run >= 1U << hx_mel_exponent(mel->state)) {
        run -= 1U << hx_mel_exponent(mel->state);
        hx_mel_send(mel, false);
    }
    mel->run = run;
    writer->row++;
}

/* With stuffing, and with room to spare for wide loads and stores. */
static size_t stream_room(size_t bits)
{
    return (bits / 7 / HX_HT_MARGIN + 3) * HX_HT_MARGIN;
}

/* The room holds the exponents between two margins, and then MEL, VLC and MagSgn. */
static size_t exponent_room(uint32_t across)
{
    return 2 * hx_ht_whole_groups(across) + 2 * HX_HT_MARGIN;
}

size_t hx_ht_writer_room(uint32_t across, uint32_t down, uint32_t planes)
{
    const size_t quads = (size_t)across * down;
    return exponent_room(across) + stream_room(quads * MEL_BITS) + stream_room(quads * VLC_BITS) +
           stream_room(quads * 4 * (planes + 1));
}

void hx_ht_start(hx_ht_writer *writer, uint32_t across, uint32_t down, uint8_t *room)
{
    hx_ht_prepare_writing();
    const size_t quads = (size_t)across * down;
    uint8_t *mel = room + exponent_room(across);
    uint8_t *vlc = mel + stream_room(quads * MEL_BITS);
    uint8_t *magsgn = vlc + stream_room(quads * VLC_BITS);
    memset(room, 0, exponent_room(across));
    *writer = (hx_ht_writer){
        .across = across,
        .exponents = room + HX_HT_MARGIN,
        .mel = {.start = mel, .next = mel, .free = 8},
        .vlc_start = vlc,
        .magsgn_start = magsgn,
        /* The low half of the first byte is for the length of the suffix, and counts as ones. */
        .vlc = {.at = vlc, .pending = 15, .count = 4},
        .magsgn = {.at = magsgn},
    };
}

static size_t bits_written(const hx_bits *bits, const uint8_t *start)
{
    return (size_t)(bits->at - start) * 8 + (size_t)bits->count;
}

size_t hx_ht_segment_bound(const hx_ht_writer *writer)
{
    return (size_t)(writer->mel.next - writer->mel.start) +
           stream_room(bits_written(&writer->vlc, writer->vlc_start) +
                       bits_written(&writer->magsgn, writer->magsgn_start));
}

/* Pads MEL to a whole byte, and returns the mask of the bits that it uses in that byte. */
static uint32_t end_mel(hx_mel_writer *mel)
{
    if (mel->run > 0) {
        hx_mel_send(mel, false);
    }
    if (mel->free == 8) {
        return 0xFF;
    }
    *mel->next++ = (uint8_t)(mel->byte << mel->free);
    return 0xFFU << mel->free & 0xFF;
}

/* Writes MEL, and VLC backward after it, and returns their size. */
static size_t write_suffix(hx_ht_writer *writer, uint8_t *to)
{
    const uint32_t mel_used = end_mel(&writer->mel);
    const size_t mel_size = (size_t)(writer->mel.next - writer->mel.start);
    memcpy(to, writer->mel.start, mel_size);

    const size_t vlc_bits = bits_written(&writer->vlc, writer->vlc_start);
    size_t position = 0;
    hx_bits_flush(&writer->vlc);
    uint8_t *low = to + mel_size;
    uint8_t *high = hx_ht_stuff(low, writer->vlc_start, &position, vlc_bits, 0xFF, true);
    const uint32_t vlc_used = 0xFFU >> (position - vlc_bits);

    /* The last bytes of the two may be one and the same. */
    const uint32_t shared = low[-1] | high[-1];
    if (high - low > 1 && shared != 0xFF && ((shared ^ low[-1]) & mel_used) == 0 &&
        ((shared ^ high[-1]) & vlc_used) == 0) {
        low[-1] = (uint8_t)shared;
        high--;
    }
    const size_t size = (size_t)(high - to) + 1;
    for (; high - low >= 16; low += 8, high -= 8) {
        const uint64_t first = hx_load64(low);
        hx_store64(low, hx_swap64(hx_load64(high - 8)));
        hx_store64(high - 8, hx_swap64(first));
    }
    for (; high - low >= 2; low++, high--) {
        const uint8_t first = *low;
        *low = high[-1];
        high[-1] = first;
    }
    to[size - 2] = (uint8_t)((to[size - 2] & 0xF0U) | (size & 15));
    to[size - 1] = (uint8_t)(size >> 4);
    return size;
}

size_t hx_ht_finish(const hx_ht_kernels *kernels, hx_ht_writer *writer, uint8_t *segment)
{
    if (!writer->significant) {
        return 0;
    }
    const size_t bits = hx_ht_append_ones(&writer->magsgn, writer->magsgn_start);
    size_t size = kernels->stuff(segment, writer->magsgn_start, bits);
    /* A reader supplies a last FF, which might otherwise begin a marker. */
    size -= segment[size - 1] == 0xFF;
    return size + write_suffix(writer, segment + size);
}

size_t hx_ht_stuff_portable(uint8_t *to, const uint8_t *from, size_t bits)
{
    size_t position = 0;
    return (size_t)(hx_ht_stuff(to, from, &position, bits, 0, false) - to);
}

/* The exponent of magnitude - 1/2 as a double is that of the sample, less 2. */
HX_INLINE uint8_t find_exponents(uint8_t *restrict exponents, const void *restrict row,
                                 size_t columns, bool wide)
{
    uint8_t any = 0;
    for (size_t x = 0; x < columns; x++) {
        const double sample = wide ? (double)((const int64_t *)row)[x] : ((const int32_t *)row)[x];
        const double lowered = fabs(sample) - 0.5;
        const int32_t exponent = ((int32_t)(hx_load64(&lowered) >> 32) >> 20) - 1021;
        exponents[x] = (uint8_t)HX_MAX(exponent, 0);
        any |= exponents[x];
    }
    return any;
}

HX_INLINE uint64_t field_of(const void *row, size_t x, uint32_t length, bool wide)
{
    const int64_t sample = wide ? ((const int64_t *)row)[x] : ((const int32_t *)row)[x];
    /* With its bits inverted, twice a negative sample is twice its magnitude, less 1. */
    const int64_t value = (2 * sample ^ sample >> 63) - (sample < 0 ? 0 : 2);
    return hx_ht_low_bits((uint64_t)value, length);
}

HX_INLINE void write_row(hx_ht_writer *writer, const void *top, const void *bottom, bool wide)
{
    hx_ht_row_plan plan;
    hx_ht_fields fields;
    const size_t columns = 2 * hx_ht_whole_groups(writer->across);
    const int any = find_exponents(plan.exponents[0] + HX_HT_MARGIN, top, columns, wide) |
                    find_exponents(plan.exponents[1] + HX_HT_MARGIN, bottom, columns, wide);
    if (!hx_ht_write_quads(writer, &plan, any != 0, &fields)) {
        return;
    }
    hx_bits magsgn = writer->magsgn;
    for (size_t x = 0, end = 2 * (size_t)writer->across; x < end; x++) {
        const uint32_t upper = fields.lengths[0][x];
        const uint32_t lower = fields.lengths[1][x];
        hx_bits_add(&magsgn, field_of(top, x, upper, wide), upper);
        if (HX_UNLIKELY(upper + lower > HX_BITS_PER_FLUSH)) {
            hx_bits_flush(&magsgn);
        }
        hx_bits_put(&magsgn, field_of(bottom, x, lower, wide), lower);
    }
    writer->magsgn = magsgn;
}

void hx_ht_write_row_portable(hx_ht_writer *writer, const hx_ht_rows *rows)
{
    if (rows->wide) {
        write_row(writer, rows->top, rows->bottom, true);
    } else {
        write_row(writer, rows->top, rows->bottom, false);
    }
}
