/* What more threads gain hexr, beside what they gain separate jobs on the same machine. */
#include "bench/bench.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct solo {
    const picture *image;
    settings how;
    memory_file file;
    float *pixels;
    bool reading;
    pthread_t thread;
} solo;

static void *run_solo(void *argument)
{
    solo *own = argument;
    if (own->reading) {
        read_with_hexr(&own->file, own->image, &own->how, own->pixels);
    } else {
        write_with_hexr(own->image, &own->how, &own->file);
    }
    return NULL;
}

static void run_side_by_side(solo *all, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        if (pthread_create(&all[i].thread, NULL, run_solo, &all[i]) != 0) {
            die("cannot start a thread");
        }
    }
    run_solo(all);
    for (uint32_t i = 1; i < count; i++) {
        pthread_join(all[i].thread, NULL);
    }
}

enum { ALONE, SHARED, SIDE_BY_SIDE, WAYS };

/* Adds the best times, writing and reading, of one job on one thread, of one on all, and of a
 * job for each thread. Those share nothing, so they show what the machine itself can give. */
static void measure_scaling(const picture *image, settings how, uint32_t rounds,
                            double seconds[2][WAYS])
{
    const uint32_t threads = how.threads;
    const size_t bytes = sample_count(image) * sizeof(float);
    solo *all = allocate(threads * sizeof *all);
    for (uint32_t reading = 0; reading < 2; reading++) {
        for (uint32_t i = 0; i < threads; i++) {
            if (!reading) {
                all[i] = (solo){image,
                                how,
                                {allocate(bytes + SPARE_BYTES), 0, bytes + SPARE_BYTES},
                                allocate(bytes)};
            }
            all[i].how.threads = 1;
            all[i].reading = reading;
        }
        double best[WAYS] = {0};
        for (uint32_t round = 0; round < 3 * rounds; round++) {
            TIME_BEST(best[ALONE], run_solo(all));
            TIME_BEST(best[SIDE_BY_SIDE], run_side_by_side(all, threads));
            all->how.threads = threads;
            TIME_BEST(best[SHARED], run_solo(all));
            all->how.threads = 1;
        }
        for (size_t way = 0; way < WAYS; way++) {
            seconds[reading][way] += best[way];
        }
    }
    for (uint32_t i = 0; i < threads; i++) {
        free(all[i].file.data);
        free(all[i].pixels);
    }
    free(all);
}

void compare_scaling(const run *state, const hexr_compression *compressions, size_t count)
{
    const uint32_t threads = hexr_thread_count(NULL);
    printf("\nhexr on %u threads over one\n\n| | write | separate writes | read | separate reads "
           "|\n|---|--:|--:|--:|--:|\n",
           threads);
    for (size_t c = 0; c < count; c++) {
        double seconds[2][WAYS] = {{0}};
        for (size_t i = 0; i < state->picture_count; i++) {
            if (state->pictures[i].stored == HEXR_HALF) {
                measure_scaling(&state->pictures[i],
                                (settings){.compression = compressions[c], .threads = threads},
                                state->rounds, seconds);
            }
        }
        printf("| %s |", hexr_compression_describe(compressions[c])->name);
        for (size_t reading = 0; reading < 2; reading++) {
            const double *own = seconds[reading];
            printf(" **%.2f** | %.2f |", own[ALONE] / own[SHARED],
                   threads * own[ALONE] / own[SIDE_BY_SIDE]);
        }
        printf("\n");
    }
}
