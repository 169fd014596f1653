/* The command's own allocations. */
#include "text/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *resize(void *memory, size_t count, size_t size)
{
    void *moved = count < SIZE_MAX / size ? realloc(memory, count > 0 ? count * size : 1) : NULL;
    if (moved == NULL) {
        (void)fputs("hexr: out of memory\n", stderr);
        _Exit(2);
    }
    return moved;
}

void *allocate(size_t count, size_t size)
{
    return memset(resize(NULL, count, size), 0, count * size);
}

void *make_room(void *items, size_t count, size_t size)
{
    /* The capacity is always the next power of two, so it need not be stored. */
    if (items != NULL && (count & (count - 1)) != 0) {
        return items;
    }
    return resize(items, count > 0 ? count * 2 : 1, size);
}

char *copy_span(const char *start, size_t length)
{
    return memcpy(allocate(length + 1, 1), start, length);
}

char *copy_string(const char *string)
{
    return copy_span(string, strlen(string));
}
