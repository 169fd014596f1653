/* The table of formats: how each is named, recognised, read and written. */
#ifndef HX_TABLE_H
#define HX_TABLE_H

#include "formats/decode/decoder.h"
#include "formats/raster.h"

/* Bytes that every file of a format has at one place. */
typedef struct hx_signature {
    size_t offset;
    const char *bytes;
    size_t size;
} hx_signature;

/* clang-format off */
#define HX_AT(offset, literal) {(offset), (literal), sizeof(literal) - 1}
#define HX_EXTENSIONS(...) (const char *const[]){__VA_ARGS__, NULL}
/* clang-format on */

static inline bool hx_has_signature(hx_cursor start, const hx_signature *wanted)
{
    hx_cursor place = hx_cursor_after(start, wanted->offset);
    return wanted->size > 0 && hx_take_if(&place, wanted->bytes, wanted->size);
}

/* As hexr_convert(). */
typedef hexr_status hx_converter(hexr_reader *reader, hexr_sink sink,
                                 const hexr_convert_options *options, hexr_report **report,
                                 hexr_error *error);

typedef struct hx_format {
    hexr_format about;

    hx_signature signatures[4];
    /* For files without a signature: whether their first bytes make sense as a header. It is
     * asked only when no signature matches, not even that of a format which hexr lacks. */
    bool (*is_plausible)(hx_cursor start);

    /* NULL for OpenEXR. It checks that the file can hold the pixels that it claims. */
    hexr_status (*open)(hx_decoder *decoder, hexr_error *error);

    /* The one that `about.output` calls for. */
    hx_converter *convert;
    hexr_status (*export_layer)(hexr_reader *reader, hexr_sink sink,
                                const hexr_export_options *options, hexr_error *error);
    hx_raster_writer *write_raster;
    bool lacks_alpha; /* of a preview */
} hx_format;

extern const hx_format hx_radiance_format, hx_pfm_format, hx_png_format, hx_jpeg_format,
    hx_tiff_format, hx_tga_format, hx_bmp_format, hx_ktx2_format, hx_dds_format;

hexr_status hx_format_named(const char *name, const hx_format **format, hexr_error *error);

/* Recognises a format by a file's first bytes, of which it wants HX_SNIFF_SIZE. */
enum { HX_SNIFF_SIZE = 1 << 13 };
hexr_status hx_sniff(hx_cursor start, const hx_format **format, hexr_error *error);

/* What a file is, such as "a WebP image", if hexr knows but cannot read it; else NULL. */
const char *hx_foreign_name(hx_cursor start);

#endif
