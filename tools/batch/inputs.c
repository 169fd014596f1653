/* Expanding folders and frame patterns into jobs. */
#include "batch/path.h"
#include "batch/pattern.h"
#include "batch/plan.h"

#include <errno.h>
#include <hexr/formats.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_GAPS_SHOWN = 20 };

static bool is_image(const char *path)
{
    if (path_is_stream(path) || path_is_folder(path)) {
        return false;
    }
    /* What claims to be an image is taken at its word, so that a damaged one is reported. */
    if (hexr_has_image_extension(path)) {
        return true;
    }
    hexr_reader *reader = NULL;
    const hexr_status status = hexr_open(hexr_from_file(path), NULL, &reader, NULL);
    hexr_reader_close(reader);
    return status != HEXR_ERROR_FORMAT && status != HEXR_ERROR_IO;
}

static void add_failure(plan *work, const char *input, char *problem)
{
    plan_add(work, copy_string(input))->problem = problem;
}

static void note_passed_over(const char *folder, const string_list *names, const char *what)
{
    if (names->count == 1) {
        complain("%s: passed over %s: %s", folder, names->items[0], what);
    } else if (names->count > 1) {
        complain("%s: passed over %s and %zu more: %s", folder, names->items[0], names->count - 1,
                 what);
    }
}

static void add_folder(plan *work, const settings *chosen, const char *folder)
{
    string_list names = {0};
    if (!list_folder(folder, &names)) {
        add_failure(work, folder, format_string("cannot list the folder: %s", strerror(errno)));
        return;
    }
    const size_t before = work->count;
    string_list files = {0};
    string_list folders = {0};
    for (size_t i = 0; i < names.count; i++) {
        char *path = path_join(folder, names.items[i]);
        const bool hidden = names.items[i][0] == '.';
        if (!hidden && is_image(path)) {
            plan_add(work, copy_string(path));
        } else if (!hidden &&
                   (chosen->output == NULL || !paths_lead_to_one_file(path, chosen->output))) {
            string_list_add(path_is_folder(path) ? &folders : &files, copy_string(names.items[i]));
        }
        free(path);
    }
    if (work->count == before) {
        add_failure(work, folder, copy_string("no images are directly in this folder"));
    } else if (!chosen->quiet) {
        note_passed_over(folder, &files, "not in a format that hexr reads");
        note_passed_over(folder, &folders, "folders inside a folder are not searched");
    }
    string_list_clear(&files);
    string_list_clear(&folders);
    string_list_clear(&names);
}

static int compare_jobs(const void *left, const void *right)
{
    const job *a = left;
    const job *b = right;
    return a->frame != b->frame ? (a->frame > b->frame ? 1 : -1) : strcmp(a->input, b->input);
}

static job *add_frame(plan *work, char *path, int32_t frame)
{
    job *added = plan_add(work, path);
    added->has_frame = true;
    added->frame = frame;
    return added;
}

static void warn_of_gaps(const char *path, const job *jobs, size_t count)
{
    text gaps = {0};
    size_t runs = 0;
    int64_t frames = 0;
    for (size_t i = 1; i < count; i++) {
        const int64_t first = (int64_t)jobs[i - 1].frame + 1;
        const int64_t last = (int64_t)jobs[i].frame - 1;
        frames += first <= last ? last - first + 1 : 0;
        if (first <= last && ++runs <= MOST_GAPS_SHOWN) {
            text_print(&gaps, "%s%" PRId64, runs > 1 ? "," : "", first);
            if (last > first) {
                text_print(&gaps, "-%" PRId64, last);
            }
        }
    }
    if (frames > 0) {
        complain("%s: warning: %" PRId64 " missing frame%s: %s%s", path, frames,
                 plural((uint64_t)frames), text_string(&gaps),
                 runs > MOST_GAPS_SHOWN ? ",..." : "");
    }
    text_clear(&gaps);
}

static void add_existing_frames(plan *work, const pattern *frames)
{
    const size_t before = work->count;
    char *folder = path_folder(frames->path);
    string_list names = {0};
    const int failure = list_folder(folder, &names) ? 0 : errno;
    for (size_t i = 0; i < names.count; i++) {
        int32_t frame = 0;
        if (pattern_match(frames, names.items[i], &frame)) {
            add_frame(work, path_join(folder, names.items[i]), frame);
        }
    }
    string_list_clear(&names);
    free(folder);

    if (work->count == before) {
        add_failure(work, frames->path,
                    format_string("no file matches this frame pattern%s%s", failure ? ": " : "",
                                  failure ? strerror(failure) : ""));
        return;
    }
    qsort(work->jobs + before, work->count - before, sizeof *work->jobs, compare_jobs);
    warn_of_gaps(frames->path, work->jobs + before, work->count - before);
}

/* A missing frame is a job too, so that shards do not shift as frames arrive. */
static void add_listed_frame(plan *work, const pattern *frames, int32_t frame)
{
    char *path = pattern_path(frames, frame);
    if (frame < 0 && !path_exists(path)) {
        pattern wider = *frames;
        wider.width++;
        char *other = pattern_path(&wider, frame);
        const bool found = path_exists(other);
        free(found ? path : other);
        path = found ? other : path;
    }
    job *added = add_frame(work, path, frame);
    if (!path_exists(path) && errno == ENOENT) {
        added->missing = true;
        added->problem = format_string("frame %" PRId32 " is missing", frame);
    }
}

bool plan_inputs(plan *work, const settings *chosen)
{
    size_t patterns = 0;
    size_t pipes = 0;
    work->is_batch = chosen->inputs.count > 1;
    for (size_t i = 0; i < chosen->inputs.count; i++) {
        const char *input = chosen->inputs.items[i];
        pattern frames;
        if (path_is_folder(input)) {
            work->is_batch = true;
            add_folder(work, chosen, input);
        } else if (!path_exists(input) && pattern_parse(input, &frames)) {
            work->is_batch = true;
            patterns++;
            if (chosen->frames == NULL) {
                add_existing_frames(work, &frames);
            }
            for (size_t k = 0; chosen->frames != NULL && k < chosen->frame_count; k++) {
                add_listed_frame(work, &frames, chosen->frames[k]);
            }
        } else {
            pipes += path_is_standard(input);
            plan_add(work, copy_string(input));
        }
    }
    if (chosen->frames != NULL && patterns == 0) {
        return complain("--frames needs a frame pattern as input, such as shot.####.exr");
    }
    return pipes <= 1 || complain("standard input can be read only once");
}
