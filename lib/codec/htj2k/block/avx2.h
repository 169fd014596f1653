/* What the AVX2 kernels of the block coder share.
 *
 * They keep samples in the order of their rows, so a 32-bit lane is a column, a 64-bit lane is
 * a quad, and a vector of bytes has the lengths of one row of a whole group. */
#ifndef HX_HT_AVX2_H
#define HX_HT_AVX2_H

#include "codec/htj2k/block/block.h"

#include <immintrin.h>

HX_AVX2 HX_INLINE __m256i hx_ht_load(const void *from)
{
    return _mm256_loadu_si256(from);
}

HX_AVX2 HX_INLINE void hx_ht_store(void *to, __m256i value)
{
    _mm256_storeu_si256(to, value);
}

/* A byte for each of 8 columns. */
HX_AVX2 HX_INLINE __m256i hx_ht_columns(const uint8_t *bytes)
{
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)bytes));
}

HX_AVX2 HX_INLINE __m256i hx_ht_left_columns(__m256i columns)
{
    return _mm256_blend_epi32(columns, _mm256_setzero_si256(), 0xAA);
}

/* Whether any of 32 bytes, each below 128, exceeds the limit. */
HX_AVX2 HX_INLINE bool hx_ht_any_above(__m256i bytes, char limit)
{
    return _mm256_movemask_epi8(_mm256_cmpgt_epi8(bytes, _mm256_set1_epi8(limit))) != 0;
}

/* Each of 16 words plus all those before it. */
HX_AVX2 HX_INLINE __m256i hx_ht_running_sums(__m256i words)
{
    words = _mm256_add_epi16(words, _mm256_slli_si256(words, 2));
    words = _mm256_add_epi16(words, _mm256_slli_si256(words, 4));
    words = _mm256_add_epi16(words, _mm256_slli_si256(words, 8));
    const __m256i last = _mm256_shuffle_epi8(words, _mm256_set1_epi16(0x0F0E));
    return _mm256_add_epi16(words, _mm256_permute2x128_si256(last, last, 0x08));
}

/* 32 bytes of a stream that is followed by 8 more. */
HX_AVX2 HX_INLINE __m256i hx_ht_peek_vector(const uint8_t *stream, size_t position)
{
    const uint8_t *start = stream + position / 8;
    const __m256i shift = _mm256_set1_epi64x((int64_t)(position % 8));
    const __m256i rest = _mm256_sub_epi64(_mm256_set1_epi64x(8), shift);
    return _mm256_or_si256(_mm256_srlv_epi64(hx_ht_load(start), shift),
                           _mm256_sllv_epi64(hx_ht_load(start + 1), rest));
}

/* A bit for each byte that is FF. */
HX_AVX2 HX_INLINE uint32_t hx_ht_find_ff(__m256i bytes)
{
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(-1)));
}

#endif
