/* Files over POSIX. */
#include "base/file.h"

#ifndef _WIN32
#include "base/access.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_NAMES = 100, LARGEST_TRANSFER = 1 << 30 };

struct hx_file {
    hexr_context context;
    int descriptor;
    bool seekable;
    bool awaits_name; /* created, and not written through */
    mode_t mode;      /* that an output starts with */
    pid_t writer;     /* the process that last wrote, which alone may discard the output */
    uint64_t size;
    char name[PATH_MAX];           /* of an output, as the caller gave it */
    char path[PATH_MAX];           /* the same from the root, with symbolic links followed */
    char temporary[PATH_MAX + 64]; /* the name it has meanwhile, if any */
};

static hexr_status fail_system(hexr_error *error, const char *action, const char *path)
{
    const int code = errno;
    char space[128] = "";
#ifdef __GLIBC__
    const char *cause = strerror_r(code, space, sizeof space);
#else
    const char *cause = strerror_r(code, space, sizeof space) == 0 ? space : "unknown error";
#endif
    hx_error_set(error, HEXR_ERROR_IO, "cannot %s%s%s: %s", action, *path ? " " : "", path, cause);
    if (error != NULL) {
        error->system_code = code;
    }
    return HEXR_ERROR_IO;
}

static hx_file *new_file(const hexr_context *context, hexr_error *error)
{
    hx_file *file = hx_alloc_zero(context, 1, sizeof *file, error);
    if (file != NULL) {
        file->context = *context;
        file->descriptor = -1;
    }
    return file;
}

static bool open_for_reading(hx_file *file, const char *path)
{
    struct stat status;
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) {
        return false;
    }
    file->seekable = S_ISREG(status.st_mode);
    file->size = file->seekable ? (uint64_t)status.st_size : 0;
    errno = EISDIR;
    return !S_ISDIR(status.st_mode);
}

hexr_status hx_file_open(const char *path, const hexr_context *context, hx_file **file,
                         hexr_error *error)
{
    hx_file *opened = new_file(context, error);
    if (opened == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (!open_for_reading(opened, path)) {
        const hexr_status status = fail_system(error, "open", path);
        hx_file_close(opened);
        return status;
    }
    *file = opened;
    return HEXR_OK;
}

/* The length of the folder's name, with its last slash. */
static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (size_t)(slash - path) + 1 : 0;
}

/* Resolves a path against the folder in `resolved`. Unlike realpath(), this also follows a link
 * whose target does not exist yet. */
static bool follow_links(char resolved[PATH_MAX], const char *path)
{
    char target[PATH_MAX];
    size_t length = strlen(path);
    for (uint32_t links = 0; links < MOST_LINKS; links++) {
        const size_t start = path[0] == '/' ? 0 : folder_length(resolved);
        if (start + length >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return false;
        }
        memcpy(resolved + start, path, length);
        resolved[start + length] = '\0';
        const ssize_t got = readlink(resolved, target, sizeof target);
        if (got <= 0) {
            return true;
        }
        path = target;
        length = (size_t)got;
    }
    errno = ELOOP;
    return false;
}

/* Calls `claim` with names beside the output until one is free. */
static bool claim_temporary(hx_file *file, bool (*claim)(hx_file *file))
{
    for (uint32_t attempt = 0; attempt < MOST_NAMES; attempt++) {
        struct timespec now = {0};
        (void)clock_gettime(CLOCK_REALTIME, &now);
        (void)snprintf(file->temporary, sizeof file->temporary, "%.*s.hexr-%x-%" PRIx32 ".tmp",
                       (int)folder_length(file->path), file->path, (unsigned)getpid(),
                       (uint32_t)now.tv_nsec + attempt);
        if (claim(file)) {
            return true;
        }
        if (errno != EEXIST) {
            break;
        }
    }
    file->temporary[0] = '\0';
    return false;
}

static bool create_named(hx_file *file)
{
    file->descriptor = open(file->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, file->mode);
    return file->descriptor >= 0;
}

static bool name_unnamed(hx_file *file)
{
    char self[32];
    (void)snprintf(self, sizeof self, "/proc/self/fd/%d", file->descriptor);
    return linkat(AT_FDCWD, self, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) == 0;
}

/* A file without a name vanishes with its process, even one that is killed. */
static bool create_unnamed(hx_file *file)
{
#ifdef O_TMPFILE
    if (access("/proc/self/fd", X_OK) == 0) {
        char folder[PATH_MAX + 2];
        (void)snprintf(folder, sizeof folder, "%.*s.", (int)folder_length(file->path), file->path);
        file->descriptor = open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, file->mode);
    }
#endif
    return file->descriptor >= 0;
}

/* `old` is left as it is unless there is a file already. */
static bool create(hx_file *file, const char *path, struct stat *old)
{
    const bool exists = stat(path, old) == 0;
    if (!exists && (errno != ENOENT || path[0] == '\0')) {
        return false;
    }
    (void)snprintf(file->name, sizeof file->name, "%s", path);
    /* /dev/stdout can lead to a regular file that no longer has a name. */
    if (exists && (!S_ISREG(old->st_mode) || old->st_nlink == 0)) {
        file->descriptor = open(path, O_WRONLY | O_TRUNC | O_NOCTTY | O_CLOEXEC);
        return file->descriptor >= 0;
    }
    /* The working folder may change before the commit. */
    if (getcwd(file->path, sizeof file->path - 1) != NULL) {
        file->path[strlen(file->path)] = '/';
    }
    if (!follow_links(file->path, path)) {
        return false;
    }
    file->seekable = true;
    file->awaits_name = true;
    file->mode = exists ? 0600 : 0666;
    file->writer = getpid();
    return create_unnamed(file) || claim_temporary(file, create_named);
}

hexr_status hx_file_create(const char *path, const hexr_context *context, hx_file **file,
                           hexr_error *error)
{
    hx_file *created = new_file(context, error);
    if (created == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    struct stat old = {0};
    hexr_status status = create(created, path, &old) ? HEXR_OK : fail_system(error, "create", path);
    if (status == HEXR_OK && created->awaits_name && S_ISREG(old.st_mode)) {
        status = hx_keep_access(created->descriptor, path, &old, context, error);
    }
    if (status != HEXR_OK) {
        hx_file_close(created);
        return status;
    }
    *file = created;
    return HEXR_OK;
}

hx_file *hx_file_temporary(const hexr_context *context)
{
    hx_file *file = new_file(context, NULL);
    if (file == NULL) {
        return NULL;
    }
    const char *folder = getenv("TMPDIR");
    (void)snprintf(file->name, sizeof file->name, "%s/hexr-XXXXXX",
                   folder != NULL && folder[0] != '\0' ? folder : "/tmp");
    file->descriptor = mkstemp(file->name);
    file->seekable = true;
    if (file->descriptor < 0 || unlink(file->name) != 0 ||
        fcntl(file->descriptor, F_SETFD, FD_CLOEXEC) != 0) {
        hx_file_close(file);
        return NULL;
    }
    return file;
}

hexr_status hx_file_commit(hx_file *file, hexr_error *error)
{
    file->writer = getpid();
    if (file->awaits_name && file->temporary[0] == '\0' && !claim_temporary(file, name_unnamed)) {
        return fail_system(error, "create", file->name);
    }
    /* Network file systems report a full disk as late as this. */
    const bool closed = close(file->descriptor) == 0 || errno == EINTR;
    file->descriptor = -1;
    if (!closed) {
        return fail_system(error, "write", file->name);
    }
    if (file->awaits_name && rename(file->temporary, file->path) != 0) {
        return fail_system(error, "replace", file->name);
    }
    file->temporary[0] = '\0';
    return HEXR_OK;
}

void hx_file_close(hx_file *file)
{
    if (file == NULL) {
        return;
    }
    if (file->descriptor >= 0) {
        (void)close(file->descriptor);
    }
    /* A forked child that only closes what it inherited must leave its parent's output alone. */
    if (file->temporary[0] != '\0' && file->writer == getpid()) {
        (void)unlink(file->temporary);
    }
    hx_free(&file->context, file);
}

bool hx_file_seekable(const hx_file *file)
{
    return file->seekable;
}

uint64_t hx_file_size(const hx_file *file)
{
    return file->size;
}

hexr_status hx_file_read(hx_file *file, uint64_t offset, void *bytes, size_t size, size_t *got,
                         hexr_error *error)
{
    for (*got = 0; *got < size;) {
        uint8_t *to = (uint8_t *)bytes + *got;
        const size_t wanted = HX_MIN(size - *got, LARGEST_TRANSFER);
        const ssize_t moved = file->seekable
                                  ? pread(file->descriptor, to, wanted, (off_t)(offset + *got))
                                  : read(file->descriptor, to, wanted);
        if (moved == 0) {
            break;
        }
        if (moved > 0) {
            *got += (size_t)moved;
        } else if (errno != EINTR) {
            return fail_system(error, "read", file->name);
        }
    }
    return HEXR_OK;
}

/* Writing to a closed pipe raises SIGPIPE, which would end the caller's process. */
static ssize_t write_without_signal(int descriptor, const void *bytes, size_t size)
{
    sigset_t pipe_only;
    sigset_t before;
    (void)sigemptyset(&pipe_only);
    (void)sigaddset(&pipe_only, SIGPIPE);
    (void)pthread_sigmask(SIG_BLOCK, &pipe_only, &before);
    const ssize_t moved = write(descriptor, bytes, size);
    const int code = errno;
    sigset_t pending;
    if (!sigismember(&before, SIGPIPE) && sigpending(&pending) == 0 &&
        sigismember(&pending, SIGPIPE)) {
        int taken = 0;
        (void)sigwait(&pipe_only, &taken);
    }
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = code;
    return moved;
}

hexr_status hx_file_write(hx_file *file, uint64_t offset, const void *bytes, size_t size,
                          hexr_error *error)
{
    file->writer = file->temporary[0] != '\0' ? getpid() : file->writer;
    for (size_t done = 0; done < size;) {
        const uint8_t *from = (const uint8_t *)bytes + done;
        const size_t wanted = HX_MIN(size - done, LARGEST_TRANSFER);
        const ssize_t moved = file->seekable
                                  ? pwrite(file->descriptor, from, wanted, (off_t)(offset + done))
                                  : write_without_signal(file->descriptor, from, wanted);
        if (moved >= 0) {
            done += (size_t)moved;
        } else if (errno != EINTR) {
            return fail_system(error, "write", file->name);
        }
    }
    return HEXR_OK;
}
#endif
