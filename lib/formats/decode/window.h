/* A movable view of an input, for formats whose records have no fixed size. */
#ifndef HX_WINDOW_H
#define HX_WINDOW_H

#include "base/buffer.h"
#include "base/bytes.h"
#include "base/input.h"

/* How far a parser that goes through a whole file reads ahead, in bytes. */
#define HX_READ_AHEAD (UINT64_C(1) << 18)

typedef struct hx_window {
    const hexr_context *context;
    hx_input *input;
    hx_buffer held;
    uint64_t start; /* the offset of what is held */
} hx_window;

/* Gives a cursor over `size` or more bytes from `offset`, or over all that the
 * input has left. If they must be read, so are `ahead` more. The cursor lasts
 * until the next view. */
hexr_status hx_window_view(hx_window *window, uint64_t offset, uint64_t size, uint64_t ahead,
                           hx_cursor *cursor, hexr_error *error);

/* Gives a cursor over exactly `size` bytes, and fails if the input lacks any. */
hexr_status hx_window_exact(hx_window *window, uint64_t offset, uint64_t size, hx_cursor *cursor,
                            hexr_error *error);

/* Fails, saying that the file is cut off, unless the input has this many bytes. */
hexr_status hx_window_require(const hx_window *window, uint64_t size, hexr_error *error);

static inline uint16_t hx_take16_big(hx_cursor *cursor)
{
    return hx_swap16(hx_take16(cursor));
}

static inline uint32_t hx_take32_big(hx_cursor *cursor)
{
    return hx_swap32(hx_take32(cursor));
}

/* Steps over these bytes if they come next. */
static inline bool hx_take_if(hx_cursor *cursor, const void *bytes, size_t size)
{
    return size <= cursor->left && memcmp(cursor->at, bytes, size) == 0 &&
           hx_take(cursor, size) != NULL;
}

/* The same for a string literal, which may hold NULs. */
#define HX_TAKE_LITERAL(cursor, literal) hx_take_if((cursor), "" literal, sizeof(literal) - 1)

/* What is left of a cursor after `offset` bytes; overrun if it has fewer. */
static inline hx_cursor hx_cursor_after(hx_cursor cursor, uint64_t offset)
{
    (void)hx_take(&cursor, offset);
    return cursor;
}

#endif
