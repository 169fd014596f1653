/* Bytes that grow at the end. Zero is an empty buffer. */
#ifndef HX_BUFFER_H
#define HX_BUFFER_H

#include "base/context.h"

typedef struct hx_buffer {
    uint8_t *data;
    size_t size, capacity;
} hx_buffer;

/* Makes room for `size` bytes in all, at least doubling when it must grow. */
hexr_status hx_buffer_reserve(hx_buffer *buffer, const hexr_context *context, uint64_t size,
                              hexr_error *error);
/* The same for a buffer whose bytes are done with: it takes no more than it needs. */
hexr_status hx_buffer_renew(hx_buffer *buffer, const hexr_context *context, uint64_t size,
                            hexr_error *error);
hexr_status hx_buffer_append(hx_buffer *buffer, const hexr_context *context, const void *bytes,
                             size_t size, hexr_error *error);
void hx_buffer_free(hx_buffer *buffer, const hexr_context *context);

#endif
