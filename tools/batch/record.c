/* What --update remembers of an output. */
#include "batch/record.h"

#include "batch/path.h"
#include "batch/split.h"
#include "options/options.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char IN_PLACE[] = "input replaced\n";
static const char LAYER[] = "\nlayer ";

/* Where layers have folders of their own, it lies in the folder above those. */
static char *record_path(const char *output)
{
    const char *mark = strstr(output, LAYER_MARK);
    char *start = copy_span(output, mark != NULL ? (size_t)(mark - output) : strlen(output));
    const size_t folder = (size_t)(path_name(start) - start);
    char *name = copy_string(output + folder);
    for (char *at = name; (at = strpbrk(at, PATH_SEPARATORS)) != NULL;) {
        *at = '+';
    }
    char *path = format_string("%.*s.hexr/%s.record", (int)folder, output, name);
    free(name);
    free(start);
    return path;
}

/* Without the device, whose number differs among the machines that share a folder. */
static void describe_file(text *out, const char *role, const file_status *status)
{
    text_line(out, "%s size %" PRIu64 " inode %" PRIu64 " modified %" PRId64 ".%09" PRId32, role,
              status->size, status->number, status->modified.seconds, status->modified.nanoseconds);
}

static bool describe_output(text *out, const char *path)
{
    file_status output;
    const bool exists = file_look_up(path, &output);
    if (exists) {
        describe_file(out, "output", &output);
    }
    return exists;
}

/* What the record should say now; false if an output is missing. */
static bool describe_job(text *out, const job *each, const settings *chosen,
                         const file_status *input, const string_list *layers)
{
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
    bool whole = chosen->split ? layers->count > 0 : describe_output(out, each->output);
    for (size_t i = 0; whole && i < layers->count; i++) {
        char *path = split_path(each->output, layers->items[i]);
        text_line(out, "%s%s", LAYER + 1, layers->items[i]);
        whole = describe_output(out, path);
        free(path);
    }
    return whole;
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

static void list_layers(const text *record, string_list *layers)
{
    for (const char *at = text_string(record); (at = strstr(at, LAYER)) != NULL;) {
        at += strlen(LAYER);
        string_list_add(layers, copy_span(at, strcspn(at, "\n")));
    }
}

record_state record_check(const job *each, const settings *chosen, const file_status *input,
                          string_list *layers)
{
    text stored = {0};
    text wanted = {0};
    record_state state = load(each->output, &stored) ? RECORD_STALE : RECORD_NONE;
    if (chosen->split) {
        list_layers(&stored, layers);
    }
    if (describe_job(&wanted, each, chosen, input, layers) &&
        strcmp(text_string(&stored), text_string(&wanted)) == 0) {
        state = RECORD_CURRENT;
    }
    text_clear(&stored);
    text_clear(&wanted);
    return state;
}

bool record_store(const job *each, const settings *chosen, const file_status *input,
                  const string_list *layers)
{
    text record = {0};
    char *path = record_path(each->output);
    char *folder = path_folder(path);
    int descriptor = -1;
    if (describe_job(&record, each, chosen, input, layers) && make_folder(folder, NULL)) {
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

void record_list_split_products(const job *each, string_list *identities)
{
    text stored = {0};
    string_list layers = {0};
    (void)load(each->output, &stored);
    list_layers(&stored, &layers);
    for (size_t i = 0; i < layers.count; i++) {
        char *path = split_path(each->output, layers.items[i]);
        text line = {0};
        if (describe_output(&line, path) && strstr(text_string(&stored), text_string(&line))) {
            string_list_add(identities, path_identity(path));
        }
        text_clear(&line);
        free(path);
    }
    string_list_clear(&layers);
    text_clear(&stored);
}
