/* Spreading independent jobs over threads, each with scratch memory of its own. */
#ifndef HX_POOL_H
#define HX_POOL_H

#include "base/scratch.h"

typedef struct hx_pool hx_pool;

/* `scratch` starts each job with nothing taken, and `error` is never NULL. */
typedef hexr_status (*hx_job)(void *argument, size_t index, hx_scratch *scratch, hexr_error *error);

/* Starts no thread until one has work. NULL means HEXR_ERROR_MEMORY, with the error set. */
hx_pool *hx_pool_new(const hexr_context *context, hexr_error *error);
void hx_pool_free(hx_pool *pool);

uint32_t hx_pool_threads(const hx_pool *pool);

/* Runs jobs 0 to count - 1, starting them in that order, with the caller as one
 * of the workers. A failure keeps further jobs from starting; of several, the
 * one with the lowest index is reported. A job must not use its own pool. */
hexr_status hx_pool_run(hx_pool *pool, size_t count, hx_job job, void *argument, hexr_error *error);

#endif
