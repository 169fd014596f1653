/* Runs a job again and again, and each time makes another of its calls to the outside fail: an
 * allocation, a read, a write, or a report of progress, which cancels. */
#ifndef SABOTEUR_H
#define SABOTEUR_H

#include "support/test.h"

typedef struct sabotage {
    const char *name;
    hexr_buffer file;
    bool piped; /* the file comes as a stream, and the sink cannot seek */
    /* It reports to test_error. */
    hexr_status (*job)(const struct sabotage *self, hexr_source source, const hexr_context *context,
                       hexr_sink sink);
    const void *user;
} sabotage;

/* Each failure must be reported as what it was, without a leak. One that hexr can do without, and
 * what fresh memory holds, must not change the output. */
void assert_every_failure_is_reported(const sabotage *plan);

/* A hexr_layer_sink_fn that gives each layer the sink that `user` points to. */
hexr_status same_sink(void *user, const char *name, hexr_sink *sink, hexr_error *error);

#endif
