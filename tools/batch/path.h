/* File names: their parts, and which file they lead to. */
#ifndef TOOLS_PATH_H
#define TOOLS_PATH_H

#include "options/settings.h"
#include "system/files.h"

/* Whether the path is "-". */
bool path_is_standard(const char *path);
bool path_exists(const char *path);
bool path_is_folder(const char *path);
/* Whether it is "-", a FIFO or a device, which may keep a reader or writer waiting. */
bool path_is_stream(const char *path);
/* Whether the path leads to the file that a descriptor has open. */
bool path_leads_to(const char *path, int descriptor);
bool paths_lead_to_one_file(const char *a, const char *b);

/* What follows the last separator, or the drive. */
const char *path_name(const char *path);
/* The name's last dot and what follows, or its end. Digits alone are a frame number instead. */
const char *path_extension(const char *path);

/* These return memory for free(). The folder of a bare name is empty. */
char *path_folder(const char *path);
char *path_join(const char *folder, const char *name);

/* A string that two paths share if they lead to the same file, existing or not,
 * through whatever links and spellings. */
char *path_identity(const char *path);

/* Makes a folder and its parents, or returns false with errno set. Those that are new are added to
 * `made`, from the top down, unless it is NULL. */
bool make_folder(const char *folder, string_list *made);

/* Fills an empty list with the names in a folder in byte order, which no locale changes, or returns
 * false with errno set. */
bool list_folder(const char *folder, string_list *names);

#endif
