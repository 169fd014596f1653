/* One set of threads for a whole batch.
 *
 * Each thread takes a file of its own while any are left, which is the fastest
 * way through many. Then it lends itself, as the library's task runner, to the
 * files that are still open. */
#ifndef TOOLS_CREW_H
#define TOOLS_CREW_H

#include <hexr/base.h>

typedef void (*crew_job)(void *user, size_t index, hexr_task_runner runner);

/* Calls `run` for each index below `count`, starting them in order. */
void crew_run(uint32_t threads, size_t count, crew_job run, void *user);

#endif
