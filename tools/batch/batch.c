/* Running all the jobs of a plan, and printing their results in order. */
#include "batch/batch.h"

#include "batch/crew.h"
#include "batch/interrupt.h"
#include "batch/path.h"
#include "batch/progress.h"
#include "system/process.h"

#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A job's place in the batch, where its output waits for that of earlier jobs. */
typedef struct slot {
    uint32_t threads;
    bool finished;
    text results, messages;
} slot;

typedef struct batch {
    const plan *work;
    const settings *chosen;
    const subcommand *action;
    int results_descriptor;
    atomic_int results_errno; /* results cannot be written, so there is no use going on */

    monitor lock; /* guards the rest, and both output streams */
    slot *slots;
    size_t printed;
    progress meter;
    size_t outcomes[OUTCOME_COUNT];
    uint64_t bytes_read, bytes_written;
} batch;

/* Any file costs about as much to open and close as this many bytes do to convert. */
static double weight_of(const job *each)
{
    return (double)each->size + 32768;
}

static bool should_stop(const batch *run)
{
    return interrupt_pending() || run->results_errno != 0;
}

static bool advance(task *self, double fraction)
{
    batch *run = self->batch;
    /* A job may make several passes, each from zero; the meter never goes back. */
    if (run->meter.enabled && fraction > self->fraction) {
        monitor_enter(&run->lock);
        run->meter.work_done += (fraction - self->fraction) * weight_of(self->job);
        self->fraction = fraction;
        progress_draw(&run->meter);
        monitor_leave(&run->lock);
    }
    return !should_stop(run);
}

static void print_finished(batch *run)
{
    for (; run->printed < run->work->count && run->slots[run->printed].finished; run->printed++) {
        slot *next = &run->slots[run->printed];
        if (next->results.length > 0 || next->messages.length > 0) {
            progress_erase(&run->meter);
        }
        if (!write_all(run->results_descriptor, next->results.data, next->results.length)) {
            run->results_errno = errno;
        }
        (void)write_all(STANDARD_ERROR, next->messages.data, next->messages.length);
        text_clear(&next->results);
        text_clear(&next->messages);
    }
}

static void count_outcome(batch *run, const task *done)
{
    const double weight = weight_of(done->job);
    run->outcomes[done->outcome]++;
    run->meter.files_done++;
    if (done->outcome == OUTCOME_OK || done->fraction > 0) {
        run->meter.work_done += (1 - done->fraction) * weight;
    } else {
        /* It took no time, which must not flatter the estimate. */
        run->meter.work -= weight;
    }
    if (done->outcome == OUTCOME_OK) {
        run->bytes_read += done->first.size;
        run->bytes_written += done->output_size;
    }
}

static void run_job(void *user, size_t index, hexr_task_runner runner)
{
    batch *run = user;
    slot *place = &run->slots[index];
    task self = {
        .chosen = run->chosen,
        .job = &run->work->jobs[index],
        .context = {.limits = run->chosen->limits, .threads = place->threads, .runner = runner},
        .advance = advance,
        .batch = run};
    const bool wanted = !should_stop(run);
    if (wanted) {
        task_run(&self, run->action, run->work->makes_folder);
    }

    monitor_enter(&run->lock);
    place->finished = true;
    if (wanted && self.error.status != HEXR_ERROR_CANCELLED) {
        count_outcome(run, &self);
        place->results = self.results;
        place->messages = self.messages;
        self.results = self.messages = (text){0};
    }
    print_finished(run);
    if (run->meter.files > 1 && !should_stop(run)) {
        progress_draw(&run->meter);
    }
    monitor_leave(&run->lock);
    task_clear(&self);
}

/* The library sizes its bands by the thread count, so a job is told of only as many
 * threads as might come free for it: twice its share of the work from there on. */
static double share_threads(batch *run, uint32_t threads)
{
    double remaining = 0;
    for (size_t i = run->work->count; i-- > 0;) {
        const double weight = weight_of(&run->work->jobs[i]);
        remaining += weight;
        run->slots[i].threads = (uint32_t)fmin(ceil(2 * weight / remaining * threads), threads);
    }
    return remaining;
}

static void print_summary(const batch *run)
{
    const char *const words[OUTCOME_COUNT] = {run->action->done, "up to date",
                                              run->action->differed, "missing", "failed"};
    text line = {0};
    for (size_t i = 0; i < OUTCOME_COUNT; i++) {
        if (i == OUTCOME_OK || run->outcomes[i] > 0) {
            text_print(&line, "%s%zu %s", i > 0 ? ", " : "", run->outcomes[i], words[i]);
        }
    }
    text_print(&line, " in %s", time_numeral(progress_seconds(&run->meter)).text);
    if (run->bytes_written > 0) {
        text_print(&line, "; %s -> %s", size_numeral(run->bytes_read).text,
                   size_numeral(run->bytes_written).text);
    }
    complain("%s", text_string(&line));
    text_clear(&line);
}

static exit_status conclude(const batch *run)
{
    const settings *chosen = run->chosen;
    if (run->results_errno != 0) {
        /* A reader that has seen enough, as head(1) soon has, needs no explanation. */
        if (run->results_errno != EPIPE || chosen->output != NULL) {
            complain("cannot write to standard output: %s", strerror(run->results_errno));
        }
        return EXIT_ERROR;
    }
    const size_t left = run->work->count - run->meter.files_done;
    if (!chosen->quiet && (run->work->is_batch || run->outcomes[OUTCOME_SKIPPED] > 0)) {
        print_summary(run);
    }
    if (left > 0) {
        complain("interrupted with %zu file%s to go%s", left, plural(left),
                 chosen->update ? "; the same command resumes" : "");
    }
    if (left > 0 || run->outcomes[OUTCOME_ERROR] > 0 || run->outcomes[OUTCOME_MISSING] > 0) {
        return EXIT_ERROR;
    }
    return run->outcomes[OUTCOME_DIFFERENT] > 0 ? EXIT_DIFFERENT : EXIT_DONE;
}

static bool image_takes_stdout(const char *output)
{
    file_status status;
    if (output == NULL || path_is_standard(output)) {
        return output != NULL;
    }
    /* Text and image can share /dev/null, but not a pipe or a file. */
    return path_leads_to(output, STANDARD_OUTPUT) && file_look_up(output, &status) &&
           status.kind != KIND_DEVICE;
}

exit_status batch_run(const plan *work, const settings *chosen, const subcommand *action)
{
    batch run = {.work = work,
                 .chosen = chosen,
                 .action = action,
                 .results_descriptor =
                     image_takes_stdout(chosen->output) ? STANDARD_ERROR : STANDARD_OUTPUT,
                 .lock = MONITOR_START,
                 .slots = allocate(work->count, sizeof(slot))};
    const uint32_t threads = hexr_thread_count(&(hexr_context){.threads = chosen->threads});
    /* Headers take no time to read, and often go to a pager that owns the terminal. */
    const bool reads_pixels = chosen->command != COMMAND_INFO || chosen->stats;
    progress_start(&run.meter, !chosen->quiet && reads_pixels, work->count,
                   share_threads(&run, threads));

    /* With no output file or progress line to tidy away, a signal may simply kill. */
    if (chosen->output != NULL || run.meter.enabled) {
        interrupt_catch();
    }
    crew_run(threads, work->count, run_job, &run);
    progress_erase(&run.meter);
    free(run.slots);
    return conclude(&run);
}
