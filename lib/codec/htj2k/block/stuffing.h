/* Bit stuffing, which keeps markers out of a segment: some bytes carry only their low 7 bits.
 * They are rare, so the stuffing of a whole stream is removed before it is read, or added
 * after it is written, 7 bytes at a time. */
#ifndef HX_HT_STUFFING_H
#define HX_HT_STUFFING_H

#include "base/bits.h"
#include "codec/htj2k/block/block.h"

#define HX_EACH_BYTE(value) (UINT64_C(0x0001010101010101) * (value))

/* How many bits the next step takes from `word`, whose lowest byte follows `before`: 56, or
 * fewer if it stops after a stuffed byte. In MagSgn that is any byte after an FF; in VLC it
 * is one of 7 ones after a byte above 8F. */
HX_INLINE uint32_t hx_ht_step_length(uint64_t word, uint64_t before, bool vlc)
{
    const uint64_t low = HX_EACH_BYTE(0x7F);
    const uint64_t previous = word << 8 | before;
    const uint64_t tops = previous & HX_EACH_BYTE(0x80);
    const uint64_t stuffed =
        vlc ? tops & ((previous & low) + HX_EACH_BYTE(0x70)) & ((word & low) + HX_EACH_BYTE(1))
            : tops & ((previous & low) + HX_EACH_BYTE(1));
    return HX_LIKELY(stuffed == 0) ? 56 : (uint32_t)hx_trailing_zeros(stuffed);
}

/* Appends the bits of `size` bytes, which for VLC run downward from `from`. */
HX_INLINE void hx_ht_unstuff(hx_bits *to, const uint8_t *from, size_t size, uint64_t before,
                             bool vlc)
{
    for (size_t done = 0; done < size;) {
        const uint64_t word = vlc ? hx_swap64(hx_load64(from - done - 7)) : hx_load64(from + done);
        const uint32_t length = hx_ht_step_length(word, before, vlc);
        if (HX_LIKELY(length == 56 && size - done >= 7)) {
            hx_bits_put(to, word & HX_EACH_BYTE(0xFF), 56);
            before = word >> 48 & 0xFF;
            done += 7;
        } else {
            const size_t bytes = HX_MIN((length + 1) / 8, size - done);
            const size_t bits = HX_MIN(length, 8 * bytes);
            hx_bits_put(to, hx_ht_low_bits(word, bits), bits);
            done += bytes;
            before = vlc ? *(from - (done - 1)) : from[done - 1];
        }
    }
}

/* Ends an unstuffed MagSgn stream, and returns its length in bits. */
HX_INLINE size_t hx_ht_append_ones(const hx_bits *bits, const uint8_t *start)
{
    memset(bits->at + 1, 0xFF, HX_HT_ONES);
    *bits->at = (uint8_t)(bits->pending | 0xFFU << bits->count);
    return (size_t)(bits->at - start) * 8 + (size_t)bits->count;
}

/* Turns the bits from *position to `end` into bytes, with those past the end to fill the last.
 * Returns the end of the bytes, and leaves *position at the end of the bits that they hold. */
HX_INLINE uint8_t *hx_ht_stuff(uint8_t *to, const uint8_t *from, size_t *position, size_t end,
                               uint64_t before, bool vlc)
{
    size_t at = *position;
    while (at < end) {
        const uint64_t word = hx_ht_peek(from, at);
        const uint32_t length = hx_ht_step_length(word, before, vlc);
        if (HX_LIKELY(length == 56 && end - at >= 56)) {
            hx_store64(to, word);
            before = word >> 48 & 0xFF;
            to += 7;
            at += 56;
        } else {
            const size_t bits = HX_MIN(length, (end - at + 7) / 8 * 8);
            hx_store64(to, hx_ht_low_bits(word, bits));
            to += (bits + 1) / 8;
            before = to[-1];
            at += bits;
        }
    }
    *position = at;
    return to;
}

#endif
