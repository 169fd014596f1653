/* Saving and loading interleaved pixels in one call. */
#ifndef HEXR_IMAGE_H
#define HEXR_IMAGE_H

#include "hexr/edit.h"
#include "hexr/reader.h"
#include "hexr/writer.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Interleaved linear pixels, with colour premultiplied by alpha. */
typedef struct hexr_image {
    uint32_t width, height;
    uint32_t channels; /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA */
    hexr_type type;    /* float (the default) or half */
    void *pixels;      /* the top left pixel */
    /* Bytes to the row below, negative for a bottom-up framebuffer. Default: no gaps. */
    ptrdiff_t row_stride;
    uint64_t reserved[4];
} hexr_image;

typedef struct hexr_save_options {
    hexr_write_options write;
    hexr_type type; /* in the file; default: half */
    hexr_compression compression;
    const hexr_attribute *attributes; /* to add to the header */
    size_t attribute_count;
    uint64_t reserved[6];
} hexr_save_options;

typedef struct hexr_load_options {
    hexr_read_options read;
    hexr_type type;    /* default: float */
    uint32_t channels; /* default: 4 if the picture has alpha, else 3 */
    const char *part;  /* a name or an index; default: wherever the beauty layer is */
    const char *layer; /* default: the beauty layer */
    union {
        uint64_t reserved_edit;
        const hexr_edit_options *edit; /* as in hexr_picture_options */
    };
    uint64_t reserved[5];
} hexr_load_options;

/* Saves packed float pixels as a half-float ZIP file. A channel with a value
 * too large for half stays float. Fails as hexr_save() does. */
HEXR_API hexr_status hexr_save_float(const char *path, uint32_t width, uint32_t height,
                                     uint32_t channels, const float *pixels, hexr_error *error);

/* Saves scanlines. By default, values too large for half are clamped, and the
 * context is warned. Fails for an impossible image or option, for lack of memory,
 * or when the sink does. */
HEXR_API hexr_status hexr_save(hexr_sink sink, const hexr_image *image,
                               const hexr_save_options *options, hexr_error *error);

/* Loads the data window of the picture in any OpenEXR file, as packed rows.
 * Deep pixels are flattened, and luminance and chroma become RGB; values are
 * otherwise as stored. Release image->pixels with hexr_free(). */
HEXR_API hexr_status hexr_load(hexr_source source, const hexr_load_options *options,
                               hexr_image *image, hexr_error *error);

/* As hexr_load(), from an open reader of any format, whose own read options and
 * context apply. */
HEXR_API hexr_status hexr_load_reader(hexr_reader *reader, const hexr_load_options *options,
                                      hexr_image *image, hexr_error *error);

/* A reader over pixels in memory, which must outlive it, so that a framebuffer
 * can be tone-mapped, compared or converted like a file. */
HEXR_API hexr_status hexr_reader_open_image(const hexr_image *image,
                                            const hexr_read_options *options, hexr_reader **reader,
                                            hexr_error *error);

#ifdef __cplusplus
}
#endif
#endif
