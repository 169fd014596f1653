/* Spreading independent jobs over threads. */
#include "base/pool.h"

#include "base/cpu.h"
#include "base/thread.h"

#include <stdatomic.h>

enum { MOST_THREADS = 1024 };

typedef struct worker {
    hx_thread thread;
    hx_scratch scratch;
} worker;

struct hx_pool {
    hexr_context context;
    uint32_t size;
    uint32_t ready;   /* workers whose scratch is set up */
    uint32_t started; /* workers that have a thread; the first has the caller's */
    uint32_t process; /* in which those threads run */

    /* The current run. */
    hx_job job;
    void *argument;
    size_t count;
    atomic_size_t next;

    hx_mutex mutex; /* guards the rest */
    hx_condition work_waiting, work_done;
    uint32_t wanted; /* threads that may still join the run */
    uint32_t joined; /* threads that have */
    uint32_t busy;   /* threads inside it */
    bool closing;
    size_t failed_job;
    hexr_error failure;

    worker workers[];
};

static void take_jobs(hx_pool *pool, hx_scratch *scratch)
{
    hexr_error error = {0};
    for (;;) {
        const size_t index = atomic_fetch_add_explicit(&pool->next, 1, memory_order_relaxed);
        if (index >= pool->count) {
            return;
        }
        hx_scratch_rewind(scratch, 0);
        error.status = pool->job(pool->argument, index, scratch, &error);
        if (error.status != HEXR_OK) {
            atomic_store_explicit(&pool->next, pool->count, memory_order_relaxed);
            hx_lock(&pool->mutex);
            if (index < pool->failed_job) {
                pool->failed_job = index;
                pool->failure = error;
            }
            hx_unlock(&pool->mutex);
        }
    }
}

static void serve(void *argument)
{
    hx_pool *pool = argument;
    hx_lock(&pool->mutex);
    while (!pool->closing) {
        if (pool->wanted == 0) {
            hx_wait(&pool->work_waiting, &pool->mutex);
            continue;
        }
        pool->wanted--;
        pool->busy++;
        /* Not its own, or in time every scratch would grow to suit a run that needs few. */
        hx_scratch *scratch = &pool->workers[++pool->joined].scratch;
        hx_unlock(&pool->mutex);
        take_jobs(pool, scratch);
        hx_lock(&pool->mutex);
        if (--pool->busy == 0) {
            hx_wake_all(&pool->work_done);
        }
    }
    hx_unlock(&pool->mutex);
}

static void run_on_own_threads(hx_pool *pool, uint32_t workers)
{
    hx_lock(&pool->mutex);
    pool->wanted = workers - 1;
    pool->joined = 0;
    hx_unlock(&pool->mutex);
    hx_wake_all(&pool->work_waiting);
    /* If the system refuses a thread, those that exist do its share. */
    while (pool->started < workers && hx_thread_start(&pool->workers[pool->started].thread)) {
        pool->started++;
        pool->process = hx_process_id();
    }
    take_jobs(pool, &pool->workers[0].scratch);
    hx_lock(&pool->mutex);
    pool->wanted = 0;
    while (pool->busy > 0) {
        hx_wait(&pool->work_done, &pool->mutex);
    }
    hx_unlock(&pool->mutex);
}

static void run_as_task(void *argument, uint32_t index)
{
    hx_pool *pool = argument;
    take_jobs(pool, &pool->workers[index].scratch);
}

static void start_without_threads(hx_pool *pool)
{
    pool->started = 1;
    hx_mutex_init(&pool->mutex);
    hx_condition_init(&pool->work_waiting);
    hx_condition_init(&pool->work_done);
}

/* A forked child has none of the threads, though the conditions still count them as waiting and
 * one may have been holding the mutex. So these are made anew, and not destroyed. */
static void recover_from_fork(hx_pool *pool)
{
    if (pool->started > 1 && pool->process != hx_process_id()) {
        start_without_threads(pool);
    }
}

hx_pool *hx_pool_new(const hexr_context *context, hexr_error *error)
{
    const uint32_t wish = context->threads > 0 ? context->threads : hx_cpu_cores();
    const uint32_t size = HX_MIN(wish, MOST_THREADS);
    hx_pool *pool = hx_alloc(context, 1, sizeof *pool + size * sizeof(worker), error);
    if (pool != NULL) {
        *pool = (hx_pool){.context = *context, .size = size};
        start_without_threads(pool);
    }
    return pool;
}

void hx_pool_free(hx_pool *pool)
{
    if (pool == NULL) {
        return;
    }
    recover_from_fork(pool);
    hx_lock(&pool->mutex);
    pool->closing = true;
    hx_unlock(&pool->mutex);
    hx_wake_all(&pool->work_waiting);
    for (uint32_t i = 1; i < pool->started; i++) {
        hx_thread_join(&pool->workers[i].thread);
    }
    for (uint32_t i = 0; i < pool->ready; i++) {
        hx_scratch_destroy(&pool->workers[i].scratch);
    }
    hx_condition_destroy(&pool->work_waiting);
    hx_condition_destroy(&pool->work_done);
    hx_mutex_destroy(&pool->mutex);
    hx_free(&pool->context, pool);
}

uint32_t hx_pool_threads(const hx_pool *pool)
{
    return pool->size;
}

hexr_status hx_pool_run(hx_pool *pool, size_t count, hx_job job, void *argument, hexr_error *error)
{
    recover_from_fork(pool);
    const uint32_t workers = (uint32_t)HX_MIN(count, pool->size);
    for (; pool->ready < workers; pool->ready++) {
        worker *fresh = &pool->workers[pool->ready];
        fresh->thread = (hx_thread){.run = serve, .argument = pool};
        hx_scratch_init(&fresh->scratch, &pool->context);
    }
    pool->job = job;
    pool->argument = argument;
    pool->count = count;
    pool->failed_job = SIZE_MAX;
    atomic_store_explicit(&pool->next, 0, memory_order_relaxed);

    if (workers <= 1) {
        run_as_task(pool, 0);
    } else if (pool->context.runner.run != NULL) {
        pool->context.runner.run(pool->context.runner.user, workers, run_as_task, pool);
    } else {
        run_on_own_threads(pool, workers);
    }

    if (pool->failed_job == SIZE_MAX) {
        return HEXR_OK;
    }
    if (error != NULL) {
        *error = pool->failure;
    }
    return pool->failure.status;
}
