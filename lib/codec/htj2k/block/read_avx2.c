/* Reading a block with AVX2. */
#include "codec/htj2k/block/reading.h"
#include "codec/htj2k/block/stuffing.h"

#if HX_X86
#include "codec/htj2k/block/avx2.h"

HX_AVX2 size_t hx_ht_unstuff_avx2(uint8_t *to, const uint8_t *from, size_t size)
{
    hx_bits bits = {.at = to};
    size_t done = 0;
    while (size - done > 33) {
        /* The byte before is not FF. A whole byte goes first, so that the bits that wait to be
         * written are the top of a byte of the source, and can be read from there again. */
        if (from[done] != 0xFF) {
            hx_bits_put(&bits, from[done++], 8);
            uint32_t found = 0;
            while (found == 0 && size - done > 33) {
                found = hx_ht_find_ff(hx_ht_load(from + done));
                hx_ht_store(bits.at, hx_ht_peek_vector(from + done - 1, (size_t)(8 - bits.count)));
                if (found == 0) {
                    bits.at += 32;
                    done += 32;
                }
            }
            const size_t plain = found != 0 ? _tzcnt_u32(found) : 0;
            bits.at += plain;
            done += plain;
            bits.pending = (uint64_t)from[done - 1] >> (8 - bits.count);
            if (found == 0) {
                break;
            }
        }
        if (from[done + 1] == 0xFF) {
            break; /* which no encoder writes */
        }
        hx_bits_put(&bits, hx_load16(from + done) & 0x7FFFU, 15);
        done += 2;
    }
    hx_ht_unstuff(&bits, from + done, size - done, 0, false);
    return hx_ht_append_ones(&bits, to);
}

HX_AVX2 void hx_ht_read_quads_avx2(hx_ht_lanes *work, size_t count, uint32_t across, uint32_t down)
{
    hx_ht_read_quads(work, count, across, down);
}

/* Where one sample of each quad of a group starts, from the byte that the group starts in. */
typedef struct starts {
    uint16_t bytes[HX_HT_GROUP], bits[HX_HT_GROUP];
} starts;

/* How many samples of a quad are sure to come with one 64-bit load. */
typedef enum reach { REACH_QUAD, REACH_COLUMN, REACH_SAMPLE } reach;

typedef struct group {
    const uint8_t *magsgn;
    reach reach;
    starts samples[4]; /* only those that need a load of their own */
} group;

HX_AVX2 HX_INLINE void set_starts(starts *to, __m256i positions)
{
    hx_ht_store(to->bytes, _mm256_srli_epi16(positions, 3));
    hx_ht_store(to->bits, _mm256_and_si256(positions, _mm256_set1_epi16(7)));
}

HX_AVX2 HX_INLINE void locate_group(hx_ht_reader *reader, const hx_ht_fields *fields, size_t column,
                                    group *found)
{
    const __m256i tops = hx_ht_load(&fields->lengths[0][column]);
    const __m256i bottoms = hx_ht_load(&fields->lengths[1][column]);
    const __m256i columns = _mm256_add_epi8(tops, bottoms);
    const __m256i quads = _mm256_maddubs_epi16(columns, _mm256_set1_epi8(1));
    const __m256i ends = hx_ht_running_sums(quads);
    const uint32_t total = (uint32_t)_mm256_extract_epi16(ends, HX_HT_GROUP - 1);
    const uint32_t left = HX_MIN(reader->end - reader->position, total);
    /* All bits past the end are ones, so quads that start there may as well start at it. */
    __m256i at = _mm256_min_epu16(_mm256_sub_epi16(ends, quads), _mm256_set1_epi16((int16_t)left));
    at = _mm256_add_epi16(at, _mm256_set1_epi16((int16_t)(reader->position % 8)));
    found->magsgn = reader->magsgn + reader->position / 8;
    reader->position += left;
    set_starts(&found->samples[0], at);

    /* Past 28 bits in a column, a quad might not fit a load, and past 23 in a sample, a float. */
    const __m256i samples = _mm256_max_epu8(tops, bottoms);
    found->reach = REACH_QUAD;
    if (hx_ht_any_above(_mm256_max_epu8(columns, _mm256_add_epi8(samples, _mm256_set1_epi8(5))),
                        28)) {
        const __m256i low_bytes = _mm256_set1_epi16(0xFF);
        const __m256i right = _mm256_add_epi16(at, _mm256_and_si256(columns, low_bytes));
        found->reach = REACH_COLUMN;
        set_starts(&found->samples[2], right);
        if (hx_ht_any_above(samples, 28)) {
            found->reach = REACH_SAMPLE;
            set_starts(&found->samples[1], _mm256_add_epi16(at, _mm256_and_si256(tops, low_bytes)));
            set_starts(&found->samples[3], _mm256_add_epi16(right, _mm256_srli_epi16(tops, 8)));
        }
    }
}

/* At least 57 bits for one sample of 4 quads. A gather is slower on many processors. */
HX_AVX2 HX_INLINE __m256i fetch(const group *from, size_t sample, size_t quad)
{
    const starts *at = &from->samples[sample];
    __m256i words[4];
    HX_UNROLLED
    for (size_t i = 0; i < 4; i++) {
        words[i] = _mm256_set1_epi64x((int64_t)hx_load64(from->magsgn + at->bytes[quad + i]));
    }
    const __m256i all = _mm256_blend_epi32(_mm256_blend_epi32(words[0], words[1], 0x0C),
                                           _mm256_blend_epi32(words[2], words[3], 0xC0), 0xF0);
    return _mm256_srlv_epi64(all,
                             _mm256_cvtepu16_epi64(_mm_loadl_epi64((const void *)&at->bits[quad])));
}

/* The low halves of two vectors of quads, as their left and right columns. */
HX_AVX2 HX_INLINE __m256i join_columns(__m256i left, __m256i right)
{
    return _mm256_blend_epi32(left, _mm256_shuffle_epi32(right, 0xA0), 0xAA);
}

/* Takes the low byte of each column, less what floating point adds to exponents. */
HX_AVX2 HX_INLINE void store_exponents(uint8_t *to, __m256i biased, char bias)
{
    const __m256i bytes = _mm256_shuffle_epi8(biased, _mm256_set1_epi32(0x0C080400));
    const __m128i all =
        _mm_blend_epi32(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256(bytes, 1), 2);
    _mm_storel_epi64((void *)to, _mm_subs_epu8(all, _mm_set1_epi8(bias)));
}

/* Stores the coefficients of 8 columns of one row, and returns their values. */
HX_AVX2 HX_INLINE __m256i finish_row(void *row, size_t column, __m256i bits, __m256i lengths,
                                     const uint8_t *leads, bool wide)
{
    const __m256i ones = _mm256_set1_epi32(-1);
    const __m256i values =
        _mm256_or_si256(_mm256_andnot_si256(_mm256_sllv_epi32(ones, lengths), bits),
                        _mm256_sllv_epi32(hx_ht_columns(leads + column), lengths));
    const __m256i samples =
        _mm256_sign_epi32(_mm256_sub_epi32(_mm256_srli_epi32(values, 1), ones),
                          _mm256_or_si256(_mm256_slli_epi32(values, 31), lengths));
    if (wide) {
        int64_t *to = (int64_t *)row + column;
        hx_ht_store(to, _mm256_cvtepi32_epi64(_mm256_castsi256_si128(samples)));
        hx_ht_store(to + 4, _mm256_cvtepi32_epi64(_mm256_extracti128_si256(samples, 1)));
    } else {
        hx_ht_store((int32_t *)row + column, samples);
    }
    return values;
}

/* Four quads whose values fit 32-bit lanes. */
HX_AVX2 HX_INLINE void read_short(const group *from, const hx_ht_fields *fields, size_t quad,
                                  size_t column, hx_ht_rows rows, uint8_t *exponents, reach span)
{
    const __m256i upper = hx_ht_columns(&fields->lengths[0][column]);
    const __m256i lower = hx_ht_columns(&fields->lengths[1][column]);
    const __m256i left = fetch(from, 0, quad);
    const __m256i right =
        span == REACH_QUAD
            ? _mm256_srlv_epi64(left, hx_ht_left_columns(_mm256_add_epi32(upper, lower)))
            : fetch(from, 2, quad);
    const __m256i tops = join_columns(left, right);
    const __m256i bottoms =
        span == REACH_QUAD ? _mm256_srlv_epi32(tops, upper)
                           : join_columns(_mm256_srlv_epi64(left, hx_ht_left_columns(upper)),
                                          _mm256_srlv_epi64(right, _mm256_srli_epi64(upper, 32)));
    finish_row(rows.top, column, tops, upper, fields->leads[0], rows.wide);
    __m256i values = finish_row(rows.bottom, column, bottoms, lower, fields->leads[1], rows.wide);
    if (span != REACH_QUAD) {
        /* Without its second bit, a value cannot round up to the next power of two. */
        values = _mm256_andnot_si256(_mm256_srli_epi32(values, 1), values);
    }
    store_exponents(exponents + column,
                    _mm256_srli_epi32(_mm256_castps_si256(_mm256_cvtepi32_ps(values)), 23), 127);
}

/* One sample of 4 quads, in 64-bit lanes. Sets its exponent as a double has it. */
HX_AVX2 HX_INLINE __m256i finish_long(__m256i bits, __m256i lengths, __m256i leads,
                                      __m256i *exponents)
{
    const __m256i ones = _mm256_set1_epi64x(-1);
    const __m256i zero = _mm256_setzero_si256();
    const __m256i values =
        _mm256_or_si256(_mm256_andnot_si256(_mm256_sllv_epi64(ones, lengths), bits),
                        _mm256_sllv_epi64(leads, lengths));
    const __m256d unit = _mm256_set1_pd(0x1p52);
    *exponents =
        _mm256_castpd_si256(_mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(values), unit), unit));
    /* Inverting magnitude - 1 negates the magnitude; a positive one gets its 1 back. */
    const __m256i negative = _mm256_cmpgt_epi64(zero, _mm256_slli_epi64(values, 63));
    const __m256i positive = _mm256_andnot_si256(negative, _mm256_cmpgt_epi64(lengths, zero));
    return _mm256_sub_epi64(_mm256_xor_si256(_mm256_srli_epi64(values, 1), negative), positive);
}

HX_AVX2 HX_INLINE void read_long(const group *from, const hx_ht_fields *fields, size_t quad,
                                 size_t column, hx_ht_rows rows, uint8_t *exponents)
{
    __m256i doubles[2];
    HX_UNROLLED
    for (size_t r = 0; r < 2; r++) {
        const __m256i lengths = hx_ht_columns(&fields->lengths[r][column]);
        const __m256i leads = hx_ht_columns(&fields->leads[r][column]);
        const __m256i left = finish_long(fetch(from, r, quad), hx_ht_left_columns(lengths),
                                         hx_ht_left_columns(leads), &doubles[0]);
        const __m256i right = finish_long(fetch(from, 2 + r, quad), _mm256_srli_epi64(lengths, 32),
                                          _mm256_srli_epi64(leads, 32), &doubles[1]);
        void *row = r == 0 ? rows.top : rows.bottom;
        if (rows.wide) {
            const __m256i even = _mm256_unpacklo_epi64(left, right);
            const __m256i odd = _mm256_unpackhi_epi64(left, right);
            hx_ht_store((int64_t *)row + column, _mm256_permute2x128_si256(even, odd, 0x20));
            hx_ht_store((int64_t *)row + column + 4, _mm256_permute2x128_si256(even, odd, 0x31));
        } else {
            hx_ht_store((int32_t *)row + column, join_columns(left, right));
        }
    }
    const __m256i highs = _mm256_blend_epi32(_mm256_srli_epi64(doubles[0], 32), doubles[1], 0xAA);
    store_exponents(exponents + column,
                    _mm256_subs_epu16(_mm256_srli_epi32(highs, 20), _mm256_set1_epi32(1023)), 0);
}

HX_AVX2 HX_INLINE void read_fields(hx_ht_reader *reader, const hx_ht_fields *fields,
                                   hx_ht_rows rows)
{
    group groups[HX_HT_MOST_ACROSS / HX_HT_GROUP];
    const size_t across = reader->across;
    uint8_t *exponents = reader->exponents;
    for (size_t first = 0; first < across; first += HX_HT_GROUP) {
        locate_group(reader, fields, 2 * first, &groups[first / HX_HT_GROUP]);
    }
    for (size_t first = 0; first < across; first += HX_HT_GROUP) {
        const group *from = &groups[first / HX_HT_GROUP];
        const size_t count = HX_MIN(across - first, HX_HT_GROUP);
        if (from->reach == REACH_QUAD) {
            for (size_t i = 0; i < count; i += 4) {
                read_short(from, fields, i, 2 * (first + i), rows, exponents, REACH_QUAD);
            }
        } else if (from->reach == REACH_COLUMN) {
            for (size_t i = 0; i < count; i += 4) {
                read_short(from, fields, i, 2 * (first + i), rows, exponents, REACH_COLUMN);
            }
        } else {
            for (size_t i = 0; i < count; i += 4) {
                read_long(from, fields, i, 2 * (first + i), rows, exponents);
            }
        }
    }
}

HX_AVX2 bool hx_ht_read_row_avx2(hx_ht_reader *reader, const hx_ht_rows *rows)
{
    return hx_ht_read_row_with(read_fields, reader, rows);
}

#endif
