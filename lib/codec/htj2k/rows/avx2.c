/* The kernels for rows, with AVX2. The wavelet along a row runs on into the margins. */
#include "codec/htj2k/rows/wavelet.h"

#if HX_X86
#include <immintrin.h>

/* The even and the odd coefficients of two vectors of a row. */
typedef struct pair {
    __m256i even, odd;
} pair;

HX_AVX2 HX_INLINE __m256i vector_at(const void *row, ptrdiff_t bytes)
{
    return _mm256_loadu_si256((const void *)((const uint8_t *)row + bytes));
}

HX_AVX2 HX_INLINE void put_vector(void *row, ptrdiff_t bytes, __m256i value)
{
    _mm256_storeu_si256((void *)((uint8_t *)row + bytes), value);
}

HX_AVX2 HX_INLINE pair deal(hx_j2k_number number, const void *row, ptrdiff_t bytes)
{
    const __m256i a = vector_at(row, bytes);
    const __m256i b = vector_at(row, bytes + 32);
    const __m256 first = _mm256_castsi256_ps(a);
    const __m256 second = _mm256_castsi256_ps(b);
    const bool wide = number == HX_J2K_INT64;
    const __m256i even = wide ? _mm256_unpacklo_epi64(a, b)
                              : _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0x88));
    const __m256i odd = wide ? _mm256_unpackhi_epi64(a, b)
                             : _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0xDD));
    return (pair){_mm256_permute4x64_epi64(even, 0xD8), _mm256_permute4x64_epi64(odd, 0xD8)};
}

HX_AVX2 HX_INLINE void interleave(hx_j2k_number number, void *row, ptrdiff_t bytes, pair from)
{
    const bool wide = number == HX_J2K_INT64;
    const __m256i a = wide ? _mm256_unpacklo_epi64(from.even, from.odd)
                           : _mm256_unpacklo_epi32(from.even, from.odd);
    const __m256i b = wide ? _mm256_unpackhi_epi64(from.even, from.odd)
                           : _mm256_unpackhi_epi32(from.even, from.odd);
    put_vector(row, bytes, _mm256_permute2x128_si256(a, b, 0x20));
    put_vector(row, bytes + 32, _mm256_permute2x128_si256(a, b, 0x31));
}

/* Of two vectors in a row: the coefficients one after those of the first, and one before those
 * of the second. */
HX_AVX2 HX_INLINE __m256i one_after(hx_j2k_number number, __m256i first, __m256i second)
{
    const __m256i middle = _mm256_permute2x128_si256(first, second, 0x21);
    return number == HX_J2K_INT64 ? _mm256_alignr_epi8(middle, first, 8)
                                  : _mm256_alignr_epi8(middle, first, 4);
}

HX_AVX2 HX_INLINE __m256i one_before(hx_j2k_number number, __m256i first, __m256i second)
{
    const __m256i middle = _mm256_permute2x128_si256(first, second, 0x21);
    return number == HX_J2K_INT64 ? _mm256_alignr_epi8(second, middle, 8)
                                  : _mm256_alignr_epi8(second, middle, 12);
}

HX_AVX2 HX_INLINE __m256i times(__m256i floats, float factor)
{
    return _mm256_castps_si256(_mm256_mul_ps(_mm256_castsi256_ps(floats), _mm256_set1_ps(factor)));
}

/* As hx_j2k_sweep(). */
HX_AVX2 HX_INLINE __m256i lifted(hx_j2k_number number, uint32_t step, bool inverse, __m256i old,
                                 __m256i a, __m256i b)
{
    const bool adds = (step == 1) != inverse;
    const int shift = 1 + (int)step;
    if (number == HX_J2K_INT32) {
        const __m256i sum =
            _mm256_add_epi32(_mm256_add_epi32(a, b), _mm256_set1_epi32(2 * (int)step));
        const __m256i change = _mm256_srai_epi32(sum, shift);
        return adds ? _mm256_add_epi32(old, change) : _mm256_sub_epi32(old, change);
    }
    if (number == HX_J2K_INT64) {
        const __m256i bias = _mm256_set1_epi64x(INT64_MIN + 2 * (int64_t)step);
        const __m256i sum = _mm256_add_epi64(_mm256_add_epi64(a, b), bias);
        const __m256i change =
            _mm256_sub_epi64(_mm256_srli_epi64(sum, shift),
                             _mm256_set1_epi64x(step == 0 ? INT64_MAX / 2 + 1 : INT64_MAX / 4 + 1));
        return adds ? _mm256_add_epi64(old, change) : _mm256_sub_epi64(old, change);
    }
    const __m256 sum = _mm256_add_ps(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b));
    const __m256 change = _mm256_mul_ps(sum, _mm256_set1_ps(hx_j2k_weight(step, inverse)));
    return _mm256_castps_si256(_mm256_add_ps(_mm256_castsi256_ps(old), change));
}

/* Of the larger half. */
HX_INLINE ptrdiff_t bytes_of_half(hx_j2k_number number, size_t width)
{
    return (ptrdiff_t)((width + 1) / 2 * hx_j2k_size_of(number));
}

HX_AVX2 HX_INLINE void split_exact(hx_j2k_number number, hx_j2k_halves halves)
{
    const ptrdiff_t width = (ptrdiff_t)halves.width;
    hx_j2k_copy_one(number, halves.row, width, width - 2);
    hx_j2k_copy_one(number, halves.row, width + 1, width - 3);
    pair now = deal(number, halves.row, 0);
    __m256i last = now.odd;
    for (ptrdiff_t at = 0; at < bytes_of_half(number, halves.width); at += 32) {
        const pair next = deal(number, halves.row, 2 * at + 64);
        const __m256i high =
            lifted(number, 0, false, now.odd, now.even, one_after(number, now.even, next.even));
        if (at == 0) {
            const __m128i first = _mm256_castsi256_si128(high);
            last = number == HX_J2K_INT64 ? _mm256_broadcastq_epi64(first)
                                          : _mm256_broadcastd_epi32(first);
        }
        put_vector(halves.high, at, high);
        put_vector(halves.low, at,
                   lifted(number, 1, false, now.even, one_before(number, last, high), high));
        last = high;
        now = next;
    }
}

HX_AVX2 HX_INLINE __m256i restored_evens(hx_j2k_number number, const void *low, const void *high,
                                         ptrdiff_t at)
{
    return lifted(number, 1, true, vector_at(low, at),
                  vector_at(high, at - (ptrdiff_t)hx_j2k_size_of(number)), vector_at(high, at));
}

HX_AVX2 HX_INLINE void join_exact(hx_j2k_number number, hx_j2k_halves halves, const void *low)
{
    hx_j2k_mirror(number, 1, NULL, halves.high, halves.width);
    __m256i even = restored_evens(number, low, halves.high, 0);
    for (ptrdiff_t at = 0; at < bytes_of_half(number, halves.width); at += 32) {
        const __m256i next = restored_evens(number, low, halves.high, at + 32);
        const __m256i odd = lifted(number, 0, true, vector_at(halves.high, at), even,
                                   one_after(number, even, next));
        interleave(number, halves.row, 2 * at, (pair){even, odd});
        even = next;
    }
    /* A last odd coefficient has the same neighbour on both sides. */
    if (halves.width % 2 == 0) {
        const ptrdiff_t last = (ptrdiff_t)halves.width - 1;
        void *odd = hx_j2k_at(number, halves.row, last);
        const void *before = hx_j2k_at(number, halves.row, last - 1);
        memcpy(odd, hx_j2k_at(number, halves.high, last / 2), hx_j2k_size_of(number));
        hx_j2k_sweep(number, 0, true, odd, before, before, 1);
    }
}

/* Stale bits would be slow to work on, if they happened to be subnormal floats. */
HX_AVX2 HX_INLINE void clear_margins(hx_j2k_halves halves)
{
    memset((float *)halves.low + (halves.width + 1) / 2, 0, 32);
    memset((float *)halves.high + halves.width / 2, 0, 32);
}

HX_AVX2 HX_INLINE void lift_real(hx_j2k_halves halves, uint32_t step, bool inverse)
{
    float *to = step % 2 == 0 ? halves.high : halves.low;
    const float *from = step % 2 == 0 ? halves.low : (float *)halves.high - 1;
    hx_j2k_mirror(HX_J2K_REAL, step, halves.low, halves.high, halves.width);
    for (ptrdiff_t at = 0; at < bytes_of_half(HX_J2K_REAL, halves.width); at += 32) {
        put_vector(to, at,
                   lifted(HX_J2K_REAL, step, inverse, vector_at(to, at), vector_at(from, at),
                          vector_at(from, at + 4)));
    }
}

HX_AVX2 HX_INLINE void split_real(hx_j2k_halves halves)
{
    const ptrdiff_t end = bytes_of_half(HX_J2K_REAL, halves.width);
    for (ptrdiff_t at = 0; at < end; at += 32) {
        const pair dealt = deal(HX_J2K_REAL, halves.row, 2 * at);
        put_vector(halves.low, at, dealt.even);
        put_vector(halves.high, at, dealt.odd);
    }
    clear_margins(halves);
    HX_UNROLLED
    for (uint32_t step = 0; step < 4; step++) {
        lift_real(halves, step, false);
    }
    for (ptrdiff_t at = 0; at < end; at += 32) {
        put_vector(halves.low, at, times(vector_at(halves.low, at), halves.scale / HX_J2K_GAIN));
        put_vector(halves.high, at, times(vector_at(halves.high, at), halves.scale * HX_J2K_GAIN));
    }
}

HX_AVX2 HX_INLINE void join_real(hx_j2k_halves halves, const void *low)
{
    const ptrdiff_t end = bytes_of_half(HX_J2K_REAL, halves.width);
    clear_margins(halves);
    for (ptrdiff_t at = 0; at < end; at += 32) {
        const __m256i inside = _mm256_cmpgt_epi32(_mm256_set1_epi32((int)HX_MIN(end - at, 32)),
                                                  _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28));
        put_vector(halves.low, at,
                   times(_mm256_and_si256(vector_at(low, at), inside), HX_J2K_GAIN));
        put_vector(halves.high, at, times(vector_at(halves.high, at), 1 / HX_J2K_GAIN));
    }
    HX_UNROLLED
    for (uint32_t step = 3; step > 0; step--) {
        lift_real(halves, step, true);
    }
    hx_j2k_mirror(HX_J2K_REAL, 0, halves.low, halves.high, halves.width);
    for (ptrdiff_t at = 0; at < end; at += 32) {
        const __m256i even = vector_at(halves.low, at);
        const __m256i odd = lifted(HX_J2K_REAL, 0, true, vector_at(halves.high, at), even,
                                   vector_at(halves.low, at + 4));
        interleave(HX_J2K_REAL, halves.row, 2 * at,
                   (pair){times(even, halves.scale), times(odd, halves.scale)});
    }
}

HX_AVX2 static void split(const hx_j2k_halves *halves)
{
    if (halves->width == 1) {
        hx_j2k_pass_one(halves, halves->low, halves->row);
    } else if (halves->number == HX_J2K_INT32) {
        split_exact(HX_J2K_INT32, *halves);
    } else if (halves->number == HX_J2K_INT64) {
        split_exact(HX_J2K_INT64, *halves);
    } else {
        split_real(*halves);
    }
}

HX_AVX2 static void join(const hx_j2k_halves *halves, const void *low)
{
    if (halves->width == 1) {
        hx_j2k_pass_one(halves, halves->row, low);
    } else if (halves->number == HX_J2K_INT32) {
        join_exact(HX_J2K_INT32, *halves, low);
    } else if (halves->number == HX_J2K_INT64) {
        join_exact(HX_J2K_INT64, *halves, low);
    } else {
        join_real(*halves, low);
    }
}

#define HX_J2K_TARGET HX_AVX2
#include "codec/htj2k/rows/instances.h"

void hx_j2k_fill_avx2(hx_j2k_kernels *table)
{
    *table = instances;
}

#endif
