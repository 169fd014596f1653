/* The words and the JSON that tell what became of a job. */
#include "batch/path.h"
#include "batch/split.h"
#include "batch/task.h"
#include "options/options.h"
#include "text/json.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

hexr_status task_fail(task *self, hexr_status status, const char *format, ...)
{
    self->error = (hexr_error){.status = status};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(self->error.message, sizeof self->error.message, format, arguments);
    va_end(arguments);
    return status;
}

/* The JSON object is about the first image, so the second must be named. */
static void json_message(text *out, const char *key, const input *image, const char *message)
{
    char *named = format_string("%s: %s", input_name(image), message);
    json_string(out, key, image == &image->owner->first ? message : named);
    free(named);
}

void input_warn(const input *image, const char *format, ...)
{
    task *self = image->owner;
    va_list arguments;
    va_start(arguments, format);
    char *message = format_list(format, arguments);
    va_end(arguments);
    text_line(&self->messages, "hexr: %s: warning: %s", input_name(image), message);
    json_message(&self->warnings, NULL, image, message);
    free(message);
}

void input_note(const input *image, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = format_list(format, arguments);
    va_end(arguments);
    if (!image->owner->chosen->quiet) {
        text_line(&image->owner->messages, "hexr: %s: %s", input_name(image), message);
    }
    free(message);
}

/* Puts the library's message in terms of the command line. */
static void explain_failure(const task *self, text *out)
{
    const hexr_error *error = &self->error;
    text missing = {0};
    if (error->status == HEXR_ERROR_INCOMPLETE && input_describe_missing(self->culprit, &missing)) {
        text_print(out, "the file is incomplete, missing %s; --allow-partial reads those as zero",
                   text_string(&missing));
    } else if (self->culprit->read_errno != 0) {
        text_print(out, "cannot read: %s", strerror(self->culprit->read_errno));
    } else if (error->limit != NULL) {
        const char *member = strstr(error->message, " (hexr_limits.");
        const size_t length = member != NULL ? (size_t)(member - error->message) : SIZE_MAX;
        text_escape(out, error->message, strnlen(error->message, length));
        text_print(out, "; raise it with --limit %s=N", error->limit);
    } else {
        text_print(out, "%s", error->message);
    }
    text_clear(&missing);
}

static void count_or_null(text *out, const char *key, uint64_t count)
{
    if (count > 0) {
        json_count(out, key, count);
    } else {
        json_null(out, key);
    }
}

static void write_layers(const task *self, text *out)
{
    json_array(out, "outputs");
    for (size_t i = 0; i < self->layers.count; i++) {
        char *path = split_path(self->job->output, self->layers.items[i]);
        json_object(out, NULL);
        json_string(out, "layer", self->layers.items[i]);
        json_string(out, "output", path);
        json_end_object(out);
        free(path);
    }
    json_end_array(out);
}

static void write_json(const task *self, const char *failure, text *out)
{
    static const char *const words[OUTCOME_COUNT] = {"ok", "skipped", "different", "missing",
                                                     "error"};
    const job *each = self->job;
    json_object(out, NULL);
    json_string(out, "command", command_table[self->chosen->command].name);
    json_string(out, "status", words[self->outcome]);
    json_string(out, "input", each->input);
    json_string(out, "output", each->output);
    if (each->has_frame) {
        json_int(out, "frame", each->frame);
    } else {
        json_null(out, "frame");
    }
    count_or_null(out, "input_bytes", self->first.size);
    count_or_null(out, "output_bytes", failure == NULL ? self->output_size : 0);
    if (self->chosen->split && failure == NULL) {
        write_layers(self, out);
    }
    json_splice(out, &self->results);
    json_array(out, "warnings");
    json_splice(out, &self->warnings);
    json_end_array(out);
    if (failure != NULL) {
        json_object(out, "error");
        json_string(out, "code", hexr_status_name(self->error.status));
        json_message(out, "message", self->culprit, failure);
        json_string(out, "limit", self->error.limit);
        json_end_object(out);
    } else {
        json_null(out, "error");
    }
    json_end_object(out);
    text_add(out, "\n");
}

static void write_lines(const task *self, const subcommand *action, text *out)
{
    if (action->announces) {
        const char *output = self->job->output;
        text_print(out, "%s -> %s", input_name(&self->first),
                   path_is_standard(output) ? "standard output" : output);
        if (self->output_size > 0) {
            text_print(out, "  %s", size_numeral(self->output_size).text);
        }
        text_line(out, "%s", text_string(&self->remark));
    }
    text_add(out, text_string(&self->results));
}

void task_report(task *self, const subcommand *action, hexr_status status)
{
    text failure = {0};
    if (status != HEXR_OK) {
        self->outcome = status == HEXR_ERROR_MISMATCH ? OUTCOME_DIFFERENT : OUTCOME_ERROR;
        self->outcome = self->job->missing ? OUTCOME_MISSING : self->outcome;
        explain_failure(self, &failure);
        /* Nothing was written, so whatever was said along the way no longer holds. */
        task_clear(self);
        if (status != HEXR_ERROR_CANCELLED) {
            text_line(&self->messages, "hexr: %s: %s", input_name(self->culprit),
                      text_string(&failure));
        }
    }
    text out = {0};
    if (self->chosen->json) {
        write_json(self, status != HEXR_OK ? text_string(&failure) : NULL, &out);
    } else if (!self->chosen->quiet && status == HEXR_OK && self->outcome != OUTCOME_SKIPPED) {
        write_lines(self, action, &out);
    }
    text_clear(&self->results);
    self->results = out;
    text_clear(&failure);
}
