/* B44's kernels for AVX2. A block is one vector, and each of its rows 64 bits of it. */
#include "codec/b44/blocks.h"

#if HX_X86
#include "half/tables.h"

#include <immintrin.h>

HX_AVX2 static inline __m256i every_word(uint32_t word)
{
    return _mm256_set1_epi16((int16_t)word);
}

HX_AVX2 static inline __m256i load_keys(const uint8_t *const rows[HX_B44_SIDE], size_t at)
{
    __m256i each[HX_B44_SIDE];
    for (size_t y = 0; y < HX_B44_SIDE; y++) {
        each[y] = _mm256_set1_epi64x((int64_t)hx_load64(rows[y] + at));
    }
    const __m256i halves = _mm256_blend_epi32(_mm256_blend_epi32(each[0], each[1], 0x0C),
                                              _mm256_blend_epi32(each[2], each[3], 0xC0), 0xF0);
    const __m256i exponent = every_word(HX_HALF_INFINITY);
    const __m256i finite = _mm256_andnot_si256(
        _mm256_cmpeq_epi16(_mm256_and_si256(halves, exponent), exponent), halves);
    return _mm256_xor_si256(
        finite, _mm256_or_si256(_mm256_srai_epi16(finite, 15), every_word(HX_HALF_SIGN)));
}

/* For each sample, the one it is stored as a difference from; for the first, itself. */
HX_AVX2 static inline __m256i neighbours(__m256i block)
{
    return _mm256_blend_epi16(_mm256_slli_epi64(block, 16), _mm256_permute4x64_epi64(block, 0x90),
                              0x11);
}

HX_AVX2 static inline uint32_t largest(__m256i block)
{
    const __m128i eight =
        _mm_max_epu16(_mm256_castsi256_si128(block), _mm256_extracti128_si256(block, 1));
    const __m128i inverse = _mm_minpos_epu16(_mm_xor_si128(eight, _mm_set1_epi16(-1)));
    return ~(uint32_t)_mm_cvtsi128_si32(inverse) & 0xFFFF;
}

/* Divides by 2^shift, ties to even. Distances stay below 0xF800, which leaves room to round. */
HX_AVX2 static inline __m256i count_steps(__m256i distances, unsigned shift)
{
    const __m128i count = _mm_cvtsi32_si128((int)shift);
    const __m256i fraction = every_word((1U << shift) - 1);
    const __m256i odd = _mm256_and_si256(_mm256_srl_epi16(distances, count),
                                         _mm256_and_si256(fraction, every_word(1)));
    const __m256i bias = _mm256_add_epi16(_mm256_srli_epi16(fraction, 1), odd);
    return _mm256_srl_epi16(_mm256_add_epi16(distances, bias), count);
}

/* Writes 12 bytes, and 4 too many. */
HX_AVX2 static inline void put_fields(uint8_t *out, __m256i fields, unsigned shift)
{
    const __m128i by_column = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    const __m128i big_endian = _mm_setr_epi8(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0);
    __m128i bytes =
        _mm_packus_epi16(_mm256_castsi256_si128(fields), _mm256_extracti128_si256(fields, 1));
    bytes = _mm_insert_epi8(_mm_shuffle_epi8(bytes, by_column), (char)shift, 0);
    const __m128i twos = _mm_maddubs_epi16(bytes, _mm_set1_epi16(1 << 8 | 1 << 6));
    const __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 1 << 12));
    _mm_storeu_si128((__m128i *)out, _mm_shuffle_epi8(fours, big_endian));
}

HX_AVX2 static inline uint8_t *pack_block(uint8_t *out, __m256i keys, hx_b44_packing how)
{
    const __m256i others = neighbours(keys);
    const uint32_t largest_difference =
        largest(_mm256_sub_epi16(_mm256_max_epu16(keys, others), _mm256_min_epu16(keys, others)));
    const uint32_t first = (uint32_t)_mm256_cvtsi256_si32(keys);
    if (how.flat_blocks && largest_difference == 0) {
        *hx_b44_put_key(out, first) = HX_B44_FLAT_MARK;
        return out + HX_B44_FLAT_BYTES;
    }
    const uint32_t top = largest(keys);
    const __m256i distances = _mm256_sub_epi16(every_word(top), keys);
    for (unsigned shift = hx_b44_least_shift(largest_difference);; shift++) {
        const __m256i steps = count_steps(distances, shift);
        const __m256i fields =
            _mm256_add_epi16(_mm256_sub_epi16(neighbours(steps), steps), every_word(HX_B44_BIAS));
        if (_mm256_testz_si256(fields, every_word(0xFFC0))) {
            const uint32_t rounded = top - ((uint32_t)_mm256_cvtsi256_si32(steps) << shift);
            put_fields(hx_b44_put_key(out, how.exact_first ? first : rounded), fields, shift);
            return out + HX_B44_FULL_BYTES;
        }
    }
}

HX_AVX2 uint8_t *hx_b44_pack_avx2(uint8_t *out, const uint8_t *end,
                                  const uint8_t *const rows[HX_B44_SIDE], size_t count,
                                  hx_b44_packing how)
{
    const uint8_t *const from[HX_B44_SIDE] = {rows[0], rows[1], rows[2], rows[3]};
    for (size_t block = 0; block < count && out <= end; block++) {
        out = pack_block(out, load_keys(from, block * HX_B44_ROW_BYTES), how);
    }
    return out;
}

/* Each column is three bytes, so the fields of a row all lie alike within two of them. */
HX_AVX2 static inline __m256i unpack_full_block(const uint8_t *in)
{
    const __m256i windows = _mm256_setr_epi8(1, 0, 6, 5, 9, 8, 12, 11,  /* with the first key */
                                             3, 2, 6, 5, 9, 8, 12, 11,  /* */
                                             4, 3, 7, 6, 10, 9, 13, 12, /* */
                                             4, 3, 7, 6, 10, 9, 13, 12);
    const __m256i to_top = _mm256_setr_epi16(1, 1, 1, 1, 64, 64, 64, 64, /* */
                                             16, 16, 16, 16, 1024, 1024, 1024, 1024);
    const __m256i first_only = _mm256_setr_epi64x(0xFFFF, 0, 0, 0);
    const __m256i bytes = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)in));
    const __m256i words = _mm256_shuffle_epi8(bytes, windows);
    const __m256i fields = _mm256_srli_epi16(_mm256_mullo_epi16(words, to_top), 10);
    const __m256i differences = _mm256_sll_epi16(_mm256_sub_epi16(fields, every_word(HX_B44_BIAS)),
                                                 _mm_cvtsi32_si128(in[2] >> 2));
    __m256i keys = _mm256_blendv_epi8(differences, words, first_only);

    /* Sums down the first column, then along the rows. */
    keys = _mm256_add_epi16(
        keys, _mm256_and_si256(_mm256_slli_si256(keys, 8), _mm256_set1_epi64x(0xFFFF)));
    keys = _mm256_add_epi16(keys, _mm256_and_si256(_mm256_permute4x64_epi64(keys, 0x55),
                                                   _mm256_setr_epi64x(0, 0, 0xFFFF, 0xFFFF)));
    keys = _mm256_add_epi16(keys, _mm256_slli_epi64(keys, 16));
    return _mm256_add_epi16(keys, _mm256_slli_epi64(keys, 32));
}

HX_AVX2 const uint8_t *hx_b44_unpack_avx2(const uint8_t *in, const uint8_t *end,
                                          uint8_t *const rows[HX_B44_SIDE], size_t count)
{
    uint8_t *const to[HX_B44_SIDE] = {rows[0], rows[1], rows[2], rows[3]};
    for (size_t block = 0; block < count && in <= end; block++) {
        const bool flat = in[2] >= HX_B44_LOWEST_FLAT_MARK;
        const __m256i keys =
            flat ? every_word((uint32_t)in[0] << 8 | in[1]) : unpack_full_block(in);
        in += flat ? HX_B44_FLAT_BYTES : HX_B44_FULL_BYTES;
        const __m256i negative = _mm256_cmpgt_epi16(keys, every_word(0xFFFF));
        const __m256i halves =
            _mm256_xor_si256(keys, _mm256_or_si256(negative, every_word(HX_HALF_SIGN)));
        for (size_t y = 0; y < HX_B44_SIDE; y++) {
            memcpy(to[y] + block * HX_B44_ROW_BYTES,
                   (const uint8_t *)&halves + y * HX_B44_ROW_BYTES, HX_B44_ROW_BYTES);
        }
    }
    return in;
}

#endif
