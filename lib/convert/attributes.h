/* Attributes that a change to the pixels makes wrong. */
#ifndef HX_ATTRIBUTES_H
#define HX_ATTRIBUTES_H

#include "hexr/header.h"

typedef enum hx_change {
    HX_PIXELS_ROUNDED, /* they look the same: a narrower type, or lossy compression */
    HX_PIXELS_CHANGED
} hx_change;

/* Removes hashes, averages and constant colours and, unless it is still true, the preview. */
hexr_status hx_forget_pixels(const hexr_context *context, hexr_header *header, hx_change change,
                             hexr_error *error);

#endif
