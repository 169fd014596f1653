/* Expanding * and ? in inputs. Windows could match them too, but also tries each file's short
 * name, so that *.exr would take in shot.exr_old. */
#include "batch/wildcards.h"

#include "batch/path.h"

#include <stdlib.h>
#include <string.h>

static const char *next_character(const char *at)
{
    do {
        at++;
    } while ((*at & 0xC0) == 0x80);
    return at;
}

static bool matches(const char *wanted, const char *name)
{
    /* On a mismatch, the last * takes one more character. */
    const char *after_star = NULL;
    const char *star_end = NULL;
    if (*name == '.' && *wanted != '.') {
        return false;
    }
    while (*name != '\0') {
        if (*wanted == '*') {
            after_star = ++wanted;
            star_end = name;
        } else if (*wanted == '?' || *wanted == *name) {
            name = *wanted++ == '?' ? next_character(name) : name + 1;
        } else if (after_star != NULL) {
            wanted = after_star;
            name = star_end = next_character(star_end);
        } else {
            return false;
        }
    }
    return wanted[strspn(wanted, "*")] == '\0';
}

/* Adds the folder's entries that match one name of a path, each followed by `separator`. */
static void add_matches(string_list *found, const char *folder, const char *wanted,
                        const char *separator)
{
    string_list names = {0};
    char *folded_wanted = path_fold_case(wanted);
    (void)list_folder(folder, &names);
    for (size_t i = 0; i < names.count; i++) {
        char *folded = path_fold_case(names.items[i]);
        if (matches(folded_wanted, folded) && folded[strspn(folded, ".")] != '\0') {
            string_list_add(found, format_string("%s%s%s", folder, names.items[i], separator));
        }
        free(folded);
    }
    free(folded_wanted);
    string_list_clear(&names);
}

static string_list find_all(const char *path)
{
    string_list found = {0};
    const char *rest = path + path_drive_length(path);
    string_list_add(&found, copy_span(path, (size_t)(rest - path)));
    while (*rest != '\0') {
        const size_t length = strcspn(rest, PATH_SEPARATORS);
        const char separator[] = {rest[length], '\0'};
        char *name = copy_span(rest, length);
        string_list further = {0};
        for (size_t i = 0; i < found.count; i++) {
            if (strpbrk(name, "*?") != NULL) {
                add_matches(&further, found.items[i], name, separator);
            } else {
                string_list_add(&further, format_string("%s%s%s", found.items[i], name, separator));
            }
        }
        free(name);
        string_list_clear(&found);
        found = further;
        rest += length + strlen(separator);
    }
    return found;
}

void expand_wildcards(string_list *paths)
{
    string_list expanded = {0};
    for (size_t i = 0; i < paths->count; i++) {
        const char *path = paths->items[i];
        const size_t before = expanded.count;
        string_list found = strpbrk(path, "*?") != NULL ? find_all(path) : (string_list){0};
        for (size_t k = 0; k < found.count; k++) {
            if (path_exists(found.items[k])) {
                string_list_add(&expanded, copy_string(found.items[k]));
            }
        }
        if (expanded.count == before) {
            string_list_add(&expanded, copy_string(path));
        }
        string_list_clear(&found);
    }
    string_list_clear(paths);
    *paths = expanded;
}
