/* Moving a line between pixels and a chunk with AVX2.
 *
 * The first half of a step's pixels lives in the low lanes and the second in the high ones, so
 * no shuffle crosses a lane. */
#include "exr/rows_vector.h"

#if HX_X86
#include "codec/filter_avx2.h"

enum { STEP = 32 };

/* Sample e of eight interleaved triples lies at e % 8 of vector e / 8, so one
 * component's samples have eight different positions: two blends gather them
 * and a shuffle sorts them. The same goes for four triples of wide samples. */
#define WORDS(a, b, c, d, e, f, g, h)                                                              \
    _mm256_broadcastsi128_si256(_mm_add_epi16(                                                     \
        _mm_mullo_epi16(_mm_setr_epi16(a, b, c, d, e, f, g, h), _mm_set1_epi16(0x202)),            \
        _mm_set1_epi16(0x100)))
#define BLEND_WORDS(a, b, b_mask, c, c_mask)                                                       \
    _mm256_blend_epi16(_mm256_blend_epi16(a, b, b_mask), c, c_mask)
#define BLEND_WIDE(a, b, b_mask, c, c_mask)                                                        \
    _mm256_blend_epi32(_mm256_blend_epi32(a, b, b_mask), c, c_mask)

HX_AVX2 HX_INLINE void split_3_halves(__m256i *v)
{
    const __m256i a = BLEND_WORDS(v[0], v[1], 0x92, v[2], 0x24);
    const __m256i b = BLEND_WORDS(v[0], v[1], 0x24, v[2], 0x49);
    const __m256i c = BLEND_WORDS(v[0], v[1], 0x49, v[2], 0x92);
    v[0] = _mm256_shuffle_epi8(a, WORDS(0, 3, 6, 1, 4, 7, 2, 5));
    v[1] = _mm256_shuffle_epi8(b, WORDS(1, 4, 7, 2, 5, 0, 3, 6));
    v[2] = _mm256_shuffle_epi8(c, WORDS(2, 5, 0, 3, 6, 1, 4, 7));
}

HX_AVX2 HX_INLINE void join_3_halves(__m256i *v)
{
    const __m256i a = _mm256_shuffle_epi8(v[0], WORDS(0, 3, 6, 1, 4, 7, 2, 5));
    const __m256i b = _mm256_shuffle_epi8(v[1], WORDS(5, 0, 3, 6, 1, 4, 7, 2));
    const __m256i c = _mm256_shuffle_epi8(v[2], WORDS(2, 5, 0, 3, 6, 1, 4, 7));
    v[0] = BLEND_WORDS(a, b, 0x92, c, 0x24);
    v[1] = BLEND_WORDS(a, b, 0x24, c, 0x49);
    v[2] = BLEND_WORDS(a, b, 0x49, c, 0x92);
}

/* This shuffle is its own inverse. */
HX_AVX2 HX_INLINE void sort_3_wide(__m256i *v)
{
    v[0] = _mm256_shuffle_epi32(v[0], _MM_SHUFFLE(1, 2, 3, 0));
    v[1] = _mm256_shuffle_epi32(v[1], _MM_SHUFFLE(2, 3, 0, 1));
    v[2] = _mm256_shuffle_epi32(v[2], _MM_SHUFFLE(3, 0, 1, 2));
}

HX_AVX2 HX_INLINE void split_3_wide(__m256i *v)
{
    const __m256i a = BLEND_WIDE(v[0], v[1], 0x44, v[2], 0x22);
    const __m256i b = BLEND_WIDE(v[1], v[0], 0x22, v[2], 0x44);
    v[2] = BLEND_WIDE(v[2], v[0], 0x44, v[1], 0x22);
    v[0] = a;
    v[1] = b;
    sort_3_wide(v);
}

HX_AVX2 HX_INLINE void join_3_wide(__m256i *v)
{
    sort_3_wide(v);
    const __m256i a = BLEND_WIDE(v[0], v[1], 0x22, v[2], 0x44);
    const __m256i b = BLEND_WIDE(v[1], v[0], 0x44, v[2], 0x22);
    v[2] = BLEND_WIDE(v[2], v[0], 0x22, v[1], 0x44);
    v[0] = a;
    v[1] = b;
}

/* A round moves the top bit of every sample's index to the bottom, so three of
 * them split four components of halves, and two join them; for wide samples
 * two rounds do either. */
HX_AVX2 HX_INLINE void riffle_4(__m256i *v, bool wide, size_t rounds)
{
    HX_UNROLLED
    for (size_t round = 0; round < rounds; round++) {
        const __m256i a = v[0];
        const __m256i b = v[1];
        const __m256i c = v[2];
        const __m256i d = v[3];
        v[0] = wide ? _mm256_unpacklo_epi32(a, c) : _mm256_unpacklo_epi16(a, c);
        v[1] = wide ? _mm256_unpackhi_epi32(a, c) : _mm256_unpackhi_epi16(a, c);
        v[2] = wide ? _mm256_unpacklo_epi32(b, d) : _mm256_unpacklo_epi16(b, d);
        v[3] = wide ? _mm256_unpackhi_epi32(b, d) : _mm256_unpackhi_epi16(b, d);
    }
}

HX_AVX2 HX_INLINE void split(__m256i *v, size_t components, hx_row_kind samples)
{
    if (components == 4) {
        riffle_4(v, samples == HX_ROW_WIDE, samples == HX_ROW_WIDE ? 2 : 3);
    } else if (components == 3 && samples == HX_ROW_WIDE) {
        split_3_wide(v);
    } else if (components == 3) {
        split_3_halves(v);
    }
}

HX_AVX2 HX_INLINE void join(__m256i *v, size_t components, hx_row_kind samples)
{
    if (components == 4) {
        riffle_4(v, samples == HX_ROW_WIDE, 2);
    } else if (components == 3 && samples == HX_ROW_WIDE) {
        join_3_wide(v);
    } else if (components == 3) {
        join_3_halves(v);
    }
}

HX_AVX2 HX_INLINE __m128i load_piece(const uint8_t *piece, hx_row_kind samples)
{
    if (!hx_row_converts(samples)) {
        return _mm_loadu_si128((const void *)piece);
    }
    const __m256 floats = _mm256_loadu_ps((const void *)piece);
    return samples == HX_ROW_ROUNDED ? _mm256_cvtps_ph(floats, _MM_FROUND_TO_NEAREST_INT)
                                     : _mm256_cvtps_ph(floats, _MM_FROUND_TO_ZERO);
}

HX_AVX2 HX_INLINE void store_piece(uint8_t *piece, hx_row_kind samples, __m128i value)
{
    if (hx_row_converts(samples)) {
        _mm256_storeu_ps((void *)piece, _mm256_cvtph_ps(value));
    } else {
        _mm_storeu_si128((void *)piece, value);
    }
}

HX_AVX2 HX_INLINE __m256i track_largest(__m256i largest, __m256i halves)
{
    return _mm256_max_epi16(largest, _mm256_and_si256(halves, _mm256_set1_epi16(0x7FFF)));
}

HX_AVX2 HX_INLINE bool none_above(__m256i largest, int16_t bound)
{
    return _mm256_movemask_epi8(_mm256_cmpgt_epi16(largest, _mm256_set1_epi16(bound))) == 0;
}

typedef struct pack_state {
    uint8_t *rows[HX_MOST_COMPONENTS];
    size_t high;
    __m256i before[HX_MOST_COMPONENTS];
    __m256i largest;
} pack_state;

/* `at` is the step's offset in a row of plain samples. */
HX_AVX2 HX_INLINE void pack_step(pack_state *state, hx_row_shape shape, const uint8_t *pixels,
                                 size_t at)
{
    const size_t components = shape.components;
    const size_t spacing = hx_piece_spacing(shape);
    const uint8_t *from = pixels + at * components * spacing / 16;
    hx_prefetch_ahead(from, STEP * components * (hx_row_converts(shape.kind) ? 2 : 1));
    __m256i v[HX_MOST_COMPONENTS];
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        v[c] = _mm256_set_m128i(load_piece(from + (components + c) * spacing, shape.kind),
                                load_piece(from + c * spacing, shape.kind));
        state->largest = track_largest(state->largest, v[c]);
    }
    split(v, components, shape.kind);
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        if (shape.filtered) {
            uint8_t *low = state->rows[c] + at / 2;
            hx_filter_16_words(low, low + state->high, v[c], state->before[c]);
            state->before[c] = v[c];
        } else {
            _mm256_storeu_si256((void *)(state->rows[c] + at), v[c]);
        }
    }
}

HX_AVX2 HX_INLINE bool pack_line(hx_row_shape shape, const uint8_t *pixels, hx_packed_rows *out)
{
    pack_state state = {.high = out->high};
    memcpy(state.rows, out->rows, sizeof state.rows);
    size_t at = 0;
    /* Plain rows can take the overlapping step in the loop, which then fits the registers. */
    for (; shape.filtered ? at + STEP <= shape.size : at < shape.size; at += STEP) {
        pack_step(&state, shape, pixels, shape.filtered ? at : HX_MIN(at, shape.size - STEP));
    }
    if (shape.filtered && at < shape.size) {
        const hx_first_differences kept = hx_keep_differences(shape, out, shape.size - STEP);
        pack_step(&state, shape, pixels, shape.size - STEP);
        hx_restore_differences(shape, out, &kept);
    }
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        out->last[c] = (uint16_t)_mm256_extract_epi16(state.before[c], 15);
    }
    /* Toward zero, an overflow looks like the largest finite half. */
    const int16_t bound = (int16_t)(HX_HALF_LARGEST - (shape.kind == HX_ROW_TRUNCATED));
    return !hx_row_converts(shape.kind) || none_above(state.largest, bound);
}

HX_AVX2 void hx_pack_avx2(const hx_row_format *format, const uint8_t *pixels, size_t count,
                          hx_packed_rows *out)
{
    hx_pack_with(pack_line, STEP, format, pixels, count, out);
}

typedef struct unpack_state {
    hx_filtered_row rows[HX_MOST_COMPONENTS];
    __m256i carries[HX_MOST_COMPONENTS];
    __m256i largest;
} unpack_state;

HX_AVX2 HX_INLINE void unpack_step(unpack_state *state, hx_row_shape shape, uint8_t *pixels,
                                   size_t at)
{
    const size_t components = shape.components;
    const size_t spacing = hx_piece_spacing(shape);
    uint8_t *to = pixels + at * components * spacing / 16;
    hx_prefetch_ahead(to, STEP * components * (hx_row_converts(shape.kind) ? 2 : 1));
    __m256i v[HX_MOST_COMPONENTS];
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        const hx_filtered_row *row = &state->rows[c];
        v[c] = shape.filtered
                   ? hx_unfilter_16_words(row->low + at / 2, row->high + at / 2, &state->carries[c])
                   : _mm256_loadu_si256((const void *)(row->low + at));
        state->largest = track_largest(state->largest, v[c]);
    }
    join(v, components, shape.kind);
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        store_piece(to + c * spacing, shape.kind, _mm256_castsi256_si128(v[c]));
    }
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        store_piece(to + (components + c) * spacing, shape.kind, _mm256_extracti128_si256(v[c], 1));
    }
}

HX_AVX2 HX_INLINE bool unpack_line(hx_row_shape shape, const hx_filtered_row *rows, uint8_t *pixels)
{
    unpack_state state = {.largest = _mm256_setzero_si256()};
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        state.rows[c] = rows[c];
        state.carries[c] = hx_carry_of_16(rows[c].before);
    }
    for (size_t at = 0; at + STEP <= shape.size; at += STEP) {
        unpack_step(&state, shape, pixels, at);
    }
    if (shape.size % STEP != 0) {
        HX_UNROLLED
        for (size_t c = 0; c < shape.components; c++) {
            state.carries[c] = hx_carry_of_16(
                hx_before_overlap(shape, STEP, &rows[c], hx_word_in_carry(state.carries[c])));
        }
        unpack_step(&state, shape, pixels, shape.size - STEP);
    }
    /* The conversion instruction may have changed a NaN. */
    return !hx_row_converts(shape.kind) || none_above(state.largest, HX_HALF_INFINITY);
}

HX_AVX2 void hx_unpack_avx2(const hx_row_format *format, const uint8_t *const *rows, size_t count,
                            uint8_t *pixels)
{
    hx_unpack_with(unpack_line, STEP, format, rows, count, pixels);
}

HX_AVX2 void hx_unpack_filtered_avx2(const hx_row_format *format, const hx_filtered_row *rows,
                                     size_t count, uint8_t *pixels)
{
    hx_unpack_filtered_with(unpack_line, STEP, format, rows, count, pixels);
}
#endif
