/* One set of threads for a whole batch. */
#include "batch/crew.h"

#include "system/process.h"
#include "text/memory.h"

#include <stdlib.h>

/* The tasks of one call from the library. */
typedef struct offer {
    void (*task)(void *argument, uint32_t index);
    void *argument;
    uint32_t count, started, finished;
    struct offer *next;
} offer;

typedef struct crew {
    crew_job run;
    void *user;
    size_t count;

    monitor lock; /* guards the rest, and all offers */
    size_t started, finished;
    offer *offers; /* those with tasks that nobody has started */
} crew;

/* Called, and returns, with the lock held. */
static void run_one_task(crew *team, offer *tasks)
{
    const uint32_t index = tasks->started++;
    if (tasks->started == tasks->count) {
        offer **link = &team->offers;
        while (*link != NULL && *link != tasks) {
            link = &(*link)->next;
        }
        *link = tasks->next;
    }
    monitor_leave(&team->lock);
    tasks->task(tasks->argument, index);
    monitor_enter(&team->lock);
    if (++tasks->finished == tasks->count) {
        monitor_wake_all(&team->lock);
    }
}

static void share_tasks(void *user, uint32_t count, void (*task)(void *argument, uint32_t index),
                        void *argument)
{
    crew *team = user;
    if (count == 0) {
        return;
    }
    monitor_enter(&team->lock);
    offer tasks = {.task = task, .argument = argument, .count = count, .next = team->offers};
    team->offers = &tasks;
    monitor_wake_all(&team->lock);
    do {
        run_one_task(team, &tasks);
    } while (tasks.started < count);
    while (tasks.finished < count) {
        monitor_wait(&team->lock);
    }
    monitor_leave(&team->lock);
}

static void serve(void *argument)
{
    crew *team = argument;
    monitor_enter(&team->lock);
    while (team->finished < team->count) {
        if (team->started < team->count) {
            const size_t index = team->started++;
            monitor_leave(&team->lock);
            team->run(team->user, index, (hexr_task_runner){share_tasks, team});
            monitor_enter(&team->lock);
            team->finished++;
        } else if (team->offers != NULL) {
            run_one_task(team, team->offers);
        } else {
            monitor_wait(&team->lock);
        }
    }
    monitor_wake_all(&team->lock);
    monitor_leave(&team->lock);
}

void crew_run(uint32_t threads, size_t count, crew_job run, void *user)
{
    if (count == 1) {
        /* The library starts threads of its own only if the image is worth them. */
        run(user, 0, (hexr_task_runner){0});
        return;
    }
    crew team = {.run = run, .user = user, .count = count, .lock = MONITOR_START};
    thread *others = allocate(threads, sizeof *others);
    uint32_t hired = 0;
    for (; hired + 1 < threads; hired++) {
        others[hired] = (thread){.run = serve, .argument = &team};
        if (!thread_start(&others[hired])) {
            break;
        }
    }
    serve(&team);
    while (hired > 0) {
        thread_join(&others[--hired]);
    }
    free(others);
}
