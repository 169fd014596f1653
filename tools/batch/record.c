/* What --update remembers of an output. */
#include "batch/record.h"

#include "batch/path.h"
#include "options/options.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char IN_PLACE[] = "input replaced\n";

static char *record_path(const char *output)
{
    const char *name = path_name(output);
    return format_string("%.*s.hexr/%s.record", (int)(name - output), output, name);
}

/* Without the device, whose number differs among the machines that share a folder. */
static void describe_file(text *out, const char *role, const file_status *status)
{
    text_line(out, "%s size %" PRIu64 " inode %" PRIu64 " modified %" PRId64 ".%09" PRId32, role,
              status->size, status->number, status->modified.seconds, status->modified.nanoseconds);
}

/* What the record should say now; false if there is no output. */
static bool describe_job(text *out, const job *each, const settings *chosen,
                         const file_status *input)
{
    file_status output;
    if (!file_look_up(each->output, &output)) {
        return false;
    }
    text_line(out, "hexr %s %s", hexr_version(), command_table[chosen->command].name);
    text_add(out, text_string(&chosen->recipe));
    if (paths_lead_to_one_file(each->input, each->output)) {
        text_add(out, IN_PLACE);
    } else {
        describe_file(out, "input", input);
        /* This catches an input that was rewritten and given its old date back. */
        text_line(out, "input changed %" PRId64 ".%09" PRId32, input->changed.seconds,
                  input->changed.nanoseconds);
    }
    describe_file(out, "output", &output);
    return true;
}

static bool load(const char *output, text *record)
{
    char *path = record_path(output);
    const int descriptor = file_open(path, false);
    free(path);
    if (descriptor < 0) {
        return false;
    }
    char bytes[4096];
    for (int64_t got = 0; (got = file_read(descriptor, bytes, sizeof bytes)) > 0;) {
        text_add_span(record, bytes, (size_t)got);
    }
    file_close(descriptor);
    return true;
}

record_state record_check(const job *each, const settings *chosen, const file_status *input)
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

bool record_store(const job *each, const settings *chosen, const file_status *input)
{
    text record = {0};
    char *path = record_path(each->output);
    char *folder = path_folder(path);
    int descriptor = -1;
    if (describe_job(&record, each, chosen, input) && make_folder(folder)) {
        descriptor = file_create_anew(path);
    }
    const bool stored = descriptor >= 0 && write_all(descriptor, record.data, record.length);
    const int code = errno;
    file_close(descriptor);
    free(folder);
    free(path);
    text_clear(&record);
    errno = code;
    return stored;
}

bool record_shows_product(const char *path)
{
    file_status status;
    text stored = {0};
    text line = {0};
    bool product = file_look_up(path, &status) && load(path, &stored);
    if (product) {
        describe_file(&line, "output", &status);
        product = strstr(text_string(&stored), text_string(&line)) != NULL &&
                  strstr(text_string(&stored), IN_PLACE) == NULL;
    }
    text_clear(&stored);
    text_clear(&line);
    return product;
}
