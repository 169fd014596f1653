/* The ratios against OpenEXR as an SVG chart: writing on the left, reading on the right. */
#include "bench/bench.h"

#include <math.h>
#include <stdio.h>

enum { LABELS = 110, PANEL = 340, ROW = 17, TOP = 56, PER_DOUBLING = 34, PARITY = 130 };

/* The scale is logarithmic, so half as fast reaches as far left as twice as fast does right. */
static void draw_bar(FILE *out, double parity, double y, double ratio)
{
    const double length = fmax(fmin(log2(ratio) * PER_DOUBLING, PANEL - PARITY - 36), -PARITY);
    fprintf(out, "<rect x='%.1f' y='%.1f' width='%.1f' height='12' fill='%s'/>",
            parity + fmin(length, 0), y - 10, fabs(length), ratio >= 1 ? "#2b7bba" : "#d1495b");
    fprintf(out, "<text x='%.1f' y='%.1f'>%.*fx</text>\n", parity + fmax(length, 0) + 4, y,
            ratio < 1 ? 2 : 1, ratio);
}

void draw_chart(const run *state, const char *path)
{
    FILE *out = fopen(path, "w");
    if (out == NULL) {
        die("cannot create %s", path);
    }
    const size_t height = TOP + state->bar_count * ROW;
    fprintf(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%zu' font-family='sans-serif' "
        "font-size='12'>\n<rect width='100%%' height='100%%' fill='white'/>\n"
        "<text x='8' y='18' font-size='14'>hexr's speed over OpenEXR %s's, on one thread "
        "(%s)</text>\n",
        LABELS + 2 * PANEL, height, openexr_version(), hexr_cpu_name());
    for (size_t side = 0; side < 2; side++) {
        const size_t parity = LABELS + side * PANEL + PARITY;
        fprintf(out, "<text x='%zu' y='38' font-weight='bold'>%s</text>", parity,
                side == 0 ? "write" : "read");
        fprintf(out, "<path d='M%zu 43V%zu' stroke='#444'/>\n", parity, height - 10);
        for (size_t i = 0; i < state->bar_count; i++) {
            const size_t y = TOP + i * ROW;
            if (side == 0) {
                fprintf(out, "<text x='8' y='%zu'>%s</text>", y, state->bars[i].label);
            }
            draw_bar(out, (double)parity, (double)y, state->bars[i].ratios[side]);
        }
    }
    fprintf(out, "</svg>\n");
    if (fclose(out) != 0) {
        die("cannot write %s", path);
    }
}
