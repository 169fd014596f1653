/* Files, folders and standard streams, over POSIX or Windows.
 *
 * Paths are UTF-8. What fails returns false or -1, with errno set. */
#ifndef TOOLS_SYSTEM_FILES_H
#define TOOLS_SYSTEM_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define PATH_SEPARATORS "\\/"
#else
#define PATH_SEPARATORS "/"
#endif

enum { STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR };

typedef enum file_kind { KIND_FILE, KIND_FOLDER, KIND_DEVICE, KIND_PIPE } file_kind;

typedef struct file_time {
    int64_t seconds;
    int32_t nanoseconds;
} file_time;

typedef struct file_status {
    file_kind kind;
    uint64_t size;
    uint64_t volume, number;     /* together they tell one file from another */
    file_time modified, changed; /* a program can set the first, and not the second */
} file_status;

/* Follows links. */
bool file_look_up(const char *path, file_status *status);
bool file_look_up_open(int descriptor, file_status *status);
bool file_is_readable(const char *path);
bool file_is_terminal(const char *path);
bool file_is_open_terminal(int descriptor);

/* Of the terminal on a descriptor; 0 if it is not known. */
int terminal_columns(int descriptor);

/* Opens for reading, without waiting on a FIFO. */
int file_open(const char *path, bool follow_links);
/* Removes any old file, which may be a colleague's or a link to elsewhere, and makes a new one. */
int file_create_anew(const char *path);
void file_close(int descriptor);

/* Each gives how many bytes it got, which is 0 only at the end. */
int64_t file_read(int descriptor, void *bytes, size_t size);
int64_t file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size);
int64_t file_position(int descriptor);

/* Writes all the bytes. For a terminal they are UTF-8, and end with a whole character. */
bool write_all(int descriptor, const void *bytes, size_t size);

/* Makes one folder, and not its parents. */
bool folder_make(const char *path);
/* Removes a folder if it is empty. */
bool folder_remove(const char *path);

/* A file that is being written may have no name yet, so its folder can seem empty to another
 * process. The first of these says, until the process ends, that it writes in or below a folder.
 * The second takes its result, and tells whether no other process says so. */
int folder_announce_use(const char *path);
bool folder_is_used_alone(int announcement);

/* Passes on each name in a folder, in any order. */
bool folder_list(const char *path, void (*take)(void *user, const char *name), void *user);

/* How much of the path's start names a drive or a share, such as "C:". */
size_t path_drive_length(const char *path);

/* The path from the root, for free(). Unlike realpath(), this goes on through names that do not
 * exist yet. */
char *path_resolve(const char *path);

/* A copy for free(), in one case where the system takes names that differ in case as the same. */
char *path_fold_case(const char *path);

#endif
