/* Reading flat pixels: fetch a batch of chunks, decode them, and hand their lines to the slices. */
#include "exr/read/deliver.h"

/* A batch that has this much takes no more, even where few threads leave memory to spare. */
enum { MOST_BATCH_BYTES = 3 << 20 };

/* Delivers a raw block or, if the reading only keeps chunks, marks it as ready. */
static hexr_status pass_on(const hx_reading *reading, const hx_fill_rows *fills,
                           const hx_chunk *chunk, const hx_block *block, const uint8_t *raw,
                           bool filtered, hx_scratch *scratch, hexr_error *error)
{
    if (!reading->keeps) {
        return hx_deliver(reading, fills, block, raw, filtered, NULL, scratch, error);
    }
    hx_kept_chunk *kept = hx_reading_place(reading, chunk);
    kept->ready = true;
    kept->filtered = filtered;
    kept->cursor = hx_first_line(block, raw, filtered);
    return HEXR_OK;
}

typedef struct batch {
    hx_chunk chunks[HX_LARGEST_BATCH];
    hx_decode_job jobs[HX_LARGEST_BATCH];
    size_t count, bytes;
} batch;

/* A read without slices can only be a check, so it decodes them all. */
static const bool *wanted_channels(const hx_reading *reading)
{
    if (reading->binding.count == 0) {
        return NULL;
    }
    return reading->keeps ? reading->part->ahead->wanted : reading->binding.wanted;
}

/* Passes the chunk on at once if it needs no decoding, and else adds it to the batch. */
static hexr_status admit(const hx_reading *reading, const hx_fill_rows *fills,
                         const hx_chunk *chunk, batch *waiting, hx_scratch *scratch,
                         hexr_error *error)
{
    const hx_block block = hx_block_of(reading->part->id.header, &chunk->box);
    hx_kept_chunk *kept = hx_reading_place(reading, chunk);
    if (kept != NULL && kept->ready) {
        return hx_deliver(reading, fills, &block, kept->memory.data, kept->filtered, &kept->cursor,
                          scratch, error);
    }
    const size_t mark = hx_scratch_mark(scratch);
    hx_leader leader;
    const uint8_t *payload = NULL;
    HX_TRY(hx_fetch_chunk(reading, chunk, false, scratch, &leader, &payload, error));
    const bool is_raw = payload != NULL && leader.data_size == block.size;
    if (payload == NULL && !reading->keeps) {
        hx_deliver_zeros(reading, &chunk->box);
    } else if (is_raw && !reading->keeps) {
        HX_TRY(pass_on(reading, fills, chunk, &block, payload, false, scratch, error));
    } else if (payload != NULL) {
        uint8_t *raw = reading->keeps ? hx_kept_room(kept, scratch->context, block.size, error)
                                      : hx_scratch_take(scratch, block.size, 1, error);
        if (raw == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        if (!is_raw) {
            waiting->chunks[waiting->count] = *chunk;
            waiting->jobs[waiting->count++] =
                (hx_decode_job){.block = block,
                                .payload = payload,
                                .payload_size = (size_t)leader.data_size,
                                .raw = raw,
                                .wanted = wanted_channels(reading)};
            waiting->bytes += block.size;
            return HEXR_OK;
        }
        memcpy(raw, payload, block.size);
        HX_TRY(pass_on(reading, fills, chunk, &block, raw, false, scratch, error));
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}

static hexr_status decode(const hx_reading *reading, const batch *waiting, hx_scratch *scratch,
                          hexr_error *error)
{
    const hx_read_part *part = reading->part;
    const size_t mark = hx_scratch_mark(scratch);
    const hexr_status status = part->codec->decode(scratch, waiting->jobs, waiting->count, error);
    hx_scratch_rewind(scratch, mark);
    /* One by one, to find which chunk is damaged. */
    for (size_t i = 0; status == HEXR_ERROR_CORRUPT && waiting->count > 1 && i < waiting->count;
         i++) {
        const hexr_status own = part->codec->decode(scratch, &waiting->jobs[i], 1, error);
        HX_TRY(hx_blame_chunk(&part->id, &waiting->chunks[i], own, error));
        hx_scratch_rewind(scratch, mark);
    }
    return hx_blame_chunk(&part->id, &waiting->chunks[0], status, error);
}

static hexr_status read_chunks(const hx_reading *reading, const void *fills, uint64_t first,
                               uint64_t end, hx_scratch *scratch, hexr_error *error)
{
    const hx_read_part *part = reading->part;
    const uint32_t threads = hx_pool_threads(reading->reader->pool);
    const uint64_t most_bytes = HX_MIN(hx_bytes_at_once(threads) / threads, MOST_BATCH_BYTES);
    while (first < end) {
        batch waiting;
        waiting.count = 0;
        waiting.bytes = 0;
        hx_scratch_rewind(scratch, 0);
        while (first < end && waiting.count < part->codec->batch && waiting.bytes < most_bytes) {
            const hx_chunk chunk = hx_span_chunk(&reading->span, first++);
            const hexr_status status = admit(reading, fills, &chunk, &waiting, scratch, error);
            HX_TRY(hx_blame_chunk(&part->id, &chunk, status, error));
        }
        HX_TRY(waiting.count > 0 ? decode(reading, &waiting, scratch, error) : HEXR_OK);
        for (size_t i = 0; i < waiting.count; i++) {
            const hx_decode_job *job = &waiting.jobs[i];
            HX_TRY(pass_on(reading, fills, &waiting.chunks[i], &job->block, job->raw,
                           part->codec->filtered, scratch, error));
        }
    }
    return HEXR_OK;
}

hexr_status hexr_reader_read(hexr_reader *reader, const hexr_region *region,
                             const hexr_read_slice *slices, size_t slice_count, hexr_error *error)
{
    hx_reading reading;
    HX_TRY(hx_reading_start(reader, region, false, slices, slice_count, &reading, error));
    if (reader->input == NULL) {
        return hx_read_provided(&reading, error);
    }
    hx_merge_bundles(&reading.binding);
    hx_fill_rows *fills = NULL;
    HX_TRY(hx_make_fill_rows(&reading, &fills, error));
    return hx_reading_run(&reading, read_chunks, fills, error);
}
