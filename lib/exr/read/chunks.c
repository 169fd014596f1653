/* Fetching one chunk's bytes from the file. */
#include "exr/read/reader.h"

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
    /* Chunks must not overlap, or the same few bytes could be claimed again and again. */
    const uint64_t end = hx_next_offset(reader, offset);
    const uint64_t room = end - offset;
    const uint64_t leader_size = hx_leader_size(part);
    const bool is_last = end == hx_input_size(reader->input);
    if (offset == 0 || offset >= end || (is_last && leader_size > room)) {
        return miss(reader, payload, error);
    }

    /* Mostly there are no gaps between chunks, so one read gets both leader and payload. */
    const bool at_once =
        !part->header->layout.deep && room - leader_size <= hx_raw_size(part->header, &chunk->box);
    const uint64_t guess = at_once ? room : leader_size;
    const size_t mark = hx_scratch_mark(scratch);
    const uint8_t *bytes = NULL;
    HX_TRY(hx_input_view(reader->input, offset, guess, scratch, &bytes, error));
    *leader = hx_leader_decode(part, bytes);
    HX_TRY(hx_leader_check(part, leader, chunk, error));
    if (leader_size + leader->table_size + leader->data_size > room) {
        return is_last ? miss(reader, payload, error)
                       : HX_FAIL(error, HEXR_ERROR_CORRUPT, "the chunk runs into the next one");
    }

    const uint64_t size = leader->table_size + (table_only ? 0 : leader->data_size);
    if (leader_size + size <= guess) {
        *payload = bytes + leader_size;
        return HEXR_OK;
    }
    hx_scratch_rewind(scratch, mark);
    return hx_input_view(reader->input, offset + leader_size, size, scratch, payload, error);
}
