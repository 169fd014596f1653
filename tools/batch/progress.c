/* A line of progress on a terminal. */
#include "batch/progress.h"

#include "system/files.h"
#include "system/process.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BAR_WIDTH = 20 };
static const double REDRAW_SECONDS = 0.2;

void progress_start(progress *meter, bool wanted, size_t files, double work)
{
    *meter = (progress){.enabled = wanted && file_is_open_terminal(STANDARD_ERROR),
                        .started = process_seconds(),
                        .files = files,
                        .work = work};
}

double progress_seconds(const progress *meter)
{
    return process_seconds() - meter->started;
}

/* Pads with spaces instead of using an escape code, so that any terminal will do. */
static void show(const char *line)
{
    enum { LINE_WIDTH = 72 };
    const int columns = terminal_columns(STANDARD_ERROR);
    const int width = columns > 0 && columns <= LINE_WIDTH ? columns - 1 : LINE_WIDTH;
    char *padded = format_string("\r%-*.*s\r", width, width, line);
    (void)write_all(STANDARD_ERROR, padded, strlen(padded));
    free(padded);
}

void progress_draw(progress *meter)
{
    const double seconds = progress_seconds(meter);
    /* A batch keeps its line up; a lone file gets one only if it turns out to be slow. */
    const bool erased = !meter->visible && meter->files > 1;
    if (!meter->enabled || (!erased && seconds < meter->drawn + REDRAW_SECONDS)) {
        return;
    }
    const double fraction = meter->work > 0 ? fmin(meter->work_done / meter->work, 1) : 0;
    text line = {0};
    text_print(&line, "[%-*.*s] %3.0f%%", BAR_WIDTH, (int)(fraction * BAR_WIDTH),
               "####################", floor(fraction * 100));
    if (meter->files > 1) {
        text_print(&line, "  %zu/%zu files", meter->files_done, meter->files);
    }
    if (fraction > 0) {
        text_print(&line, "  about %s left", time_numeral(seconds * (1 / fraction - 1)).text);
    }
    show(text_string(&line));
    text_clear(&line);
    meter->visible = true;
    meter->drawn = seconds;
}

void progress_erase(progress *meter)
{
    if (meter->visible) {
        show("");
        meter->visible = false;
    }
}
