/* What the files of the TIFF reader share. */
#ifndef HX_TIFF_H
#define HX_TIFF_H

#include "formats/decode/decoder.h"
#include "formats/on_demand.h"

#include <tiffio.h>

/* clang-format off */
#define HX_TIFF_FUNCTIONS(X)                                                                       \
    X(TIFFOpenOptions *, TIFFOpenOptionsAlloc, (void))                                             \
    X(void, TIFFOpenOptionsFree, (TIFFOpenOptions *))                                              \
    X(void, TIFFOpenOptionsSetMaxSingleMemAlloc, (TIFFOpenOptions *, tmsize_t))                    \
    X(void, TIFFOpenOptionsSetErrorHandlerExtR, (TIFFOpenOptions *, TIFFErrorHandlerExtR, void *)) \
    X(void, TIFFOpenOptionsSetWarningHandlerExtR,                                                  \
      (TIFFOpenOptions *, TIFFErrorHandlerExtR, void *))                                           \
    X(TIFF *, TIFFClientOpenExt,                                                                   \
      (const char *, const char *, thandle_t, TIFFReadWriteProc, TIFFReadWriteProc, TIFFSeekProc,  \
       TIFFCloseProc, TIFFSizeProc, TIFFMapFileProc, TIFFUnmapFileProc, TIFFOpenOptions *))        \
    X(void, TIFFClose, (TIFF *))                                                                   \
    X(int, TIFFLastDirectory, (TIFF *))                                                            \
    X(int, TIFFReadDirectory, (TIFF *))                                                            \
    X(int, TIFFGetField, (TIFF *, uint32_t, ...))                                                  \
    X(int, TIFFGetFieldDefaulted, (TIFF *, uint32_t, ...))                                         \
    X(int, TIFFSetField, (TIFF *, uint32_t, ...))                                                  \
    X(int, TIFFIsCODECConfigured, (uint16_t))                                                      \
    X(int, TIFFIsTiled, (TIFF *))                                                                  \
    X(uint64_t, TIFFScanlineSize64, (TIFF *))                                                      \
    X(uint64_t, TIFFTileRowSize64, (TIFF *))                                                       \
    X(uint64_t, TIFFGetStrileOffset, (TIFF *, uint32_t))                                           \
    X(uint64_t, TIFFGetStrileByteCount, (TIFF *, uint32_t))                                        \
    X(int, TIFFReadScanline, (TIFF *, void *, uint32_t, uint16_t))                                 \
    X(tmsize_t, TIFFReadEncodedStrip, (TIFF *, uint32_t, void *, tmsize_t))                        \
    X(tmsize_t, TIFFReadEncodedTile, (TIFF *, uint32_t, void *, tmsize_t))                         \
    X(int, TIFFReadRGBAImageOriented, (TIFF *, uint32_t, uint32_t, uint32_t *, int, int))
/* clang-format on */

/* Four inks and alpha. */
enum { HX_TIFF_MOST_SAMPLES = 5 };

typedef struct hx_tiff hx_tiff;

/* One of libtiff's handles, with its own place in the file. */
typedef struct hx_tiff_handle {
    hx_tiff *file;
    TIFF *tiff;
    uint64_t offset;
    uint32_t next_line; /* of those that are read singly */
} hx_tiff_handle;

/* A block is a strip or a tile. A band is the blocks that lie side by side, in all planes. */
struct hx_tiff {
    hx_decoder *decoder;
    struct {
        HX_TIFF_FUNCTIONS(HX_AS_MEMBER)
    } lib;
    hx_tiff_handle handles[HX_TIFF_MOST_SAMPLES]; /* one for each plane that is read by lines */
    hexr_error failure;                           /* libtiff's callbacks cannot return it */
    char complaint[160];                          /* the first that libtiff made */
    bool decoding, warned;

    uint16_t photometric, compression, orientation;
    uint16_t bits, format;               /* of a sample, as libtiff delivers it */
    uint16_t samples_per_pixel, colors;  /* of those samples, the colours come first */
    uint16_t used[HX_TIFF_MOST_SAMPLES]; /* the samples that are read: colours, then alpha */
    uint16_t used_count;
    const uint16_t *palette[3];
    uint16_t palette_scale; /* 257 for old files whose entries have 8 bits */

    bool planar, tiled;
    uint32_t block_width, block_height, blocks_across, blocks_down;
    size_t row_size;      /* of a block */
    uint32_t band_height; /* that of a block, or 1 where lines are read singly */
    uint8_t *band;
    uint32_t band_index; /* of the one that is held, or UINT32_MAX */
};

/* read.c */
hexr_status hx_tiff_open(hx_decoder *decoder, hexr_error *error);

/* handle.c */

hexr_status hx_tiff_load_library(hx_tiff *file, hexr_error *error);

/* Opens a handle on the image, set to deliver RGB for JPEG's YCbCr and floats for LogLuv. */
hexr_status hx_tiff_open_handle(hx_tiff *file, hx_tiff_handle *handle, hexr_error *error);
void hx_tiff_close_handle(hx_tiff_handle *handle);

/* The outcome of calls into libtiff, which say of themselves whether they `succeeded`. */
hexr_status hx_tiff_outcome(hx_tiff *file, bool succeeded, hexr_error *error);

/* A tag of 16 bits, or its default, or else `absent`. */
uint16_t hx_tiff_short(const hx_tiff_handle *handle, uint32_t tag, uint16_t absent);

/* tags.c: fills in the decoder, and what hx_tiff says of samples. */
hexr_status hx_tiff_read_tags(hx_tiff *file, hexr_error *error);

/* unpack.c: makes the decoder's stored pixels of part of a row. `rows` has a block's row for each
 * used sample: the same one, unless the file is planar. */
void hx_tiff_unpack(const hx_tiff *file, const uint8_t *const *rows, uint32_t count,
                    uint8_t *stored);

#endif
