/* A movable view of an input. */
#include "formats/decode/window.h"

#include <inttypes.h>

hexr_status hx_window_view(hx_window *window, uint64_t offset, uint64_t size, uint64_t ahead,
                           hx_cursor *cursor, hexr_error *error)
{
    const uint64_t total = hx_input_size(window->input);
    const uint64_t left = offset < total ? total - offset : 0;
    const uint8_t *memory = hx_input_memory(window->input);
    *cursor = hx_cursor_over("", 0);
    if (left == 0 || size == 0) {
        return HEXR_OK;
    }
    if (memory != NULL) {
        *cursor = hx_cursor_over(memory + offset, (size_t)left);
        return HEXR_OK;
    }
    hx_buffer *held = &window->held;
    if (offset < window->start || offset + HX_MIN(size, left) > window->start + held->size) {
        const uint64_t count = HX_MIN(hx_add(size, ahead), left);
        held->size = 0;
        HX_TRY(hx_buffer_reserve(held, window->context, count, error));
        HX_TRY(hx_input_read(window->input, offset, held->data, (size_t)count, error));
        held->size = (size_t)count;
        window->start = offset;
    }
    *cursor = hx_cursor_after(hx_cursor_over(held->data, held->size), offset - window->start);
    return HEXR_OK;
}

hexr_status hx_window_exact(hx_window *window, uint64_t offset, uint64_t size, hx_cursor *cursor,
                            hexr_error *error)
{
    HX_TRY(hx_window_require(window, hx_add(offset, size), error));
    HX_TRY(hx_window_view(window, offset, size, 0, cursor, error));
    cursor->left = (size_t)size;
    return HEXR_OK;
}

hexr_status hx_window_require(const hx_window *window, uint64_t size, hexr_error *error)
{
    const uint64_t total = hx_input_size(window->input);
    if (size > total) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the file is cut off: it has %" PRIu64 " bytes and needs at least %" PRIu64,
                       total, size);
    }
    return HEXR_OK;
}
