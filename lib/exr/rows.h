/* Moving one line of up to four channels between the caller's pixels, where they
 * are interleaved, and a chunk, where each has a row of its own. */
#ifndef HX_ROWS_H
#define HX_ROWS_H

#include "base/kernels.h"
#include "exr/samples.h"

#define HX_MOST_COMPONENTS 4

typedef struct hx_row_format {
    uint32_t components; /* which lie side by side in a pixel */
    hexr_type memory_type, file_type;
    ptrdiff_t stride; /* from pixel to pixel */
    hx_narrowing how;
    hx_tally *tallies[HX_MOST_COMPONENTS];
} hx_row_format;

/* With `high` 0, the rows get plain samples. Otherwise the byte filter is
 * applied in the same pass: a row gets the differences of its low bytes, and
 * those of its high bytes go `high` bytes further on. Each row is filtered as if
 * a zero word came before it, and its last word is stored in `last`. */
typedef struct hx_packed_rows {
    uint8_t *rows[HX_MOST_COMPONENTS];
    size_t high;
    uint16_t last[HX_MOST_COMPONENTS];
} hx_packed_rows;

/* A row that still has the byte filter applied: the differences of its low and its high bytes,
 * and the word that they start from. */
typedef struct hx_filtered_row {
    const uint8_t *low, *high;
    uint16_t before;
} hx_filtered_row;

/* None touches a byte outside the `count` pixels and their rows. */
typedef void hx_pack_fn(const hx_row_format *format, const uint8_t *pixels, size_t count,
                        hx_packed_rows *out);
typedef void hx_unpack_fn(const hx_row_format *format, const uint8_t *const *rows, size_t count,
                          uint8_t *pixels);
typedef void hx_unpack_filtered_fn(const hx_row_format *format, const hx_filtered_row *rows,
                                   size_t count, uint8_t *pixels);

typedef struct hx_rows_kernels {
    hx_pack_fn *pack;
    hx_unpack_fn *unpack;
    hx_unpack_filtered_fn *unpack_filtered;
} hx_rows_kernels;

HX_DECLARE_KERNELS(rows);

hx_pack_fn hx_pack_portable, hx_pack_v128, hx_pack_avx2;
hx_unpack_fn hx_unpack_portable, hx_unpack_v128, hx_unpack_avx2;
hx_unpack_filtered_fn hx_unpack_filtered_portable, hx_unpack_filtered_v128, hx_unpack_filtered_avx2;

#endif
