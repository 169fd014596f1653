/* The chain of a preview: pictures are prepared, cropped or scaled in linear light, and displayed.
 *
 * A chunk holds all the channels of its part, so several layers of one part share a chain:
 * one by one, each would decode the whole part again. */
#ifndef HX_PREVIEW_H
#define HX_PREVIEW_H

#include "preview/shown_layer.h"
#include "stream/resampler.h"

enum { HX_MOST_SHOWN = 64 };

typedef struct hx_preview {
    hx_shown_layer *layers; /* the owner's */
    size_t count;
    hexr_region source; /* what the window shows of the level that is read; it may be empty */
    hx_resampling scaling;
    bool is_last; /* the owner's to set before it starts: nothing will read the part after it */
    hx_stream *stream; /* from hx_preview_start() on */
} hx_preview;

/* The window that the options ask for, and its size in square pixels. */
hexr_box hx_preview_window(const hexr_picture_info *info, const hexr_tonemap_options *options,
                           double *width, double *height);

/* Shrinks a size to fit inside a box, keeping its shape and at least one pixel. */
void hx_fit_size(double width, double height, double box_width, double box_height,
                 uint64_t fitted[2]);

/* Whether two pictures can be in one preview. */
bool hx_can_share_preview(const hexr_picture *a, const hexr_picture *b);

/* For up to HX_MOST_SHOWN layers. Settles the first one's format, and holds the size against
 * the limits. Allocates nothing. */
hexr_status hx_preview_init(hx_preview *preview, hx_shown_layer *layers, size_t count,
                            const hexr_tonemap_options *options, hexr_raster *format,
                            hexr_error *error);

/* Accepts a preview that is all zero. */
void hx_preview_destroy(hx_preview *preview);

/* Called once. It reads the part if a layer needs an exposure or a range. */
hexr_status hx_preview_start(hx_preview *preview, hexr_error *error);

/* How many rows are best drawn at a time. */
uint32_t hx_preview_band_rows(const hx_preview *preview);

/* Stores rows where each layer wants them. All rows are drawn once, from the top down. */
hexr_status hx_preview_draw(hx_preview *preview, uint32_t first, uint32_t rows, hexr_error *error);

#endif
