/* Chunks that stay decoded from one read to the next. */
#include "exr/read/reader.h"

static hx_kept_chunk *chunks_of(const hx_ahead *ahead)
{
    return (hx_kept_chunk *)(void *)ahead->chunks.data;
}

static bool holds(const hx_ahead *ahead, const hx_level *level, uint32_t column, uint32_t row)
{
    const hx_span *span = &ahead->span;
    return level->x == span->level.x && level->y == span->level.y &&
           column - span->first_column < span->columns && row - span->first_row < span->rows;
}

hx_kept_chunk *hx_ahead_find(const hx_ahead *ahead, const hx_chunk *chunk)
{
    const hx_level level = {.x = chunk->level_x, .y = chunk->level_y};
    if (ahead == NULL || !holds(ahead, &level, chunk->column, chunk->row)) {
        return NULL;
    }
    const hx_span *span = &ahead->span;
    return chunks_of(ahead) + (size_t)(chunk->row - span->first_row) * span->columns +
           (chunk->column - span->first_column);
}

uint8_t *hx_kept_room(hx_kept_chunk *kept, const hexr_context *context, uint64_t size,
                      hexr_error *error)
{
    if (hx_buffer_renew(&kept->memory, context, hx_add(size, HX_PADDING), error) != HEXR_OK) {
        return NULL;
    }
    return kept->memory.data;
}

void hx_ahead_drop(hx_ahead *ahead, const hexr_context *context)
{
    if (ahead != NULL) {
        for (size_t i = 0; i < ahead->chunks.size / sizeof(hx_kept_chunk); i++) {
            hx_buffer_free(&chunks_of(ahead)[i].memory, context);
        }
        hx_buffer_free(&ahead->chunks, context);
        ahead->span.rows = 0;
    }
}

/* Kept chunks may lack the channels that nobody had asked for. */
static void note_channels(const hx_reading *reading, hx_ahead *ahead)
{
    for (size_t c = 0; c < reading->part->id.header->channel_count; c++) {
        if (reading->binding.wanted[c] && !ahead->wanted[c]) {
            ahead->wanted[c] = true;
            ahead->span.rows = 0;
        }
    }
}

hexr_status hx_ahead_note(hx_reading *reading, hexr_error *error)
{
    hx_read_part *part = reading->part;
    if (part->ahead == NULL) {
        const size_t size = sizeof *part->ahead + part->id.header->channel_count * sizeof(bool);
        part->ahead = hx_alloc_zero(&reading->reader->context, 1, size, error);
        if (part->ahead == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    hx_ahead *ahead = part->ahead;
    const hx_span *span = &reading->span;
    const hexr_region *last = &ahead->last;
    const bool follows =
        last->box.height > 0 && last->level_x == span->level.x && last->level_y == span->level.y;
    /* The same rows may be read again: deep samples after their counts, or other columns. */
    if (!follows || span->box.y != last->box.y) {
        ahead->descending = follows && span->box.y == last->box.y + (int32_t)last->box.height;
    }
    ahead->last = (hexr_region){0, span->level.x, span->level.y, span->box};
    note_channels(reading, ahead);
    return HEXR_OK;
}

/* Gives the chunks of a span their places, which keep the memory that they had. */
static hexr_status make_places(hx_ahead *ahead, const hx_span *span, const hexr_context *context,
                               hexr_error *error)
{
    const uint64_t size = hx_mul(hx_span_count(span), sizeof(hx_kept_chunk));
    ahead->span.rows = 0;
    HX_TRY(hx_buffer_reserve(&ahead->chunks, context, size, error));
    if (size > ahead->chunks.size) {
        memset(ahead->chunks.data + ahead->chunks.size, 0, (size_t)size - ahead->chunks.size);
        ahead->chunks.size = (size_t)size;
    }
    for (size_t i = 0; i < hx_span_count(span); i++) {
        chunks_of(ahead)[i].ready = false;
    }
    ahead->span = *span;
    return HEXR_OK;
}

/* Decodes these rows of the level's chunks, in the reading's columns, and delivers nothing. */
static hexr_status keep(const hx_reading *reading, uint32_t first_row, uint32_t rows,
                        hexr_error *error)
{
    hx_reading keeping = *reading;
    keeping.keeps = true;
    keeping.span.first_row = first_row;
    keeping.span.rows = rows;
    HX_TRY(make_places(reading->part->ahead, &keeping.span, &reading->reader->context, error));
    /* Damage is for the read that wants the chunk to report. */
    hexr_error own;
    if (hx_reading_run_rows(&keeping, 0, rows, &own) != HEXR_ERROR_MEMORY) {
        return HEXR_OK;
    }
    if (error != NULL) {
        *error = own;
    }
    return HEXR_ERROR_MEMORY;
}

/* Whether the reading wants all the rows of one of its rows of chunks. */
static bool wants_all_rows(const hx_span *span, uint32_t row)
{
    const hx_chunk chunk = hx_span_chunk(span, (uint64_t)row * span->columns);
    return hx_intersect(&chunk.box, &span->box).height == chunk.box.height;
}

hexr_status hx_ahead_advance(hx_reading *reading, uint32_t row, uint32_t *end, hexr_error *error)
{
    const hx_span *span = &reading->span;
    const hx_level *level = &span->level;
    const hx_read_part *part = reading->part;
    const hx_ahead *ahead = part->ahead;
    const uint32_t first = span->first_row + row;
    const uint32_t left = span->rows - row;
    reading->kept = holds(ahead, level, span->first_column, first) &&
                    holds(ahead, level, span->first_column + span->columns - 1, first);
    if (reading->kept) {
        *end = HX_MIN(span->rows, ahead->span.first_row + ahead->span.rows - span->first_row);
        return HEXR_OK;
    }

    const uint32_t enough = hx_reader_pace(reading->reader, part, level).rows / level->chunk_height;
    const bool ends_inside = !wants_all_rows(span, span->rows - 1);
    const bool looks_down = ahead->descending && first + left < level->rows &&
                            (part->codec->decode != NULL || level->chunk_height > 1);
    *end = span->rows;
    if (left > enough || (left == enough && !ends_inside)) {
        *end -= ends_inside;
        return HEXR_OK;
    }
    reading->kept = ends_inside || looks_down || (left == 1 && !wants_all_rows(span, row));
    const uint32_t rows = looks_down ? HX_MIN(enough, level->rows - first) : left;
    return reading->kept ? keep(reading, first, rows, error) : HEXR_OK;
}
