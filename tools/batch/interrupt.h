/* Stopping cleanly on SIGINT, SIGTERM and SIGHUP, or on Windows Ctrl-C and a closing console.
 *
 * The handler only takes note. Work in hand is cancelled through the library's
 * progress callback, which discards its temporary file. */
#ifndef TOOLS_INTERRUPT_H
#define TOOLS_INTERRUPT_H

#include <stdbool.h>

void interrupt_catch(void);
bool interrupt_pending(void);

/* Between these calls a signal ends the process at once, since a thread may be
 * waiting on a pipe and would never get to look. */
void interrupt_begin_wait(void);
void interrupt_end_wait(void);

/* If a signal came, dies of it, so that the calling shell stops too. */
void interrupt_obey(void);

#endif
