/* One job while it runs: what a subcommand is given, and what it hands back. */
#ifndef TOOLS_TASK_H
#define TOOLS_TASK_H

#include "batch/plan.h"

typedef enum outcome {
    OUTCOME_OK,
    OUTCOME_SKIPPED,   /* up to date */
    OUTCOME_DIFFERENT, /* a difference, or a failed verification */
    OUTCOME_MISSING,
    OUTCOME_ERROR,
    OUTCOME_COUNT
} outcome;

typedef struct task task;

/* An open image. */
typedef struct input {
    task *owner;
    const char *path;
    hexr_context context;
    hexr_reader *reader;
    uint64_t size;
    uint64_t offset; /* where the image starts, in a file on standard input */
    bool piped;      /* it is a pipe on standard input, and `size` counts what has come */
    bool waits;      /* it is a stream, and is open */
    int read_errno;
} input;

struct task {
    const settings *chosen;
    const job *job;
    hexr_context context;
    input first, second; /* only diff opens the second */
    hexr_sink sink;

    /* Tells the batch how far the task has come; false cancels it. */
    bool (*advance)(task *self, double fraction);
    void *batch;
    double fraction;

    outcome outcome;
    text results;  /* lines for a person or, under --json, members of the job's object */
    text remark;   /* a few words for the line that announces the output */
    text messages; /* for standard error */
    text warnings; /* the items of a JSON array */
    string_list layers, layer_paths; /* what --split wrote */
    uint64_t output_size;
    int output_errno; /* of a write to standard output */

    hexr_error error;
    const input *culprit; /* what the error is about */
};

typedef struct subcommand {
    const char *done, *differed; /* for the summary, such as "converted" */
    /* Fills the plan, or says what is wrong with the command line and returns false. */
    bool (*plan)(plan *work, const settings *chosen);
    /* Works on task->first, which is open. It may set the outcome to DIFFERENT. */
    hexr_status (*run)(task *self);
    bool announces; /* "IN -> OUT" leads its results */
} subcommand;

/* Does the job, and leaves in `results` and `messages` all there is to print. */
void task_run(task *self, const subcommand *action, bool makes_folder);
void task_clear(task *self);

/* For subcommands. */

hexr_status task_open(task *self, input *image, const char *path);
/* Reads the rest of a pipe, whose writer would otherwise be told that it broke. */
void input_finish(input *image);
void input_close(input *image);
/* The path, or "standard input". */
const char *input_name(const input *image);

/* Adds what an interrupted file lacks, such as "rows 32-63"; false if it is whole. */
bool input_describe_missing(const input *image, text *out);

hexr_status task_fail(task *self, hexr_status status, const char *format, ...) PRINTF(3);
/* Data was changed, or may be misread. */
void input_warn(const input *image, const char *format, ...) PRINTF(2);
/* A remark that --quiet holds back. */
void input_note(const input *image, const char *format, ...) PRINTF(2);

/* Turns what the subcommand left into the final `results` and `messages`. */
void task_report(task *self, const subcommand *action, hexr_status status);

#endif
