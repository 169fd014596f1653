/* Handing out, a few rows at a time, pixels that are best made a whole band at a time. */
#include "stream/dispenser.h"

#include <string.h>

static hexr_status hold(hx_dispenser *self, uint32_t first, uint32_t rows, hexr_error *error)
{
    self->held_rows = 0;
    HX_TRY(hx_buffer_renew(&self->held, self->context, hx_mul(rows, self->row_size), error));
    HX_TRY(
        self->make(self->argument, first, rows, self->held.data, (ptrdiff_t)self->row_size, error));
    self->held_first = first;
    self->held_rows = rows;
    return HEXR_OK;
}

hexr_status hx_dispense(hx_dispenser *dispenser, uint32_t first, uint32_t count, uint8_t *pixels,
                        ptrdiff_t row_stride, hexr_error *error)
{
    for (uint32_t row = first; row < first + count;) {
        uint8_t *out = pixels + (ptrdiff_t)(row - first) * row_stride;
        const uint32_t top = row - row % dispenser->band_rows;
        const uint32_t rows = HX_MIN(dispenser->band_rows, dispenser->height - top);
        if (row - dispenser->held_first < dispenser->held_rows) {
            memcpy(out,
                   dispenser->held.data + (row++ - dispenser->held_first) * dispenser->row_size,
                   dispenser->row_size);
        } else if (row == top && rows <= first + count - row) {
            HX_TRY(dispenser->make(dispenser->argument, top, rows, out, row_stride, error));
            row += rows;
        } else {
            HX_TRY(hold(dispenser, top, rows, error));
        }
    }
    return HEXR_OK;
}
