/* Whole files, and a folder of one's own, for tests. Any failure fails the test. */
#ifndef FILES_H
#define FILES_H

#include "hexr/io.h"

/* The bytes are for free(). */
hexr_buffer read_file(const char *path);
void write_file(const char *path, const void *bytes, size_t size);

/* A cmocka set-up and teardown that run a test inside a new, empty folder. */
int enter_new_folder(void **state);
int leave_new_folder(void **state);

/* The entries of the current folder, hidden ones included. */
size_t count_files(void);

#endif
