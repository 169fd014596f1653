/* A picture seen through a window and brought to a size, from top to bottom.
 *
 * An output pixel is the mean of the area that it covers, or of one source
 * pixel's area around it when enlarging, which makes a linear interpolation.
 * No weight is negative, so a sun does not ring. */
#ifndef HX_VIEW_H
#define HX_VIEW_H

#include "color/display.h"
#include "picture/picture.h"

/* How one direction of the output lies over the source, in source pixels. */
typedef struct hx_axis {
    double start, length; /* of the window, from the first pixel that is read */
    uint32_t size;        /* of the output */
    uint32_t visible;     /* how many pixels are read */
} hx_axis;

typedef struct hx_view {
    hexr_picture *picture;
    hexr_region region; /* what the window shows of the level that is read */
    hx_axis x, y;

    hx_planes band; /* one more row lies before it: the last of the previous band */
    uint32_t band_height, band_start, band_end; /* rows count from the top of the region */
    uint32_t next_row;                          /* of the output */
    uint32_t blended;                           /* source rows already summed for that one */
    hx_buffer band_memory, blend_memory;
} hx_view;

/* Output rows that are not yet scaled horizontally. */
typedef struct hx_view_rows {
    hx_planes planes; /* without data where the window is outside the picture */
    uint32_t first, count;
} hx_view_rows;

/* Allocates nothing. With `use_levels`, reads the smallest level that has the detail. */
void hx_view_init(hx_view *view, hexr_picture *picture, hexr_box window, uint32_t width,
                  uint32_t height, bool use_levels);
void hx_view_destroy(hx_view *view);

enum { HX_MOST_VIEWS = 64 };

/* Reads the next band of each view, which the caller may then change in place.
 * The views are of one reader and have rows left. Those that want the same
 * region share a read, so that its chunks are decoded once. */
hexr_status hx_views_feed(hx_view *const *views, size_t count, hexr_error *error);

/* Forgets the bands read so far; no rows must have been taken. */
void hx_view_rewind(hx_view *view);

/* Gives up to `most` further rows, which last until the next call. If it gives
 * none, the view has used up its band and must be fed. */
hexr_status hx_view_next(hx_view *view, uint32_t most, hx_view_rows *rows, hexr_error *error);

/* Fills the start of a strip with the output pixels from x on. Any thread may call it. */
void hx_view_fill(const hx_view *view, const hx_view_rows *rows, size_t row, uint32_t x,
                  size_t count, hx_strip *strip);

#endif
