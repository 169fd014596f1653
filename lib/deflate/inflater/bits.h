/* Reading a deflate stream's bits, lowest first. */
#ifndef HX_INFLATER_BITS_H
#define HX_INFLATER_BITS_H

#include "base/bytes.h"
#include "base/compiler.h"

/* The bits that a peek is sure to give. */
#define HX_PEEK_BITS 57

/* Reads are not checked one by one: they may run a few words into the padding
 * that follows the bytes, and a loop asks hx_bits_overrun() once a turn. */
typedef struct hx_bit_reader {
    const uint8_t *bytes;
    uint64_t at, end; /* in bits */
} hx_bit_reader;

HX_INLINE bool hx_bits_overrun(const hx_bit_reader *reader)
{
    return reader->at > reader->end;
}

HX_INLINE uint64_t hx_low_bits(uint64_t bits, uint32_t count)
{
    return bits & ((UINT64_C(1) << count) - 1);
}

HX_INLINE uint64_t hx_peek_bits(const hx_bit_reader *reader)
{
    return hx_load64(reader->bytes + reader->at / 8) >> reader->at % 8;
}

/* `rest` is a peek with `taken` bits shifted out, fewer than HX_PEEK_BITS. Gives a peek from after
 * those, by a load that need not wait to know how many they are. */
HX_INLINE uint64_t hx_top_up_bits(const hx_bit_reader *reader, uint64_t rest, uint64_t taken)
{
    enum { AHEAD = HX_PEEK_BITS / 8 };
    const uint64_t more = hx_load64(reader->bytes + reader->at / 8 + AHEAD) >> reader->at % 8;
    return rest | more << (8 * AHEAD - taken);
}

/* `count` is at most HX_PEEK_BITS. */
HX_INLINE uint64_t hx_read_bits(hx_bit_reader *reader, uint32_t count)
{
    const uint64_t bits = hx_peek_bits(reader);
    reader->at += count;
    return hx_low_bits(bits, count);
}

/* Skips to the start of a byte and takes `size` bytes; NULL if there are fewer. */
static inline const uint8_t *hx_read_bytes(hx_bit_reader *reader, uint32_t size)
{
    const uint64_t first = (reader->at + 7) / 8;
    reader->at = (first + size) * 8;
    return hx_bits_overrun(reader) ? NULL : reader->bytes + first;
}

#endif
