/* Ranks and their bitmap. The work grows with the words and with the stored part
 * of the bitmap, so a small chunk never pays for all 65,536 values. */
#include "codec/piz/ranks.h"

#include "base/bytes.h"

#define EVERY_WORD UINT64_C(0x0001000100010001)

/* Unsigned order as signed order: every vector unit has a signed 16-bit minimum. */
static inline int16_t to_signed(uint32_t word)
{
    return (int16_t)(word ^ 0x8000);
}

static inline uint16_t from_signed(int16_t value)
{
    return (uint16_t)(value ^ 0x8000);
}

hx_bitmap hx_bitmap_extent(const void *words, size_t count)
{
    int16_t below_lowest = INT16_MAX;
    int16_t highest = INT16_MIN;
    for (size_t i = 0; i < count; i++) {
        const uint16_t word = hx_load16((const uint8_t *)words + 2 * i);
        const int16_t value = to_signed(word);
        const int16_t below = to_signed(word - 1U); /* zero wraps out of the way */
        below_lowest = (int16_t)HX_MIN(below_lowest, below);
        highest = (int16_t)HX_MAX(highest, value);
    }
    if (from_signed(highest) == 0) {
        return (hx_bitmap){.first = HX_BITMAP_BYTES - 1};
    }
    const size_t first = (from_signed(below_lowest) + 1U) / 8;
    return (hx_bitmap){.first = first, .size = from_signed(highest) / 8U + 1 - first};
}

uint16_t hx_rank_values(const void *words, size_t count, const hx_bitmap *extent, uint8_t *bytes,
                        uint16_t *ranks)
{
    /* Setting bits would make each word wait for the one before, so the table
     * first holds a flag of one byte for each value. */
    uint8_t *flags = (uint8_t *)ranks;
    const size_t size = extent->size;
    const size_t lowest = 8 * extent->first;
    memset(flags + lowest, 0, 8 * size);
    HX_UNROLLED_BY_8
    for (size_t i = 0; i < count; i++) {
        flags[hx_load16((const uint8_t *)words + 2 * i)] = 1;
    }
    flags[0] = 0;
    for (size_t i = 0; i < size; i++) {
        /* The product gathers eight flags in its top byte. */
        bytes[i] = (uint8_t)(hx_load64(flags + lowest + 8 * i) * 0x0102040810204080U >> 56);
    }
    hx_store64(bytes + size, 0);

    uint16_t rank = 0;
    ranks[0] = 0;
    for (size_t i = 0; i < size; i += 8) {
        for (uint64_t bits = hx_load64(bytes + i); bits != 0; bits &= bits - 1) {
            ranks[lowest + 8 * i + hx_trailing_zeros(bits)] = ++rank;
        }
    }
    return rank;
}

/* Appends `first` plus the place of each set bit, and up to four words too many. */
static inline uint16_t *list_nibble(uint16_t *next, size_t first, unsigned nibble)
{
    static const uint16_t places[16][4] = {
        {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    static const uint8_t counts[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    hx_store64(next, hx_load64(places[nibble]) + first * EVERY_WORD);
    return next + counts[nibble];
}

uint16_t hx_list_values(const hx_bitmap *bitmap, uint16_t *values)
{
    uint16_t *next = values;
    *next++ = 0;
    for (size_t i = 0; i < bitmap->size; i += 8) {
        const size_t first = 8 * (bitmap->first + i);
        const size_t left = bitmap->size - i;
        uint64_t bits = hx_load64(bitmap->bytes + i);
        bits &= left < 8 ? (UINT64_C(1) << 8 * left) - 1 : UINT64_MAX;
        bits &= first == 0 ? ~UINT64_C(1) : UINT64_MAX;
        if (bits != 0) {
            HX_UNROLLED
            for (size_t bit = 0; bit < 64; bit += 4) {
                next = list_nibble(next, first + bit, bits >> bit & 15);
            }
        }
    }
    *next = 0;
    return (uint16_t)(next - values - 1);
}

void hx_clamp_words(uint16_t *words, size_t count, uint16_t most)
{
    for (size_t i = 0; i < count; i++) {
        words[i] = (uint16_t)HX_MIN(words[i], most);
    }
}
