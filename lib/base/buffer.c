/* Bytes that grow at the end. */
#include "base/buffer.h"

#include <string.h>

hexr_status hx_buffer_reserve(hx_buffer *buffer, const hexr_context *context, uint64_t size,
                              hexr_error *error)
{
    if (size <= buffer->capacity) {
        return HEXR_OK;
    }
    const uint64_t doubled = HX_MIN(hx_mul(buffer->capacity, 2), context->limits.memory);
    const uint64_t capacity = HX_MAX(size, doubled);
    uint8_t *data = hx_alloc(context, capacity, 1, error);
    if (data == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (buffer->size > 0) {
        memcpy(data, buffer->data, buffer->size);
    }
    hx_free(context, buffer->data);
    buffer->data = data;
    buffer->capacity = (size_t)capacity;
    return HEXR_OK;
}

hexr_status hx_buffer_renew(hx_buffer *buffer, const hexr_context *context, uint64_t size,
                            hexr_error *error)
{
    if (size > buffer->capacity) {
        hx_buffer_free(buffer, context);
    }
    return hx_buffer_reserve(buffer, context, size, error);
}

hexr_status hx_buffer_append(hx_buffer *buffer, const hexr_context *context, const void *bytes,
                             size_t size, hexr_error *error)
{
    if (size > 0) {
        HX_TRY(hx_buffer_reserve(buffer, context, hx_add(buffer->size, size), error));
        memcpy(buffer->data + buffer->size, bytes, size);
        buffer->size += size;
    }
    return HEXR_OK;
}

void hx_buffer_free(hx_buffer *buffer, const hexr_context *context)
{
    hx_free(context, buffer->data);
    *buffer = (hx_buffer){0};
}
