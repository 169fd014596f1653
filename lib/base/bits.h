/* Finding and counting the bits of a word, and reversing its bytes. */
#ifndef HX_BITS_H
#define HX_BITS_H

#include "base/compiler.h"

#include <stdint.h>

#if HX_MSVC && defined(_WIN64)
#define HX_BIT_SCANS 1
#else
#define HX_BIT_SCANS 0
#endif

#if HX_MSVC
#include <stdlib.h>
#endif

/* Microsoft's __popcnt64 needs an instruction that not every processor has. */
HX_INLINE uint32_t hx_count_ones(uint64_t word)
{
#if HX_GNU
    return (uint32_t)__builtin_popcountll(word);
#else
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU;
    return (uint32_t)(word * 0x0101010101010101U >> 56);
#endif
}

/* For these three, the word is not 0. */
HX_INLINE uint32_t hx_trailing_zeros(uint64_t word)
{
#if HX_GNU
    return (uint32_t)__builtin_ctzll(word);
#elif HX_BIT_SCANS
    unsigned long place = 0;
    _BitScanForward64(&place, word);
    return place;
#else
    return hx_count_ones(~word & (word - 1));
#endif
}

HX_INLINE uint32_t hx_leading_zeros(uint64_t word)
{
#if HX_GNU
    return (uint32_t)__builtin_clzll(word);
#elif HX_BIT_SCANS
    unsigned long place = 0;
    _BitScanReverse64(&place, word);
    return 63 - place;
#else
    for (uint32_t shift = 1; shift < 64; shift *= 2) {
        word |= word >> shift;
    }
    return hx_count_ones(~word);
#endif
}

/* The place of the highest set bit: the logarithm to base 2, rounded down. */
HX_INLINE uint32_t hx_highest_bit(uint32_t word)
{
#if HX_GNU
    return 31 ^ (uint32_t)__builtin_clz(word);
#else
    return 63 ^ hx_leading_zeros(word);
#endif
}

HX_INLINE uint16_t hx_swap16(uint16_t word)
{
    return (uint16_t)(word << 8 | word >> 8);
}

HX_INLINE uint32_t hx_swap32(uint32_t word)
{
#if HX_GNU
    return __builtin_bswap32(word);
#elif HX_MSVC
    return _byteswap_ulong(word);
#else
    return (uint32_t)hx_swap16((uint16_t)word) << 16 | hx_swap16((uint16_t)(word >> 16));
#endif
}

HX_INLINE uint64_t hx_swap64(uint64_t word)
{
#if HX_GNU
    return __builtin_bswap64(word);
#elif HX_MSVC
    return _byteswap_uint64(word);
#else
    return (uint64_t)hx_swap32((uint32_t)word) << 32 | hx_swap32((uint32_t)(word >> 32));
#endif
}

#endif
