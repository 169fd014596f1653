/* What the plugins share: limits, showing a file in 8 bits, and saving 8-bit pixels. */
#ifndef VIEWER_H
#define VIEWER_H

#include "hexr/hexr.h"

#include <stdio.h>

/* Hosts open untrusted files unasked, so its limits are far below the library's. */
extern const hexr_context viewer_context;

/* A file on its way to a screen. Zero is a closed one. */
typedef struct viewer {
    hexr_reader *reader;
    hexr_tonemapper *tonemapper;
    const hexr_tonemap_report *report;
    uint32_t rows_done; /* from the top */
} viewer;

/* Settles the picture and its size without reading pixels. With `partial`, the start of
 * a file will do. Close the viewer whatever the outcome. */
hexr_status viewer_open(viewer *view, hexr_source source, bool partial,
                        const hexr_tonemap_options *options, hexr_error *error);
void viewer_close(viewer *view);

/* Stores the next band in `pixels`, which holds the whole picture, and adds it to rows_done.
 * Fails as hexr_tonemapper_read() does. */
hexr_status viewer_read(viewer *view, uint32_t band_rows, uint8_t *pixels, size_t row_stride,
                        hexr_error *error);

/* Saves 8-bit sRGB pixels with straight alpha as linear, premultiplied halves. */
typedef struct viewer_pixels {
    const uint8_t *bytes;
    uint32_t width, height;
    size_t pixel_size, row_stride;
    bool blue_first, has_alpha;
} viewer_pixels;

hexr_status viewer_save(hexr_sink sink, const viewer_pixels *pixels, hexr_compression compression,
                        hexr_error *error);

/* A sink that writes on from where a stream stands. */
hexr_sink viewer_to_stream(FILE *stream);

#endif
