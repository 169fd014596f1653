/* The command's own allocations, which are small: if one fails, the process ends. */
#ifndef TOOLS_MEMORY_H
#define TOOLS_MEMORY_H

#include "system/compiler.h"

#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Zeroed memory for free(). */
void *allocate(size_t count, size_t size) NEVER_NULL;

void *resize(void *memory, size_t count, size_t size) NEVER_NULL;

/* Makes room for one more item in an array that has only ever grown by this call. */
void *make_room(void *items, size_t count, size_t size) NEVER_NULL;

/* The first `length` bytes and a NUL, for free(). */
char *copy_span(const char *start, size_t length) NEVER_NULL;
char *copy_string(const char *string) NEVER_NULL;

#endif
