/* The trial of PIZ's wavelet. */
#include "codec/piz/wavelet.h"
#include "kernels/trial.h"

static void try_squares(trial *t)
{
    const hx_wavelet_kernels *kernels = t->kernels;
    hx_squares squares = {.per_point = 1 + trial_pick(t, 2, 0)};
    squares.across = squares.per_point << trial_pick(t, 4, 0);
    squares.length = 2 * squares.across * (1 + trial_pick(t, 96, 2047) / squares.across);
    squares.down = squares.length + trial_pick(t, 8, 0);
    const size_t size = 2 * (squares.down + squares.length) + HX_PADDING;
    uint16_t *words = trial_bytes(t, size);
    const hx_wavelet how = hx_wavelet_for(t->round % 2 == 0 ? 0 : 65535, t->round % 4 < 2);
    TIMED(t, kernels->squares(how, words, &squares));
    trial_record(t, words, size);
}

TRIALS(wavelet, ENTRY(wavelet, squares));
