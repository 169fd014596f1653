/* How a part divides into levels, and a level into chunks. */
#include "exr/geometry.h"

#include <inttypes.h>

static uint32_t halve(uint32_t size, uint32_t times, bool round_up)
{
    const uint64_t divisor = UINT64_C(1) << times;
    return (uint32_t)HX_MAX((size + (round_up ? divisor - 1 : 0)) >> times, 1);
}

static hx_level make_level(const hexr_layout *layout, uint32_t x, uint32_t y, uint64_t first_chunk)
{
    const hexr_tiling *tiling = &layout->tiling;
    hx_level level = {.x = x, .y = y, .box = layout->data_window, .first_chunk = first_chunk};
    level.box.width = halve(level.box.width, x, tiling->round_up);
    level.box.height = halve(level.box.height, y, tiling->round_up);
    level.chunk_width = hx_is_tiled(layout) ? tiling->width : level.box.width;
    level.chunk_height =
        hx_is_tiled(layout) ? tiling->height : hx_codec_find(layout->compression)->info.lines;
    level.columns = (uint32_t)hx_ceil_div(level.box.width, level.chunk_width);
    level.rows = (uint32_t)hx_ceil_div(level.box.height, level.chunk_height);
    return level;
}

static uint64_t end_of(const hx_level *level)
{
    return level->first_chunk + (uint64_t)level->columns * level->rows;
}

hx_level hx_first_level(const hexr_layout *layout)
{
    return make_level(layout, 0, 0, 0);
}

bool hx_next_level(const hexr_layout *layout, hx_level *level)
{
    if (layout->tiling.levels == HEXR_LEVELS_ONE ||
        (level->box.width == 1 && level->box.height == 1)) {
        return false;
    }
    if (layout->tiling.levels == HEXR_LEVELS_MIPMAP) {
        *level = make_level(layout, level->x + 1, level->y + 1, end_of(level));
    } else if (level->box.width > 1) {
        *level = make_level(layout, level->x + 1, level->y, end_of(level));
    } else {
        *level = make_level(layout, 0, level->y + 1, end_of(level));
    }
    return true;
}

bool hx_find_level(const hexr_layout *layout, uint32_t x, uint32_t y, hx_level *level)
{
    *level = hx_first_level(layout);
    while (level->x != x || level->y != y) {
        if (!hx_next_level(layout, level)) {
            return false;
        }
    }
    return true;
}

hexr_region hx_level_region(const hexr_layout *layout, uint32_t index)
{
    hx_level level = hx_first_level(layout);
    for (; index > 0; index--) {
        if (!hx_next_level(layout, &level)) {
            return (hexr_region){0};
        }
    }
    return (hexr_region){.level_x = level.x, .level_y = level.y, .box = level.box};
}

uint64_t hx_chunk_count(const hexr_layout *layout)
{
    hx_level level = hx_first_level(layout);
    while (hx_next_level(layout, &level)) {
    }
    return end_of(&level);
}

hx_chunk hx_level_chunk(const hx_level *level, uint32_t column, uint32_t row)
{
    const uint32_t left = column * level->chunk_width;
    const uint32_t top = row * level->chunk_height;
    return (hx_chunk){
        .level_x = level->x,
        .level_y = level->y,
        .column = column,
        .row = row,
        .box = {level->box.x + (int32_t)left, level->box.y + (int32_t)top,
                HX_MIN(level->chunk_width, level->box.width - left),
                HX_MIN(level->chunk_height, level->box.height - top)},
        .index = level->first_chunk + (uint64_t)row * level->columns + column,
    };
}

hexr_status hx_span_of(const hexr_layout *layout, const hexr_region *region, hx_span *span,
                       hexr_error *error)
{
    if (!hx_find_level(layout, region->level_x, region->level_y, &span->level)) {
        return HX_FAIL(error, HEXR_ERROR_NOT_FOUND, "there is no level (%" PRIu32 ", %" PRIu32 ")",
                       region->level_x, region->level_y);
    }
    const hx_level *level = &span->level;
    const hexr_box *all = &level->box;
    hexr_box box = region->box;
    if ((box.width == 0 && box.x != 0 && box.x != all->x) ||
        (box.height == 0 && box.y != 0 && box.y != all->y)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the region is empty; a size of 0 means all, and takes no position");
    }
    if (box.width == 0) {
        box.x = all->x;
        box.width = all->width;
    }
    if (box.height == 0) {
        box.y = all->y;
        box.height = all->height;
    }
    const int64_t left = (int64_t)box.x - all->x;
    const int64_t top = (int64_t)box.y - all->y;
    if (left < 0 || top < 0 || left + box.width > all->width || top + box.height > all->height) {
        return HX_FAIL(
            error, HEXR_ERROR_ARGUMENT,
            "the region of %" PRIu32 " x %" PRIu32 " at (%" PRId32 ", %" PRId32
            ") is not inside the image of %" PRIu32 " x %" PRIu32 " at (%" PRId32 ", %" PRId32 ")",
            box.width, box.height, box.x, box.y, all->width, all->height, all->x, all->y);
    }
    span->box = box;
    span->first_column = (uint32_t)left / level->chunk_width;
    span->first_row = (uint32_t)top / level->chunk_height;
    span->columns = ((uint32_t)left + box.width - 1) / level->chunk_width - span->first_column + 1;
    span->rows = ((uint32_t)top + box.height - 1) / level->chunk_height - span->first_row + 1;
    return HEXR_OK;
}

hexr_box hx_intersect(const hexr_box *a, const hexr_box *b)
{
    const int32_t x = HX_MAX(a->x, b->x);
    const int32_t y = HX_MAX(a->y, b->y);
    const int32_t right = HX_MIN(a->x + (int32_t)a->width, b->x + (int32_t)b->width);
    const int32_t bottom = HX_MIN(a->y + (int32_t)a->height, b->y + (int32_t)b->height);
    return (hexr_box){x, y, (uint32_t)(right - x), (uint32_t)(bottom - y)};
}

uint64_t hx_raw_size(const hexr_header *header, const hexr_box *box)
{
    if (!header->subsampled) {
        return hx_mul(hx_mul(box->width, box->height), header->pixel_bytes);
    }
    uint64_t size = 0;
    for (size_t i = 0; i < header->channel_count; i++) {
        const hexr_channel *channel = &header->channels[i];
        const uint64_t samples = hx_mul(hx_columns(box, channel), hx_rows(box, channel));
        size = hx_add(size, hx_mul(samples, hexr_type_size(channel->type)));
    }
    return size;
}

uint64_t hx_stored_table_size(const hexr_layout *layout, const hexr_box *chunk)
{
    const uint64_t pixels =
        hx_is_tiled(layout) ? hx_mul(layout->tiling.width, layout->tiling.height) : chunk->width;
    return hx_mul(pixels, sizeof(uint32_t));
}

size_t hx_line_offsets(const hexr_header *header, const hexr_box *box, int32_t y, size_t *offsets)
{
    size_t size = 0;
    for (size_t i = 0; i < header->channel_count; i++) {
        offsets[i] = size;
        if (hx_has_line(&header->channels[i], y)) {
            size += hx_row_bytes(box, &header->channels[i]);
        }
    }
    return size;
}

uint32_t hexr_header_level_count(const hexr_header *header)
{
    uint32_t count = 1;
    for (hx_level level = hx_first_level(&header->layout);
         hx_next_level(&header->layout, &level);) {
        count++;
    }
    return count;
}

hexr_region hexr_header_level(const hexr_header *header, uint32_t index)
{
    return hx_level_region(&header->layout, index);
}

uint32_t hexr_header_chunk_height(const hexr_header *header)
{
    return hx_first_level(&header->layout).chunk_height;
}
