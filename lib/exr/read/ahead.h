/* Chunks that stay decoded from one read to the next.
 *
 * A read that wants only some of a chunk keeps it, since the next read probably wants more.
 * Small reads that go down the image also decode the chunks below, so that they gain from
 * threads and batches as a large read does. */
#ifndef HX_AHEAD_H
#define HX_AHEAD_H

#include "base/buffer.h"
#include "exr/geometry.h"

/* A place among the lines of a raw block. */
typedef struct hx_line_cursor {
    int32_t y;
    size_t offset;   /* of that line, were the block plain */
    uint16_t before; /* in a filtered block: the last word of the line above */
} hx_line_cursor;

typedef struct hx_kept_chunk {
    bool ready;            /* if not, the chunk is read as usual, and fails as usual */
    bool filtered;         /* flat: the raw block still has the byte filter applied */
    hx_line_cursor cursor; /* flat: where the last read stopped */
    hx_buffer memory;      /* the raw block; or a deep chunk's sample table and its data */
} hx_kept_chunk;

/* What a reader remembers of one part. */
typedef struct hx_ahead {
    hx_span span;     /* whole chunks; with no rows if none are kept */
    hx_buffer chunks; /* of hx_kept_chunk: those of the span, and spare ones */
    hexr_region last; /* the last read */
    bool descending;  /* it started where the one before it ended */
    bool wanted[];    /* by channel: those that any read has asked for */
} hx_ahead;

struct hx_reading;

/* Notes a new read in its part's hx_ahead, which it makes if need be. */
hexr_status hx_ahead_note(struct hx_reading *reading, hexr_error *error);

/* Of the reading's rows of chunks from `row` on, stores where the first stretch ends that is
 * either all kept or all to be read directly. It decodes what ought to be kept. */
hexr_status hx_ahead_advance(struct hx_reading *reading, uint32_t row, uint32_t *end,
                             hexr_error *error);

/* NULL if the chunk is outside the span. `ahead` may be NULL. */
hx_kept_chunk *hx_ahead_find(const hx_ahead *ahead, const hx_chunk *chunk);

/* Room for a chunk that is to be kept, followed by HX_PADDING bytes. NULL means
 * HEXR_ERROR_MEMORY, with the error set. */
uint8_t *hx_kept_room(hx_kept_chunk *kept, const hexr_context *context, uint64_t size,
                      hexr_error *error);

/* Frees the chunks, and leaves the rest. `ahead` may be NULL. */
void hx_ahead_drop(hx_ahead *ahead, const hexr_context *context);

#endif
