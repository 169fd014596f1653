/* The CPU time that Linux's control groups allow this process. */
#include "base/quota.h"

#ifdef __linux__
#include "base/compiler.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_SIZE = 4096 };

static FILE *open_in(const char *folder, const char *name)
{
    char path[LINE_SIZE];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length > 0 && length < LINE_SIZE ? fopen(path, "re") : NULL;
}

/* A file's first or second number; 0 if it is absent, or "max" or -1 for no limit. */
static uint64_t read_number(const char *folder, const char *name, bool second)
{
    char line[64] = "";
    FILE *file = open_in(folder, name);
    if (file == NULL) {
        return 0;
    }
    const bool has_line = fgets(line, sizeof line, file) != NULL;
    (void)fclose(file);
    const int64_t number = strtoll(line + (second ? strcspn(line, " ") : 0), NULL, 10);
    return has_line && number > 0 ? (uint64_t)number : 0;
}

static uint32_t tighter(uint32_t a, uint32_t b)
{
    return a == 0 || b == 0 ? a + b : HX_MIN(a, b);
}

/* Goes up from a group's folder until only `top` characters of its path are left. */
static uint32_t quota_from(char *folder, size_t top, bool unified)
{
    uint32_t cores = 0;
    for (;;) {
        const uint64_t time = read_number(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", false);
        const uint64_t period =
            read_number(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified);
        if (time > 0 && period > 0) {
            cores = tighter(cores, (uint32_t)HX_MIN((time - 1) / period + 1, UINT32_MAX));
        }
        char *slash = strrchr(folder + top, '/');
        if (slash == NULL) {
            return cores;
        }
        *slash = '\0';
    }
}

static bool lists_cpu(const char *words)
{
    for (const char *at = words; (at = strstr(at, "cpu")) != NULL; at++) {
        if ((at == words || at[-1] == ',') && (at[3] == '\0' || at[3] == ',')) {
            return true;
        }
    }
    return false;
}

/* Cuts the next field from a line of mountinfo, which writes a space in a path as \040. */
static char *take_field(char **line)
{
    char *field = *line;
    char *to = field;
    char *at = field;
    for (; *at != '\0' && *at != ' ' && *at != '\n'; at++) {
        const bool escaped = *at == '\\' && strspn(at + 1, "01234567") >= 3;
        *to++ = (char)(escaped ? (at[1] & 3) << 6 | (at[2] & 7) << 3 | (at[3] & 7) : *at);
        at += escaped ? 3 : 0;
    }
    *line = at + (*at != '\0');
    *to = '\0';
    return field;
}

/* A line is "ID PARENT DEVICE GROUP FOLDER ... - TYPE SOURCE OPTIONS". The folder shows that group
 * and all below it: in a container, often just the container's own. */
static uint32_t quota_in_mount(const char *root, char *line, const char *group, bool unified)
{
    char *kind = strstr(line, unified ? " - cgroup2 " : " - cgroup ");
    if (kind == NULL) {
        return 0;
    }
    const char *fields[2][5];
    for (size_t i = 0; i < 5; i++) {
        fields[1][i] = take_field(&kind);
    }
    for (size_t i = 0; i < 5; i++) {
        fields[0][i] = take_field(&line);
    }
    const char *shown = strcmp(fields[0][3], "/") == 0 ? "" : fields[0][3];
    const size_t shared = strlen(shown);
    if ((!unified && !lists_cpu(fields[1][4])) || strncmp(group, shown, shared) != 0 ||
        (group[shared] != '/' && group[shared] != '\0')) {
        return 0;
    }
    char folder[LINE_SIZE];
    const int length =
        snprintf(folder, sizeof folder, "%s%s%s", root, fields[0][4], group + shared);
    return length > 0 && length < LINE_SIZE
               ? quota_from(folder, strlen(root) + strlen(fields[0][4]), unified)
               : 0;
}

static uint32_t quota_of_group(const char *root, const char *group, bool unified)
{
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    if (mounts == NULL) {
        return 0;
    }
    uint32_t cores = 0;
    for (char line[LINE_SIZE]; fgets(line, sizeof line, mounts) != NULL;) {
        cores = tighter(cores, quota_in_mount(root, line, group, unified));
    }
    (void)fclose(mounts);
    return cores;
}

uint32_t hx_cpu_quota(const char *root)
{
    FILE *groups = open_in(root, "proc/self/cgroup");
    if (groups == NULL) {
        return 0;
    }
    /* A line is "ID:CONTROLLERS:GROUP", with no controllers for the unified version 2. */
    uint32_t cores = 0;
    for (char line[LINE_SIZE]; fgets(line, sizeof line, groups) != NULL;) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers != NULL ? strchr(++controllers, ':') : NULL;
        if (group != NULL) {
            *group++ = '\0';
        }
        if (group != NULL && (*controllers == '\0' || lists_cpu(controllers))) {
            cores = tighter(cores, quota_of_group(root, group, *controllers == '\0'));
        }
    }
    (void)fclose(groups);
    return cores;
}
#endif
