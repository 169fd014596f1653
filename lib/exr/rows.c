/* Moving a line between pixels and a chunk, for any types and strides. */
#include "exr/rows.h"

#include "codec/filter.h"

/* Samples converted at a time on their way to or from the byte filter. */
enum { BLOCK = 512 };

void hx_pack_portable(const hx_row_format *format, const uint8_t *pixels, size_t count,
                      hx_packed_rows *out)
{
    const size_t size = hexr_type_size(format->file_type);
    for (size_t c = 0; c < format->components; c++) {
        const uint8_t *first = pixels + c * hexr_type_size(format->memory_type);
        uint8_t raw[4 * BLOCK];
        out->last[c] = 0;
        for (size_t done = 0; done < count; done += BLOCK) {
            const size_t length = HX_MIN(count - done, BLOCK);
            const hx_samples_in from = {first + (ptrdiff_t)done * format->stride,
                                        format->memory_type, format->stride};
            const hx_samples_out to = {out->high > 0 ? raw : out->rows[c] + done * size,
                                       format->file_type, (ptrdiff_t)size};
            hx_copy_samples(to, from, length, format->how, format->tallies[c]);
            if (out->high > 0) {
                uint8_t *low = out->rows[c] + done * size / 2;
                out->last[c] =
                    hx_filter_words(low, low + out->high, raw, length * size / 2, out->last[c]);
            }
        }
    }
}

void hx_unpack_portable(const hx_row_format *format, const uint8_t *const *rows, size_t count,
                        uint8_t *pixels)
{
    const ptrdiff_t size = (ptrdiff_t)hexr_type_size(format->file_type);
    for (size_t c = 0; c < format->components; c++) {
        uint8_t *first = pixels + c * hexr_type_size(format->memory_type);
        hx_copy_samples((hx_samples_out){first, format->memory_type, format->stride},
                        (hx_samples_in){rows[c], format->file_type, size}, count, format->how,
                        format->tallies[c]);
    }
}

void hx_unpack_filtered_portable(const hx_row_format *format, const hx_filtered_row *rows,
                                 size_t count, uint8_t *pixels)
{
    const size_t size = hexr_type_size(format->file_type);
    for (size_t c = 0; c < format->components; c++) {
        uint8_t *first = pixels + c * hexr_type_size(format->memory_type);
        uint8_t raw[4 * BLOCK];
        uint16_t before = rows[c].before;
        for (size_t done = 0; done < count; done += BLOCK) {
            const size_t length = HX_MIN(count - done, BLOCK);
            const size_t word = done * size / 2;
            before = hx_unfilter_words(raw, rows[c].low + word, rows[c].high + word,
                                       length * size / 2, before);
            const hx_samples_out to = {first + (ptrdiff_t)done * format->stride,
                                       format->memory_type, format->stride};
            hx_copy_samples(to, (hx_samples_in){raw, format->file_type, (ptrdiff_t)size}, length,
                            format->how, format->tallies[c]);
        }
    }
}

void hx_rows_fill(hx_rows_kernels *table, hx_cpu level)
{
    *table = (hx_rows_kernels){hx_pack_portable, hx_unpack_portable, hx_unpack_filtered_portable};
    HX_IF_V128(level, table->pack = hx_pack_v128);
    HX_IF_V128(level, table->unpack = hx_unpack_v128);
    HX_IF_V128(level, table->unpack_filtered = hx_unpack_filtered_v128);
    HX_IF_AVX2(level, table->pack = hx_pack_avx2);
    HX_IF_AVX2(level, table->unpack = hx_unpack_avx2);
    HX_IF_AVX2(level, table->unpack_filtered = hx_unpack_filtered_avx2);
}

HX_CHOOSE_KERNELS(rows)
