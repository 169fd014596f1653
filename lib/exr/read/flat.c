/* Reading flat pixels: fetch a batch of chunks, decode them, and hand their lines to the slices. */
#include "exr/read/reader.h"

#include "codec/filter.h"

/* A batch that has this much takes no more, even where few threads leave memory to spare. */
enum { MOST_BATCH_BYTES = 3 << 20 };

/* For each component of each bundle that has no channel, a row of its fill. */
typedef struct fill_rows {
    const uint8_t *rows[HX_MOST_COMPONENTS];
} fill_rows;

/* The lines of a raw block, one after another. */
typedef struct line_source {
    const uint8_t *raw;
    size_t high;   /* 0 if the block is plain; else the distance to its high bytes */
    uint8_t *line; /* room to undo the filter, one line at a time so that it stays in cache */
} line_source;

static hx_line_cursor first_line(const hx_block *block, const uint8_t *raw, bool filtered)
{
    return (hx_line_cursor){block->box.y, 0, filtered ? hx_unfilter_seed(raw, block->size) : 0};
}

static const uint8_t *take_line(const line_source *source, hx_line_cursor *cursor, size_t size)
{
    const size_t offset = cursor->offset;
    cursor->offset += size;
    cursor->y++;
    if (source->high == 0) {
        return source->raw + offset;
    }
    const uint8_t *low = source->raw + offset / 2;
    cursor->before =
        hx_unfilter_words(source->line, low, low + source->high, size / 2, cursor->before);
    return source->line;
}

/* `wanted` is the part of the chunk that lies in the region. */
static void deliver_line(const hx_reading *reading, const fill_rows *fills, const hexr_box *chunk,
                         const hexr_box *wanted, int32_t y, const uint8_t *line,
                         const size_t *offsets)
{
    const hx_binding *binding = &reading->binding;
    const hexr_box skipped = {chunk->x, y, (uint32_t)(wanted->x - chunk->x), 1};
    hx_unpack_fn *unpack = hx_rows_best()->unpack;
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        if (!hx_has_line(&bundle->sampling, y)) {
            continue;
        }
        const size_t skip =
            hx_columns(&skipped, &bundle->sampling) * hexr_type_size(bundle->format.file_type);
        const uint8_t *rows[HX_MOST_COMPONENTS];
        for (size_t c = 0; c < bundle->format.components; c++) {
            const size_t channel = bundle->channels[c];
            rows[c] = channel != HX_NO_CHANNEL ? line + offsets[channel] + skip : fills[i].rows[c];
        }
        unpack(&bundle->format, rows, hx_columns(wanted, &bundle->sampling),
               bundle->to + hx_bundle_offset(binding, bundle, wanted->x, y));
    }
}

/* `cursor` is where an earlier read of the block stopped, or NULL. */
static hexr_status deliver(const hx_reading *reading, const fill_rows *fills, const hx_block *block,
                           const uint8_t *raw, bool filtered, hx_line_cursor *cursor,
                           hx_scratch *scratch, hexr_error *error)
{
    const hexr_header *header = reading->part->id.header;
    const hexr_box wanted = hx_intersect(&block->box, &reading->span.box);
    const size_t mark = hx_scratch_mark(scratch);
    line_source source = {.raw = raw};
    size_t *offsets = hx_scratch_take(scratch, header->channel_count, sizeof *offsets, error);
    if (filtered) {
        const uint64_t longest = HX_MIN(block->box.width * header->pixel_bytes, block->size);
        source.high = block->size / 2;
        source.line = hx_scratch_take(scratch, longest, 1, error);
    }
    if (offsets == NULL || (filtered && source.line == NULL)) {
        return HEXR_ERROR_MEMORY;
    }
    hx_line_cursor at =
        cursor != NULL && cursor->y <= wanted.y ? *cursor : first_line(block, raw, filtered);
    size_t size = 0;
    for (int32_t y = at.y; y < wanted.y + (int32_t)wanted.height; y++) {
        if (size == 0 || header->subsampled) {
            size = hx_line_offsets(header, &block->box, y, offsets);
        }
        const uint8_t *line = take_line(&source, &at, size);
        if (y >= wanted.y) {
            deliver_line(reading, fills, &block->box, &wanted, y, line, offsets);
        }
    }
    if (cursor != NULL) {
        *cursor = at;
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}

/* Delivers a raw block or, if the reading only keeps chunks, marks it as ready. */
static hexr_status pass_on(const hx_reading *reading, const fill_rows *fills, const hx_chunk *chunk,
                           const hx_block *block, const uint8_t *raw, bool filtered,
                           hx_scratch *scratch, hexr_error *error)
{
    if (!reading->keeps) {
        return deliver(reading, fills, block, raw, filtered, NULL, scratch, error);
    }
    hx_kept_chunk *kept = hx_reading_place(reading, chunk);
    kept->ready = true;
    kept->filtered = filtered;
    kept->cursor = first_line(block, raw, filtered);
    return HEXR_OK;
}

static void deliver_zeros(const hx_reading *reading, const hexr_box *chunk)
{
    const hx_binding *binding = &reading->binding;
    const hexr_box wanted = hx_intersect(chunk, &reading->span.box);
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        const ptrdiff_t first = hx_bundle_offset(binding, bundle, wanted.x, wanted.y);
        for (ptrdiff_t row = 0; row < (ptrdiff_t)hx_rows(&wanted, &bundle->sampling); row++) {
            for (size_t c = 0; c < bundle->format.components; c++) {
                hx_fill_component(bundle, c, first + row * bundle->y_stride,
                                  hx_columns(&wanted, &bundle->sampling),
                                  bundle->channels[c] == HX_NO_CHANNEL ? bundle->fills[c] : 0);
            }
        }
    }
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
static hexr_status admit(const hx_reading *reading, const fill_rows *fills, const hx_chunk *chunk,
                         batch *waiting, hx_scratch *scratch, hexr_error *error)
{
    const hx_block block = hx_block_of(reading->part->id.header, &chunk->box);
    hx_kept_chunk *kept = hx_reading_place(reading, chunk);
    if (kept != NULL && kept->ready) {
        return deliver(reading, fills, &block, kept->memory.data, kept->filtered, &kept->cursor,
                       scratch, error);
    }
    const size_t mark = hx_scratch_mark(scratch);
    hx_leader leader;
    const uint8_t *payload = NULL;
    HX_TRY(hx_fetch_chunk(reading, chunk, false, scratch, &leader, &payload, error));
    const bool is_raw = payload != NULL && leader.data_size == block.size;
    if (payload == NULL && !reading->keeps) {
        deliver_zeros(reading, &chunk->box);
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

/* With these rows, a missing alpha goes through the same pass as the colour beside it. */
static hexr_status make_fill_rows(const hx_reading *reading, fill_rows **made, hexr_error *error)
{
    const hx_binding *binding = &reading->binding;
    const size_t width = HX_MIN(reading->span.box.width, reading->span.level.chunk_width);
    size_t count = 0;
    for (size_t i = 0; i < binding->count; i++) {
        for (size_t c = 0; c < binding->bundles[i].format.components; c++) {
            count += binding->bundles[i].channels[c] == HX_NO_CHANNEL;
        }
    }
    hx_scratch *scratch = &reading->reader->scratch;
    fill_rows *fills = hx_scratch_take(scratch, binding->count, sizeof *fills, error);
    uint8_t *row = hx_scratch_take(scratch, count, width * sizeof(float), error);
    if (fills == NULL || row == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        const hexr_type type = bundle->format.file_type;
        for (size_t c = 0; c < bundle->format.components; c++) {
            fills[i].rows[c] = row;
            if (bundle->channels[c] == HX_NO_CHANNEL) {
                hx_copy_samples((hx_samples_out){row, type, (ptrdiff_t)hexr_type_size(type)},
                                (hx_samples_in){(const uint8_t *)&bundle->fills[c], HEXR_FLOAT, 0},
                                width, bundle->format.how, NULL);
                row += width * sizeof(float);
            }
        }
    }
    *made = fills;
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
    fill_rows *fills = NULL;
    HX_TRY(make_fill_rows(&reading, &fills, error));
    return hx_reading_run(&reading, read_chunks, fills, error);
}
