/* Running all the jobs of a plan, and printing their results in order. */
#ifndef TOOLS_BATCH_H
#define TOOLS_BATCH_H

#include "batch/task.h"

typedef enum exit_status { EXIT_DONE = 0, EXIT_DIFFERENT = 1, EXIT_ERROR = 2 } exit_status;

exit_status batch_run(const plan *work, const settings *chosen, const subcommand *action);

#endif
