/* Adler-32 with AVX2. */
#include "deflate/adler32.h"

#if HX_X86
#include <immintrin.h>

#include "base/bytes.h"

enum { STEP = 64 };

HX_AVX2 static uint32_t sum_of_lanes(__m256i lanes)
{
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
    sum = _mm_add_epi32(sum, _mm_srli_si128(sum, 8));
    return (uint32_t)_mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_si128(sum, 4)));
}

HX_AVX2 uint32_t hx_adler32_avx2(uint32_t adler, const uint8_t *data, size_t size)
{
    /* Within a step, a byte enters the high half 64 to 1 times. Taking 32 off these
     * weights lets the products of both vectors be added in 16 bits. */
    const __m256i front_weights =
        _mm256_setr_epi8(32, 31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14,
                         13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1);
    const __m256i back_weights = _mm256_sub_epi8(front_weights, _mm256_set1_epi8(32));
    const __m256i zero = _mm256_setzero_si256();
    int64_t low = adler & 0xFFFF;
    int64_t high = adler >> 16;
    while (size >= STEP) {
        const size_t run = HX_MIN(size, HX_ADLER32_RUN) / STEP * STEP;
        __m256i sums = zero;
        __m256i earlier_sums = zero;
        __m256i weighted = zero;
        for (const uint8_t *end = data + run; data < end; data += STEP) {
            hx_prefetch_ahead(data, STEP);
            const __m256i front = _mm256_loadu_si256((const void *)data);
            const __m256i back = _mm256_loadu_si256((const void *)(data + 32));
            const __m256i products = _mm256_add_epi16(_mm256_maddubs_epi16(front, front_weights),
                                                      _mm256_maddubs_epi16(back, back_weights));
            weighted =
                _mm256_add_epi32(weighted, _mm256_madd_epi16(products, _mm256_set1_epi16(1)));
            earlier_sums = _mm256_add_epi32(earlier_sums, sums);
            sums = _mm256_add_epi32(
                sums, _mm256_add_epi32(_mm256_sad_epu8(front, zero), _mm256_sad_epu8(back, zero)));
        }
        const int64_t sum = sum_of_lanes(sums);
        high += low * (int64_t)run + STEP * (int64_t)sum_of_lanes(earlier_sums) + 32 * sum +
                (int32_t)sum_of_lanes(weighted);
        high %= HX_ADLER32_MODULUS;
        low = (low + sum) % HX_ADLER32_MODULUS;
        size -= run;
    }
    return hx_adler32_portable((uint32_t)(high << 16 | low), data, size);
}
#endif
