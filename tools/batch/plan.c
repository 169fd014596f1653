/* The list of jobs, and its shards. */
#include "batch/plan.h"

#include "system/files.h"

#include <stdlib.h>

job *plan_add(plan *work, char *input)
{
    work->jobs = make_room(work->jobs, work->count, sizeof *work->jobs);
    job *added = &work->jobs[work->count++];
    file_status status;
    *added = (job){.size = file_look_up(input, &status) ? status.size : 0};
    added->input = input;
    return added;
}

static void clear_job(job *each)
{
    free(each->input);
    free(each->output);
    free(each->problem);
}

void plan_remove(plan *work, const bool *flags)
{
    size_t kept = 0;
    for (size_t i = 0; i < work->count; i++) {
        if (flags[i]) {
            clear_job(&work->jobs[i]);
        } else {
            work->jobs[kept++] = work->jobs[i];
        }
    }
    work->count = kept;
}

void plan_shard(plan *work, const settings *chosen)
{
    if (chosen->shard_count == 0) {
        return;
    }
    /* Dealt like cards, since neighbouring frames tend to be equally heavy. */
    bool *foreign = allocate(work->count, sizeof *foreign);
    for (size_t i = 0; i < work->count; i++) {
        foreign[i] = i % chosen->shard_count != chosen->shard - 1;
    }
    plan_remove(work, foreign);
    free(foreign);
}

void plan_clear(plan *work)
{
    for (size_t i = 0; i < work->count; i++) {
        clear_job(&work->jobs[i]);
    }
    free(work->jobs);
}
