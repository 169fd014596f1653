/* Changing an image on its way through a conversion. */
#ifndef HEXR_EDIT_H
#define HEXR_EDIT_H

#include "hexr/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How pixels are weighed when an image changes its size. */
typedef enum hexr_filter {
    /* The mean of the area that a pixel covers, and a linear blend when enlarging. */
    HEXR_FILTER_AREA = 0,
    HEXR_FILTER_NEAREST = 1,
    HEXR_FILTER_TRIANGLE = 2, /* softer, with less aliasing */
    /* These are sharper and sharper, and ring more and more: beside a sun they go negative. */
    HEXR_FILTER_MITCHELL = 3,
    HEXR_FILTER_CATMULL_ROM = 4,
    HEXR_FILTER_LANCZOS = 5 /* of three lobes */
} hexr_filter;

/* Such as "area". NULL for an unknown value, so that counting up from 0 lists them all. */
HEXR_API const char *hexr_filter_name(hexr_filter filter);

typedef enum hexr_crop {
    HEXR_CROP_NONE = 0,
    /* The box becomes the whole image, with its corner at 0, 0. */
    HEXR_CROP_BOX = 1,
    /* The data window becomes the display window. */
    HEXR_CROP_DISPLAY = 2,
    /* The data window shrinks to the pixels that are not zero in every channel, or that have
     * deep samples. This reads the input twice. */
    HEXR_CROP_AUTO = 3
} hexr_crop;

/* OpenEXR's two layouts of all directions. */
typedef enum hexr_envmap {
    HEXR_ENVMAP_NONE = 0,
    HEXR_ENVMAP_LATLONG = 1, /* a panorama, twice as wide as it is high */
    HEXR_ENVMAP_CUBE = 2     /* six square faces from the top down: +X, -X, +Y, -Y, +Z, -Z */
} hexr_envmap;

/* Edits are made in the order of these members, on premultiplied values. Any edit brings
 * subsampled channels to full size, and luminance and chroma to RGB. Deep pixels can be
 * cropped and recoloured, and must be flattened for the rest. */
typedef struct hexr_edit_options {
    /* NaN and infinity become the mean of the nearest finite samples, with a warning that
     * counts them. IDs stay, as does an infinite depth, which says that nothing was hit. */
    bool fix_nonfinite;

    /* Where a flat image has no pixels, the result has zeros. */
    hexr_crop crop;
    hexr_box box; /* in the coordinates of the data and display windows */

    /* Both leave alpha and data alone. */
    const char *color_space; /* to convert to, as hexr_color_space_find() takes it */
    float exposure;          /* in stops */

    /* At most one of these three sets the size of the display window; the data window follows.
     * Filtering is in linear light and keeps the total energy. IDs are picked, not blended, and
     * a NaN or an infinity does not spread. */
    uint32_t size;          /* shrink, if need be, until neither side is longer than this */
    uint32_t width, height; /* exactly this; the pixel aspect makes up for another shape */
    float scale;            /* 0.5 halves both sides */
    hexr_filter filter;     /* also for the levels of a mipmap */

    /* Makes an environment map of this kind. The input is what its "envmap" attribute says; without
     * one, 2:1 is a lat-long map and 1:6 a cube. `size` is then exactly a face's side, or the
     * lat-long width; by default the equator keeps its number of pixels.
     *
     * Each pixel is the mean over its solid angle, so a small sun keeps its energy, and there are
     * no seams. An input that has the attribute is resized and given levels in this way too. The
     * filter must be area or nearest. The whole result is held in memory. */
    hexr_envmap envmap;
    uint64_t reserved[8];
} hexr_edit_options;

#ifdef __cplusplus
}
#endif
#endif
