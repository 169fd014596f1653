/* A line of progress on a terminal. */
#include "batch/progress.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 20 };
static const double REDRAW_SECONDS = 0.2;

static double now(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void progress_start(progress *meter, bool wanted, size_t files, double work)
{
    *meter = (progress){
        .enabled = wanted && isatty(STDERR_FILENO), .started = now(), .files = files, .work = work};
}

double progress_seconds(const progress *meter)
{
    return now() - meter->started;
}

/* Pads with spaces instead of using an escape code, so that any terminal will do. */
static void show(const char *line)
{
    enum { LINE_WIDTH = 72 };
    struct winsize window = {0};
    (void)ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    const int width =
        window.ws_col > 0 && window.ws_col <= LINE_WIDTH ? window.ws_col - 1 : LINE_WIDTH;
    char *padded = format_string("\r%-*.*s\r", width, width, line);
    (void)write_all(STDERR_FILENO, padded, strlen(padded));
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
