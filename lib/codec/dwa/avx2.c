/* DWA's block kernels for AVX2. */
#include "codec/dwa/blocks.h"

#if HX_X86
#include <immintrin.h>

#include "codec/dwa/unpack.h"
#include "half/tables.h"

typedef __m256 hx_dwa_lanes;
#define HX_DWA_TARGET HX_AVX2
#define HX_DWA_ADD _mm256_add_ps
#define HX_DWA_SUB _mm256_sub_ps
#define HX_DWA_TIMES(factor, lanes) _mm256_mul_ps(_mm256_set1_ps(factor), lanes)
#include "codec/dwa/transform.h"

HX_AVX2 HX_INLINE void widen(__m256 rows[8], const hx_dwa_block *block)
{
    for (int y = 0; y < 8; y++) {
        rows[y] = _mm256_cvtph_ps(_mm_load_si128((const __m128i *)block->at + y));
    }
}

HX_AVX2 HX_INLINE void narrow(hx_dwa_block *block, const __m256 rows[8])
{
    for (int y = 0; y < 8; y++) {
        _mm_store_si128((__m128i *)block->at + y,
                        _mm256_cvtps_ph(rows[y], _MM_FROUND_TO_NEAREST_INT));
    }
}

HX_AVX2 HX_INLINE void transpose(__m256 rows[8])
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

/* See the portable twin. `above` can reach 0x8000, so `top` is compared in its place. */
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
HX_AVX2 HX_INLINE __m256i quantise(const __m256 rows[2], const float tolerances[16])
{
    const __m256i exact = _mm256_set_m128i(_mm256_cvtps_ph(rows[1], _MM_FROUND_TO_NEAREST_INT),
                                           _mm256_cvtps_ph(rows[0], _MM_FROUND_TO_NEAREST_INT));
    const __m256i value = _mm256_and_si256(exact, _mm256_set1_epi16(HX_HALF_MAGNITUDE));
    const __m256 first = _mm256_cvtph_ps(_mm256_castsi256_si128(value));
    const __m256 second = _mm256_cvtph_ps(_mm256_extracti128_si256(value, 1));
    const __m256 first_room = _mm256_load_ps(tolerances);
    const __m256 second_room = _mm256_load_ps(tolerances + 8);
    const __m256i under =
        truncate_pair(_mm256_sub_ps(first, first_room), _mm256_sub_ps(second, second_room));
    const __m256i high =
        truncate_pair(_mm256_add_ps(first, first_room), _mm256_add_ps(second, second_room));
    const __m256i low = _mm256_min_epu16(_mm256_add_epi16(under, _mm256_set1_epi16(1)), value);
    const __m256i vanishes = _mm256_or_si256(_mm256_srai_epi16(under, 15),
                                             _mm256_cmpeq_epi16(value, _mm256_setzero_si256()));
    const __m256i sign = _mm256_xor_si256(exact, value);
    return _mm256_andnot_si256(vanishes, _mm256_or_si256(sign, simplest(low, value, high)));
}

HX_AVX2 void hx_dwa_forward_avx2(hx_dwa_block *coefficients, const hx_dwa_block *samples,
                                 size_t components, const hx_dwa_tolerances *tolerances)
{
    __m256 rows[3][8];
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

HX_AVX2 HX_INLINE void inverse_one(__m256 rows[8], const hx_dwa_block *coefficients)
{
    widen(rows, coefficients);
    hx_dwa_inverse_columns(rows);
    transpose(rows);
    hx_dwa_inverse_columns(rows);
}

HX_AVX2 void hx_dwa_inverse_avx2(hx_dwa_block *samples, const hx_dwa_block *coefficients,
                                 size_t components)
{
    __m256 rows[3][8];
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

/* Byte i of the result is byte places[i] of a table of 64, or 0 for a place beyond. */
HX_AVX2 HX_INLINE __m256i look_up(const __m128i table[4], __m256i places)
{
    __m256i found = _mm256_setzero_si256();
    for (int part = 0; part < 4; part++) {
        /* A place outside this part gets its top bit set, which shuffles in 0. */
        const __m256i picks = _mm256_adds_epu8(
            _mm256_xor_si256(places, _mm256_set1_epi8((char)(16 * part))), _mm256_set1_epi8(0x70));
        const __m256i bytes = _mm256_broadcastsi128_si256(_mm_loadu_si128(table + part));
        found = _mm256_or_si256(found, _mm256_shuffle_epi8(bytes, picks));
    }
    return found;
}

HX_AVX2 uint64_t hx_dwa_nonzero_avx2(const hx_dwa_block *coefficients)
{
    const __m128i *rows = (const __m128i *)coefficients->at;
    __m128i bytes[4];
    for (size_t i = 0; i < 4; i++) {
        bytes[i] = _mm_packs_epi16(rows[2 * i], rows[2 * i + 1]);
    }
    uint64_t zeros = 0;
    for (int side = 0; side < 2; side++) {
        const __m256i ordered =
            look_up(bytes, _mm256_loadu_si256((const __m256i *)hx_dwa_zigzag + side));
        const __m256i is_zero = _mm256_cmpeq_epi8(ordered, _mm256_setzero_si256());
        zeros |= (uint64_t)(uint32_t)_mm256_movemask_epi8(is_zero) << 32 * side;
    }
    return ~zeros;
}

/* A byte for each of 32 words: 0 for a coefficient, 1 for an end, else 1 more than the run. */
HX_AVX2 HX_INLINE __m256i word_kinds(const uint16_t *words)
{
    const __m128i *eights = (const __m128i *)words;
    const __m256i last_literal = _mm256_set1_epi16((short)(HX_DWA_END - 1));
    return _mm256_packus_epi16(
        _mm256_subs_epu16(_mm256_loadu2_m128i(eights + 2, eights), last_literal),
        _mm256_subs_epu16(_mm256_loadu2_m128i(eights + 3, eights + 1), last_literal));
}

/* The last place in the coding order that each word covers, up to 255. */
HX_AVX2 HX_INLINE __m256i word_reaches(__m256i kinds)
{
    const __m256i one = _mm256_set1_epi8(1);
    __m256i sums = _mm256_max_epu8(_mm256_subs_epu8(kinds, one), one);
    sums = _mm256_or_si256(sums, _mm256_cmpeq_epi8(kinds, one));
    sums = _mm256_adds_epu8(sums, _mm256_slli_epi64(sums, 8));
    sums = _mm256_adds_epu8(sums, _mm256_slli_epi64(sums, 16));
    sums = _mm256_adds_epu8(sums, _mm256_slli_epi64(sums, 32));
    const __m256i eighth = _mm256_set_epi64x(0x0707070707070707, -1, 0x0707070707070707, -1);
    sums = _mm256_adds_epu8(sums, _mm256_shuffle_epi8(sums, eighth));
    const __m256i totals = _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15));
    return _mm256_adds_epu8(sums, _mm256_permute2x128_si256(totals, totals, 0x08));
}

/* Stores where 32 words go, counting from `base`; runs go to the DC coefficient.
 * Returns a bit for each word that is at or past the end of the block. */
HX_AVX2 HX_INLINE uint32_t aim_words(uint16_t *targets, __m256i kinds, __m256i reaches,
                                     __m256i base)
{
    const __m256i places = _mm256_and_si256(look_up((const __m128i *)hx_dwa_zigzag, reaches),
                                            _mm256_cmpeq_epi8(kinds, _mm256_setzero_si256()));
    const __m256i first = _mm256_cvtepu8_epi16(_mm256_castsi256_si128(places));
    const __m256i second = _mm256_cvtepu8_epi16(_mm256_extracti128_si256(places, 1));
    _mm256_storeu_si256((__m256i *)targets, _mm256_add_epi16(first, base));
    _mm256_storeu_si256((__m256i *)targets + 1, _mm256_add_epi16(second, base));
    return (uint32_t)_mm256_movemask_epi8(_mm256_adds_epu8(reaches, _mm256_set1_epi8(128 - 63)));
}

/* Returns how many words the block has. */
HX_AVX2 HX_INLINE size_t aim_block(uint16_t *targets, const uint16_t *words, __m256i base)
{
    const __m256i kinds = word_kinds(words);
    const __m256i reaches = word_reaches(kinds);
    const uint32_t ended = aim_words(targets, kinds, reaches, base);
    if (ended != 0) {
        return _tzcnt_u32(ended) + 1;
    }
    const __m256i so_far = _mm256_shuffle_epi8(_mm256_permute2x128_si256(reaches, reaches, 0x11),
                                               _mm256_set1_epi8(15));
    const __m256i more_kinds = word_kinds(words + 32);
    const __m256i more_reaches = _mm256_adds_epu8(word_reaches(more_kinds), so_far);
    return 32 + _tzcnt_u32(aim_words(targets + 32, more_kinds, more_reaches, base)) + 1;
}

HX_AVX2 HX_INLINE size_t clear_and_aim(hx_dwa_block *block, uint16_t *targets,
                                       const uint16_t *words, size_t index)
{
    for (int row = 0; row < 4; row++) {
        _mm256_store_si256((__m256i *)block->at + row, _mm256_setzero_si256());
    }
    const __m256i base = _mm256_set1_epi16((short)(64 * index));
    return *words != HX_DWA_END ? aim_block(targets, words, base) : 0;
}

HX_AVX2 const uint16_t *hx_dwa_unpack_avx2(hx_dwa_block *blocks, size_t count,
                                           const uint16_t *words, const uint16_t *end,
                                           uint64_t *busy)
{
    return hx_dwa_unpack_with(clear_and_aim, blocks, count, words, end, busy);
}
#endif
