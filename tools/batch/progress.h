/* A line of progress on standard error, if that is a terminal. The caller does the locking. */
#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

#include "text/text.h"

typedef struct progress {
    bool enabled, visible;
    double started, drawn; /* in seconds */
    size_t files, files_done;
    double work, work_done; /* in any one unit */
} progress;

void progress_start(progress *meter, bool wanted, size_t files, double work);
double progress_seconds(const progress *meter);

/* Redraws the line if that is due. */
void progress_draw(progress *meter);
/* Erases the line, to make way for other output. */
void progress_erase(progress *meter);

#endif
