/* What a trial is given: random inputs, a record and a clock. */
#include "kernels/trial.h"

#include <stdlib.h>
#include <time.h>

uint32_t trial_pick(trial *t, uint32_t bound, uint32_t usual)
{
    return t->timing ? usual : random_below(&t->seed, bound);
}

void *trial_keep(trial *t, void *memory)
{
    require(t->buffer_count < HX_COUNT(t->buffers));
    return t->buffers[t->buffer_count++] = memory;
}

void *trial_bytes(trial *t, size_t size)
{
    uint8_t *bytes = trial_keep(t, zeroed(size, 1));
    for (size_t i = 0; i < size; i += sizeof(uint32_t)) {
        const uint32_t bits = random_bits(&t->seed);
        memcpy(bytes + i, &bits, HX_MIN(size - i, sizeof bits));
    }
    return bytes;
}

void trial_record(trial *t, const void *result, size_t size)
{
    uint8_t *record = realloc(t->record, t->record_size + size + 1);
    require(record != NULL);
    memcpy(record + t->record_size, result, size);
    t->record = record;
    t->record_size += size;
}

void trial_record_number(trial *t, uint64_t result)
{
    trial_record(t, &result, sizeof result);
}

void trial_end(trial *t)
{
    while (t->buffer_count > 0) {
        free(t->buffers[--t->buffer_count]);
    }
    free(t->record);
}

double trial_clock(void)
{
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC;
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
#endif
}
