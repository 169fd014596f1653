/* The byte filter with AVX2. */
#include "codec/filter_avx2.h"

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

/* The low bytes take one lane and the high bytes the other, so that a running
 * sum is four shifts, none across lanes. */
HX_AVX2 uint16_t hx_unfilter_words_avx2(uint8_t *raw, const uint8_t *low, const uint8_t *high,
                                        size_t words, uint16_t before)
{
    const __m256i interleave = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
    __m256i carry =
        _mm256_set_m128i(_mm_set1_epi8((char)(before >> 8)), _mm_set1_epi8((char)before));
    size_t i = 0;
    for (; i + 16 <= words; i += 16) {
        __m256i sums = _mm256_loadu2_m128i((const void *)(high + i), (const void *)(low + i));
        sums = _mm256_xor_si256(sums, _mm256_set1_epi8(-128));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 1));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 2));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 4));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 8));
        const __m256i bytes = _mm256_permute4x64_epi64(_mm256_add_epi8(sums, carry), 0xD8);
        _mm256_storeu_si256((void *)(raw + 2 * i), _mm256_shuffle_epi8(bytes, interleave));
        carry = _mm256_add_epi8(carry, _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15)));
    }
    before = (uint16_t)(_mm256_extract_epi8(carry, 16) << 8 | _mm256_extract_epi8(carry, 0));
    return hx_unfilter_words_portable(raw + 2 * i, low + i, high + i, words - i, before);
}

HX_AVX2 uint8_t hx_filter_sum_avx2(const uint8_t *differences, size_t count)
{
    /* The 128 in each byte can stay: an even number of them adds up to zero. */
    __m256i sums = _mm256_setzero_si256();
    size_t i = 0;
    for (; i + 32 <= count; i += 32) {
        sums = _mm256_add_epi8(sums, _mm256_loadu_si256((const void *)(differences + i)));
    }
    uint64_t lanes[4];
    _mm256_storeu_si256((void *)lanes, _mm256_sad_epu8(sums, _mm256_setzero_si256()));
    return (uint8_t)(lanes[0] + lanes[1] + lanes[2] + lanes[3] +
                     hx_filter_sum_portable(differences + i, count - i));
}
#endif
