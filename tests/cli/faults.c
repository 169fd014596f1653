/* Preloaded into the command, to make trouble at an exact moment. The variables:
 *
 *     FAULT_WRITE=full|corrupt|SIGNAL   what happens at the large writes to a file
 *     FAULT_AFTER=N                     how many files are put in place first
 *     FAULT_NAMED=1                     temporary files need names, as on NFS */
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

static atomic_long files_placed;

static long number_in(const char *variable)
{
    const char *value = getenv(variable);
    return value != NULL ? strtol(value, NULL, 10) : 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */

int rename(const char *from, const char *to)
{
    files_placed++;
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int open(const char *path, int flags, ...)
{
    const int unnamed = (flags & O_TMPFILE) == O_TMPFILE;
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = unnamed || flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if (unnamed && number_in("FAULT_NAMED")) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return openat(AT_FDCWD, path, flags, mode);
}

static ssize_t put(int descriptor, const void *bytes, size_t size, off_t offset)
{
    return pwritev(descriptor, &(struct iovec){(void *)bytes, size}, 1, offset);
}

ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset)
{
    const char *fault = getenv("FAULT_WRITE");
    const ssize_t moved = put(descriptor, bytes, size, offset);
    if (fault == NULL || size < 4096 || files_placed < number_in("FAULT_AFTER")) {
        return moved;
    }
    if (strcmp(fault, "full") == 0) {
        errno = ENOSPC;
        return -1;
    }
    if (strcmp(fault, "corrupt") == 0) {
        const char wrong = (char)(((const char *)bytes)[size - 1] ^ 1);
        (void)put(descriptor, &wrong, 1, offset + (off_t)size - 1);
    } else {
        (void)raise((int)number_in("FAULT_WRITE"));
    }
    return moved;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
