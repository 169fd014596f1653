/* DWA's block kernels for AVX2. */
#include "codec/dwa/blocks.h"

#if HX_X86
#include <immintrin.h>

#include "codec/dwa/transform.h"
#include "half/tables.h"

HX_AVX2 HX_INLINE void widen(hx_dwa_row rows[8], const hx_dwa_block *block)
{
    for (int y = 0; y < 8; y++) {
        rows[y] = _mm256_cvtph_ps(_mm_load_si128((const __m128i *)block->at + y));
    }
}

HX_AVX2 HX_INLINE void narrow(hx_dwa_block *block, const hx_dwa_row rows[8])
{
    for (int y = 0; y < 8; y++) {
        _mm_store_si128((__m128i *)block->at + y,
                        _mm256_cvtps_ph(rows[y], _MM_FROUND_TO_NEAREST_INT));
    }
}

HX_AVX2 HX_INLINE void transpose(hx_dwa_row rows[8])
{
    __m256 pairs[8];
    __m256 quads[8];
    for (int i = 0; i < 8; i += 2) {
        pairs[i] = _mm256_unpacklo_ps(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_ps(rows[i], rows[i + 1]);
    }
    for (int i = 0; i < 8; i += 4) {
        quads[i] = _mm256_shuffle_ps(pairs[i], pairs[i + 2], 0x44);
        quads[i + 1] = _mm256_shuffle_ps(pairs[i], pairs[i + 2], 0xEE);
        quads[i + 2] = _mm256_shuffle_ps(pairs[i + 1], pairs[i + 3], 0x44);
        quads[i + 3] = _mm256_shuffle_ps(pairs[i + 1], pairs[i + 3], 0xEE);
    }
    for (int i = 0; i < 4; i++) {
        rows[i] = _mm256_permute2f128_ps(quads[i], quads[i + 4], 0x20);
        rows[i + 4] = _mm256_permute2f128_ps(quads[i], quads[i + 4], 0x31);
    }
}

HX_AVX2 HX_INLINE __m256i smear(__m256i bits)
{
    bits = _mm256_or_si256(bits, _mm256_srli_epi16(bits, 1));
    bits = _mm256_or_si256(bits, _mm256_srli_epi16(bits, 2));
    bits = _mm256_or_si256(bits, _mm256_srli_epi16(bits, 4));
    return _mm256_or_si256(bits, _mm256_srli_epi16(bits, 8));
}

/* See the portable twin. `above` can reach 0x8000, so its comparison is unsigned. */
HX_AVX2 HX_INLINE __m256i simplest(__m256i low, __m256i value, __m256i high)
{
    const __m256i free_bits = smear(_mm256_xor_si256(low, high));
    const __m256i shared = _mm256_andnot_si256(free_bits, low);
    const __m256i rest = smear(_mm256_and_si256(value, free_bits));
    const __m256i top = _mm256_add_epi16(shared, rest);
    const __m256i below = _mm256_sub_epi16(top, _mm256_srli_epi16(rest, 1));
    const __m256i above = _mm256_add_epi16(top, _mm256_set1_epi16(1));
    const __m256i nearer =
        _mm256_cmpgt_epi16(_mm256_sub_epi16(value, below), _mm256_sub_epi16(above, value));
    const __m256i go_up = _mm256_and_si256(_mm256_cmpgt_epi16(high, top),
                                           _mm256_or_si256(_mm256_cmpgt_epi16(low, below), nearer));
    return _mm256_blendv_epi8(_mm256_blendv_epi8(below, above, go_up), low,
                              _mm256_cmpeq_epi16(low, shared));
}

HX_AVX2 HX_INLINE __m256i truncate_pair(__m256 first, __m256 second)
{
    return _mm256_set_m128i(_mm256_cvtps_ph(second, _MM_FROUND_TO_ZERO),
                            _mm256_cvtps_ph(first, _MM_FROUND_TO_ZERO));
}

/* Two rows of coefficients. */
HX_AVX2 HX_INLINE __m256i quantise(const hx_dwa_row rows[2], const float tolerances[16])
{
    const __m256i exact = _mm256_set_m128i(_mm256_cvtps_ph(rows[1], _MM_FROUND_TO_NEAREST_INT),
                                           _mm256_cvtps_ph(rows[0], _MM_FROUND_TO_NEAREST_INT));
    const __m256i value = _mm256_and_si256(exact, _mm256_set1_epi16(HX_HALF_MAGNITUDE));
    const __m256 first = _mm256_cvtph_ps(_mm256_castsi256_si128(value));
    const __m256 second = _mm256_cvtph_ps(_mm256_extracti128_si256(value, 1));
    const __m256 first_room = _mm256_load_ps(tolerances);
    const __m256 second_room = _mm256_load_ps(tolerances + 8);
    const __m256i under = truncate_pair(first - first_room, second - second_room);
    const __m256i high = truncate_pair(first + first_room, second + second_room);
    const __m256i low = _mm256_min_epu16(_mm256_add_epi16(under, _mm256_set1_epi16(1)), value);
    const __m256i vanishes = _mm256_or_si256(_mm256_srai_epi16(under, 15),
                                             _mm256_cmpeq_epi16(value, _mm256_setzero_si256()));
    const __m256i sign = _mm256_xor_si256(exact, value);
    return _mm256_andnot_si256(vanishes, _mm256_or_si256(sign, simplest(low, value, high)));
}

HX_AVX2 static void forward(hx_dwa_block *coefficients, const hx_dwa_block *samples,
                            size_t components, const hx_dwa_tolerances *tolerances)
{
    hx_dwa_row rows[3][8];
    widen(rows[0], &samples[0]);
    if (components == 3) {
        widen(rows[1], &samples[1]);
        widen(rows[2], &samples[2]);
        for (int y = 0; y < 8; y++) {
            hx_dwa_from_rgb(&rows[0][y], &rows[1][y], &rows[2][y]);
        }
    }
    for (size_t c = 0; c < components; c++) {
        hx_dwa_forward_columns(rows[c]);
        transpose(rows[c]);
        hx_dwa_forward_columns(rows[c]);
        for (size_t i = 0; i < 4; i++) {
            _mm256_store_si256((__m256i *)coefficients[c].at + i,
                               quantise(&rows[c][2 * i], &tolerances->at[c > 0][16 * i]));
        }
    }
}

HX_AVX2 HX_INLINE void inverse_one(hx_dwa_row rows[8], const hx_dwa_block *coefficients)
{
    widen(rows, coefficients);
    hx_dwa_inverse_columns(rows);
    transpose(rows);
    hx_dwa_inverse_columns(rows);
}

HX_AVX2 static void inverse(hx_dwa_block *samples, const hx_dwa_block *coefficients,
                            size_t components)
{
    hx_dwa_row rows[3][8];
    inverse_one(rows[0], &coefficients[0]);
    if (components == 3) {
        inverse_one(rows[1], &coefficients[1]);
        inverse_one(rows[2], &coefficients[2]);
        for (int y = 0; y < 8; y++) {
            hx_dwa_to_rgb(&rows[0][y], &rows[1][y], &rows[2][y]);
        }
        narrow(&samples[1], rows[1]);
        narrow(&samples[2], rows[2]);
    }
    narrow(&samples[0], rows[0]);
}

/* Makes a byte of each coefficient, and shuffles those into coding order: every
 * 16 bytes offer what they have to each half of the result. */
HX_AVX2 static uint64_t nonzero(const hx_dwa_block *coefficients)
{
    const __m128i *rows = (const __m128i *)coefficients->at;
    __m256i found[2] = {_mm256_setzero_si256(), _mm256_setzero_si256()};
    for (int part = 0; part < 4; part++) {
        const __m256i bytes =
            _mm256_broadcastsi128_si256(_mm_packs_epi16(rows[2 * part], rows[2 * part + 1]));
        for (int side = 0; side < 2; side++) {
            const __m256i places = _mm256_loadu_si256((const __m256i *)hx_dwa_zigzag + side);
            /* A place outside this part gets its top bit set, which shuffles in 0. */
            const __m256i picks =
                _mm256_adds_epu8(_mm256_xor_si256(places, _mm256_set1_epi8((char)(16 * part))),
                                 _mm256_set1_epi8(0x70));
            found[side] = _mm256_or_si256(found[side], _mm256_shuffle_epi8(bytes, picks));
        }
    }
    uint64_t zeros = 0;
    for (int side = 0; side < 2; side++) {
        const __m256i is_zero = _mm256_cmpeq_epi8(found[side], _mm256_setzero_si256());
        zeros |= (uint64_t)(uint32_t)_mm256_movemask_epi8(is_zero) << 32 * side;
    }
    return ~zeros;
}

const hx_dwa_kernels hx_dwa_avx2 = {forward, inverse, nonzero};
#endif
