/* The trial of the stages from linear light to code values. */
#include "color/display.h"
#include "kernels/trial.h"

static void try_strip(trial *t)
{
    const hx_display_kernels *kernels = t->kernels;
    hx_display display = {.matrix = {1.7F, -0.6F, -0.1F, -0.1F, 1.1F, 0, 0, -0.1F, 1.1F},
                          .gain = 4 * random_unit(&t->seed),
                          .backdrop = {{0.1F, 0.2F, 0.3F}, {0.5F, 0.6F, 0.7F}}};
    display.convert = trial_pick(t, 2, 0) != 0;
    display.composite = trial_pick(t, 2, 0) != 0;
    display.curve = (hexr_curve)trial_pick(t, 6, HEXR_CURVE_NEUTRAL);
    display.encoding = (hexr_encoding)trial_pick(t, 3, HEXR_ENCODING_SRGB);
    display.channels = 3 + trial_pick(t, 2, 1);
    display.depth = 8U << trial_pick(t, 2, 0);
    display.dither = trial_pick(t, 2, 1) != 0;
    hx_strip strip;
    for (size_t i = 0; i < 4 * HX_STRIP; i++) {
        const hexr_half any = (hexr_half)trial_pick(t, 65536, 0x3C00);
        strip.planes[i % 4][i / 4] = i % 5 == 0 ? hexr_half_to_float(any) : random_unit(&t->seed);
    }
    const size_t count = 1 + trial_pick(t, HX_STRIP, HX_STRIP - 1);
    const size_t size = count * display.channels * display.depth / 8;
    uint8_t *out = trial_bytes(t, size);
    TIMED(t, kernels->strip(&display, &strip, HX_STRIP, t->round, count, out));
    trial_record(t, out, size);
}

TRIALS(display, ENTRY(display, strip));
