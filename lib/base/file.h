/* Files by UTF-8 path, over POSIX or Windows. */
#ifndef HX_FILE_H
#define HX_FILE_H

#include "base/context.h"

typedef struct hx_file hx_file;

hexr_status hx_file_open(const char *path, const hexr_context *context, hx_file **file,
                         hexr_error *error);

/* Starts a file that gets its name only at the commit. A FIFO or a device is
 * opened for writing instead, and cannot seek. */
hexr_status hx_file_create(const char *path, const hexr_context *context, hx_file **file,
                           hexr_error *error);
hexr_status hx_file_commit(hx_file *file, hexr_error *error);

/* A file for this process alone to write and read, in the system's folder for such files. It is
 * never committed. NULL if there is no such folder that can be written, or no memory. */
hx_file *hx_file_temporary(const hexr_context *context);

/* Leaves no trace of a file that was created and not committed. */
void hx_file_close(hx_file *file);

bool hx_file_seekable(const hx_file *file);

/* The size that a seekable file had when it was opened. */
uint64_t hx_file_size(const hx_file *file);

/* Reads `size` bytes, or as many as there are, and stores how many. Threads may
 * read a seekable file at once; any other ignores the offset, as when writing. */
hexr_status hx_file_read(hx_file *file, uint64_t offset, void *bytes, size_t size, size_t *got,
                         hexr_error *error);
hexr_status hx_file_write(hx_file *file, uint64_t offset, const void *bytes, size_t size,
                          hexr_error *error);

#endif
