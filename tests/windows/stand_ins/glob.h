/* glob() for a pattern whose wildcards are all in its last name, which MinGW lacks. */
#ifndef STAND_IN_GLOB_H
#define STAND_IN_GLOB_H

#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GLOB_MOST_PATHS = 1024 };

typedef struct {
    size_t gl_pathc;
    char *gl_pathv[GLOB_MOST_PATHS];
} glob_t;

static inline int glob(const char *pattern, int flags, const void *on_error, glob_t *found)
{
    struct _finddata_t entry;
    const intptr_t search = flags == 0 && on_error == NULL ? _findfirst(pattern, &entry) : -1;
    found->gl_pathc = 0;
    for (int end = search == -1; !end && found->gl_pathc < GLOB_MOST_PATHS;
         end = _findnext(search, &entry)) {
        char path[4096];
        (void)snprintf(path, sizeof path, "%.*s/%s", (int)(strrchr(pattern, '/') - pattern),
                       pattern, entry.name);
        if (entry.name[0] != '.') {
            found->gl_pathv[found->gl_pathc++] = _strdup(path);
        }
    }
    return search == -1 || _findclose(search) != 0 || found->gl_pathc == GLOB_MOST_PATHS;
}

static inline void globfree(glob_t *found)
{
    while (found->gl_pathc > 0) {
        free(found->gl_pathv[--found->gl_pathc]);
    }
}

#endif
