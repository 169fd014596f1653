/* The encoder's inner loops with AVX2 and BMI2. */
#include "deflate/encoder/kernels.h"

#if HX_X86
#include <immintrin.h>

HX_AVX2 HX_INLINE __m256i load(const uint8_t *at)
{
    return _mm256_loadu_si256((const void *)at);
}

/* A bit for each byte of two comparisons. */
HX_AVX2 HX_INLINE uint64_t bits_of(__m256i front, __m256i back)
{
    return (uint64_t)(uint32_t)_mm256_movemask_epi8(back) << 32 |
           (uint32_t)_mm256_movemask_epi8(front);
}

/* A bit for each of 64 bytes that differs from the one at the distance before it. */
HX_AVX2 HX_INLINE uint64_t differing_bytes(const uint8_t *at, size_t distance)
{
    const __m256i front = _mm256_cmpeq_epi8(load(at), load(at - distance));
    const __m256i back = _mm256_cmpeq_epi8(load(at + 32), load(at + 32 - distance));
    return ~bits_of(front, back);
}

/* Ones in each of two granules that matches at one of the distances. */
HX_AVX2 HX_INLINE __m256i matching_granules(const uint8_t *at, const uint32_t *distances)
{
    __m256i any = _mm256_setzero_si256();
    HX_UNROLLED
    for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
        const __m256i halves = _mm256_cmpeq_epi64(load(at), load(at - distances[i]));
        const __m256i swapped = _mm256_shuffle_epi32(halves, _MM_SHUFFLE(1, 0, 3, 2));
        any = _mm256_or_si256(any, _mm256_and_si256(halves, swapped));
    }
    return any;
}

HX_AVX2 const uint8_t *hx_find_granule_avx2(const uint8_t *at, const uint8_t *end,
                                            const uint32_t *distances)
{
    for (; at < end; at += 64) {
        const uint64_t found =
            bits_of(matching_granules(at, distances), matching_granules(at + 32, distances));
        if (found != 0) {
            at += _tzcnt_u64(found);
            break;
        }
    }
    return HX_MIN(at, end);
}

HX_AVX2 size_t hx_match_length_avx2(const uint8_t *at, size_t distance, size_t most)
{
    size_t length = 0;
    for (; length < most; length += 64) {
        const uint64_t differing = differing_bytes(at + length, distance);
        if (differing != 0) {
            length += _tzcnt_u64(differing);
            break;
        }
    }
    return HX_MIN(length, most);
}

HX_AVX2 hx_match hx_best_match_avx2(const uint8_t *at, const uint16_t *distances, size_t most)
{
    const uint64_t beyond = ~_bzhi_u64(UINT64_MAX, (uint32_t)most);
    int32_t best = INT32_MIN;
    HX_UNROLLED
    for (size_t i = 0; i < HX_CANDIDATES; i++) {
        const int32_t score =
            hx_match_score(_tzcnt_u64(differing_bytes(at, distances[i]) | beyond), distances[i]);
        best = HX_MAX(best, score);
    }
    return hx_scored_match(best);
}

HX_AVX2 size_t hx_find_anchor_avx2(const uint8_t *at)
{
    __m256i keys = _mm256_xor_si256(load(at), _mm256_set1_epi8(0x5A));
    keys = _mm256_add_epi8(_mm256_add_epi8(keys, keys),
                           _mm256_xor_si256(load(at + 1), _mm256_set1_epi8((char)0xA7)));
    keys = _mm256_add_epi8(_mm256_add_epi8(keys, keys), load(at + 2));

    __m128i lowest = _mm_min_epu8(_mm256_castsi256_si128(keys), _mm256_extracti128_si256(keys, 1));
    lowest = _mm_minpos_epu16(_mm_min_epu8(lowest, _mm_srli_epi16(lowest, 8)));
    const __m256i is_lowest = _mm256_cmpeq_epi8(keys, _mm256_broadcastb_epi8(lowest));
    return _tzcnt_u32((uint32_t)_mm256_movemask_epi8(is_lowest));
}
#endif
