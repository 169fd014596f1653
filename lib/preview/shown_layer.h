/* One layer on its way to the screen: what is done to its rows before they are scaled, and after.
 */
#ifndef HX_SHOWN_LAYER_H
#define HX_SHOWN_LAYER_H

#include "color/display.h"
#include "preview/data_view.h"
#include "preview/meter.h"

#include <stdatomic.h>

typedef struct hx_shown_layer {
    hexr_picture *picture;
    hx_display display;
    hx_data_view data;
    hx_meter *meter; /* during the first pass */
    bool auto_exposure;
    float exposure; /* the owner may change it between metering and drawing */
    hexr_range range;
    float range_ends[2];
    bool alpha_in_doubt; /* it may be zero all over; the owner finds out, and sets the next */
    bool made_opaque;
    atomic_uint_fast64_t hidden_light, non_finite_pixels;
    atomic_uint_fast64_t lit_samples, white_samples; /* among a few pixels of each row */

    /* Where the owner wants the next rows. */
    uint8_t *pixels;
    ptrdiff_t row_stride;
} hx_shown_layer;

/* The options have been checked and have their depth. The picture must outlive the layer. */
hexr_status hx_shown_layer_init(hx_shown_layer *layer, hexr_picture *picture,
                                const hexr_tonemap_options *options, hexr_error *error);

/* Makes a meter if the layer needs an exposure or a range. */
hexr_status hx_shown_layer_start_meter(hx_shown_layer *layer, hexr_error *error);

/* Settles those, whether or not it needed one, and frees the meter. */
void hx_shown_layer_finish_meter(hx_shown_layer *layer);

/* Makes a row linear and finite or, if it is data, colours from 0 to 1. Any thread may call it. */
void hx_shown_layer_prepare(hx_shown_layer *layer, hx_picture_row row);

/* Fills in the members of the report that are known only after reading. */
void hx_shown_layer_report(const hx_shown_layer *layer, hexr_tonemap_report *report);

/* Takes a prepared row, which is row `y` of the output, to code values. Likewise. */
void hx_shown_layer_display(const hx_shown_layer *layer, hx_picture_row row, uint32_t y,
                            uint8_t *out);

#endif
