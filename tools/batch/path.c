/* File names: their parts, and which file they lead to. */
#include "batch/path.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool path_is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

bool path_exists(const char *path)
{
    file_status status;
    return file_look_up(path, &status);
}

bool path_is_folder(const char *path)
{
    file_status status;
    return !path_is_standard(path) && file_look_up(path, &status) && status.kind == KIND_FOLDER;
}

bool path_is_stream(const char *path)
{
    file_status status;
    return path_is_standard(path) ||
           (file_look_up(path, &status) && status.kind != KIND_FILE && status.kind != KIND_FOLDER);
}

static bool same_file(const file_status *a, const file_status *b)
{
    return a->volume == b->volume && a->number == b->number;
}

bool path_leads_to(const char *path, int descriptor)
{
    file_status named;
    file_status opened;
    return file_look_up(path, &named) && file_look_up_open(descriptor, &opened) &&
           same_file(&named, &opened);
}

bool paths_lead_to_one_file(const char *a, const char *b)
{
    file_status first;
    file_status second;
    return !path_is_stream(a) && file_look_up(a, &first) && file_look_up(b, &second) &&
           same_file(&first, &second);
}

const char *path_name(const char *path)
{
    const char *name = path + path_drive_length(path);
    for (const char *at = name; (at = strpbrk(at, PATH_SEPARATORS)) != NULL;) {
        name = ++at;
    }
    return name;
}

const char *path_extension(const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    const bool found = dot != NULL && dot != name && dot[1 + strspn(dot + 1, "0123456789")] != '\0';
    return found ? dot : name + strlen(name);
}

char *path_folder(const char *path)
{
    return copy_span(path, (size_t)(path_name(path) - path));
}

char *path_join(const char *folder, const char *name)
{
    /* "C:" is a drive's working folder, and takes no separator. Others get the kind they have. */
    const bool is_share =
        path_drive_length(folder) > 2 && folder[path_drive_length(folder)] == '\0';
    const char *separator = strchr(folder, PATH_SEPARATORS[0]);
    return format_string("%s%.*s%s", folder, is_share || *path_name(folder) != '\0',
                         separator != NULL ? separator : "/", name);
}

char *path_identity(const char *path)
{
    file_status status;
    if (!file_look_up(path, &status)) {
        /* "new/../old.exr" will lead to a file that exists, once the folder is made. */
        char *resolved = path_resolve(path);
        char *folded = file_look_up(resolved, &status) ? NULL : path_fold_case(resolved);
        free(resolved);
        if (folded != NULL) {
            return folded;
        }
    }
    return format_string("%" PRIu64 ":%" PRIu64, status.volume, status.number);
}

bool make_folder(const char *folder, string_list *made)
{
    if (*folder == '\0' || path_is_folder(folder)) {
        return true;
    }
    char *prefix = path_join(folder, "");
    int failure = 0; /* the first since a folder that exists; those above it may be closed to us */
    char *at = prefix + path_drive_length(prefix);
    while (*at != '\0' && (at = strpbrk(at + 1, PATH_SEPARATORS)) != NULL) {
        const char separator = *at;
        *at = '\0';
        /* Another thread or shard may be making the same one. */
        const int code = folder_make(prefix) ? 0 : errno;
        if (code == 0 && made != NULL) {
            string_list_add(made, copy_string(prefix));
        }
        if (code == 0 || path_is_folder(prefix)) {
            failure = 0;
        } else if (failure == 0) {
            failure = code == EEXIST ? ENOTDIR : code;
        }
        *at = separator;
    }
    free(prefix);
    errno = failure;
    return failure == 0;
}

static void take_name(void *names, const char *name)
{
    string_list_add(names, copy_string(name));
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bool list_folder(const char *folder, string_list *names)
{
    if (!folder_list(*folder != '\0' ? folder : ".", take_name, names)) {
        const int code = errno;
        string_list_clear(names);
        errno = code;
        return false;
    }
    if (names->count > 1) {
        qsort((void *)names->items, names->count, sizeof *names->items, compare_names);
    }
    return true;
}
