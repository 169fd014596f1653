/* PXR24's kernels for AVX2. */
#include "codec/pxr24/rows.h"

#if HX_X86
#include "half/tables.h"

#include <immintrin.h>

HX_AVX2 static inline __m256i round_floats(__m256i bits)
{
    const __m256i infinity = _mm256_set1_epi32(HX_FLOAT_INFINITY);
    const __m256i top = _mm256_set1_epi32(~0xFF);
    const __m256i half_step = _mm256_set1_epi32(0x80);
    const __m256i magnitude = _mm256_and_si256(bits, _mm256_set1_epi32(HX_FLOAT_MAGNITUDE));
    const __m256i has_room = _mm256_cmpgt_epi32(_mm256_sub_epi32(infinity, half_step), magnitude);
    const __m256i faint_nan =
        _mm256_and_si256(_mm256_cmpgt_epi32(magnitude, infinity),
                         _mm256_cmpeq_epi32(_mm256_and_si256(magnitude, top), infinity));
    const __m256i added = _mm256_or_si256(_mm256_and_si256(has_room, half_step),
                                          _mm256_and_si256(faint_nan, _mm256_set1_epi32(0x100)));
    return _mm256_and_si256(_mm256_add_epi32(bits, added), top);
}

/* The differences of 16 halves from x on: their high bytes, then their low bytes. */
HX_AVX2 HX_INLINE __m256i half_differences(const uint8_t *samples, size_t x)
{
    const __m256i by_byte = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(1, 3, 5, 7, 9, 11, 13, 15, 0, 2, 4, 6, 8, 10, 12, 14));
    const __m256i here = _mm256_loadu_si256((const __m256i *)(samples + 2 * x));
    const __m256i before =
        x > 0 ? _mm256_loadu_si256((const __m256i *)(samples + 2 * x - 2))
              : _mm256_alignr_epi8(here, _mm256_permute2x128_si256(here, here, 0x08), 14);
    return _mm256_permute4x64_epi64(_mm256_shuffle_epi8(_mm256_sub_epi16(here, before), by_byte),
                                    0xD8);
}

/* The differences of 8 wider samples from x on, in four groups by falling significance. */
HX_AVX2 HX_INLINE __m256i wide_differences(const uint8_t *samples, size_t x, hexr_type type)
{
    const __m256i by_byte = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(3, 7, 11, 15, 2, 6, 10, 14, 1, 5, 9, 13, 0, 4, 8, 12));
    __m256i here = _mm256_loadu_si256((const __m256i *)(samples + 4 * x));
    __m256i before =
        x > 0 ? _mm256_loadu_si256((const __m256i *)(samples + 4 * x - 4))
              : _mm256_alignr_epi8(here, _mm256_permute2x128_si256(here, here, 0x08), 12);
    if (type == HEXR_FLOAT) {
        here = round_floats(here);
        before = round_floats(before);
    }
    return _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(_mm256_sub_epi32(here, before), by_byte),
                                       _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

/* Goes from right to left: what the last vector writes past the end of a run
 * lands on the start of the next, which is written later. */
HX_AVX2 HX_INLINE void split(uint8_t *runs, const uint8_t *samples, size_t width, hexr_type type)
{
    const size_t lanes = sizeof(__m256i) / hexr_type_size(type);
    for (size_t vector = (width + lanes - 1) / lanes; vector-- > 0;) {
        const size_t x = vector * lanes;
        const __m256i groups =
            type == HEXR_HALF ? half_differences(samples, x) : wide_differences(samples, x, type);
        for (size_t run = 0; run < hx_pxr24_sample_size(type); run++) {
            memcpy(runs + run * width + x, (const uint8_t *)&groups + run * lanes, lanes);
        }
    }
}

HX_AVX2 void hx_pxr24_split_avx2(uint8_t *restrict to, const uint8_t *restrict from, size_t width,
                                 hexr_type type)
{
    hx_pxr24_by_type(split, to, from, width, type);
}

HX_AVX2 static void join_halves(uint8_t *samples, const uint8_t *runs, size_t width)
{
    const __m256i last_of_lane = _mm256_set1_epi16(0x0F0E);
    __m256i before = _mm256_setzero_si256();
    for (size_t x = 0; x < width; x += 16) {
        const __m256i high = _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)(runs + x)));
        const __m256i low =
            _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)(runs + width + x)));
        __m256i sums = _mm256_or_si256(_mm256_slli_epi16(high, 8), low);
        sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 2));
        sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 4));
        sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 8));
        const __m256i totals = _mm256_shuffle_epi8(sums, last_of_lane);
        const __m256i swapped = _mm256_permute2x128_si256(totals, totals, 0x01);
        sums = _mm256_add_epi16(sums, _mm256_blend_epi32(_mm256_setzero_si256(), swapped, 0xF0));
        _mm256_storeu_si256((__m256i *)(samples + 2 * x), _mm256_add_epi16(sums, before));
        before = _mm256_add_epi16(before, _mm256_add_epi16(totals, swapped));
    }
}

HX_AVX2 HX_INLINE void join_wide(uint8_t *samples, const uint8_t *runs, size_t width,
                                 hexr_type type)
{
    __m256i before = _mm256_setzero_si256();
    for (size_t x = 0; x < width; x += 8) {
        __m256i sums = _mm256_setzero_si256();
        for (size_t run = 0; run < hx_pxr24_sample_size(type); run++) {
            const __m256i bytes =
                _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)(runs + run * width + x)));
            sums = _mm256_or_si256(sums, _mm256_slli_epi32(bytes, (int)(24 - 8 * run)));
        }
        sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 4));
        sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 8));
        const __m256i totals = _mm256_shuffle_epi32(sums, 0xFF);
        const __m256i swapped = _mm256_permute2x128_si256(totals, totals, 0x01);
        sums = _mm256_add_epi32(sums, _mm256_blend_epi32(_mm256_setzero_si256(), swapped, 0xF0));
        _mm256_storeu_si256((__m256i *)(samples + 4 * x), _mm256_add_epi32(sums, before));
        before = _mm256_add_epi32(before, _mm256_add_epi32(totals, swapped));
    }
}

HX_AVX2 HX_INLINE void join(uint8_t *samples, const uint8_t *runs, size_t width, hexr_type type)
{
    if (type == HEXR_HALF) {
        join_halves(samples, runs, width);
    } else {
        join_wide(samples, runs, width, type);
    }
}

HX_AVX2 void hx_pxr24_join_avx2(uint8_t *restrict to, const uint8_t *restrict from, size_t width,
                                hexr_type type)
{
    hx_pxr24_by_type(join, to, from, width, type);
}

#endif
