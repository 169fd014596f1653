/* The jobs that a command line stands for, settled before any of them starts. */
#ifndef TOOLS_PLAN_H
#define TOOLS_PLAN_H

#include "options/settings.h"

typedef struct job {
    char *input;
    char *output;  /* NULL if the command writes none */
    char *problem; /* why it is bound to fail, if that is known already */
    bool missing;  /* a frame that --frames asks for and that does not exist */
    bool has_frame;
    int32_t frame;
    uint64_t size; /* of the input, as a guide to the work */
} job;

typedef struct plan {
    job *jobs;
    size_t count;
    bool is_batch;     /* several inputs, a folder or a pattern, however many jobs that made */
    bool makes_folder; /* the outputs' folder is made if it does not exist */
} plan;

/* Each step either succeeds, or says what is wrong and returns false. */

/* Makes a job of each file that the inputs name, in an order that is the same on every machine. */
bool plan_inputs(plan *work, const settings *chosen);

/* Names each job's output, and refuses jobs that would get in each other's way.
 * `extension` is for the files in an output folder. */
bool plan_outputs(plan *work, const settings *chosen, const char *extension);

/* Keeps the jobs of the shard that was asked for, if any. */
void plan_shard(plan *work, const settings *chosen);

/* Adds a job, and takes over its input's string. The pointer lasts until the next call. */
job *plan_add(plan *work, char *input);

/* Removes the jobs whose flag is set. */
void plan_remove(plan *work, const bool *flags);

void plan_clear(plan *work);

#endif
