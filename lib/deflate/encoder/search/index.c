/* Choosing the positions that are looked up. */
#include "deflate/encoder/search/index.h"

/* So many bytes at the start of a block speak for all of it. */
enum { PAIRING_SAMPLE = 256 };

HX_INLINE bool is_pair(const uint8_t *at)
{
    /* The product's high byte is the sum of the two. */
    return (uint16_t)(hx_load16(at) * 257) < 256;
}

hx_pairing hx_pairing_of(const uint8_t *at, size_t size)
{
    const size_t most = (size - (size > 0)) / 2;
    uint16_t from_first = 0;
    uint16_t from_second = 0;
    for (size_t i = 0; i < most; i++) {
        from_first = (uint16_t)(from_first + is_pair(at + 2 * i));
        from_second = (uint16_t)(from_second + is_pair(at + 2 * i + 1));
    }
    /* A difference that is undone at once also happens by chance, but at either place alike. */
    const size_t lead = most / 3;
    if (from_first > from_second + lead || from_second > from_first + lead) {
        return from_first > from_second ? HX_PAIRS_FROM_FIRST_BYTE : HX_PAIRS_FROM_SECOND_BYTE;
    }
    return from_first > most * 3 / 4 ? HX_PAIRS_EITHER_WAY : HX_NO_PAIRS;
}

hx_positions hx_next_block(const uint8_t *history, const uint8_t *at, size_t size, bool floats,
                           const hx_positions *last)
{
    const hx_pairing pairing =
        floats ? hx_pairing_of(at, HX_MIN(size, PAIRING_SAMPLE)) : HX_NO_PAIRS;
    const uint32_t offset = (uint32_t)(at - history);
    uint32_t stride = pairing == HX_NO_PAIRS ? 1 : 2;
    uint32_t skipped = pairing == HX_PAIRS_FROM_SECOND_BYTE;
    if (pairing == HX_PAIRS_EITHER_WAY) {
        stride = HX_MAX(last->stride, 1);
        skipped = (offset - last->offset) % stride;
    }
    const size_t count = (size - skipped + stride - 1) / stride;
    return (hx_positions){at + skipped, offset + skipped, (uint32_t)HX_MIN(count, HX_BLOCK),
                          stride};
}
