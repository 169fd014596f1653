/* What the vector kernels for lines share: which lines they take, and a loop for each kind.
 *
 * They do conversion, interleaving and the byte filter in one pass over 1, 3 or 4 components. A
 * step makes or takes one vector of each row. In a line that is not a whole number of steps, the
 * last overlaps the one before. */
#ifndef HX_ROWS_VECTOR_H
#define HX_ROWS_VECTOR_H

#include "codec/filter.h"
#include "exr/rows.h"

/* The samples in the chunk, and in memory where those differ. */
typedef enum hx_row_kind {
    HX_ROW_HALVES,
    HX_ROW_ROUNDED,   /* halves that are floats in memory */
    HX_ROW_TRUNCATED, /* the same, toward zero */
    HX_ROW_WIDE       /* 32 bits, in both places */
} hx_row_kind;

/* All but the size and the stride are constants where a loop is inlined. */
typedef struct hx_row_shape {
    size_t size; /* of a row of plain samples, in bytes */
    size_t stride;
    size_t components;
    hx_row_kind kind;
    bool filtered;
} hx_row_shape;

HX_INLINE bool hx_row_converts(hx_row_kind kind)
{
    return kind == HX_ROW_ROUNDED || kind == HX_ROW_TRUNCATED;
}

/* A piece is the samples in memory that make 16 bytes in the chunk. Four wide
 * ones are a pixel, so there the pixels may lie any distance apart. */
HX_INLINE size_t hx_piece_spacing(hx_row_shape shape)
{
    if (shape.components == 4 && shape.kind == HX_ROW_WIDE) {
        return shape.stride;
    }
    return hx_row_converts(shape.kind) ? 32 : 16;
}

/* The overlapping step has the wrong word before it, which spoils its first differences. So those
 * of the step before are kept, and put back. */
typedef struct hx_first_differences {
    size_t at;
    uint8_t low[HX_MOST_COMPONENTS], high[HX_MOST_COMPONENTS];
} hx_first_differences;

HX_INLINE hx_first_differences hx_keep_differences(hx_row_shape shape, const hx_packed_rows *out,
                                                   size_t step_at)
{
    hx_first_differences kept = {.at = step_at / 2};
    for (size_t c = 0; shape.filtered && c < shape.components; c++) {
        kept.low[c] = out->rows[c][kept.at];
        kept.high[c] = out->rows[c][kept.at + out->high];
    }
    return kept;
}

HX_INLINE void hx_restore_differences(hx_row_shape shape, const hx_packed_rows *out,
                                      const hx_first_differences *kept)
{
    for (size_t c = 0; shape.filtered && c < shape.components; c++) {
        out->rows[c][kept->at] = kept->low[c];
        out->rows[c][kept->at + out->high] = kept->high[c];
    }
}

/* The word before the step that overlaps, at the end of a filtered row. `last` is the last word of
 * the step before that. */
HX_INLINE uint16_t hx_before_overlap(hx_row_shape shape, size_t step, const hx_filtered_row *row,
                                     uint16_t last)
{
    if (!shape.filtered) {
        return 0;
    }
    const size_t first = (shape.size - step) / 2;
    const uint16_t gain = hx_skip_words_portable(row->low + first, row->high + first,
                                                 (step - shape.size % step) / 2, 0);
    return (uint16_t)(((last & 0xFF00) - (gain & 0xFF00)) | ((last - gain) & 0xFF));
}

/* Each returns false if a value needs the portable code's care, such as a NaN or an overflow. */
typedef bool hx_pack_loop(hx_row_shape shape, const uint8_t *pixels, hx_packed_rows *out);
/* Unless the shape is filtered, each row's `low` points to plain samples. */
typedef bool hx_unpack_loop(hx_row_shape shape, const hx_filtered_row *rows, uint8_t *pixels);

/* The number of components, or 0 if the line is not one for vectors of `step` bytes. */
HX_INLINE size_t hx_vector_components(const hx_row_format *format, size_t size, size_t step)
{
    const bool types = format->memory_type == format->file_type ||
                       (format->memory_type == HEXR_FLOAT && format->file_type == HEXR_HALF);
    const size_t pixel = format->components * hexr_type_size(format->memory_type);
    const bool wide_quad = pixel == 16 && format->memory_type == format->file_type;
    const bool spaced = format->stride == (ptrdiff_t)pixel || (wide_quad && format->stride > 16);
    return types && spaced && size >= step ? format->components : 0;
}

HX_INLINE hx_row_shape hx_shape_of(const hx_row_format *format, size_t size, size_t components,
                                   hx_row_kind kind)
{
    return (hx_row_shape){size, (size_t)format->stride, components, kind, false};
}

HX_INLINE bool hx_pack_shape(hx_pack_loop *loop, hx_row_shape shape, const uint8_t *pixels,
                             hx_packed_rows *out)
{
    if (out->high == 0) {
        return loop(shape, pixels, out);
    }
    shape.filtered = true;
    return loop(shape, pixels, out);
}

HX_INLINE bool hx_pack_components(hx_pack_loop *loop, const hx_row_format *format, size_t size,
                                  size_t n, const uint8_t *pixels, hx_packed_rows *out)
{
    if (format->memory_type == format->file_type) {
        return format->file_type == HEXR_HALF
                   ? hx_pack_shape(loop, hx_shape_of(format, size, n, HX_ROW_HALVES), pixels, out)
                   : hx_pack_shape(loop, hx_shape_of(format, size, n, HX_ROW_WIDE), pixels, out);
    }
    return format->how.toward_zero
               ? hx_pack_shape(loop, hx_shape_of(format, size, n, HX_ROW_TRUNCATED), pixels, out)
               : hx_pack_shape(loop, hx_shape_of(format, size, n, HX_ROW_ROUNDED), pixels, out);
}

/* An hx_pack_fn, given a loop to inline and the bytes of its step. */
HX_INLINE void hx_pack_with(hx_pack_loop *loop, size_t step, const hx_row_format *format,
                            const uint8_t *pixels, size_t count, hx_packed_rows *out)
{
    const size_t size = count * hexr_type_size(format->file_type);
    const size_t components = hx_vector_components(format, size, step);
    const bool done = (components == 4 && hx_pack_components(loop, format, size, 4, pixels, out)) ||
                      (components == 3 && hx_pack_components(loop, format, size, 3, pixels, out)) ||
                      (components == 1 && hx_pack_components(loop, format, size, 1, pixels, out));
    if (!done) {
        hx_pack_portable(format, pixels, count, out);
    }
}

HX_INLINE bool hx_unpack_components(hx_unpack_loop *loop, const hx_row_format *format, size_t size,
                                    size_t n, bool filtered, const hx_filtered_row *rows,
                                    uint8_t *pixels)
{
    const size_t stride = (size_t)format->stride;
    if (format->memory_type != format->file_type) {
        return loop((hx_row_shape){size, stride, n, HX_ROW_ROUNDED, filtered}, rows, pixels);
    }
    return format->file_type == HEXR_HALF
               ? loop((hx_row_shape){size, stride, n, HX_ROW_HALVES, filtered}, rows, pixels)
               : loop((hx_row_shape){size, stride, n, HX_ROW_WIDE, filtered}, rows, pixels);
}

/* False if the line is left to the portable code. One plain component is a copy or an array
 * conversion there already. */
HX_INLINE bool hx_try_unpack(hx_unpack_loop *loop, size_t step, const hx_row_format *format,
                             bool filtered, const hx_filtered_row *rows, size_t count,
                             uint8_t *pixels)
{
    const size_t size = count * hexr_type_size(format->file_type);
    const size_t n = hx_vector_components(format, size, step);
    return (n == 4 && hx_unpack_components(loop, format, size, 4, filtered, rows, pixels)) ||
           (n == 3 && hx_unpack_components(loop, format, size, 3, filtered, rows, pixels)) ||
           (n == 1 && filtered && hx_unpack_components(loop, format, size, 1, true, rows, pixels));
}

/* The same as hx_pack_with(), for an hx_unpack_fn and an hx_unpack_filtered_fn. */
HX_INLINE void hx_unpack_with(hx_unpack_loop *loop, size_t step, const hx_row_format *format,
                              const uint8_t *const *rows, size_t count, uint8_t *pixels)
{
    hx_filtered_row plain[HX_MOST_COMPONENTS];
    HX_UNROLLED
    for (size_t c = 0; c < HX_MOST_COMPONENTS; c++) {
        plain[c] = (hx_filtered_row){.low = c < format->components ? rows[c] : NULL};
    }
    if (!hx_try_unpack(loop, step, format, false, plain, count, pixels)) {
        hx_unpack_portable(format, rows, count, pixels);
    }
}

HX_INLINE void hx_unpack_filtered_with(hx_unpack_loop *loop, size_t step,
                                       const hx_row_format *format, const hx_filtered_row *rows,
                                       size_t count, uint8_t *pixels)
{
    if (!hx_try_unpack(loop, step, format, true, rows, count, pixels)) {
        hx_unpack_filtered_portable(format, rows, count, pixels);
    }
}

#endif
