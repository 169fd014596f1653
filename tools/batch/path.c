/* File names: their parts, and which file they lead to. */
#include "batch/path.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

bool path_is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return !path_is_standard(path) && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_stream(const char *path)
{
    struct stat status;
    return path_is_standard(path) ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool path_leads_to(const char *path, int descriptor)
{
    struct stat named;
    struct stat opened;
    return stat(path, &named) == 0 && fstat(descriptor, &opened) == 0 && same_file(&named, &opened);
}

bool paths_lead_to_one_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return !path_is_stream(a) && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           same_file(&first, &second);
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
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
    return format_string("%s%s%s", folder, *path_name(folder) != '\0' ? "/" : "", name);
}

/* Takes one name from the front of `rest`, and moves `resolved` on by it. */
static void resolve_step(text *resolved, char **rest, uint32_t *links)
{
    const size_t length = strcspn(*rest, "/");
    const size_t before = resolved->length;
    char *next = copy_string(*rest + length + ((*rest)[length] == '/'));
    if (length == 2 && strncmp(*rest, "..", 2) == 0) {
        const size_t kept = (size_t)(path_name(resolved->data) - resolved->data);
        resolved->length = kept > 0 ? kept - 1 : 0;
    } else if (length > 1 || (length == 1 && **rest != '.')) {
        text_add(resolved, "/");
        text_add_span(resolved, *rest, length);
        char target[PATH_MAX];
        const ssize_t got = readlink(resolved->data, target, sizeof target);
        if (got > 0 && ++*links <= MOST_LINKS) {
            char *through = format_string("%.*s/%s", (int)got, target, next);
            free(next);
            next = through;
            resolved->length = target[0] == '/' ? 0 : before;
        }
    }
    resolved->data[resolved->length] = '\0';
    free(*rest);
    *rest = next;
}

/* Unlike realpath(), this goes on through names that do not exist yet. */
static char *resolve(const char *path)
{
    char here[PATH_MAX];
    text resolved = {0};
    text_add(&resolved, path[0] != '/' && getcwd(here, sizeof here) && here[1] != '\0' ? here : "");
    char *rest = copy_string(path);
    for (uint32_t links = 0; *rest != '\0';) {
        resolve_step(&resolved, &rest, &links);
    }
    free(rest);
    return resolved.data;
}

char *path_identity(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        /* "new/../old.exr" will lead to a file that exists, once the folder is made. */
        char *resolved = resolve(path);
        if (stat(resolved, &status) != 0) {
            return resolved;
        }
        free(resolved);
    }
    return format_string("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

bool make_folder(const char *folder)
{
    if (*folder == '\0' || path_is_folder(folder)) {
        return true;
    }
    char *prefix = path_join(folder, "");
    int failure = 0;
    for (char *at = strchr(prefix + 1, '/'); at != NULL && failure == 0; at = strchr(at + 1, '/')) {
        *at = '\0';
        /* Another thread or shard may be making the same one. */
        const int code = mkdir(prefix, 0777) == 0 ? 0 : errno;
        if (code != 0 && !path_is_folder(prefix)) {
            failure = code == EEXIST ? ENOTDIR : code;
        }
        *at = '/';
    }
    free(prefix);
    errno = failure;
    return failure == 0;
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

bool list_folder(const char *folder, string_list *names)
{
    struct dirent **entries = NULL;
    const int count = scandir(*folder != '\0' ? folder : ".", &entries, NULL, compare_names);
    if (count < 0) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        string_list_add(names, copy_string(entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return true;
}
