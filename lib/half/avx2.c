/* Array conversion with F16C and AVX2. */
#include "half/arrays.h"

#if HX_X86
#include <immintrin.h>

/* Values between two looks for one that needs the portable code. */
enum { RUN = 64 };

HX_AVX2 static __m256i magnitudes(__m256i halves)
{
    return _mm256_and_si256(halves, _mm256_set1_epi16(HX_HALF_MAGNITUDE));
}

HX_AVX2 static bool any_above(__m256i values, int16_t bound)
{
    return _mm256_movemask_epi8(_mm256_cmpgt_epi16(values, _mm256_set1_epi16(bound))) != 0;
}

/* A streaming store does not first read the line that it overwrites. */
HX_AVX2 HX_INLINE void store(uint8_t *out, __m256i values, bool streaming)
{
    if (streaming) {
        _mm256_stream_si256((void *)out, values);
    } else {
        _mm256_storeu_si256((void *)out, values);
    }
}

/* How many values of this size lie before the next cache line, where streaming can start. */
static size_t values_to_align(const uint8_t *out, size_t size)
{
    return (-(uintptr_t)out & 63) / size;
}

static bool can_stream(const uint8_t *out, size_t count, size_t size)
{
    return count >= HX_STREAMING_COUNT && (uintptr_t)out % size == 0;
}

HX_AVX2 HX_INLINE void widen_run(uint8_t *out, const uint8_t *in, size_t count, bool streaming)
{
    __m256i largest = _mm256_setzero_si256();
    for (size_t i = 0; i < count; i += 8) {
        const __m256 floats = _mm256_cvtph_ps(_mm_loadu_si128((const void *)(in + 2 * i)));
        store(out + 4 * i, _mm256_castps_si256(floats), streaming);
    }
    for (size_t i = 0; i < count; i += 16) {
        largest =
            _mm256_max_epi16(largest, magnitudes(_mm256_loadu_si256((const void *)(in + 2 * i))));
    }
    if (HX_UNLIKELY(any_above(largest, HX_HALF_INFINITY))) {
        hx_widen_portable(out, in, count);
    }
}

HX_AVX2 HX_INLINE void widen(uint8_t *out, const uint8_t *in, size_t count, bool streaming)
{
    for (; count >= RUN; count -= RUN, in += 2 * RUN, out += 4 * RUN) {
        widen_run(out, in, RUN, streaming);
    }
    for (; count >= 16; count -= 16, in += 32, out += 64) {
        widen_run(out, in, 16, false);
    }
    hx_widen_portable(out, in, count);
}

HX_AVX2 void hx_widen_avx2(void *floats, const void *halves, size_t count)
{
    uint8_t *out = floats;
    const uint8_t *in = halves;
    if (!can_stream(out, count, 4)) {
        widen(out, in, count, false);
        return;
    }
    const size_t head = values_to_align(out, 4);
    hx_widen_portable(out, in, head);
    widen(out + 4 * head, in + 2 * head, count - head, true);
    _mm_sfence();
}

HX_AVX2 HX_INLINE __m128i narrow_8(const uint8_t *in, bool toward_zero)
{
    const __m256 floats = _mm256_loadu_ps((const void *)in);
    return toward_zero ? _mm256_cvtps_ph(floats, _MM_FROUND_TO_ZERO)
                       : _mm256_cvtps_ph(floats, _MM_FROUND_TO_NEAREST_INT);
}

HX_AVX2 HX_INLINE size_t narrow_run(uint8_t *out, const uint8_t *in, size_t count, hx_narrowing how,
                                    bool streaming)
{
    __m256i largest = _mm256_setzero_si256();
    for (size_t i = 0; i < count; i += 16) {
        const __m256i halves = _mm256_set_m128i(narrow_8(in + 4 * i + 32, how.toward_zero),
                                                narrow_8(in + 4 * i, how.toward_zero));
        store(out + 2 * i, halves, streaming);
        largest = _mm256_max_epi16(largest, magnitudes(halves));
    }
    /* Toward zero, an overflow looks like the largest finite half. */
    const bool suspect = any_above(largest, (int16_t)(HX_HALF_LARGEST - how.toward_zero));
    return HX_UNLIKELY(suspect) ? hx_narrow_portable(out, in, count, how) : 0;
}

HX_AVX2 HX_INLINE size_t narrow(uint8_t *out, const uint8_t *in, size_t count, hx_narrowing how,
                                bool streaming)
{
    size_t overflows = 0;
    for (; count >= RUN; count -= RUN, in += 4 * RUN, out += 2 * RUN) {
        overflows += narrow_run(out, in, RUN, how, streaming);
    }
    for (; count >= 16; count -= 16, in += 64, out += 32) {
        overflows += narrow_run(out, in, 16, how, false);
    }
    return overflows + hx_narrow_portable(out, in, count, how);
}

HX_AVX2 HX_INLINE size_t narrow_as(uint8_t *out, const uint8_t *in, size_t count, hx_narrowing how,
                                   bool streaming)
{
    return how.toward_zero ? narrow(out, in, count, (hx_narrowing){true, how.saturate}, streaming)
                           : narrow(out, in, count, (hx_narrowing){false, how.saturate}, streaming);
}

HX_AVX2 size_t hx_narrow_avx2(void *halves, const void *floats, size_t count, hx_narrowing how)
{
    uint8_t *out = halves;
    const uint8_t *in = floats;
    if (!can_stream(out, count, 2)) {
        return narrow_as(out, in, count, how, false);
    }
    const size_t head = values_to_align(out, 2);
    const size_t overflows = hx_narrow_portable(out, in, head, how) +
                             narrow_as(out + 2 * head, in + 4 * head, count - head, how, true);
    _mm_sfence();
    return overflows;
}
#endif
