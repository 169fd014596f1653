/* Advice to the system about memory. */
#include "base/pages.h"

#include <stdint.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

void hx_prefer_large_pages(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20;
    const size_t before = -(uintptr_t)memory & (page - 1);
    if (size >= before + page) {
        (void)madvise((uint8_t *)memory + before, (size - before) & ~(page - 1), MADV_HUGEPAGE);
    }
#else
    (void)memory;
    (void)size;
#endif
}
