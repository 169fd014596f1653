/* The little of EXIF that decides how an image looks. */
#ifndef HX_EXIF_H
#define HX_EXIF_H

#include "formats/decode/decoder.h"

typedef struct hx_exif {
    hx_orientation orientation;
    bool adobe_rgb; /* how cameras mark it, in place of a profile */
} hx_exif;

/* What the value of a TIFF or EXIF orientation tag means. */
hx_orientation hx_orientation_of(uint32_t code);

/* Reads a block that starts with its TIFF header. What is absent or damaged is zero. */
hx_exif hx_exif_read(hx_cursor block);

#endif
