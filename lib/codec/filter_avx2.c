/* The byte filter with AVX2. */
#include "codec/filter_avx2.h"

#include "codec/filter_v128.h"

#if HX_X86
HX_AVX2 uint16_t hx_filter_words_avx2(uint8_t *low, uint8_t *high, const uint8_t *raw, size_t words,
                                      uint16_t before)
{
    __m256i last = _mm256_set1_epi16((int16_t)before);
    size_t i = 0;
    for (; i + 16 <= words; i += 16) {
        const __m256i next = _mm256_loadu_si256((const void *)(raw + 2 * i));
        hx_filter_16_words(low + i, high + i, next, last);
        last = next;
    }
    return hx_filter_words_portable(low + i, high + i, raw + 2 * i, words - i,
                                    (uint16_t)_mm256_extract_epi16(last, 15));
}

HX_AVX2 uint16_t hx_unfilter_words_avx2(uint8_t *raw, const uint8_t *low, const uint8_t *high,
                                        size_t words, uint16_t before)
{
    __m256i carry = hx_carry_of_16(before);
    size_t i = 0;
    for (; i + 16 <= words; i += 16) {
        _mm256_storeu_si256((void *)(raw + 2 * i), hx_unfilter_16_words(low + i, high + i, &carry));
    }
    return hx_unfilter_words_portable(raw + 2 * i, low + i, high + i, words - i,
                                      hx_word_in_carry(carry));
}

HX_AVX2 uint16_t hx_skip_words_avx2(const uint8_t *low, const uint8_t *high, size_t words,
                                    uint16_t before)
{
    enum { STEP = 32 };
    if (words < STEP) {
        return hx_skip_words_portable(low, high, words, before);
    }
    /* The first step takes only the bytes that leave the rest a whole number of steps. */
    const size_t first = words % STEP;
    const __m256i places =
        _mm256_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
                         21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31);
    const __m256i mask = _mm256_cmpgt_epi8(_mm256_set1_epi8((char)first), places);
    __m256i lows = _mm256_and_si256(mask, _mm256_loadu_si256((const void *)low));
    __m256i highs = _mm256_and_si256(mask, _mm256_loadu_si256((const void *)high));
    for (size_t i = first; i < words; i += STEP) {
        lows = _mm256_add_epi8(lows, _mm256_loadu_si256((const void *)(low + i)));
        highs = _mm256_add_epi8(highs, _mm256_loadu_si256((const void *)(high + i)));
    }
    const __m256i both =
        _mm256_add_epi8(_mm256_unpacklo_epi8(lows, highs), _mm256_unpackhi_epi8(lows, highs));
    return hx_word_after(
        _mm_add_epi8(_mm256_castsi256_si128(both), _mm256_extracti128_si256(both, 1)), words,
        before);
}
#endif
