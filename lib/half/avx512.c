/* Array conversion with AVX-512. */
#include "half/arrays.h"

#if HX_X86
#include <immintrin.h>

enum { RUN = 32 };

HX_AVX512 static bool any_above(__m512i halves, int16_t bound)
{
    const __m512i magnitudes = _mm512_and_si512(halves, _mm512_set1_epi16(HX_HALF_MAGNITUDE));
    return _mm512_cmpgt_epi16_mask(magnitudes, _mm512_set1_epi16(bound)) != 0;
}

HX_AVX512 void hx_widen_avx512(void *floats, const void *halves, size_t count)
{
    uint8_t *out = floats;
    const uint8_t *in = halves;
    for (; count >= RUN && count < HX_STREAMING_COUNT;
         count -= RUN, in += 2 * RUN, out += 4 * RUN) {
        _mm512_storeu_ps(out, _mm512_cvtph_ps(_mm256_loadu_si256((const void *)in)));
        _mm512_storeu_ps(out + 64, _mm512_cvtph_ps(_mm256_loadu_si256((const void *)(in + 32))));
        if (HX_UNLIKELY(any_above(_mm512_loadu_si512(in), HX_HALF_INFINITY))) {
            hx_widen_portable(out, in, RUN);
        }
    }
    hx_widen_avx2(out, in, count);
}

HX_AVX512 static __m256i narrow_16(const uint8_t *in, bool toward_zero)
{
    /* The masked form, as GCC's macro for the plain one trips -Wconversion. */
    const __m512 floats = _mm512_loadu_ps(in);
    return toward_zero ? _mm512_maskz_cvtps_ph(0xFFFF, floats, _MM_FROUND_TO_ZERO)
                       : _mm512_maskz_cvtps_ph(0xFFFF, floats, _MM_FROUND_TO_NEAREST_INT);
}

HX_AVX512 size_t hx_narrow_avx512(void *halves, const void *floats, size_t count, hx_narrowing how)
{
    uint8_t *out = halves;
    const uint8_t *in = floats;
    /* Toward zero, an overflow looks like the largest finite half. */
    const int16_t bound = (int16_t)(HX_HALF_LARGEST - how.toward_zero);
    size_t overflows = 0;
    for (; count >= RUN && count < HX_STREAMING_COUNT;
         count -= RUN, in += 4 * RUN, out += 2 * RUN) {
        const __m512i result =
            _mm512_inserti64x4(_mm512_castsi256_si512(narrow_16(in, how.toward_zero)),
                               narrow_16(in + 64, how.toward_zero), 1);
        _mm512_storeu_si512(out, result);
        if (HX_UNLIKELY(any_above(result, bound))) {
            overflows += hx_narrow_portable(out, in, RUN, how);
        }
    }
    return overflows + hx_narrow_avx2(out, in, count, how);
}
#endif
