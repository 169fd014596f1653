/* The trial of PNG's row filters. */
#include "formats/png/write_filter.h"
#include "kernels/trial.h"

static void try_row(trial *t)
{
    const hx_png_filter_kernels *kernels = t->kernels;
    const hx_png_filter filter = (hx_png_filter)(HX_PNG_SUB + trial_pick(t, 4, 3));
    const size_t pixel_size = 1 + trial_pick(t, 8, 3);
    const size_t size = pixel_size * (1 + trial_pick(t, 100, 2047));
    uint8_t *row = trial_bytes(t, size);
    uint8_t *above = trial_bytes(t, size);
    uint8_t *out = trial_bytes(t, size);
    /* Few values make for ties between the neighbours. */
    for (size_t i = 0; t->round % 2 != 0 && i < size; i++) {
        row[i] %= 6;
        above[i] %= 6;
    }
    TIMED(t, kernels->row(filter, row, above, size, pixel_size, out));
    trial_record(t, out, size);
}

TRIALS(png_filter, ENTRY(png_filter, row));
