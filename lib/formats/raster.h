/* The integer pixels that a PNG or a JPEG is written from. */
#ifndef HX_RASTER_H
#define HX_RASTER_H

#include "base/context.h"
#include "hexr/formats.h"

typedef struct hx_raster_source {
    hexr_context context;
    hexr_raster raster;          /* checked, and with its defaults filled in */
    hexr_tonemapper *tonemapper; /* NULL if the raster has the pixels */
    uint32_t quality;            /* from 1 to 100 */
    uint32_t rows_done;
    uint8_t *band;
} hx_raster_source;

/* Gives the next rows, raster.row_stride apart, until the next call. The first asks for the most.
 */
hexr_status hx_raster_take(hx_raster_source *source, uint32_t rows, const uint8_t **pixels,
                           hexr_error *error);

typedef hexr_status hx_raster_writer(hx_raster_source *source, hexr_sink sink, hexr_error *error);
hx_raster_writer hx_png_write, hx_jpeg_write;

#endif
