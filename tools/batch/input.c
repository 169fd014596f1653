/* Opening a task's images, standard input included. */
#include "batch/interrupt.h"
#include "batch/path.h"
#include "batch/task.h"

#include <errno.h>
#include <hexr/formats.h>
#include <inttypes.h>
#include <string.h>

enum { MOST_RUNS_SHOWN = 6 };

static bool pass_progress(void *user, double fraction)
{
    task *self = ((input *)user)->owner;
    return self->advance(self, fraction);
}

static void pass_warning(void *user, const char *message)
{
    input_warn(user, "%s", message);
}

static bool read_redirected(void *user, uint64_t offset, void *bytes, size_t size)
{
    const input *image = user;
    for (size_t done = 0; done < size;) {
        const int64_t got = file_read_at(STANDARD_INPUT, image->offset + offset + done,
                                         (char *)bytes + done, size - done);
        if (got <= 0) {
            return false;
        }
        done += (size_t)got;
    }
    return true;
}

static bool read_piped(void *user, void *bytes, size_t capacity, size_t *size)
{
    input *image = user;
    const int64_t got = file_read(STANDARD_INPUT, bytes, capacity);
    image->read_errno = got < 0 ? errno : 0;
    *size = got < 0 ? 0 : (size_t)got;
    image->size += *size;
    return got >= 0;
}

static hexr_status find_source(task *self, input *image, hexr_source *source)
{
    file_status status;
    if (!path_is_standard(image->path)) {
        /* The library would say the same, but with the file's name a second time. */
        if (!file_look_up(image->path, &status) || !file_is_readable(image->path)) {
            return task_fail(self, HEXR_ERROR_IO, "cannot open: %s", strerror(errno));
        }
        if (status.kind == KIND_FOLDER) {
            return task_fail(self, HEXR_ERROR_IO, "it is a folder, and not an image");
        }
        image->size = status.kind == KIND_FILE ? status.size : 0;
        *source = hexr_from_file(image->path);
        return HEXR_OK;
    }
    if (file_is_open_terminal(STANDARD_INPUT)) {
        return task_fail(self, HEXR_ERROR_ARGUMENT,
                         "it is a terminal; pipe an image in, or name one");
    }
    const int64_t start = file_position(STANDARD_INPUT);
    if (file_look_up_open(STANDARD_INPUT, &status) && status.kind == KIND_FILE && start >= 0 &&
        (uint64_t)start < status.size) {
        image->offset = (uint64_t)start;
        image->size = status.size - image->offset;
        *source = hexr_from_callback(read_redirected, image, image->size);
        return HEXR_OK;
    }
    image->piped = true;
    *source = hexr_from_stream(read_piped, image);
    return HEXR_OK;
}

static void warn_of_zeros(const input *image)
{
    text missing = {0};
    if (input_describe_missing(image, &missing)) {
        input_warn(image, "the file is incomplete; zeros stand in for %s", text_string(&missing));
    }
    text_clear(&missing);
}

hexr_status task_open(task *self, input *image, const char *path)
{
    *image = (input){.owner = self, .path = path};
    image->context = self->context;
    image->context.progress = pass_progress;
    image->context.warning = pass_warning;
    image->context.user = image;
    const hexr_open_options options = {.read = {.context = &image->context,
                                                .allow_partial = self->chosen->allow_partial,
                                                .read_once = self->chosen->command != COMMAND_INFO},
                                       .color_space = self->chosen->colorspace};

    image->waits = path_is_stream(path);
    if (image->waits) {
        interrupt_begin_wait();
    }
    hexr_source source = {0};
    hexr_status status = find_source(self, image, &source);
    if (status == HEXR_OK) {
        status = hexr_open(source, &options, &image->reader, &self->error);
    }
    if (status != HEXR_OK) {
        self->culprit = image;
    } else if (self->chosen->allow_partial) {
        warn_of_zeros(image);
    }
    return status;
}

void input_finish(input *image)
{
    char bytes[1 << 14];
    for (size_t size = 1; image->piped && size > 0;) {
        (void)read_piped(image, bytes, sizeof bytes, &size);
    }
}

void input_close(input *image)
{
    hexr_reader_close(image->reader);
    image->reader = NULL;
    if (image->waits) {
        image->waits = false;
        interrupt_end_wait();
    }
}

const char *input_name(const input *image)
{
    return path_is_standard(image->path) ? "standard input" : image->path;
}

static void describe_span(text *out, const char *noun, int32_t first, uint32_t count)
{
    text_print(out, "%s%s %" PRId32, noun, plural(count), first);
    if (count > 1) {
        text_print(out, "%s%" PRId64, first < 0 ? " to " : "-", (int64_t)first + count - 1);
    }
}

static void describe_region(text *out, const hexr_reader *reader, const hexr_region *region)
{
    const hexr_layout *layout = hexr_header_layout(hexr_reader_header(reader, region->part));
    const bool first_level = region->level_x == 0 && region->level_y == 0;
    describe_span(out, "row", region->box.y, region->box.height);
    if (first_level && region->box.width != layout->data_window.width) {
        describe_span(out, " in column", region->box.x, region->box.width);
    }
    if (!first_level) {
        text_print(out, " of level %" PRIu32, region->level_x);
    }
    if (!first_level && layout->tiling.levels == HEXR_LEVELS_RIPMAP) {
        text_print(out, "x%" PRIu32, region->level_y);
    }
    if (hexr_reader_part_count(reader) > 1) {
        text_print(out, " of part %" PRIu32, region->part);
    }
}

bool input_describe_missing(const input *image, text *out)
{
    hexr_region regions[MOST_RUNS_SHOWN];
    const size_t count =
        image->reader != NULL ? hexr_reader_missing(image->reader, regions, COUNT(regions)) : 0;
    for (size_t i = 0; i < count && i < COUNT(regions); i++) {
        text_add(out, i > 0 ? ", " : "");
        describe_region(out, image->reader, &regions[i]);
    }
    if (count > COUNT(regions)) {
        text_print(out, " and %zu more", count - COUNT(regions));
    }
    return count > 0;
}
