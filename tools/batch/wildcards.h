/* Expanding * and ? in inputs, where the shell does not. */
#ifndef TOOLS_WILDCARDS_H
#define TOOLS_WILDCARDS_H

#include "options/settings.h"

/* Puts the files that each path matches in its place, in order. As in a POSIX shell, a path that
 * matches nothing stays, and only a dot matches the dot that starts a name. */
void expand_wildcards(string_list *paths);

#endif
