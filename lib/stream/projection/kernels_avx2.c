/* The weighted sums that make a line of texels, with AVX2: a block is one vector. */
#include "stream/projection/kernels.h"

#if HX_X86
#include <immintrin.h>

enum { ALL_LANES = (1 << HX_LANES) - 1 };

/* A bit for each lane that is less than the number. */
HX_AVX2 HX_INLINE int lanes_below(__m256 lanes, float number)
{
    return _mm256_movemask_ps(_mm256_cmp_ps(lanes, _mm256_set1_ps(number), _CMP_LT_OQ));
}

HX_AVX2 void hx_weigh_belt_avx2(const hx_belt *belt, const hx_stacks *stacks, float *totals,
                                float *spare)
{
    const hx_belt own = *belt;
    const size_t blocks = hx_blocks(stacks->count);
    /* In a loop of their own, the roots and divisions do not hold up the branches below. */
    for (size_t x = 0; x < blocks * HX_LANES; x++) {
        totals[x] = hx_rim_depth(own.above, own.stretches[x], own.pole);
        spare[x] = hx_rim_depth(own.below, own.stretches[x], own.pole);
    }
    const uint32_t end = own.rows.first + own.rows.count;
    hx_rows_span *spans = stacks->spans;
    float *weights = stacks->weights;
    uint32_t first = own.rows.first;
    for (size_t block = 0; block < blocks; block++) {
        const __m256 lows = _mm256_loadu_ps(totals + block * HX_LANES);
        const __m256 highs = _mm256_loadu_ps(spare + block * HX_LANES);
        while (first > own.rows.first && lanes_below(lows, own.depths[first]) != 0) {
            first--;
        }
        while (first + 1 < end && lanes_below(lows, own.depths[first + 1]) == 0) {
            first++;
        }
        __m256 sum = _mm256_setzero_ps();
        uint32_t y = first;
        for (; y < end; y++, weights += HX_LANES) {
            const __m256 top = _mm256_set1_ps(own.depths[y]);
            if (_mm256_movemask_ps(_mm256_cmp_ps(highs, top, _CMP_LE_OQ)) == ALL_LANES) {
                break;
            }
            const __m256 bottom = _mm256_min_ps(highs, _mm256_set1_ps(own.depths[y + 1]));
            const __m256 overlap =
                _mm256_max_ps(_mm256_sub_ps(bottom, _mm256_max_ps(lows, top)), _mm256_setzero_ps());
            _mm256_storeu_ps(weights, overlap);
            sum = _mm256_add_ps(sum, overlap);
        }
        spans[block] = (hx_rows_span){first, y - first};
        _mm256_storeu_ps(totals + block * HX_LANES, sum);
    }
}

/* `count` is a constant, so that the sums stay in registers. */
HX_AVX2 HX_INLINE void sum_down(hx_stacks stacks, hx_channel_group source, hx_channel_group sums,
                                size_t count)
{
    /* A line's way through the rows is too crooked for the processor to foresee. */
    enum { BLOCKS_AHEAD = 12 };
    const size_t blocks = hx_blocks(stacks.count);
    const float *weights = stacks.weights;
    for (size_t block = 0; block < blocks; block++) {
        const size_t later = HX_MIN(block + BLOCKS_AHEAD, blocks - 1);
        const uint32_t last = stacks.spans[later].first + HX_MAX(stacks.spans[later].count, 1) - 1;
        const float *ahead =
            source.samples + (last & source.mask) * source.stride + later * HX_LANES;
        __m256 own[HX_GROUP];
        for (size_t c = 0; c < count; c++) {
            HX_PREFETCH(ahead + c * source.channel_stride);
            own[c] = _mm256_setzero_ps();
        }
        const hx_rows_span span = stacks.spans[block];
        for (uint32_t y = span.first; y < span.first + span.count; y++, weights += HX_LANES) {
            const float *row =
                source.samples + (y & source.mask) * source.stride + block * HX_LANES;
            const __m256 weight = _mm256_loadu_ps(weights);
            for (size_t c = 0; c < count; c++) {
                const __m256 samples = _mm256_loadu_ps(row + c * source.channel_stride);
                own[c] = _mm256_add_ps(own[c], _mm256_mul_ps(weight, samples));
            }
        }
        for (size_t c = 0; c < count; c++) {
            _mm256_storeu_ps(sums.samples + c * sums.channel_stride + block * HX_LANES, own[c]);
        }
    }
}

HX_AVX2 void hx_sum_down_avx2(const hx_stacks *stacks, const hx_channel_group *source,
                              const hx_channel_group *sums)
{
    switch (source->count) {
    case 1:
        sum_down(*stacks, *source, *sums, 1);
        break;
    case 2:
        sum_down(*stacks, *source, *sums, 2);
        break;
    case 3:
        sum_down(*stacks, *source, *sums, 3);
        break;
    default:
        sum_down(*stacks, *source, *sums, HX_GROUP);
        break;
    }
}

/* Adds one tap of a block. Its columns mostly lie within two vectors, and shuffling those is
 * several times as fast as gathering. */
HX_AVX2 HX_INLINE void add_tap(__m256 *own, const hx_channel_group *values, const int32_t *indices,
                               __m256 weight, size_t count)
{
    const __m256i columns = _mm256_loadu_si256((const void *)indices);
    const __m256i offsets = _mm256_sub_epi32(columns, _mm256_set1_epi32(indices[0]));
    if (HX_LIKELY(_mm256_testz_si256(offsets, _mm256_set1_epi32(~(HX_OVERREAD - 1))))) {
        const __m256 in_second = _mm256_castsi256_ps(_mm256_slli_epi32(offsets, 28));
        for (size_t c = 0; c < count; c++) {
            const float *start = values->samples + c * values->channel_stride + indices[0];
            const __m256 samples = _mm256_blendv_ps(
                _mm256_permutevar8x32_ps(_mm256_loadu_ps(start), offsets),
                _mm256_permutevar8x32_ps(_mm256_loadu_ps(start + HX_LANES), offsets), in_second);
            own[c] = _mm256_add_ps(own[c], _mm256_mul_ps(weight, samples));
        }
        return;
    }
    for (size_t c = 0; c < count; c++) {
        const __m256 samples =
            _mm256_i32gather_ps(values->samples + c * values->channel_stride, columns, 4);
        own[c] = _mm256_add_ps(own[c], _mm256_mul_ps(weight, samples));
    }
}

HX_AVX2 HX_INLINE bool sum_across(hx_taps taps, hx_channel_group values, const float *divisors,
                                  hx_channel_group sums, size_t count)
{
    __m256 doubts = _mm256_setzero_ps(); /* NaN after any result that is not finite */
    size_t at = 0;
    for (size_t block = 0; block < hx_blocks(taps.count); block++) {
        __m256 own[HX_GROUP];
        for (size_t c = 0; c < count; c++) {
            own[c] = _mm256_setzero_ps();
        }
        for (const size_t end = at + (size_t)taps.depths[block] * HX_LANES; at < end;
             at += HX_LANES) {
            add_tap(own, &values, taps.indices + at, _mm256_loadu_ps(taps.weights + at), count);
        }
        for (size_t c = 0; c < count; c++) {
            if (divisors != NULL) {
                own[c] = _mm256_div_ps(own[c], _mm256_loadu_ps(divisors + block * HX_LANES));
            }
            doubts = _mm256_or_ps(doubts, _mm256_sub_ps(own[c], own[c]));
            _mm256_storeu_ps(sums.samples + c * sums.channel_stride + block * HX_LANES, own[c]);
        }
    }
    return _mm256_movemask_ps(_mm256_cmp_ps(doubts, doubts, _CMP_UNORD_Q)) == 0;
}

HX_AVX2 bool hx_sum_across_avx2(const hx_taps *taps, const hx_channel_group *values,
                                const float *divisors, const hx_channel_group *sums)
{
    switch (values->count) {
    case 1:
        return sum_across(*taps, *values, divisors, *sums, 1);
    case 2:
        return sum_across(*taps, *values, divisors, *sums, 2);
    case 3:
        return sum_across(*taps, *values, divisors, *sums, 3);
    default:
        return sum_across(*taps, *values, divisors, *sums, HX_GROUP);
    }
}
#endif
