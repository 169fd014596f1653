/* The byte filter on words that are already in a register, for passes that merge it with more. */
#ifndef HX_FILTER_AVX2_H
#define HX_FILTER_AVX2_H

#include "base/compiler.h"
#include "codec/filter.h"

#if HX_X86
#include <immintrin.h>

/* Only the last word of `before` matters. */
HX_AVX2 HX_INLINE void hx_filter_16_words(uint8_t *low, uint8_t *high, __m256i words,
                                          __m256i before)
{
    const __m256i previous =
        _mm256_alignr_epi8(words, _mm256_permute2x128_si256(before, words, 0x21), 14);
    const __m256i differences =
        _mm256_xor_si256(_mm256_sub_epi8(words, previous), _mm256_set1_epi8(-128));
    const __m256i low_then_high = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15));
    const __m256i planes =
        _mm256_permute4x64_epi64(_mm256_shuffle_epi8(differences, low_then_high), 0xD8);
    _mm_storeu_si128((void *)low, _mm256_castsi256_si128(planes));
    _mm_storeu_si128((void *)high, _mm256_extracti128_si256(planes, 1));
}

/* What hx_unfilter_16_words() carries along: the low byte of the word before in all the low lane,
 * and its high byte in the high one. The 128 in each difference cancels in every second running
 * sum, and the carry takes it from the rest. */
HX_AVX2 HX_INLINE __m256i hx_carry_of_16(uint16_t before)
{
    return _mm256_xor_si256(
        _mm256_set_m128i(_mm_set1_epi8((char)(before >> 8)), _mm_set1_epi8((char)before)),
        _mm256_set1_epi16(128));
}

HX_AVX2 HX_INLINE uint16_t hx_word_in_carry(__m256i carry)
{
    return (uint16_t)(_mm256_extract_epi8(carry, 17) << 8 | _mm256_extract_epi8(carry, 1));
}

/* Low and high bytes take a lane each, so that no step of a running sum crosses lanes. Three
 * shifts sum up each eight bytes, and the first eight's total is then added to the second. */
HX_AVX2 HX_INLINE __m256i hx_unfilter_16_words(const uint8_t *low, const uint8_t *high,
                                               __m256i *carry)
{
    const __m256i middle = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(-1, -1, -1, -1, -1, -1, -1, -1, 7, 7, 7, 7, 7, 7, 7, 7));
    const __m256i interleave = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
    __m256i sums = _mm256_loadu2_m128i((const void *)high, (const void *)low);
    sums = _mm256_add_epi8(sums, _mm256_slli_epi64(sums, 8));
    sums = _mm256_add_epi8(sums, _mm256_slli_epi64(sums, 16));
    sums = _mm256_add_epi8(sums, _mm256_slli_epi64(sums, 32));
    sums = _mm256_add_epi8(sums, _mm256_shuffle_epi8(sums, middle));
    const __m256i bytes = _mm256_permute4x64_epi64(_mm256_add_epi8(sums, *carry), 0xD8);
    *carry = _mm256_add_epi8(*carry, _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15)));
    return _mm256_shuffle_epi8(bytes, interleave);
}
#endif

#endif
