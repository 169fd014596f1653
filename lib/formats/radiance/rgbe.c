/* Radiance's pixels, to floats and back. */
#include "formats/radiance/rgbe.h"

#include "base/bytes.h"
#include "base/compiler.h"

#if HX_X86
#include <immintrin.h>
#endif

/* No normal float holds the smallest of the factors 2^(e - 136), so a mantissa is
 * multiplied by two that share the exponent. This is the bias of each: 127 - 136 / 2. */
enum { HALF_BIAS = 59 };

void hx_rgbe_to_floats_portable(const uint8_t *rgbe, size_t count, float *rgb)
{
    for (; count > 0; count--, rgbe += 4, rgb += 3) {
        const uint32_t exponent = rgbe[3];
        const float first = exponent > 0 ? hx_bits_float((exponent / 2 + HALF_BIAS) << 23) : 0;
        const float second = hx_bits_float((exponent - exponent / 2 + HALF_BIAS) << 23);
        for (size_t i = 0; i < 3; i++) {
            rgb[i] = (float)rgbe[i] * first * second;
        }
    }
}

#if HX_X86
HX_AVX2 void hx_rgbe_to_floats_avx2(const uint8_t *rgbe, size_t count, float *rgb)
{
    const __m256i bias = _mm256_set1_epi32(HALF_BIAS);
    const __m256i mantissas =
        _mm256_setr_epi8(0, -1, -1, -1, 1, -1, -1, -1, 2, -1, -1, -1, 4, -1, -1, -1, 5, -1, -1, -1,
                         6, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1);
    const __m256i exponents =
        _mm256_setr_epi8(3, -1, -1, -1, 3, -1, -1, -1, 3, -1, -1, -1, 7, -1, -1, -1, 7, -1, -1, -1,
                         7, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1);
    /* Two pixels a step. The store spills into a third, which must exist. */
    for (; count > 2; count -= 2, rgbe += 8, rgb += 6) {
        const __m256i pair = _mm256_set1_epi64x((int64_t)hx_load64(rgbe));
        const __m256i exponent = _mm256_shuffle_epi8(pair, exponents);
        const __m256i half = _mm256_srli_epi32(exponent, 1);
        const __m256i first = _mm256_slli_epi32(_mm256_add_epi32(half, bias), 23);
        const __m256i second =
            _mm256_slli_epi32(_mm256_add_epi32(_mm256_sub_epi32(exponent, half), bias), 23);
        const __m256 mantissa =
            _mm256_cvtepi32_ps(_mm256_sign_epi32(_mm256_shuffle_epi8(pair, mantissas), exponent));
        _mm256_storeu_ps(rgb, _mm256_mul_ps(_mm256_mul_ps(mantissa, _mm256_castsi256_ps(first)),
                                            _mm256_castsi256_ps(second)));
    }
    hx_rgbe_to_floats_portable(rgbe, count, rgb);
}
#endif

void hx_rgbe_to_floats(const uint8_t *rgbe, size_t count, float *rgb)
{
#if HX_X86
    if (hx_cpu_has_avx2()) {
        hx_rgbe_to_floats_avx2(rgbe, count, rgb);
        return;
    }
#endif
    hx_rgbe_to_floats_portable(rgbe, count, rgb);
}

void hx_rgbe_from_floats(const float rgb[3], uint8_t rgbe[4])
{
    /* Rounding the largest value to eight bits first lets it carry into the exponent. Its
     * mantissa is then from 128 to 255, so no pixel looks like the mark of a run. */
    const float largest = HX_MAX(rgb[0], HX_MAX(rgb[1], rgb[2]));
    const uint32_t biased = (hx_float_bits(largest) + (1U << 15)) >> 23 & 0xFF;
    if (biased == 0) {
        memset(rgbe, 0, 4);
        return;
    }
    const uint64_t scale_bits = (uint64_t)(1023 + 134 - biased) << 52;
    double scale = 0;
    memcpy(&scale, &scale_bits, sizeof scale);
    for (size_t i = 0; i < 3; i++) {
        rgbe[i] = (uint8_t)(rgb[i] * scale + 0.5);
    }
    rgbe[3] = (uint8_t)(biased + 2);
}
