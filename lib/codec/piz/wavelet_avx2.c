/* The wavelet's kernel for AVX2.
 *
 * It steps every word of both rows, and keeps the results only for grid points. */
#include "codec/piz/wavelet.h"

#if HX_X86
#include <immintrin.h>

enum { LANES = 16 };

/* Two vectors: at first 32 words of a row, and after a swap its left and right points. */
typedef struct pair {
    __m256i first, second;
} pair;

/* Trades the odd groups of `across` words (1, 2 or 4) in the first vector for the even ones
 * in the second. Done twice, it changes nothing. */
HX_AVX2 HX_INLINE pair swap_groups(pair row, size_t across)
{
    const __m256i a = row.first;
    const __m256i b = row.second;
    switch (across) {
    case 1:
        return (pair){_mm256_blend_epi16(a, _mm256_slli_epi32(b, 16), 0xAA),
                      _mm256_blend_epi16(_mm256_srli_epi32(a, 16), b, 0xAA)};
    case 2:
        return (pair){_mm256_blend_epi32(a, _mm256_slli_epi64(b, 32), 0xAA),
                      _mm256_blend_epi32(_mm256_srli_epi64(a, 32), b, 0xAA)};
    default:
        return (pair){_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)};
    }
}

HX_AVX2 HX_INLINE void step_pair(hx_wavelet how, __m256i *first, __m256i *second)
{
    const __m256i offset = _mm256_set1_epi16((int16_t)how.offset);
    const __m256i difference =
        how.inverse ? *second : _mm256_sub_epi16(_mm256_xor_si256(*first, offset), *second);
    const __m256i half = _mm256_andnot_si256(offset, _mm256_srai_epi16(difference, 1));
    if (how.inverse) {
        *second = _mm256_sub_epi16(*first, half);
        *first = _mm256_xor_si256(_mm256_add_epi16(*second, difference), offset);
    } else {
        *first = _mm256_add_epi16(*second, half);
        *second = difference;
    }
}

HX_AVX2 HX_INLINE pair load_points(const uint16_t *row, size_t across)
{
    const pair words = {_mm256_loadu_si256((const __m256i *)row),
                        _mm256_loadu_si256((const __m256i *)(row + LANES))};
    return swap_groups(words, across);
}

HX_AVX2 HX_INLINE void store_points(uint16_t *row, pair points, size_t across)
{
    const pair words = swap_groups(points, across);
    _mm256_storeu_si256((__m256i *)row, words.first);
    _mm256_storeu_si256((__m256i *)(row + LANES), words.second);
}

HX_AVX2 HX_INLINE pair choose_points(pair before, pair after, __m256i chosen)
{
    return (pair){_mm256_blendv_epi8(before.first, after.first, chosen),
                  _mm256_blendv_epi8(before.second, after.second, chosen)};
}

/* Steps 32 words of both rows: all of them, or the lanes that `chosen` points to. */
HX_AVX2 HX_INLINE void step_vectors(hx_wavelet how, uint16_t *top, size_t down, size_t across,
                                    const __m256i *chosen)
{
    const pair old_upper = load_points(top, across);
    const pair old_lower = load_points(top + down, across);
    pair upper = old_upper;
    pair lower = old_lower;
    if (!how.inverse) {
        step_pair(how, &upper.first, &upper.second);
        step_pair(how, &lower.first, &lower.second);
    }
    step_pair(how, &upper.first, &lower.first);
    step_pair(how, &upper.second, &lower.second);
    if (how.inverse) {
        step_pair(how, &upper.first, &upper.second);
        step_pair(how, &lower.first, &lower.second);
    }
    if (chosen != NULL) {
        upper = choose_points(old_upper, upper, *chosen);
        lower = choose_points(old_lower, lower, *chosen);
    }
    /* In this order, since the top vectors of a narrow plane reach into the bottom row. */
    store_points(top, upper, across);
    store_points(top + down, lower, across);
}

HX_AVX2 HX_INLINE void step_squares(hx_wavelet how, uint16_t *top, hx_squares squares,
                                    size_t across)
{
    static const uint16_t counting[2 * LANES] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                                 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                                 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    const __m256i places = load_points(counting, across).first;
    const __m256i on_grid =
        _mm256_cmpgt_epi16(_mm256_set1_epi16((int16_t)squares.per_point),
                           _mm256_and_si256(places, _mm256_set1_epi16((int16_t)(across - 1))));
    const size_t rest = squares.length % (2 * LANES);
    uint16_t *const end = top + squares.length - rest;
    if (across == squares.per_point) {
        for (; top < end; top += 2 * LANES) {
            step_vectors(how, top, squares.down, across, NULL);
        }
    } else {
        for (; top < end; top += 2 * LANES) {
            step_vectors(how, top, squares.down, across, &on_grid);
        }
    }
    if (rest > 0) {
        const __m256i inside = _mm256_cmpgt_epi16(_mm256_set1_epi16((int16_t)rest), places);
        const __m256i chosen = _mm256_and_si256(on_grid, inside);
        step_vectors(how, end, squares.down, across, &chosen);
    }
}

HX_AVX2 HX_INLINE void step_any_squares(hx_wavelet how, uint16_t *top, const hx_squares *squares)
{
    switch (squares->across) {
    case 1:
        step_squares(how, top, *squares, 1);
        break;
    case 2:
        step_squares(how, top, *squares, 2);
        break;
    case 4:
        step_squares(how, top, *squares, 4);
        break;
    default: /* so few words are on the grid that vectors gain nothing */
        hx_wavelet_squares_portable(how, top, squares);
    }
}

HX_AVX2 void hx_wavelet_squares_avx2(hx_wavelet how, uint16_t *top, const hx_squares *squares)
{
    if (how.inverse) {
        step_any_squares((hx_wavelet){true, how.offset}, top, squares);
    } else {
        step_any_squares((hx_wavelet){false, how.offset}, top, squares);
    }
}

#endif
