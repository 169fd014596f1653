/* Making each of a job's calls to the outside fail in turn. */
#include "support/saboteur.h"

#include <stdlib.h>
#include <string.h>

typedef struct attempt {
    hexr_buffer file;
    size_t calls, doomed; /* from 1 */
    hexr_status due;      /* what the doomed call should lead to */
    size_t live, pulled;
    uint64_t written; /* a digest of all that reached the sink */
} attempt;

static bool is_spared(attempt *self, hexr_status otherwise)
{
    const bool spared = ++self->calls != self->doomed;
    self->due = spared ? self->due : otherwise;
    return spared;
}

static void *allocate(void *user, size_t size)
{
    attempt *self = user;
    void *memory = is_spared(self, HEXR_ERROR_MEMORY) ? malloc(size) : NULL;
    self->live += memory != NULL;
    /* The attempt that comes after the last call finds its memory full of NaN. */
    return memory != NULL && self->doomed == SIZE_MAX ? memset(memory, 0xFF, size) : memory;
}

static void release(void *user, void *memory)
{
    ((attempt *)user)->live--;
    free(memory);
}

static bool read_bytes(void *user, uint64_t offset, void *bytes, size_t size)
{
    attempt *self = user;
    require(offset + size <= self->file.size);
    return is_spared(self, HEXR_ERROR_IO) && memcpy(bytes, self->file.data + offset, size) != NULL;
}

static bool pull_bytes(void *user, void *bytes, size_t capacity, size_t *size)
{
    attempt *self = user;
    const size_t left = self->file.size - self->pulled;
    *size = capacity < left ? capacity : left;
    self->pulled += *size;
    return read_bytes(self, self->pulled - *size, bytes, *size);
}

static bool write_bytes(void *user, uint64_t offset, const void *bytes, size_t size)
{
    attempt *self = user;
    for (size_t i = 0; i < size; i++) {
        self->written += (offset + i + 1) * ((const uint8_t *)bytes)[i];
    }
    return is_spared(self, HEXR_ERROR_IO);
}

static bool go_on(void *user, double fraction)
{
    require(fraction >= 0 && fraction <= 1);
    return is_spared(user, HEXR_ERROR_CANCELLED);
}

static hexr_status run(const sabotage *plan, attempt *self)
{
    const hexr_context context = {
        .allocator = {allocate, release, self}, .threads = 1, .progress = go_on, .user = self};
    self->file = plan->file;
    const hexr_source source = plan->piped ? hexr_from_stream(pull_bytes, self)
                                           : hexr_from_callback(read_bytes, self, self->file.size);
    test_error = (hexr_error){0};
    const hexr_status status =
        plan->job(plan, source, &context, hexr_to_callback(write_bytes, self, !plan->piped));
    if (self->live != 0) {
        fail_msg("%s, call %zu: memory leaks", plan->name, self->doomed);
    }
    return status;
}

void assert_every_failure_is_reported(const sabotage *plan)
{
    attempt whole = {0};
    if (run(plan, &whole) != HEXR_OK) {
        fail_msg("%s: %s", plan->name, test_error.message);
    }
    for (size_t doomed = 1; doomed <= whole.calls + 1; doomed++) {
        attempt each = {.doomed = doomed <= whole.calls ? doomed : SIZE_MAX};
        const hexr_status status = run(plan, &each);
        const bool right = status == HEXR_OK
                               ? each.written == whole.written && each.due != HEXR_ERROR_CANCELLED
                               : status == each.due && test_error.status == status &&
                                     test_error.message[0] != '\0';
        if (!right) {
            fail_msg("%s, call %zu of %zu: \"%s\" led to \"%s\" (%s)", plan->name, doomed,
                     whole.calls, hexr_status_name(each.due), hexr_status_name(status),
                     test_error.message);
        }
    }
}

hexr_status same_sink(void *user, const char *name, hexr_sink *sink, hexr_error *error)
{
    (void)name;
    (void)error;
    *sink = *(const hexr_sink *)user;
    return HEXR_OK;
}
