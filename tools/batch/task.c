/* Running one job: its output, and --update. */
#include "batch/task.h"

#include "batch/interrupt.h"
#include "batch/path.h"
#include "batch/record.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* An output without a record is compared in memory only up to this size. */
enum { LARGEST_COMPARED = 256 << 20 };

static bool write_standard(void *user, uint64_t offset, const void *bytes, size_t size)
{
    task *self = user;
    self->output_size = offset + size;
    self->output_errno = write_all(STANDARD_OUTPUT, bytes, size) ? 0 : errno;
    return self->output_errno == 0;
}

static hexr_status run_to_stream(task *self, const subcommand *action)
{
    const char *path = self->job->output;
    self->sink =
        path_is_standard(path) ? hexr_to_callback(write_standard, self, false) : hexr_to_file(path);
    interrupt_begin_wait();
    const hexr_status status = action->run(self);
    interrupt_end_wait();
    if (status != HEXR_OK && self->output_errno != 0) {
        return task_fail(self, HEXR_ERROR_IO, "cannot write to standard output: %s",
                         strerror(self->output_errno));
    }
    return status;
}

static hexr_status run_to_file(task *self, const subcommand *action, bool makes_folder)
{
    const char *path = self->job->output;
    char *folder = path_folder(path);
    hexr_status status = HEXR_OK;
    if (makes_folder && !make_folder(folder, NULL)) {
        status = task_fail(self, HEXR_ERROR_IO, "cannot make the folder %s: %s", folder,
                           strerror(errno));
    } else {
        self->sink = hexr_to_file(path);
        status = action->run(self);
    }
    free(folder);
    return status;
}

static bool file_holds(const char *path, const hexr_buffer *expected)
{
    const int file = file_open(path, true);
    if (file < 0) {
        return false;
    }
    uint8_t bytes[1 << 16];
    size_t done = 0;
    bool same = true;
    for (int64_t got = 0; same && (got = file_read(file, bytes, sizeof bytes)) > 0;) {
        same = (size_t)got <= expected->size - done &&
               memcmp(bytes, expected->data + done, (size_t)got) == 0;
        done += (size_t)got;
    }
    file_close(file);
    return same && done == expected->size;
}

/* Nothing says how an output without a record was made, so make it again in
 * memory, and leave the file alone if it comes out the same. */
static bool output_is_right(task *self, const subcommand *action)
{
    file_status old;
    if (!file_look_up(self->job->output, &old) || old.size > LARGEST_COMPARED) {
        return false;
    }
    hexr_buffer made = {0};
    task trial = *self;
    trial.sink = hexr_to_memory(&made);
    const bool right = task_open(&trial, &trial.first, self->job->input) == HEXR_OK &&
                       action->run(&trial) == HEXR_OK && file_holds(self->job->output, &made);
    self->fraction = trial.fraction;
    input_close(&trial.first);
    hexr_free(&self->context, made.data);
    task_clear(&trial);
    return right;
}

static hexr_status run_afresh(task *self, const subcommand *action, bool makes_folder)
{
    const char *output = self->job->output;
    hexr_status status = task_open(self, &self->first, self->job->input);
    if (status != HEXR_OK) {
        return status;
    }
    if (output == NULL || self->chosen->split) {
        return action->run(self);
    }
    return path_is_stream(output) ? run_to_stream(self, action)
                                  : run_to_file(self, action, makes_folder);
}

static hexr_status run_if_stale(task *self, const subcommand *action, bool makes_folder)
{
    const job *each = self->job;
    file_status before;
    if (path_is_stream(each->input) || path_is_stream(each->output) ||
        !file_look_up(each->input, &before)) {
        return run_afresh(self, action, makes_folder);
    }
    const record_state state = record_check(each, self->chosen, &before, &self->layers);
    hexr_status status = HEXR_OK;
    const bool comparable = state == RECORD_NONE && !self->chosen->split;
    if (state == RECORD_CURRENT || (comparable && output_is_right(self, action))) {
        self->outcome = OUTCOME_SKIPPED;
        self->first.size = before.size;
    } else {
        string_list_clear(&self->layers);
        status = run_afresh(self, action, makes_folder);
    }
    if (status == HEXR_OK && state != RECORD_CURRENT &&
        !record_store(each, self->chosen, &before, &self->layers)) {
        input_warn(&self->first, "--update cannot keep its record in .hexr/ beside %s: %s",
                   each->output, strerror(errno));
    }
    return status;
}

void task_run(task *self, const subcommand *action, bool makes_folder)
{
    const job *each = self->job;
    self->first = (input){.owner = self, .path = each->input};
    self->culprit = &self->first;
    hexr_status status = HEXR_OK;
    if (each->problem != NULL) {
        status = task_fail(self, HEXR_ERROR_IO, "%s", each->problem);
    } else {
        status = (self->chosen->update ? run_if_stale : run_afresh)(self, action, makes_folder);
    }
    file_status written;
    if (status == HEXR_OK && each->output != NULL && !path_is_stream(each->output) &&
        file_look_up(each->output, &written)) {
        self->output_size = written.size;
    }
    if (status == HEXR_OK) {
        input_finish(&self->first);
        input_finish(&self->second);
    }
    task_report(self, action, status);
    string_list_clear(&self->layers);
    string_list_clear(&self->layer_paths);
    input_close(&self->first);
    input_close(&self->second);
}

void task_clear(task *self)
{
    text_clear(&self->results);
    text_clear(&self->remark);
    text_clear(&self->messages);
    text_clear(&self->warnings);
}
