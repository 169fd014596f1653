/* One layer on its way to the screen. */
#ifndef HX_PREVIEW_H
#define HX_PREVIEW_H

#include "preview/data_view.h"
#include "preview/meter.h"

#include <stdatomic.h>

typedef struct hx_preview {
    hx_view view;
    hx_display display;
    hx_data_view data;
    hx_meter *meter; /* during the first pass */
    bool auto_exposure;
    float exposure; /* the owner may change it between metering and reading */
    atomic_uint_fast64_t hidden_light, non_finite_pixels;

    /* What the owner wants of the next read. */
    uint8_t *pixels;
    ptrdiff_t row_stride;
    uint32_t rows;
} hx_preview;

/* The window that the options ask for, and its size in square pixels. */
hexr_box hx_preview_window(const hexr_picture_info *info, const hexr_tonemap_options *options,
                           double *width, double *height);

/* Shrinks a size to fit inside a box, keeping its shape and at least one pixel. */
void hx_fit_size(double width, double height, double box_width, double box_height,
                 uint64_t fitted[2]);

/* The options have been checked and have their depth. Settles the output's
 * format, and holds its size against the limits. The preview must not move, and
 * the picture must outlive it. */
hexr_status hx_preview_init(hx_preview *preview, hexr_picture *picture,
                            const hexr_tonemap_options *options, hexr_raster *format,
                            hexr_error *error);

/* Accepts a preview that is all zero. */
void hx_preview_destroy(hx_preview *preview);

/* These two take up to HX_MOST_VIEWS previews of one reader, which go through
 * the file together. The first is called once, and reads only if one of them
 * needs an exposure or a range. The second stores the rows that each wants. */
hexr_status hx_previews_meter(hx_preview *previews, size_t count, hexr_error *error);
hexr_status hx_previews_read(hx_preview *previews, size_t count, hexr_error *error);

/* Fills in the members of the report that are known only after reading. */
void hx_preview_report(const hx_preview *preview, hexr_tonemap_report *report);

#endif
