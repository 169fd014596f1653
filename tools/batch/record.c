/* What --update remembers of an output. */
#include "batch/record.h"

#include "batch/path.h"
#include "options/options.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

static const char IN_PLACE[] = "input replaced\n";

static char *record_path(const char *output)
{
    const char *name = path_name(output);
    return format_string("%.*s.hexr/%s.record", (int)(name - output), output, name);
}

/* Without the device, whose number differs among the machines that share a folder. */
static void describe_file(text *out, const char *role, const struct stat *status)
{
    text_line(out, "%s size %jd inode %ju modified %jd.%09ld", role, (intmax_t)status->st_size,
              (uintmax_t)status->st_ino, (intmax_t)status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
}

/* What the record should say now; false if there is no output. */
static bool describe_job(text *out, const job *each, const settings *chosen,
                         const struct stat *input)
{
    struct stat output;
    if (stat(each->output, &output) != 0) {
        return false;
    }
    text_line(out, "hexr %s %s", hexr_version(), command_table[chosen->command].name);
    text_add(out, text_string(&chosen->recipe));
    if (paths_lead_to_one_file(each->input, each->output)) {
        text_add(out, IN_PLACE);
    } else {
        describe_file(out, "input", input);
        /* This catches an input that was rewritten and given its old date back. */
        text_line(out, "input changed %jd.%09ld", (intmax_t)input->st_ctim.tv_sec,
                  input->st_ctim.tv_nsec);
    }
    describe_file(out, "output", &output);
    return true;
}

static bool load(const char *output, text *record)
{
    char *path = record_path(output);
    const int descriptor = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    free(path);
    if (descriptor < 0) {
        return false;
    }
    char bytes[4096];
    for (ssize_t got = 0; (got = read(descriptor, bytes, sizeof bytes)) > 0;) {
        text_add_span(record, bytes, (size_t)got);
    }
    (void)close(descriptor);
    return true;
}

record_state record_check(const job *each, const settings *chosen, const struct stat *input)
{
    text stored = {0};
    text wanted = {0};
    record_state state = load(each->output, &stored) ? RECORD_STALE : RECORD_NONE;
    if (describe_job(&wanted, each, chosen, input) &&
        strcmp(text_string(&stored), text_string(&wanted)) == 0) {
        state = RECORD_CURRENT;
    }
    text_clear(&stored);
    text_clear(&wanted);
    return state;
}

bool record_store(const job *each, const settings *chosen, const struct stat *input)
{
    text record = {0};
    char *path = record_path(each->output);
    char *folder = path_folder(path);
    int descriptor = -1;
    if (describe_job(&record, each, chosen, input) && make_folder(folder)) {
        /* A new file, because the old one may be a colleague's, or a link to elsewhere. */
        (void)unlink(path);
        descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    const bool stored = descriptor >= 0 && write_all(descriptor, record.data, record.length);
    const int code = errno;
    if (descriptor >= 0) {
        (void)close(descriptor);
    }
    free(folder);
    free(path);
    text_clear(&record);
    errno = code;
    return stored;
}

bool record_shows_product(const char *path)
{
    struct stat status;
    text stored = {0};
    text line = {0};
    bool product = stat(path, &status) == 0 && load(path, &stored);
    if (product) {
        describe_file(&line, "output", &status);
        product = strstr(text_string(&stored), text_string(&line)) != NULL &&
                  strstr(text_string(&stored), IN_PLACE) == NULL;
    }
    text_clear(&stored);
    text_clear(&line);
    return product;
}
