/* Writing bits, least significant first. */
#ifndef HX_DEFLATE_BITS_H
#define HX_DEFLATE_BITS_H

#include "base/bytes.h"
#include "base/compiler.h"

/* The most bits that may be added between two flushes. */
enum { HX_BITS_PER_FLUSH = 56 };

/* Writing does not stop at `end`: its users look often enough to stay within HX_PADDING of it. */
typedef struct hx_bits {
    uint8_t *at;
    const uint8_t *end;
    uint64_t pending;
    uint64_t count; /* of pending bits; under 8 after a flush */
} hx_bits;

HX_INLINE void hx_bits_add(hx_bits *bits, uint64_t value, uint64_t count)
{
    bits->pending |= value << bits->count;
    bits->count += count;
}

HX_INLINE void hx_bits_flush(hx_bits *bits)
{
    hx_store64(bits->at, bits->pending);
    bits->at += bits->count / 8;
    bits->pending >>= bits->count & 56;
    bits->count %= 8;
}

HX_INLINE void hx_bits_put(hx_bits *bits, uint64_t value, uint64_t count)
{
    hx_bits_add(bits, value, count);
    hx_bits_flush(bits);
}

/* Fills the last byte with zeros. */
HX_INLINE void hx_bits_align(hx_bits *bits)
{
    hx_bits_put(bits, 0, -bits->count % 8);
}

HX_INLINE bool hx_bits_overflowed(const hx_bits *bits)
{
    return bits->at > bits->end;
}

#endif
