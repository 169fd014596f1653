/* Functions of POSIX that the tests use and MinGW lacks. */
#ifndef STAND_IN_MISSING_H
#define STAND_IN_MISSING_H

#include <string.h>

static inline void *memmem(const void *bytes, size_t size, const void *wanted, size_t length)
{
    for (size_t at = 0; length <= size - at && at < size; at++) {
        if (memcmp((const char *)bytes + at, wanted, length) == 0) {
            return (char *)bytes + at;
        }
    }
    return NULL;
}

#endif
