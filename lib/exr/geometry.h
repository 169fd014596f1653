/* How a part divides into levels, and a level into chunks.
 *
 * Scanline chunks are treated as tiles as wide as the image, so one grid serves both. */
#ifndef HX_GEOMETRY_H
#define HX_GEOMETRY_H

#include "exr/header/header.h"

typedef struct hx_level {
    uint32_t x, y;
    hexr_box box;
    uint32_t chunk_width, chunk_height;
    uint32_t columns, rows;
    uint64_t first_chunk; /* its index in the offset table */
} hx_level;

typedef struct hx_chunk {
    uint32_t level_x, level_y, column, row;
    hexr_box box;   /* clipped to the level */
    uint64_t index; /* in the offset table */
} hx_chunk;

/* A region of a level, and the chunks that overlap it. */
typedef struct hx_span {
    hx_level level;
    hexr_box box;
    uint32_t first_column, first_row, columns, rows;
} hx_span;

/* Levels in the order of the offset table. The step returns false after the last. */
hx_level hx_first_level(const hexr_layout *layout);
bool hx_next_level(const hexr_layout *layout, hx_level *level);

bool hx_find_level(const hexr_layout *layout, uint32_t x, uint32_t y, hx_level *level);

/* As hexr_header_level(). */
hexr_region hx_level_region(const hexr_layout *layout, uint32_t index);

uint64_t hx_chunk_count(const hexr_layout *layout);
hx_chunk hx_level_chunk(const hx_level *level, uint32_t column, uint32_t row);

/* Fills in a region's defaults, and checks that it lies inside its level. */
hexr_status hx_span_of(const hexr_layout *layout, const hexr_region *region, hx_span *span,
                       hexr_error *error);

static inline uint64_t hx_span_count(const hx_span *span)
{
    return (uint64_t)span->columns * span->rows;
}

/* Counts row by row. */
static inline hx_chunk hx_span_chunk(const hx_span *span, uint64_t index)
{
    return hx_level_chunk(&span->level, span->first_column + (uint32_t)(index % span->columns),
                          span->first_row + (uint32_t)(index / span->columns));
}

static inline bool hx_overlaps(const hexr_box *a, const hexr_box *b)
{
    return a->x < (int64_t)b->x + b->width && b->x < (int64_t)a->x + a->width &&
           a->y < (int64_t)b->y + b->height && b->y < (int64_t)a->y + a->height;
}

/* The boxes must overlap. */
hexr_box hx_intersect(const hexr_box *a, const hexr_box *b);

/* The bytes of all the channels' samples in a box of a flat part. */
uint64_t hx_raw_size(const hexr_header *header, const hexr_box *box);

/* What a codec needs to know of a chunk that is not over 2 GiB. */
static inline hx_block hx_block_of(const hexr_header *header, const hexr_box *box)
{
    return (hx_block){.channels = header->channels,
                      .channel_count = header->channel_count,
                      .box = *box,
                      .size = (size_t)hx_raw_size(header, box),
                      .tiled = hx_is_tiled(&header->layout)};
}

/* The same for a deep chunk: for its samples if their `table` is given, and else for the table. */
static inline hx_block hx_deep_block(const hexr_header *header, const hexr_box *box,
                                     const uint8_t *table, uint64_t size)
{
    static const hexr_channel words = {"", HEXR_HALF, 1, 1, false};
    static const hexr_channel totals = {"", HEXR_UINT, 1, 1, false};
    hx_block block = {&totals, 1, *box, (size_t)size, .deep = true};
    if (hx_codec_find(header->layout.compression)->filtered) {
        /* The byte filter knows no rows. */
        block.channels = &words;
        block.box = (hexr_box){0, 0, (uint32_t)(size / 2), 1};
    } else if (table != NULL) {
        block.channels = header->channels;
        block.channel_count = header->channel_count;
        block.sample_table = table;
    }
    return block;
}

/* The size of a deep tile's sample table when it is not compressed. OpenEXR
 * stores a whole tile's worth even at the edges; the clipped table comes first. */
uint64_t hx_stored_table_size(const hexr_layout *layout, const hexr_box *chunk);

/* Stores where each channel starts within line y of a raw block, and returns the line's size. */
size_t hx_line_offsets(const hexr_header *header, const hexr_box *box, int32_t y, size_t *offsets);

#endif
