/* Turning a picture into 8 or 16-bit pixels for a screen. */
#ifndef HEXR_TONEMAP_H
#define HEXR_TONEMAP_H

#include "hexr/picture.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum hexr_curve {
    HEXR_CURVE_NEUTRAL = 0, /* Khronos PBR Neutral */
    HEXR_CURVE_CLAMP = 1,
    HEXR_CURVE_REINHARD = 2,
    HEXR_CURVE_ACES = 3,
    HEXR_CURVE_AGX = 4,
    HEXR_CURVE_FALSE_COLOR = 5 /* a colour for each stop, and marks for NaN and infinity */
} hexr_curve;

/* Such as "neutral" or "false-color". NULL for an unknown value, so that
 * counting up from 0 lists them all. */
HEXR_API const char *hexr_curve_name(hexr_curve curve);

typedef enum hexr_background {
    HEXR_BACKGROUND_NONE = 0, /* alpha is kept */
    HEXR_BACKGROUND_COLOR = 1,
    HEXR_BACKGROUND_CHECKER = 2
} hexr_background;

typedef enum hexr_window { HEXR_WINDOW_DISPLAY = 0, HEXR_WINDOW_DATA = 1 } hexr_window;

/* Which values go to black and to white, where a layer is shown as data. */
typedef enum hexr_range {
    HEXR_RANGE_BY_KIND = 0, /* colour goes through the curve, and other kinds get their own views */
    HEXR_RANGE_AUTO = 1,    /* any layer, from its lowest to its highest value, strays left out */
    HEXR_RANGE_GIVEN = 2    /* any layer, between range_ends */
} hexr_range;

typedef enum hexr_alpha_rule {
    /* As KEEP, but a picture that has light and is transparent all over comes out opaque. */
    HEXR_ALPHA_AUTO = 0,
    HEXR_ALPHA_KEEP = 1,
    HEXR_ALPHA_IGNORE = 2 /* as if the layer had none */
} hexr_alpha_rule;

/* What the code values of a raster mean. */
typedef enum hexr_encoding {
    HEXR_ENCODING_SRGB = 0,
    HEXR_ENCODING_PQ = 1,  /* Rec.2020 and SMPTE ST 2084, with 1.0 at 203 cd/m^2 */
    HEXR_ENCODING_DATA = 2 /* numbers, not colours */
} hexr_encoding;

/* Interleaved integer pixels, with colour not premultiplied. */
typedef struct hexr_raster {
    uint32_t width, height;
    uint32_t channels; /* 3 RGB, 4 RGBA */
    uint32_t depth;    /* 8 (the default) for uint8_t samples, 16 for uint16_t */
    hexr_encoding encoding;
    void *pixels;         /* the top left pixel */
    ptrdiff_t row_stride; /* bytes to the row below; default: no gaps */
    uint64_t reserved[4];
} hexr_raster;

/* What is known of the colours that a display transform is about to get. */
typedef struct hexr_display_input {
    const hexr_context *context; /* for warnings */
    /* As stored. The transform gets its primaries, but with any transfer undone. */
    hexr_color_space space;
    bool stated;              /* false: `space` is only the default, and values are as stored */
    const char *unknown_name; /* what the file calls a space that hexr does not know, or NULL */
    uint64_t reserved[4];
} hexr_display_input;

/* Another way from light to a screen's values than a curve and sRGB, such as a
 * view of OpenColorIO from hexr_ocio_open(). Layers of data do not go through it. */
typedef struct hexr_display_transform {
    /* Called for each layer of colours, before its pixels are read. What it stores
     * goes to `apply`, and must last as long as the tone mapper. */
    hexr_status (*prepare)(void *user, const hexr_display_input *input, const void **prepared,
                           hexr_error *error);
    /* Turns exposed light that is not premultiplied into values from 0 to 1, in
     * place. It is finite, and may be negative. Several threads call this at once. */
    void (*apply)(const void *prepared, float *red, float *green, float *blue, size_t count);
    void (*close)(void *user); /* for whoever owns the transform; hexr never calls it */
    void *user;
    hexr_encoding encoding; /* of those values; DATA if no tag would describe them */
    const char *identity;   /* changes when the results may, for caches; may be NULL */
    uint64_t reserved[4];
} hexr_display_transform;

typedef struct hexr_tonemap_options {
    const char *part, *layer; /* as in hexr_picture_options */
    bool all_layers; /* a labelled contact sheet of all layers, or all of `part`, without alpha */

    hexr_curve curve;   /* the default leaves a display-referred picture as it is, like clamp */
    float exposure;     /* in stops */
    bool auto_exposure; /* meter the picture first; `exposure` is added to the result */

    uint32_t depth;    /* 8 or 16; default: 8, or 16 with `hdr` */
    uint32_t channels; /* 3 or 4; default: 4 if there is alpha and no background */
    /* PQ output, which keeps highlights instead of compressing them. It takes
     * no curve but the default or clamp, and no depth but 16. */
    bool hdr;
    bool dither; /* against banding; the same noise on every run */

    hexr_window window;
    /* Shrink, if need be, until neither side is longer than this. Pixels that
     * are not square are made so either way. */
    uint32_t size;
    uint32_t width, height; /* both or neither: exactly this size, in place of `size` */

    /* What the picture is composited over, in linear light and before the curve.
     * Three channels without a background are composited over black. */
    hexr_background background;
    float background_color[3]; /* sRGB-encoded, from 0 to 1 */

    union {
        uint64_t reserved_alpha;
        hexr_alpha_rule alpha;
    };
    union {
        uint64_t reserved_range;
        hexr_range range; /* any but the default takes no curve, exposure or `hdr` */
    };
    float range_ends[2]; /* black and white; the first may be the larger */

    union {
        uint64_t reserved_transform;
        /* In place of `curve`, `hdr` and `range`. It must outlive the tone mapper. */
        const hexr_display_transform *transform;
    };
    float scale;        /* in place of `size`: 0.5 halves both sides, and 2 doubles them */
    hexr_filter filter; /* for any change of size */
    uint64_t reserved[3];
} hexr_tonemap_options;

typedef struct hexr_tonemap_report {
    hexr_raster raster; /* the output's size and format; `pixels` is NULL */
    /* The layer shown; for a contact sheet, the first. Any kind but colour gets a
     * data view, to which curve and exposure do not apply. */
    hexr_picture_info picture;
    uint32_t layer_count; /* how many are shown */

    /* The rest is known once the last row has been read. */
    float exposure;             /* the stops applied, metered ones included */
    float data_range[2];        /* what a data view spread from end to end; else both 0 */
    uint64_t hidden_light;      /* pixels with light at zero alpha, which needs a background */
    uint64_t non_finite_pixels; /* with a NaN or an infinity */
    bool made_opaque;           /* by HEXR_ALPHA_AUTO */
    bool washed_out;            /* nearly all that is not black is above 1 after exposure */
    uint8_t reserved_bytes[6];
    uint64_t reserved[7];
} hexr_tonemap_report;

/* Tone-maps a whole picture into new memory, as packed rows. Release
 * raster->pixels with hexr_free(), under the reader's context. `report` may be
 * NULL. Fails as the functions below do. */
HEXR_API hexr_status hexr_tonemap(hexr_reader *reader, const hexr_tonemap_options *options,
                                  hexr_raster *raster, hexr_tonemap_report *report,
                                  hexr_error *error);

/* The same a band at a time, in memory that does not grow with the height. */
typedef struct hexr_tonemapper hexr_tonemapper;

/* Settles the layer and the output's size without reading pixels. The reader
 * must outlive the handle; its context applies. Fails as hexr_picture_open()
 * does, for options that contradict each other, and for an output past the limits. */
HEXR_API hexr_status hexr_tonemapper_open(hexr_reader *reader, const hexr_tonemap_options *options,
                                          hexr_tonemapper **tonemapper, hexr_error *error);
HEXR_API void hexr_tonemapper_close(hexr_tonemapper *tonemapper);

/* Never NULL; it belongs to the handle, which keeps it up to date. */
HEXR_API const hexr_tonemap_report *hexr_tonemapper_report(const hexr_tonemapper *tonemapper);

/* Stores the next rows, from the top down; a row_stride of 0 leaves no gaps.
 * Fails as reading does, after which the handle can only be closed, and when
 * asked for more rows than remain. */
HEXR_API hexr_status hexr_tonemapper_read(hexr_tonemapper *tonemapper, uint32_t rows, void *pixels,
                                          ptrdiff_t row_stride, hexr_error *error);

#ifdef __cplusplus
}
#endif
#endif
