/* Writing one layer of a reader in a format that holds plain colour and little else. */
#ifndef HX_EXPORT_H
#define HX_EXPORT_H

#include "base/output.h"
#include "hexr/formats.h"

#define HX_SPACE_IS_UNSTATED                                                                       \
    "%s cannot state this colour space: whatever loads the file must know it"

typedef struct hx_export {
    hexr_context context;
    const hexr_header *header; /* of the picture's part */
    const hexr_picture_info *picture;
    /* Of the pixels as delivered; NULL for Rec.709 and for data. */
    const hexr_chromaticities *primaries;
    hx_output *output;
    uint8_t *row; /* room for a row: 16 bytes a pixel, and 64 more */
    /* Values that the format could not hold. */
    uint64_t negative, not_a_number, too_large;
} hx_export;

typedef struct hx_export_format {
    const char *name;
    bool bottom_up;
    bool has_metadata; /* it can state primaries and a pixel aspect ratio */
    hexr_status (*write_header)(hx_export *job, hexr_error *error);
    /* Encodes RGBA pixels into job->row, and returns the size. */
    size_t (*encode_row)(hx_export *job, const float *rgba, uint32_t width);
} hx_export_format;

hexr_status hx_export_run(const hx_export_format *format, hexr_reader *reader, hexr_sink sink,
                          const hexr_export_options *options, hexr_error *error);

/* Appends formatted text of up to 100 bytes. */
hexr_status hx_export_print(hx_export *job, hexr_error *error, const char *format, ...)
    HX_PRINTF(3, 4);

#endif
