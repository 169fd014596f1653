/* Files, folders and standard streams over POSIX. */
#include "system/files.h"

#ifndef _WIN32
#include "text/text.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

enum { MOST_LINKS = 40 };

static bool describe(int result, const struct stat *from, file_status *status)
{
    if (result != 0) {
        return false;
    }
    const file_kind stream = S_ISCHR(from->st_mode) ? KIND_DEVICE : KIND_PIPE;
    const file_kind other = S_ISDIR(from->st_mode) ? KIND_FOLDER : stream;
    *status = (file_status){.kind = S_ISREG(from->st_mode) ? KIND_FILE : other,
                            .size = (uint64_t)from->st_size,
                            .volume = (uint64_t)from->st_dev,
                            .number = from->st_ino,
                            .modified = {from->st_mtim.tv_sec, (int32_t)from->st_mtim.tv_nsec},
                            .changed = {from->st_ctim.tv_sec, (int32_t)from->st_ctim.tv_nsec}};
    return true;
}

bool file_look_up(const char *path, file_status *status)
{
    struct stat found;
    return describe(stat(path, &found), &found, status);
}

bool file_look_up_open(int descriptor, file_status *status)
{
    struct stat found;
    return describe(fstat(descriptor, &found), &found, status);
}

bool file_is_readable(const char *path)
{
    return faccessat(AT_FDCWD, path, R_OK, AT_EACCESS) == 0;
}

bool file_is_terminal(const char *path)
{
    file_status status;
    if (!file_look_up(path, &status) || status.kind != KIND_DEVICE) {
        return false;
    }
    const int descriptor = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    const bool terminal = descriptor >= 0 && isatty(descriptor);
    file_close(descriptor);
    return terminal;
}

bool file_is_open_terminal(int descriptor)
{
    return isatty(descriptor);
}

int terminal_columns(int descriptor)
{
    struct winsize window = {0};
    (void)ioctl(descriptor, TIOCGWINSZ, &window);
    return window.ws_col;
}

int file_open(const char *path, bool follow_links)
{
    return open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | (follow_links ? 0 : O_NOFOLLOW));
}

int file_create_anew(const char *path)
{
    (void)unlink(path);
    return open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

void file_close(int descriptor)
{
    if (descriptor >= 0) {
        (void)close(descriptor);
    }
}

/* Whether a read or write that failed is worth repeating. Some parents hand over a pipe that does
 * not block, so this waits for it. */
static bool is_ready_again(int descriptor, short event)
{
    if (errno == EAGAIN) {
        (void)poll(&(struct pollfd){.fd = descriptor, .events = event}, 1, -1);
        return true;
    }
    return errno == EINTR;
}

int64_t file_read(int descriptor, void *bytes, size_t size)
{
    ssize_t got = 0;
    do {
        got = read(descriptor, bytes, size);
    } while (got < 0 && is_ready_again(descriptor, POLLIN));
    return got;
}

int64_t file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size)
{
    return pread(descriptor, bytes, size, (off_t)offset);
}

int64_t file_position(int descriptor)
{
    return lseek(descriptor, 0, SEEK_CUR);
}

bool write_all(int descriptor, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t moved = write(descriptor, (const char *)bytes + done, size - done);
        if (moved >= 0) {
            done += (size_t)moved;
        } else if (!is_ready_again(descriptor, POLLOUT)) {
            return false;
        }
    }
    return true;
}

bool folder_make(const char *path)
{
    return mkdir(path, 0777) == 0;
}

bool folder_remove(const char *path)
{
    return rmdir(path) == 0;
}

int folder_announce_use(const char *path)
{
    const int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* Another process has it to itself only for as long as a few removals take. */
    for (int tries = 0; folder >= 0 && tries < 100; tries++) {
        if (flock(folder, LOCK_SH | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
            break;
        }
        (void)poll(NULL, 0, 1);
    }
    return folder;
}

bool folder_is_used_alone(int announcement)
{
    return flock(announcement, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool folder_list(const char *path, void (*take)(void *user, const char *name), void *user)
{
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, NULL, NULL);
    for (int i = 0; i < count; i++) {
        take(user, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return count >= 0;
}

size_t path_drive_length(const char *path)
{
    (void)path;
    return 0;
}

/* Takes one name from the front of `rest`, and moves `resolved` on by it. */
static void resolve_step(text *resolved, char **rest, uint32_t *links)
{
    const size_t length = strcspn(*rest, "/");
    const size_t before = resolved->length;
    char *next = copy_string(*rest + length + ((*rest)[length] == '/'));
    if (length == 2 && strncmp(*rest, "..", 2) == 0) {
        const char *slash = strrchr(resolved->data, '/');
        resolved->length = slash != NULL ? (size_t)(slash - resolved->data) : 0;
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

char *path_resolve(const char *path)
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

char *path_fold_case(const char *path)
{
    char *copy = copy_string(path);
#ifdef __APPLE__
    /* Its volumes ignore case unless they were made otherwise. */
    for (char *at = copy; *at != '\0'; at++) {
        *at = (char)tolower((uint8_t)*at);
    }
#endif
    return copy;
}
#endif
