/* Copying matches in whole vectors. */
#ifndef HX_INFLATER_COPY_H
#define HX_INFLATER_COPY_H

#include "base/bytes.h"
#include "base/scratch.h"

/* A stride is the bytes that are copied at once, even if fewer are needed. */
enum { HX_STRIDE = 32, HX_WORD = sizeof(uint64_t) };

_Static_assert(2 * HX_STRIDE <= HX_PADDING, "a copy may end that far past its match");

/* Every instruction set has vectors of half a stride, and wider ones copy no faster. */
typedef struct hx_stride {
    hx_bytes_16 low, high;
} hx_stride;

HX_INLINE hx_stride hx_load_stride(const uint8_t *from)
{
    return (hx_stride){hx_load_bytes_16(from), hx_load_bytes_16(from + HX_STRIDE / 2)};
}

HX_INLINE void hx_store_stride(uint8_t *to, hx_stride stride)
{
    hx_store_bytes_16(to, stride.low);
    hx_store_bytes_16(to + HX_STRIDE / 2, stride.high);
}

/* The `distance` bytes before `out`, 1 to HX_WORD of them, repeated to fill a word. */
HX_INLINE uint64_t hx_repeat_last(const uint8_t *out, size_t distance)
{
    /* Each has a 1 wherever a repeat starts. */
    static const uint64_t starts[HX_WORD] = {
        0x0101010101010101, 0x0001000100010001, 0x0001000001000001, 0x0000000100000001,
        0x0000010000000001, 0x0001000000000001, 0x0100000000000001, 0x0000000000000001};
    const uint64_t bytes = hx_load64(out - distance) & UINT64_MAX >> 8 * (HX_WORD - distance);
    return bytes * starts[distance - 1];
}

/* Repeats the `distance` bytes before `out` for `length` bytes, and spoils some after them. */
HX_INLINE void hx_copy_match(uint8_t *out, size_t length, size_t distance)
{
    const uint8_t *from = out - distance;
    const uint8_t *end = out + length;
    if (distance <= HX_WORD && (distance & (distance - 1)) == 0) {
        const uint64_t word = hx_repeat_last(out, distance);
        const hx_bytes_16 run = hx_load_bytes_16((const uint64_t[]){word, word});
        for (; out < end; out += 2 * HX_STRIDE) {
            hx_store_stride(out, (hx_stride){run, run});
            hx_store_stride(out + HX_STRIDE, (hx_stride){run, run});
        }
    } else if (distance >= HX_STRIDE) {
        for (; out < end; out += 2 * HX_STRIDE, from += 2 * HX_STRIDE) {
            hx_store_stride(out, hx_load_stride(from));
            hx_store_stride(out + HX_STRIDE, hx_load_stride(from + HX_STRIDE));
        }
    } else {
        /* Loading bytes that were just stored is slow, so the pattern is doubled until
         * it fills most of a stride, and from then on only stored. */
        for (; distance <= HX_STRIDE / 2 && out < end; out += distance, distance *= 2) {
            hx_store_stride(out, hx_load_stride(from));
        }
        const hx_stride pattern = hx_load_stride(from);
        for (; out < end; out += distance) {
            hx_store_stride(out, pattern);
        }
    }
}

/* The same for a length of one stride, with no loop whose end could be mispredicted. */
HX_INLINE void hx_copy_overlapping_stride(uint8_t *out, size_t distance)
{
    /* By distance, the bytes of a word that are whole repeats. */
    static const uint8_t steps[HX_WORD] = {8, 8, 6, 8, 5, 6, 7, 8};
    enum { LEAST_STEP = 5 };

    if (distance > HX_WORD) {
        HX_UNROLLED
        for (size_t i = 0; i < HX_STRIDE; i += HX_WORD) {
            hx_store64(out + i, hx_load64(out - distance + i));
        }
        return;
    }
    const uint64_t word = hx_repeat_last(out, distance);
    const size_t step = steps[distance - 1];
    HX_UNROLLED
    for (size_t i = 0; i < HX_STRIDE / LEAST_STEP; i++) {
        hx_store64(out + i * step, word);
    }
}

#endif
