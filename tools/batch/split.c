/* The outputs of --split. Their names are known only once an input is open, so collisions cannot
 * be found beforehand as other jobs' are; each file is claimed as it comes. */
#include "batch/split.h"

#include "batch/path.h"
#include "batch/record.h"
#include "batch/task.h"
#include "system/process.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUCKETS = 1 << 14 };

typedef struct claim {
    struct claim *next;
    char *identity;
    const char *input; /* that is this file, or that it is made from */
    bool written;
} claim;

/* They last as long as the process. */
static claim *claims[BUCKETS];
static monitor claims_lock = MONITOR_START;

/* The folders that the batch has made, and its use of the one that holds all layers. */
static struct {
    monitor lock;
    string_list made;
    bool announced;
    int announcement;
} folders = {.lock = MONITOR_START};

/* Returns any earlier claim on the file. */
static const claim *stake(const char *path, const char *source, bool written)
{
    char *identity = path_identity(path);
    uint32_t hash = 0;
    for (const char *at = identity; *at != '\0'; at++) {
        hash = (hash * 31 + (uint8_t)*at) % BUCKETS;
    }
    monitor_enter(&claims_lock);
    const claim *earlier = claims[hash];
    while (earlier != NULL && strcmp(earlier->identity, identity) != 0) {
        earlier = earlier->next;
    }
    if (earlier == NULL) {
        claim *fresh = allocate(1, sizeof *fresh);
        *fresh = (claim){claims[hash], identity, source, written};
        claims[hash] = fresh;
    } else {
        free(identity);
    }
    monitor_leave(&claims_lock);
    return earlier;
}

static int compare_identities(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void split_drop_products(plan *work)
{
    string_list made = {0};
    for (size_t i = 0; i < work->count; i++) {
        if (work->jobs[i].output != NULL) {
            record_list_split_products(&work->jobs[i], &made);
        }
    }
    if (made.count == 0) {
        return;
    }
    qsort(made.items, made.count, sizeof *made.items, compare_identities);
    bool *products = allocate(work->count, sizeof *products);
    for (size_t i = 0; i < work->count; i++) {
        char *identity = path_identity(work->jobs[i].input);
        products[i] =
            bsearch(&identity, made.items, made.count, sizeof identity, compare_identities) != NULL;
        free(identity);
    }
    plan_remove(work, products);
    free(products);
    string_list_clear(&made);
}

void split_protect_inputs(const plan *work)
{
    for (size_t i = 0; i < work->count; i++) {
        (void)stake(work->jobs[i].input, work->jobs[i].input, false);
    }
}

char *split_path(const char *output, const char *layer)
{
    text path = {0};
    for (const char *mark = NULL; (mark = strstr(output, LAYER_MARK)) != NULL;) {
        text_add_span(&path, output, (size_t)(mark - output));
        text_add(&path, layer);
        output = mark + strlen(LAYER_MARK);
    }
    text_add(&path, output);
    char *copy = copy_string(text_string(&path));
    text_clear(&path);
    return copy;
}

static bool make_layer_folder(const char *output, const char *folder)
{
    monitor_enter(&folders.lock);
    if (!folders.announced) {
        char *start = format_string("%.*s", (int)(strstr(output, LAYER_MARK) - output), output);
        char *top = path_folder(start);
        (void)make_folder(top, &folders.made);
        folders.announcement = folder_announce_use(*top != '\0' ? top : ".");
        folders.announced = true;
        free(top);
        free(start);
    }
    const bool made = make_folder(folder, &folders.made);
    const int cause = errno;
    monitor_leave(&folders.lock);
    errno = cause;
    return made;
}

void split_remove_empty_folders(void)
{
    if (folders.made.count > 0 && folder_is_used_alone(folders.announcement)) {
        for (size_t i = folders.made.count; i-- > 0;) {
            (void)folder_remove(folders.made.items[i]);
        }
    }
    string_list_clear(&folders.made);
}

hexr_status split_sink_for(void *user, const char *name, hexr_sink *sink, hexr_error *error)
{
    task *self = user;
    char *path = split_path(self->job->output, name);
    string_list_add(&self->layers, copy_string(name));
    string_list_add(&self->layer_paths, path);
    const claim *earlier = stake(path, self->job->input, true);
    if (earlier != NULL) {
        (void)snprintf(error->message, sizeof error->message,
                       "%s, the output of its layer %s, would overwrite %s %s", path, name,
                       earlier->written ? "a layer of" : "the input", earlier->input);
        return HEXR_ERROR_ARGUMENT;
    }
    char *folder = path_folder(path);
    const bool made = make_layer_folder(self->job->output, folder);
    if (!made) {
        (void)snprintf(error->message, sizeof error->message, "cannot make the folder %s: %s",
                       folder, strerror(errno));
    }
    free(folder);
    *sink = hexr_to_file(path);
    return made ? HEXR_OK : HEXR_ERROR_IO;
}
