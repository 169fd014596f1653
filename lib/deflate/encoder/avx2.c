/* The encoder's inner loops with AVX2 and BMI2. */
#include "deflate/encoder/kernels.h"

#if HX_X86
#include <immintrin.h>

#include "deflate/encoder/search/choose.h"
#include "deflate/encoder/search/look_up.h"
#include "deflate/encoder/search/options.h"
#include "deflate/encoder/search/scan.h"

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

/* Ones in a word for each of four granules that matches at the distance. Packing with saturation
 * halves the bytes that a granule takes, leaves zeros only where there were, and swaps the middle
 * two. */
HX_AVX2 HX_INLINE __m256i matching_granules(const uint8_t *at, size_t distance, size_t granule)
{
    if (granule == HX_SMALL_GRANULE) {
        return _mm256_cmpeq_epi64(load(at), load(at - distance));
    }
    const __m256i front = _mm256_xor_si256(load(at), load(at - distance));
    const __m256i back = _mm256_xor_si256(load(at + 32), load(at + 32 - distance));
    return _mm256_cmpeq_epi64(_mm256_packs_epi16(front, back), _mm256_setzero_si256());
}

HX_AVX2 HX_INLINE const uint8_t *find_granule(const uint8_t *at, const uint8_t *end,
                                              const uint32_t *distances, size_t granule)
{
    for (; at < end; at += 4 * granule) {
        __m256i found = _mm256_setzero_si256();
        HX_UNROLLED
        for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
            found = _mm256_or_si256(found, matching_granules(at, distances[i], granule));
        }
        const uint32_t bits = (uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd(found));
        if (bits != 0) {
            const uint32_t swapped = (bits & 9) | (bits & 2) << 1 | (bits & 4) >> 1;
            at += _tzcnt_u32(granule == HX_GRANULE ? swapped : bits) * granule;
            break;
        }
    }
    return HX_MIN(at, end);
}

HX_AVX2 HX_INLINE size_t match_length(const uint8_t *at, size_t distance, size_t most)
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

HX_AVX2 HX_INLINE size_t compare(const uint8_t *at, size_t distance, size_t most)
{
    const uint32_t equal =
        (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(load(at), load(at - distance)));
    return _tzcnt_u32(~equal | (uint32_t)(UINT64_C(1) << most));
}

HX_AVX2 void hx_scan_avx2(const hx_segment *segment, hx_parse *parse)
{
    hx_scan(segment, parse, find_granule, compare, match_length);
}

HX_AVX2 size_t hx_match_length_avx2(const uint8_t *at, size_t distance, size_t most)
{
    return match_length(at, distance, most);
}

HX_AVX2 size_t hx_look_up_avx2(hx_key_table table, hx_positions block, hx_candidates *candidates)
{
    return hx_look_up(table, block, candidates);
}

HX_AVX2 void hx_choose_avx2(hx_sweeper *sweeper, hx_positions block,
                            const hx_candidates *candidates)
{
    hx_choose(sweeper, block, candidates, compare);
}

HX_AVX2 size_t hx_list_options_avx2(const hx_segment *segment, const hx_keyed_block *block,
                                    size_t first, hx_option **end)
{
    return hx_list_options(segment, block, first, end, compare);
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
