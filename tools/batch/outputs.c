/* Naming the outputs of jobs, and finding those that collide. Names come from the command
 * line and from folders, never from what a file contains. */
#include "batch/path.h"
#include "batch/pattern.h"
#include "batch/plan.h"
#include "batch/record.h"

#include <stdlib.h>
#include <string.h>

/* A job's hold on a file. */
typedef struct claim {
    char *identity;
    size_t job;
    bool writes;
} claim;

static bool name_in_folder(job *each, const char *folder, const char *extension)
{
    if (path_is_standard(each->input)) {
        return complain("standard input has no name to use in %s; give -o a file", folder);
    }
    const char *name = path_name(each->input);
    char *renamed = format_string("%.*s%s", (int)(path_extension(name) - name), name, extension);
    each->output = path_join(folder, renamed);
    free(renamed);
    return true;
}

static bool name_by_frame(job *each, const pattern *frames)
{
    each->has_frame = each->has_frame || frame_in_name(each->input, &each->frame);
    if (!each->has_frame) {
        return complain("%s: its name has no frame number to put into %s", each->input,
                        frames->path);
    }
    each->output = pattern_path(frames, each->frame);
    return true;
}

static bool name_outputs(plan *work, const settings *chosen, const char *extension)
{
    const char *target = chosen->output;
    pattern frames;
    const bool is_folder = *path_name(target) == '\0' || path_is_folder(target);
    if (!is_folder && !pattern_parse(target, &frames)) {
        if (work->is_batch && (work->count > 1 || chosen->frame_count != 1)) {
            return complain("%s: a batch needs a folder (one that exists or ends in /) or a frame "
                            "pattern to write to",
                            target);
        }
        work->jobs[0].output = copy_string(target);
        return true;
    }
    work->makes_folder = true;
    for (size_t i = 0; i < work->count; i++) {
        job *each = &work->jobs[i];
        if ((each->problem == NULL || each->missing) &&
            !(is_folder ? name_in_folder(each, target, extension) : name_by_frame(each, &frames))) {
            return false;
        }
    }
    return true;
}

/* By file; then writers before readers; then in the order of the jobs. */
static int compare_claims(const void *left, const void *right)
{
    const claim *a = left;
    const claim *b = right;
    const int order = strcmp(a->identity, b->identity);
    if (order != 0 || a->writes != b->writes) {
        return order != 0 ? order : b->writes - a->writes;
    }
    return (a->job > b->job) - (a->job < b->job);
}

static claim *list_claims(const plan *work, size_t *count)
{
    claim *claims = allocate(work->count * 2, sizeof *claims);
    *count = 0;
    for (size_t i = 0; i < work->count; i++) {
        const job *each = &work->jobs[i];
        if (each->output != NULL) {
            claims[(*count)++] = (claim){path_identity(each->input), i, false};
            claims[(*count)++] = (claim){path_identity(each->output), i, true};
        }
    }
    qsort(claims, *count, sizeof *claims, compare_claims);
    return claims;
}

static bool are_neighbours(const char *a, const char *b)
{
    const size_t length = (size_t)(path_name(a) - a);
    return length == (size_t)(path_name(b) - b) && strncmp(a, b, length) == 0;
}

/* Judges the claims on one file. With --update, an input that an earlier run made,
 * and that its neighbour would make again, is not an input at all, and is marked. */
static bool settle(const plan *work, const claim *claims, size_t count, bool update, bool *products)
{
    if (count < 2 || !claims[0].writes) {
        return true;
    }
    const claim *writer = NULL;
    for (size_t i = count; i-- > 0;) {
        const job *each = &work->jobs[claims[i].job];
        if (!claims[i].writes && update && record_shows_product(each->input)) {
            products[claims[i].job] = true;
        } else if (claims[i].writes && !products[claims[i].job]) {
            if (writer != NULL) {
                return complain("%s and %s would both be written to %s; nothing was done",
                                each->input, work->jobs[writer->job].input, each->output);
            }
            writer = &claims[i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        const size_t other = claims[i].job;
        if (writer == NULL) {
            products[other] = false;
        } else if (other != writer->job &&
                   !(products[other] &&
                     are_neighbours(work->jobs[other].input, work->jobs[writer->job].input))) {
            return complain("%s, the output of %s, would overwrite the input %s; nothing was done",
                            work->jobs[writer->job].output, work->jobs[writer->job].input,
                            work->jobs[other].input);
        }
    }
    return true;
}

static bool refuse_collisions(plan *work, bool update)
{
    size_t count = 0;
    claim *claims = list_claims(work, &count);
    bool *products = allocate(work->count, sizeof *products);
    bool safe = true;
    for (size_t start = 0, end = 0; safe && start < count; start = end) {
        while (end < count && strcmp(claims[end].identity, claims[start].identity) == 0) {
            end++;
        }
        safe = settle(work, claims + start, end - start, update, products);
    }
    plan_remove(work, products);
    free(products);
    for (size_t i = 0; i < count; i++) {
        free(claims[i].identity);
    }
    free(claims);
    return safe;
}

bool plan_outputs(plan *work, const settings *chosen, const char *extension)
{
    return name_outputs(work, chosen, extension) &&
           (work->count == 1 || refuse_collisions(work, chosen->update));
}
