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
#endif

#endif
