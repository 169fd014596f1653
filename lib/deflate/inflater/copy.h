/* Copying matches in whole vectors. */
#ifndef HX_INFLATER_COPY_H
#define HX_INFLATER_COPY_H

#include "base/bytes.h"
#include "base/scratch.h"

/* A stride is the bytes that are copied at once, even if fewer are needed. */
enum { HX_STRIDE = 32 };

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

/* Repeats the `distance` bytes before `out` for `length` bytes, and spoils some after them. */
HX_INLINE void hx_copy_match(uint8_t *out, size_t length, size_t distance)
{
    const uint8_t *from = out - distance;
    const uint8_t *end = out + length;
    if (distance == 1) {
        const hx_bytes_16 run = hx_repeat_byte_16(*from);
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

#endif
