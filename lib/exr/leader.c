/* The fields that stand before a chunk's payload. */
#include "exr/leader.h"

#include "base/bytes.h"

#include <inttypes.h>

static size_t place_size(const hx_part_id *part)
{
    return hx_is_tiled(&part->header->layout) ? 16 : 4;
}

size_t hx_leader_size(const hx_part_id *part)
{
    return (part->multipart ? 4 : 0) + place_size(part) + (part->header->layout.deep ? 24 : 4);
}

hx_leader hx_leader_of(const hx_part_id *part, const hx_chunk *chunk)
{
    if (!hx_is_tiled(&part->header->layout)) {
        return (hx_leader){.part = part->number, .place = {chunk->box.y}};
    }
    return (hx_leader){.part = part->number,
                       .place = {(int32_t)chunk->column, (int32_t)chunk->row,
                                 (int32_t)chunk->level_x, (int32_t)chunk->level_y}};
}

hx_leader hx_leader_decode(const hx_part_id *part, const uint8_t *bytes)
{
    hx_cursor cursor = hx_cursor_over(bytes, hx_leader_size(part));
    hx_leader leader = {.part = part->multipart ? hx_take32(&cursor) : 0};
    for (size_t i = 0; i < place_size(part) / 4; i++) {
        leader.place[i] = (int32_t)hx_take32(&cursor);
    }
    if (part->header->layout.deep) {
        leader.table_size = hx_take64(&cursor);
        leader.data_size = hx_take64(&cursor);
        leader.raw_size = hx_take64(&cursor);
    } else {
        leader.data_size = hx_take32(&cursor);
    }
    return leader;
}

void hx_leader_encode(const hx_part_id *part, const hx_leader *leader, uint8_t *bytes)
{
    if (part->multipart) {
        hx_store32(bytes, leader->part);
        bytes += 4;
    }
    memcpy(bytes, leader->place, place_size(part));
    bytes += place_size(part);
    if (part->header->layout.deep) {
        hx_store64(bytes, leader->table_size);
        hx_store64(bytes + 8, leader->data_size);
        hx_store64(bytes + 16, leader->raw_size);
    } else {
        hx_store32(bytes, (uint32_t)leader->data_size);
    }
}

bool hx_leader_locate(const hx_part_id *part, const hx_leader *leader, hx_chunk *chunk)
{
    const hexr_layout *layout = &part->header->layout;
    hx_level level;
    if (!hx_find_level(layout, (uint32_t)leader->place[2], (uint32_t)leader->place[3], &level)) {
        return false;
    }
    int64_t column = leader->place[0];
    int64_t row = leader->place[1];
    if (!hx_is_tiled(layout)) {
        column = 0;
        row = hx_floor_div((int64_t)leader->place[0] - level.box.y, level.chunk_height);
    }
    if (column < 0 || column >= level.columns || row < 0 || row >= level.rows) {
        return false;
    }
    *chunk = hx_level_chunk(&level, (uint32_t)column, (uint32_t)row);
    return true;
}

/* A payload is the raw bytes, or something smaller that can expand to them. */
static hexr_status check_size(const hx_codec *codec, uint64_t stored, uint64_t raw,
                              hexr_error *error)
{
    if (raw > INT32_MAX) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the chunk would be larger than 2 GiB");
    }
    if (stored > raw || (codec->info.supported && stored * codec->greatest_ratio < raw)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the chunk's size of %" PRIu64 " bytes is impossible for %" PRIu64
                       " bytes of samples under compression %s",
                       stored, raw, codec->info.name);
    }
    return HEXR_OK;
}

hexr_status hx_leader_check(const hx_part_id *part, const hx_leader *leader, const hx_chunk *chunk,
                            hexr_error *error)
{
    const hx_leader expected = hx_leader_of(part, chunk);
    if (leader->part != expected.part ||
        memcmp(leader->place, expected.place, sizeof expected.place) != 0) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the offset table points at something else");
    }
    const hx_codec *codec = hx_codec_find(part->header->layout.compression);
    if (!part->header->layout.deep) {
        return check_size(codec, leader->data_size, hx_raw_size(part->header, &chunk->box), error);
    }
    /* The table of an edge tile may be larger than its raw form. */
    const uint64_t table = hx_mul(hx_mul(chunk->box.width, chunk->box.height), 4);
    HX_TRY(check_size(codec, leader->table_size, HX_MAX(table, leader->table_size), error));
    return check_size(codec, leader->data_size, leader->raw_size, error);
}

hexr_status hx_blame_chunk(const hx_part_id *part, const hx_chunk *chunk, hexr_status status,
                           hexr_error *error)
{
    if (status == HEXR_OK || status == HEXR_ERROR_CANCELLED) {
        return status;
    }
    const hexr_layout *layout = &part->header->layout;
    if (hx_is_tiled(layout)) {
        hx_error_prefix(error, "tile (%" PRIu32 ", %" PRIu32 ")", chunk->column, chunk->row);
    } else if (chunk->box.height == 1) {
        hx_error_prefix(error, "row %" PRId32, chunk->box.y);
    } else {
        hx_error_prefix(error, "rows %" PRId32 " to %" PRId32, chunk->box.y,
                        chunk->box.y + (int32_t)chunk->box.height - 1);
    }
    if (layout->tiling.levels != HEXR_LEVELS_ONE) {
        hx_error_prefix(error, "level (%" PRIu32 ", %" PRIu32 ")", chunk->level_x, chunk->level_y);
    }
    if (part->multipart) {
        hx_error_prefix(error, "part \"%s\"", hexr_header_string(part->header, "name"));
    }
    return status;
}
