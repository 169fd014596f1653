/* Radiance's pixels, to floats and back. */
#include "formats/radiance/rgbe.h"

#include "base/bytes.h"
#include "base/v128.h"

/* No normal float holds the smallest of the factors 2^(e - 136), so a mantissa is
 * multiplied by two that share the exponent. This is the bias of each: 127 - 136 / 2. */
enum { HALF_BIAS = 59 };

static void to_floats_portable(const uint8_t *rgbe, size_t count, float *rgb)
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

#if HX_VECTORS
HX_V128 HX_INLINE hx_v128 factors_for(hx_v128 exponents)
{
    return hx_v32_left(hx_v32_add(exponents, hx_v32_all(HALF_BIAS)), 23);
}

HX_V128 static void to_floats_v128(const uint8_t *rgbe, size_t count, float *rgb)
{
    /* Four pixels a step. For each of their floats, the place of its mantissa. */
    static const uint32_t places[3][4] = {{0, 1, 2, 4}, {5, 6, 8, 9}, {10, 12, 13, 14}};
    for (; count >= 4; count -= 4, rgbe += 16, rgb += 12) {
        const hx_v128 pixels = hx_v_load(rgbe);
        const hx_v128 exponents = hx_v32_right_u(pixels, 24);
        const hx_v128 halves = hx_v32_right_u(exponents, 1);
        const hx_v128 first =
            hx_v_and_not(factors_for(halves), hx_v32_equal(exponents, hx_v_zero()));
        const hx_v128 second = factors_for(hx_v32_sub(exponents, halves));
        HX_UNROLLED
        for (size_t i = 0; i < 3; i++) {
            const hx_v128 place = hx_v_load(places[i]);
            const hx_v128 whole_pixel =
                hx_v_or(hx_v32_mul(hx_v_and(place, hx_v32_all(12)), hx_v32_all(0x01010101)),
                        hx_v32_all(0x03020100));
            const hx_v128 mantissas =
                hx_v32_to_float(hx_v8_look_up(pixels, hx_v_or(place, hx_v32_all(0x80808000))));
            hx_v_store(rgb + 4 * i,
                       hx_vf_mul(hx_vf_mul(mantissas, hx_v8_look_up(first, whole_pixel)),
                                 hx_v8_look_up(second, whole_pixel)));
        }
    }
    to_floats_portable(rgbe, count, rgb);
}
#endif

#if HX_X86
HX_AVX2 static void to_floats_avx2(const uint8_t *rgbe, size_t count, float *rgb)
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
    to_floats_portable(rgbe, count, rgb);
}
#endif

void hx_rgbe_fill(hx_rgbe_kernels *table, hx_cpu level)
{
    *table = (hx_rgbe_kernels){to_floats_portable};
    HX_IF_V128(level, table->to_floats = to_floats_v128);
    HX_IF_AVX2(level, table->to_floats = to_floats_avx2);
}

HX_CHOOSE_KERNELS(rgbe)

void hx_rgbe_to_floats(const uint8_t *rgbe, size_t count, float *rgb)
{
    hx_rgbe_best()->to_floats(rgbe, count, rgb);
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
