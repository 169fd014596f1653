/* Fetching one chunk's bytes from the file. */
#include "exr/reader.h"

/* Chunks mostly lie in the table's order or its reverse, so a neighbour's offset
 * tells the size, and one read gets both leader and payload. */
static uint64_t guess_size(const hx_reading *reading, const hx_chunk *chunk, uint64_t leader_size)
{
    const hx_read_part *part = reading->part;
    const hx_level *level = &reading->span.level;
    const hexr_header *header = part->id.header;
    const uint64_t neighbour =
        header->layout.line_order == HEXR_LINES_DECREASING && level->columns == 1
            ? chunk->index - 1
            : chunk->index + 1;
    if (header->layout.deep ||
        neighbour - level->first_chunk >= (uint64_t)level->rows * level->columns) {
        return leader_size;
    }
    const uint64_t distance = part->offsets[neighbour] - part->offsets[chunk->index];
    const bool likely = part->offsets[neighbour] > part->offsets[chunk->index] &&
                        distance - leader_size <= hx_raw_size(header, &chunk->box);
    return likely ? distance : leader_size;
}

static hexr_status miss(const hexr_reader *reader, const uint8_t **payload, hexr_error *error)
{
    *payload = NULL;
    return reader->allow_partial
               ? HEXR_OK
               : HX_FAIL(error, HEXR_ERROR_INCOMPLETE, "missing, as the file is incomplete");
}

hexr_status hx_fetch_chunk(const hx_reading *reading, const hx_chunk *chunk, bool table_only,
                           hx_scratch *scratch, hx_leader *leader, const uint8_t **payload,
                           hexr_error *error)
{
    const hexr_reader *reader = reading->reader;
    const hx_part_id *part = &reading->part->id;
    const uint64_t offset = reading->part->offsets[chunk->index];
    const uint64_t room = hx_input_size(reader->input) - offset;
    const uint64_t leader_size = hx_leader_size(part);
    const bool is_last = offset == reader->last_offset;
    if (offset == 0 || (is_last && leader_size > room)) {
        return miss(reader, payload, error);
    }

    const size_t mark = hx_scratch_mark(scratch);
    const uint64_t guess = guess_size(reading, chunk, leader_size);
    const uint8_t *bytes = NULL;
    HX_TRY(hx_input_view(reader->input, offset, guess, scratch, &bytes, error));
    *leader = hx_leader_decode(part, bytes);
    HX_TRY(hx_leader_check(part, leader, chunk, error));
    if (leader_size + leader->table_size + leader->data_size > room) {
        return is_last
                   ? miss(reader, payload, error)
                   : HX_FAIL(error, HEXR_ERROR_CORRUPT, "the chunk runs past the end of the file");
    }

    const uint64_t size = leader->table_size + (table_only ? 0 : leader->data_size);
    if (leader_size + size <= guess) {
        *payload = bytes + leader_size;
        return HEXR_OK;
    }
    hx_scratch_rewind(scratch, mark);
    return hx_input_view(reader->input, offset + leader_size, size, scratch, payload, error);
}
