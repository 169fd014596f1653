/* Moving a line between pixels and a chunk with AVX2: conversion, interleaving
 * and the byte filter in one pass over 1, 3 or 4 components.
 *
 * A step makes or takes 32 bytes of each row. Its first half of the pixels lives
 * in the low lanes and its second in the high ones, so no shuffle crosses a lane.
 * A line that is not a whole number of steps ends with one that overlaps. */
#include "exr/rows.h"

#if HX_X86
#include "codec/filter_avx2.h"

enum { STEP = 32 };

/* The samples in the chunk, and in memory where those differ. */
typedef enum kind { HALVES, HALVES_FROM_FLOATS, HALVES_FROM_FLOATS_TRUNCATED, WIDE } kind;

static bool converts(kind samples)
{
    return samples == HALVES_FROM_FLOATS || samples == HALVES_FROM_FLOATS_TRUNCATED;
}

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

HX_AVX2 HX_INLINE void split(__m256i *v, size_t components, kind samples)
{
    if (components == 4) {
        riffle_4(v, samples == WIDE, samples == WIDE ? 2 : 3);
    } else if (components == 3 && samples == WIDE) {
        split_3_wide(v);
    } else if (components == 3) {
        split_3_halves(v);
    }
}

HX_AVX2 HX_INLINE void join(__m256i *v, size_t components, kind samples)
{
    if (components == 4) {
        riffle_4(v, samples == WIDE, 2);
    } else if (components == 3 && samples == WIDE) {
        join_3_wide(v);
    } else if (components == 3) {
        join_3_halves(v);
    }
}

/* A piece is the samples in memory that make 16 bytes in the chunk. Four wide
 * ones are a pixel, so there the pixels may lie any distance apart. */
HX_INLINE size_t piece_spacing(size_t components, kind samples, size_t stride)
{
    if (components == 4 && samples == WIDE) {
        return stride;
    }
    return converts(samples) ? 32 : 16;
}

HX_AVX2 HX_INLINE __m128i load_piece(const uint8_t *piece, kind samples)
{
    if (!converts(samples)) {
        return _mm_loadu_si128((const void *)piece);
    }
    const __m256 floats = _mm256_loadu_ps((const void *)piece);
    return samples == HALVES_FROM_FLOATS ? _mm256_cvtps_ph(floats, _MM_FROUND_TO_NEAREST_INT)
                                         : _mm256_cvtps_ph(floats, _MM_FROUND_TO_ZERO);
}

HX_AVX2 HX_INLINE void store_piece(uint8_t *piece, kind samples, __m128i value)
{
    if (converts(samples)) {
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
    size_t high, stride;
    __m256i before[HX_MOST_COMPONENTS];
    __m256i largest;
} pack_state;

/* `at` is the step's offset in a row of plain samples. */
HX_AVX2 HX_INLINE void pack_step(pack_state *state, const uint8_t *pixels, size_t at,
                                 size_t components, kind samples, bool filtered)
{
    const size_t spacing = piece_spacing(components, samples, state->stride);
    const uint8_t *from = pixels + at * components * spacing / 16;
    hx_prefetch_ahead(from, STEP * components * (converts(samples) ? 2 : 1));
    __m256i v[HX_MOST_COMPONENTS];
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        v[c] = _mm256_set_m128i(load_piece(from + (components + c) * spacing, samples),
                                load_piece(from + c * spacing, samples));
        state->largest = track_largest(state->largest, v[c]);
    }
    split(v, components, samples);
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        if (filtered) {
            uint8_t *low = state->rows[c] + at / 2;
            hx_filter_16_words(low, low + state->high, v[c], state->before[c]);
            state->before[c] = v[c];
        } else {
            _mm256_storeu_si256((void *)(state->rows[c] + at), v[c]);
        }
    }
}

/* Returns false if a value needs the portable code's care: a NaN or an overflow. */
HX_AVX2 HX_INLINE bool pack_line(const uint8_t *pixels, size_t stride, size_t size,
                                 hx_packed_rows *out, size_t components, kind samples,
                                 bool filtered)
{
    pack_state state = {.high = out->high, .stride = stride};
    memcpy(state.rows, out->rows, sizeof state.rows);
    for (size_t at = 0; at + STEP <= size; at += STEP) {
        pack_step(&state, pixels, at, components, samples, filtered);
    }
    if (size % STEP != 0) {
        /* The overlapping step has the wrong word before it, which spoils its first difference. */
        const size_t at = size - STEP;
        uint8_t first[HX_MOST_COMPONENTS][2];
        for (size_t c = 0; filtered && c < components; c++) {
            first[c][0] = out->rows[c][at / 2];
            first[c][1] = out->rows[c][at / 2 + out->high];
        }
        pack_step(&state, pixels, at, components, samples, filtered);
        for (size_t c = 0; filtered && c < components; c++) {
            out->rows[c][at / 2] = first[c][0];
            out->rows[c][at / 2 + out->high] = first[c][1];
        }
    }
    HX_UNROLLED
    for (size_t c = 0; c < components; c++) {
        out->last[c] = (uint16_t)_mm256_extract_epi16(state.before[c], 15);
    }
    const bool truncated = samples == HALVES_FROM_FLOATS_TRUNCATED;
    return !converts(samples) || none_above(state.largest, (int16_t)(HX_HALF_LARGEST - truncated));
}

HX_AVX2 HX_INLINE bool pack_kind(const uint8_t *pixels, size_t stride, size_t size,
                                 hx_packed_rows *out, size_t components, kind samples)
{
    return out->high > 0 ? pack_line(pixels, stride, size, out, components, samples, true)
                         : pack_line(pixels, stride, size, out, components, samples, false);
}

HX_AVX2 HX_INLINE bool pack_components(const hx_row_format *format, const uint8_t *pixels,
                                       size_t size, hx_packed_rows *out, size_t components)
{
    const size_t stride = (size_t)format->stride;
    if (format->memory_type == format->file_type) {
        return format->file_type == HEXR_HALF
                   ? pack_kind(pixels, stride, size, out, components, HALVES)
                   : pack_kind(pixels, stride, size, out, components, WIDE);
    }
    return format->how.toward_zero
               ? pack_kind(pixels, stride, size, out, components, HALVES_FROM_FLOATS_TRUNCATED)
               : pack_kind(pixels, stride, size, out, components, HALVES_FROM_FLOATS);
}

/* The number of components, or 0 if the line is not one for these kernels. */
static size_t vector_components(const hx_row_format *format, size_t size)
{
    const bool types = format->memory_type == format->file_type ||
                       (format->memory_type == HEXR_FLOAT && format->file_type == HEXR_HALF);
    const size_t pixel = format->components * hexr_type_size(format->memory_type);
    const bool wide_quad = pixel == 16 && format->memory_type == format->file_type;
    const bool spaced = format->stride == (ptrdiff_t)pixel || (wide_quad && format->stride > 16);
    return types && spaced && size >= STEP ? format->components : 0;
}

HX_AVX2 void hx_pack_avx2(const hx_row_format *format, const uint8_t *pixels, size_t count,
                          hx_packed_rows *out)
{
    const size_t size = count * hexr_type_size(format->file_type);
    const size_t components = vector_components(format, size);
    const bool done = (components == 4 && pack_components(format, pixels, size, out, 4)) ||
                      (components == 3 && pack_components(format, pixels, size, out, 3)) ||
                      (components == 1 && pack_components(format, pixels, size, out, 1));
    if (!done) {
        hx_pack_portable(format, pixels, count, out);
    }
}

/* Returns false if there is a NaN, which the conversion instruction may have changed. */
HX_AVX2 HX_INLINE bool unpack_line(const uint8_t *const *row_list, size_t size, uint8_t *pixels,
                                   size_t stride, size_t components, kind samples)
{
    const uint8_t *rows[HX_MOST_COMPONENTS];
    memcpy(rows, row_list, components * sizeof rows[0]);
    const size_t spacing = piece_spacing(components, samples, stride);
    __m256i largest = _mm256_setzero_si256();
    for (size_t next = 0; next < size; next += STEP) {
        const size_t at = HX_MIN(next, size - STEP);
        uint8_t *to = pixels + at * components * spacing / 16;
        __m256i v[HX_MOST_COMPONENTS];
        HX_UNROLLED
        for (size_t c = 0; c < components; c++) {
            v[c] = _mm256_loadu_si256((const void *)(rows[c] + at));
            largest = track_largest(largest, v[c]);
        }
        join(v, components, samples);
        HX_UNROLLED
        for (size_t c = 0; c < components; c++) {
            store_piece(to + c * spacing, samples, _mm256_castsi256_si128(v[c]));
        }
        HX_UNROLLED
        for (size_t c = 0; c < components; c++) {
            store_piece(to + (components + c) * spacing, samples,
                        _mm256_extracti128_si256(v[c], 1));
        }
    }
    return !converts(samples) || none_above(largest, HX_HALF_INFINITY);
}

HX_AVX2 HX_INLINE bool unpack_components(const hx_row_format *format, const uint8_t *const *rows,
                                         size_t size, uint8_t *pixels, size_t components)
{
    const size_t stride = (size_t)format->stride;
    if (format->memory_type != format->file_type) {
        return unpack_line(rows, size, pixels, stride, components, HALVES_FROM_FLOATS);
    }
    return format->file_type == HEXR_HALF
               ? unpack_line(rows, size, pixels, stride, components, HALVES)
               : unpack_line(rows, size, pixels, stride, components, WIDE);
}

HX_AVX2 void hx_unpack_avx2(const hx_row_format *format, const uint8_t *const *rows, size_t count,
                            uint8_t *pixels)
{
    const size_t size = count * hexr_type_size(format->file_type);
    const size_t components = vector_components(format, size);
    const bool done = (components == 4 && unpack_components(format, rows, size, pixels, 4)) ||
                      (components == 3 && unpack_components(format, rows, size, pixels, 3));
    if (!done) {
        hx_unpack_portable(format, rows, count, pixels);
    }
}
#endif
