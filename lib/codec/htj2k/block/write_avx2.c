/* Writing a block with AVX2. */
#include "codec/htj2k/block/stuffing.h"
#include "codec/htj2k/block/writing.h"

#if HX_X86
#include "codec/htj2k/block/avx2.h"

HX_AVX2 size_t hx_ht_stuff_avx2(uint8_t *to, const uint8_t *from, size_t bits)
{
    uint8_t *at = to;
    size_t position = 0;
    while (position + 33 * 8 <= bits) {
        const __m256i bytes = hx_ht_peek_vector(from, position);
        const uint32_t found = hx_ht_find_ff(bytes);
        hx_ht_store(at, bytes);
        if (HX_LIKELY(found == 0)) {
            at += 32;
            position += 32 * 8;
        } else {
            const size_t whole = _tzcnt_u32(found) + 1;
            at[whole] = hx_ht_peek(from, position + 8 * whole) & 0x7F;
            at += whole + 1;
            position += 8 * whole + 7;
        }
    }
    return (size_t)(hx_ht_stuff(at, from, &position, bits, 0, false) - to);
}

/* The exponents of 8 columns, plus 126; less than that for zeros. They are those of twice the
 * magnitude, less 1, in floating point. */
HX_AVX2 HX_INLINE __m256i biased_exponents(const void *row, size_t column, bool wide)
{
    if (!wide) {
        const __m256i magnitudes = _mm256_abs_epi32(hx_ht_load((const int32_t *)row + column));
        const __m256i half = _mm256_add_epi32(magnitudes, _mm256_set1_epi32(-1));
        /* Without its second bit, a number cannot round up to the next power of two. */
        const __m256i safe = _mm256_andnot_si256(half, _mm256_add_epi32(half, magnitudes));
        return _mm256_srai_epi32(_mm256_castps_si256(_mm256_cvtepi32_ps(safe)), 23);
    }
    /* Added to the bits of this, a small integer counts in its last place. */
    const __m256d base = _mm256_set1_pd(0x1.8p52);
    __m256 doubles[2];
    HX_UNROLLED
    for (size_t i = 0; i < 2; i++) {
        const __m256i sum = _mm256_add_epi64(hx_ht_load((const int64_t *)row + column + 4 * i),
                                             _mm256_castpd_si256(base));
        const __m256d magnitudes =
            _mm256_andnot_pd(_mm256_set1_pd(-0.0), _mm256_sub_pd(_mm256_castsi256_pd(sum), base));
        doubles[i] = _mm256_castpd_ps(_mm256_sub_pd(magnitudes, _mm256_set1_pd(0.5)));
    }
    const __m256i highs = _mm256_permute4x64_epi64(
        _mm256_castps_si256(_mm256_shuffle_ps(doubles[0], doubles[1], 0xDD)), 0xD8);
    return _mm256_sub_epi32(_mm256_srai_epi32(highs, 20), _mm256_set1_epi32(1021 - 126));
}

HX_AVX2 HX_INLINE __m256i find_exponents(uint8_t *to, const void *row, size_t column, bool wide)
{
    const __m256i first = _mm256_packs_epi32(biased_exponents(row, column, wide),
                                             biased_exponents(row, column + 8, wide));
    const __m256i second = _mm256_packs_epi32(biased_exponents(row, column + 16, wide),
                                              biased_exponents(row, column + 24, wide));
    const __m256i biased = _mm256_permutevar8x32_epi32(_mm256_packus_epi16(first, second),
                                                       _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    const __m256i exponents = _mm256_subs_epu8(biased, _mm256_set1_epi8(126));
    hx_ht_store(to + HX_HT_MARGIN + column, exponents);
    return exponents;
}

/* The fields of 8 columns, if they have under 32 bits. */
HX_AVX2 HX_INLINE __m256i short_fields(const void *row, size_t column, __m256i lengths, bool wide)
{
    __m256i samples;
    if (wide) {
        const __m256 first = _mm256_castsi256_ps(hx_ht_load((const int64_t *)row + column));
        const __m256 second = _mm256_castsi256_ps(hx_ht_load((const int64_t *)row + column + 4));
        samples = _mm256_permute4x64_epi64(
            _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0x88)), 0xD8);
    } else {
        samples = hx_ht_load((const int32_t *)row + column);
    }
    const __m256i ones = _mm256_set1_epi32(-1);
    const __m256i half = _mm256_add_epi32(_mm256_abs_epi32(samples), ones);
    const __m256i values =
        _mm256_or_si256(_mm256_add_epi32(half, half), _mm256_srli_epi32(samples, 31));
    return _mm256_andnot_si256(_mm256_sllv_epi32(ones, lengths), values);
}

/* The fields of 4 columns, in 64-bit lanes. */
HX_AVX2 HX_INLINE __m256i long_fields(const void *row, size_t column, const uint8_t *lengths,
                                      bool wide)
{
    const __m256i samples =
        wide
            ? hx_ht_load((const int64_t *)row + column)
            : _mm256_cvtepi32_epi64(_mm_loadu_si128((const void *)((const int32_t *)row + column)));
    const __m256i negative = _mm256_cmpgt_epi64(_mm256_setzero_si256(), samples);
    const __m256i values =
        _mm256_add_epi64(_mm256_xor_si256(_mm256_add_epi64(samples, samples), negative),
                         _mm256_andnot_si256(negative, _mm256_set1_epi64x(-2)));
    const __m256i counts =
        _mm256_cvtepu8_epi64(_mm_cvtsi32_si128((int)hx_load32(lengths + column)));
    return _mm256_andnot_si256(_mm256_sllv_epi64(_mm256_set1_epi64x(-1), counts), values);
}

/* Joins the fields of each quad into one word. */
HX_AVX2 HX_INLINE void put_quads(hx_bits *magsgn, const hx_ht_fields *fields, hx_ht_rows rows,
                                 size_t first, size_t count, __m256i columns)
{
    uint64_t words[HX_HT_GROUP];
    uint16_t totals[HX_HT_GROUP];
    hx_ht_store(totals, _mm256_maddubs_epi16(columns, _mm256_set1_epi8(1)));
    for (size_t i = 0; i < count; i += 4) {
        const size_t column = 2 * (first + i);
        const __m256i upper = hx_ht_columns(&fields->lengths[0][column]);
        const __m256i lower = hx_ht_columns(&fields->lengths[1][column]);
        const __m256i joined = _mm256_or_si256(
            short_fields(rows.top, column, upper, rows.wide),
            _mm256_sllv_epi32(short_fields(rows.bottom, column, lower, rows.wide), upper));
        const __m256i right = _mm256_sllv_epi64(_mm256_srli_epi64(joined, 32),
                                                hx_ht_left_columns(_mm256_add_epi32(upper, lower)));
        hx_ht_store(words + i, _mm256_or_si256(hx_ht_left_columns(joined), right));
    }
    for (size_t i = 0; i < count; i += 4) {
        HX_UNROLLED
        for (size_t k = 0; k < 4; k++) {
            hx_bits_put(magsgn, words[i + k], totals[i + k]);
        }
    }
}

/* Joins the fields of each column into one word, or if they may not fit, none. */
HX_AVX2 HX_INLINE void put_columns(hx_bits *magsgn, const hx_ht_fields *fields, hx_ht_rows rows,
                                   size_t first, size_t count, bool join)
{
    uint64_t words[2][2 * HX_HT_GROUP];
    const uint8_t *upper = &fields->lengths[0][2 * first];
    const uint8_t *lower = &fields->lengths[1][2 * first];
    for (size_t i = 0; i < 2 * count; i += 4) {
        const __m256i top = long_fields(rows.top, 2 * first + i, fields->lengths[0], rows.wide);
        const __m256i bottom =
            long_fields(rows.bottom, 2 * first + i, fields->lengths[1], rows.wide);
        if (join) {
            const __m256i shifts =
                _mm256_cvtepu8_epi64(_mm_cvtsi32_si128((int)hx_load32(upper + i)));
            hx_ht_store(words[0] + i, _mm256_or_si256(top, _mm256_sllv_epi64(bottom, shifts)));
        } else {
            hx_ht_store(words[0] + i, top);
            hx_ht_store(words[1] + i, bottom);
        }
    }
    for (size_t i = 0; i < 2 * count; i += 4) {
        HX_UNROLLED
        for (size_t k = i; k < i + 4; k++) {
            hx_bits_put(magsgn, words[0][k], join ? (uint64_t)upper[k] + lower[k] : upper[k]);
            if (!join) {
                hx_bits_put(magsgn, words[1][k], lower[k]);
            }
        }
    }
}

HX_AVX2 HX_INLINE void put_fields(hx_ht_writer *writer, const hx_ht_fields *fields, hx_ht_rows rows)
{
    hx_bits magsgn = writer->magsgn;
    const size_t across = writer->across;
    for (size_t first = 0; first < across; first += HX_HT_GROUP) {
        const size_t count = HX_MIN(across - first, HX_HT_GROUP);
        const __m256i columns = _mm256_add_epi8(hx_ht_load(&fields->lengths[0][2 * first]),
                                                hx_ht_load(&fields->lengths[1][2 * first]));
        if (_mm256_testz_si256(columns, columns)) {
            continue;
        }
        if (!hx_ht_any_above(columns, HX_BITS_PER_FLUSH / 2)) {
            put_quads(&magsgn, fields, rows, first, count, columns);
        } else if (!hx_ht_any_above(columns, HX_BITS_PER_FLUSH)) {
            put_columns(&magsgn, fields, rows, first, count, true);
        } else {
            put_columns(&magsgn, fields, rows, first, count, false);
        }
    }
    writer->magsgn = magsgn;
}

HX_AVX2 HX_INLINE bool find_all_exponents(hx_ht_row_plan *plan, size_t across, hx_ht_rows rows)
{
    __m256i any = _mm256_setzero_si256();
    for (size_t column = 0; column < 2 * across; column += 2 * HX_HT_GROUP) {
        any = _mm256_or_si256(any, find_exponents(plan->exponents[0], rows.top, column, rows.wide));
        any = _mm256_or_si256(any,
                              find_exponents(plan->exponents[1], rows.bottom, column, rows.wide));
    }
    return !_mm256_testz_si256(any, any);
}

HX_AVX2 void hx_ht_write_row_avx2(hx_ht_writer *writer, const hx_ht_rows *rows)
{
    const hx_ht_rows narrow = {rows->top, rows->bottom, false};
    const hx_ht_rows wide = {rows->top, rows->bottom, true};
    hx_ht_row_plan plan;
    hx_ht_fields fields;
    const bool significant = rows->wide ? find_all_exponents(&plan, writer->across, wide)
                                        : find_all_exponents(&plan, writer->across, narrow);
    if (!hx_ht_write_quads(writer, &plan, significant, &fields)) {
        return;
    }
    if (rows->wide) {
        put_fields(writer, &fields, wide);
    } else {
        put_fields(writer, &fields, narrow);
    }
}

#endif
