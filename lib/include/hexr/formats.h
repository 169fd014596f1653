/* libhexr-formats: the image formats other than OpenEXR. */
#ifndef HEXR_FORMATS_H
#define HEXR_FORMATS_H

#include "hexr/hexr.h"
#include "hexr/png.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hexr_open_options {
    hexr_read_options read;
    /* The colour interop ID of what the file holds, in place of all that the file
     * says. "data" delivers the stored values, with integers scaled to 0..1, neither
     * decoded nor premultiplied. For OpenEXR, this is hexr_reader_set_color_space(). */
    const char *color_space;
    uint64_t reserved[6];
} hexr_open_options;

/* Opens an image by its content. hexr_reader_format() then gives "exr",
 * "radiance", "pfm", "png", "jpeg", "tiff", "tga", "bmp", "ktx2" or "dds".
 *
 * Anything but OpenEXR is one upright part of float or half channels, Y or R, G and B,
 * and A if there is alpha. Colour is linear and premultiplied, and the header's
 * colorInteropID or chromaticities give its primaries where they are known.
 * A texture keeps its levels, may have only R and G, and gives a cube map in
 * OpenEXR's layout.
 *
 * Fails with HEXR_ERROR_FORMAT for any other input, naming its format if that is
 * a well-known one. Damage among the pixels may show only when they are read. */
HEXR_API hexr_status hexr_open(hexr_source source, const hexr_open_options *options,
                               hexr_reader **reader, hexr_error *error);

/* What hexr can write in a format. */
typedef enum hexr_output {
    HEXR_OUTPUT_NONE = 0,
    HEXR_OUTPUT_EVERYTHING = 1, /* all parts, layers and levels */
    HEXR_OUTPUT_LAYER = 2,      /* the colours of one layer */
    HEXR_OUTPUT_PREVIEW = 3,    /* a tone-mapped picture */
    HEXR_OUTPUT_TEXTURE = 4     /* one layer with its alpha, levels and faces */
} hexr_output;

/* A format that hexr_open() reads. It lasts as long as the library. */
typedef struct hexr_format {
    const char *name;              /* as hexr_reader_format() gives it, such as "exr" */
    const char *title;             /* for people, such as "OpenEXR" */
    const char *const *extensions; /* without the dot, the usual one first; ends with NULL */
    hexr_output output;
    uint64_t reserved[4];
} hexr_format;

/* Counting up from 0 lists them all. NULL past the end. */
HEXR_API const hexr_format *hexr_format_known(size_t index);

/* The format whose extension a path ends in, in any letter case, or NULL. */
HEXR_API const hexr_format *hexr_format_of_path(const char *path);

/* Whether there is one. It is for picking the images out of a folder. */
HEXR_API bool hexr_has_image_extension(const char *path);

typedef struct hexr_export_options {
    const hexr_context *context; /* default: the reader's */
    const char *part;            /* a name or an index; default: wherever the beauty layer is */
    const char *layer;           /* default: the beauty layer */
    union {
        uint64_t reserved_edit;
        const hexr_edit_options *edit; /* a colour space that it names is written as it is */
    };
    uint64_t reserved[5];
} hexr_export_options;

/* Write the data window of one layer, a band at a time, and warn of all that the
 * format cannot hold, such as alpha and the other layers. They fail if the layer
 * does not exist or cannot be read, or if the sink does.
 *
 * Radiance holds values from 0 to 1.7e38: negative ones and NaN become 0, and
 * infinity the largest. PFM holds every float, and names no primaries, so colour
 * is converted to Rec.709 for it. */
HEXR_API hexr_status hexr_export_radiance(hexr_reader *reader, hexr_sink sink,
                                          const hexr_export_options *options, hexr_error *error);
HEXR_API hexr_status hexr_export_pfm(hexr_reader *reader, hexr_sink sink,
                                     const hexr_export_options *options, hexr_error *error);

/* hexr_convert() to the format of this name. It fails as that does, and for a
 * format that is unknown or that only previews are written in.
 *
 * For "radiance" and "pfm" it is the export above, which takes `part`, `layer` and
 * `edit`, and leaves *report NULL.
 *
 * "ktx2" and "dds" get one layer as halves, or as floats where `types` or `overflow`
 * ask for them: R for one channel, and else RGBA, premultiplied. An image whose
 * envmap attribute says so becomes a cube. Colours become linear Rec.709 unless
 * `edit` names a space, or they are linear and the format can state theirs. There
 * is no compression by default, and KTX2 also takes ZSTD. Other compressions, tiles,
 * attributes other than envmap, and uint channels are refused. */
HEXR_API hexr_status hexr_convert_as(const char *format, hexr_reader *reader, hexr_sink sink,
                                     const hexr_convert_options *options, hexr_report **report,
                                     hexr_error *error);

/* hexr_tonemap_png() and hexr_save_png() for the format of this name: "png" or
 * "jpeg". A JPEG has 8 bits and no alpha, so a picture is composited over its
 * background, or black. Its `quality` goes from 1 to 100; 0 stands for 90. They
 * also fail, with HEXR_ERROR_UNSUPPORTED, for a JPEG without libjpeg-turbo. */
HEXR_API hexr_status hexr_tonemap_as(const char *format, hexr_reader *reader, hexr_sink sink,
                                     const hexr_tonemap_options *options, uint32_t quality,
                                     hexr_tonemap_report *report, hexr_error *error);
HEXR_API hexr_status hexr_save_raster_as(const char *format, hexr_sink sink,
                                         const hexr_raster *raster, uint32_t quality,
                                         const hexr_context *context, hexr_error *error);

typedef struct hexr_ocio_options {
    const char *config;  /* a path; default: what the environment has in OCIO */
    const char *display; /* default: the config's or, for a named view, the first that has it */
    const char *view;    /* default: the display's */
    const char *module;  /* the path of hexr's ocio.so; default: where it is installed */
    uint64_t reserved[4];
} hexr_ocio_options;

/* Loads the OpenColorIO module, and makes a view into a transform for
 * hexr_tonemap_options. Any number of threads and files may share it; end it with
 * transform->close(transform->user). Its memory does not come from a context.
 *
 * Fails with HEXR_ERROR_UNSUPPORTED without the module; with HEXR_ERROR_ARGUMENT
 * for a config that is absent or unusable; and with HEXR_ERROR_NOT_FOUND, listing
 * those that exist, for a wrong display or view. */
HEXR_API hexr_status hexr_ocio_open(const hexr_ocio_options *options,
                                    hexr_display_transform *transform, hexr_error *error);

#ifdef __cplusplus
}
#endif
#endif
