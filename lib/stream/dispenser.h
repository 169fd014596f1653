/* Handing out, a few rows at a time, pixels that are best made a whole band at a time. */
#ifndef HX_DISPENSER_H
#define HX_DISPENSER_H

#include "base/buffer.h"

/* Stores one band, or for a dispenser's last the rest. Rows count from 0. */
typedef hexr_status hx_make_rows_fn(void *argument, uint32_t first, uint32_t count, uint8_t *pixels,
                                    ptrdiff_t row_stride, hexr_error *error);

typedef struct hx_dispenser {
    const hexr_context *context;
    hx_make_rows_fn *make;
    void *argument;
    size_t row_size;
    uint32_t height, band_rows;

    hx_buffer held; /* the band that was last asked for in part; for hx_buffer_free() */
    uint32_t held_first, held_rows;
} hx_dispenser;

/* A band that is wanted whole is made in place. */
hexr_status hx_dispense(hx_dispenser *dispenser, uint32_t first, uint32_t count, uint8_t *pixels,
                        ptrdiff_t row_stride, hexr_error *error);

#endif
