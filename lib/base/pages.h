/* Advice to the system about memory. */
#ifndef HX_PAGES_H
#define HX_PAGES_H

#include <stddef.h>

/* For a block that is about to be filled completely. Where the system has large pages, that spares
 * most of the page faults. */
void hx_prefer_large_pages(void *memory, size_t size);

#endif
