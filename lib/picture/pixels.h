/* A hexr_image as the channels of a part. */
#ifndef HX_PIXELS_H
#define HX_PIXELS_H

#include "base/context.h"
#include "hexr/image.h"

/* Checks an image from the caller, and fills in its defaults. */
hexr_status hx_image_resolve(const hexr_image *given, hexr_image *image, hexr_error *error);

/* The names of its channels, in the order they have in a pixel. */
const char *const *hx_image_channel_names(const hexr_image *image);

/* A scanline header for it, with one type for each channel. */
hexr_status hx_image_header(const hexr_image *image, const hexr_type *types,
                            hexr_compression compression, const hexr_context *context,
                            hexr_header **header, hexr_error *error);

static inline const uint8_t *hx_image_row(const hexr_image *image, uint32_t y)
{
    return (const uint8_t *)image->pixels + (ptrdiff_t)y * image->row_stride;
}

#endif
