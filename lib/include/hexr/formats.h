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
 * "radiance", "pfm", "png", "jpeg", "tga" or "bmp".
 *
 * Anything but OpenEXR is one upright part of float channels, Y or R, G and B,
 * and A if there is alpha. Colour is linear and premultiplied, and the header's
 * colorInteropID or chromaticities give its primaries where they are known.
 *
 * Fails with HEXR_ERROR_FORMAT for any other input, naming its format if that is
 * a well-known one. Damage among the pixels may show only when they are read. */
HEXR_API hexr_status hexr_open(hexr_source source, const hexr_open_options *options,
                               hexr_reader **reader, hexr_error *error);

/* Whether a path ends, in any letter case, in an extension of a format that
 * hexr_open() reads. It is for picking the images out of a folder. */
HEXR_API bool hexr_has_image_extension(const char *path);

typedef struct hexr_export_options {
    const hexr_context *context; /* default: the reader's */
    const char *part;            /* a name or an index; default: wherever the beauty layer is */
    const char *layer;           /* default: the beauty layer */
    uint64_t reserved[6];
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

#ifdef __cplusplus
}
#endif
#endif
