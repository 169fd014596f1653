/* One set of threads for a whole batch. */
#include "batch/crew.h"

#include "text/memory.h"

#include <pthread.h>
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

    pthread_mutex_t mutex; /* guards the rest, and all offers */
    pthread_cond_t changed;
    size_t started, finished;
    offer *offers; /* those with tasks that nobody has started */
} crew;

/* Called, and returns, with the mutex held. */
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
    pthread_mutex_unlock(&team->mutex);
    tasks->task(tasks->argument, index);
    pthread_mutex_lock(&team->mutex);
    if (++tasks->finished == tasks->count) {
        pthread_cond_broadcast(&team->changed);
    }
}

static void share_tasks(void *user, uint32_t count, void (*task)(void *argument, uint32_t index),
                        void *argument)
{
    crew *team = user;
    if (count == 0) {
        return;
    }
    pthread_mutex_lock(&team->mutex);
    offer tasks = {.task = task, .argument = argument, .count = count, .next = team->offers};
    team->offers = &tasks;
    pthread_cond_broadcast(&team->changed);
    do {
        run_one_task(team, &tasks);
    } while (tasks.started < count);
    while (tasks.finished < count) {
        pthread_cond_wait(&team->changed, &team->mutex);
    }
    pthread_mutex_unlock(&team->mutex);
}

static void *serve(void *argument)
{
    crew *team = argument;
    pthread_mutex_lock(&team->mutex);
    while (team->finished < team->count) {
        if (team->started < team->count) {
            const size_t index = team->started++;
            pthread_mutex_unlock(&team->mutex);
            team->run(team->user, index, (hexr_task_runner){share_tasks, team});
            pthread_mutex_lock(&team->mutex);
            team->finished++;
        } else if (team->offers != NULL) {
            run_one_task(team, team->offers);
        } else {
            pthread_cond_wait(&team->changed, &team->mutex);
        }
    }
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->mutex);
    return NULL;
}

void crew_run(uint32_t threads, size_t count, crew_job run, void *user)
{
    if (count == 1) {
        /* The library starts threads of its own only if the image is worth them. */
        run(user, 0, (hexr_task_runner){0});
        return;
    }
    crew team = {.run = run,
                 .user = user,
                 .count = count,
                 .mutex = PTHREAD_MUTEX_INITIALIZER,
                 .changed = PTHREAD_COND_INITIALIZER};
    pthread_t *others = allocate(threads, sizeof *others);
    uint32_t hired = 0;
    while (hired + 1 < threads && pthread_create(&others[hired], NULL, serve, &team) == 0) {
        hired++;
    }
    serve(&team);
    while (hired > 0) {
        pthread_join(others[--hired], NULL);
    }
    free(others);
}
