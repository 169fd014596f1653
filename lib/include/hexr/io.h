/* Where bytes come from and go to: files, memory and callbacks. */
#ifndef HEXR_IO_H
#define HEXR_IO_H

#include "hexr/base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Copies exactly `size` bytes from `offset`, which lie inside the input.
 * hexr makes one call at a time for a handle, from any of its threads. */
typedef bool (*hexr_read_fn)(void *user, uint64_t offset, void *bytes, size_t size);

/* Copies the next bytes, up to `capacity`, and stores how many: 0 only at the end.
 * It is called on the thread that called the library. */
typedef bool (*hexr_pull_fn)(void *user, void *bytes, size_t capacity, size_t *size);

/* Stores exactly `size` bytes at `offset`; one call at a time, from any thread. */
typedef bool (*hexr_write_fn)(void *user, uint64_t offset, const void *bytes, size_t size);

/* Names an input. Make one with a hexr_from_ function and pass it by value. */
typedef struct hexr_source {
    const char *path;
    const void *data;
    uint64_t size;
    hexr_read_fn read;
    /* May be set on any source. The call that takes the source has close(user)
     * called once, when the source is no longer needed, on failure too. */
    void (*close)(void *user);
    void *user;
    union {
        uint64_t reserved_pull;
        hexr_pull_fn pull;
    };
    uint64_t reserved[2];
} hexr_source;

/* A file. One that cannot seek, such as a pipe, is taken as a stream. */
HEXR_API hexr_source hexr_from_file(const char *path);
/* Bytes that must outlive the handle; they are not copied. */
HEXR_API hexr_source hexr_from_memory(const void *data, size_t size);
HEXR_API hexr_source hexr_from_callback(hexr_read_fn read, void *user, uint64_t size);
/* Bytes that come only once and in order. They are read into memory first, but see
 * hexr_read_options.read_once. */
HEXR_API hexr_source hexr_from_stream(hexr_pull_fn pull, void *user);

/* Bytes that the library wrote. Release `data` with hexr_free(). */
typedef struct hexr_buffer {
    uint8_t *data;
    size_t size;
} hexr_buffer;

/* Names an output. Make one with a hexr_to_ function and pass it by value. */
typedef struct hexr_sink {
    const char *path;
    hexr_buffer *buffer;
    hexr_write_fn write;
    void *user;
    bool seekable;
    uint64_t reserved[3];
} hexr_sink;

/* A file, which appears whole or not at all: a failure leaves the old one as it
 * was. A FIFO or device is written through. A symbolic link is followed, and the
 * replacement keeps the old file's permissions and access list; on Linux and macOS,
 * its extended attributes too. */
HEXR_API hexr_sink hexr_to_file(const char *path);
/* New memory. `buffer` is emptied now, and gets the bytes on success. */
HEXR_API hexr_sink hexr_to_memory(hexr_buffer *buffer);
/* Unless `seekable`, each write starts where the last one ended. An EXR file
 * begins with the positions of its chunks, so it is then assembled first: past a few
 * megabytes, in a temporary file if there is room for one. */
HEXR_API hexr_sink hexr_to_callback(hexr_write_fn write, void *user, bool seekable);

#ifdef __cplusplus
}
#endif
#endif
