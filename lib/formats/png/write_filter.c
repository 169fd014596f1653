/* A writer knows every neighbour beforehand, so the filters are plain loops,
 * which the compiler vectorises once for each instruction set. */
#include "formats/png/write_filter.h"

#include "base/compiler.h"

HX_INLINE uint8_t distance(uint8_t a, uint8_t b)
{
    const uint8_t larger = a > b ? a : b;
    const uint8_t smaller = a > b ? b : a;
    return (uint8_t)(larger - smaller);
}

/* The neighbour nearest to left + up - corner, worked out in bytes. If left and
 * up lie on the same side of the corner, the corner is the furthest. */
HX_INLINE uint8_t paeth(uint8_t left, uint8_t up, uint8_t corner)
{
    const uint8_t to_left = distance(up, corner);
    const uint8_t to_up = distance(left, corner);
    const uint8_t same_side = (left >= corner) == (up >= corner) ? UINT8_MAX : 0;
    const uint8_t to_corner = distance(to_left, to_up) | same_side;
    const uint8_t side = to_left <= to_up ? left : up;
    const uint8_t to_side = to_left <= to_up ? to_left : to_up;
    return to_side <= to_corner ? side : corner;
}

HX_INLINE uint8_t predict(hx_png_filter filter, uint8_t left, uint8_t up, uint8_t corner)
{
    switch (filter) {
    case HX_PNG_SUB:
        return left;
    case HX_PNG_UP:
        return up;
    case HX_PNG_AVERAGE:
        return (uint8_t)((left + up) / 2);
    default:
        return paeth(left, up, corner);
    }
}

HX_INLINE void apply(hx_png_filter filter, const uint8_t *row, const uint8_t *above, size_t size,
                     size_t pixel_size, uint8_t *restrict out)
{
    for (size_t i = 0; i < pixel_size; i++) {
        out[i] = (uint8_t)(row[i] - predict(filter, 0, above[i], 0));
    }
    for (size_t i = pixel_size; i < size; i++) {
        out[i] = (uint8_t)(row[i] -
                           predict(filter, row[i - pixel_size], above[i], above[i - pixel_size]));
    }
}

HX_INLINE void specialise(hx_png_filter filter, const uint8_t *row, const uint8_t *above,
                          size_t size, size_t pixel_size, uint8_t *out)
{
    if (filter == HX_PNG_SUB) {
        apply(HX_PNG_SUB, row, above, size, pixel_size, out);
    } else if (filter == HX_PNG_UP) {
        apply(HX_PNG_UP, row, above, size, pixel_size, out);
    } else if (filter == HX_PNG_AVERAGE) {
        apply(HX_PNG_AVERAGE, row, above, size, pixel_size, out);
    } else {
        apply(HX_PNG_PAETH, row, above, size, pixel_size, out);
    }
}

static void row_portable(hx_png_filter filter, const uint8_t *row, const uint8_t *above,
                         size_t size, size_t pixel_size, uint8_t *out)
{
    specialise(filter, row, above, size, pixel_size, out);
}

#if HX_X86
HX_AVX2 static void row_avx2(hx_png_filter filter, const uint8_t *row, const uint8_t *above,
                             size_t size, size_t pixel_size, uint8_t *out)
{
    specialise(filter, row, above, size, pixel_size, out);
}
#endif

void hx_png_filter_fill(hx_png_filter_kernels *table, hx_cpu level)
{
    *table = (hx_png_filter_kernels){row_portable};
    HX_IF_AVX2(level, table->row = row_avx2);
}

HX_CHOOSE_KERNELS(png_filter)

void hx_png_filter_row(hx_png_filter filter, const uint8_t *row, const uint8_t *above, size_t size,
                       size_t pixel_size, uint8_t *out)
{
    hx_png_filter_best()->row(filter, row, above, size, pixel_size, out);
}
