/* Writing flat pixels: from the slices to a raw block, and from there to a chunk. */
#include "exr/write/writer.h"

#include "codec/filter.h"

/* Each thread should have this many chunks, if they fit, when tasks that were put off are run. */
enum { CHUNKS_PER_THREAD = 2 };

/* Where the lines of a chunk go. */
typedef struct line_sink {
    uint8_t *line;   /* the current one */
    size_t high;     /* 0 for plain samples; else the distance to the high bytes */
    size_t *offsets; /* by channel, within a line of plain samples */
    uint16_t *last;  /* by channel: the last word of its row */
    uint16_t before; /* the last word of all the rows so far */
} line_sink;

static void pack_line(const hx_binding *binding, const hexr_box *chunk, int32_t y, line_sink *sink)
{
    hx_pack_fn *pack = hx_rows_best()->pack;
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        if (!hx_has_line(&bundle->sampling, y)) {
            continue;
        }
        hx_packed_rows out = {.high = sink->high};
        for (size_t c = 0; c < bundle->format.components; c++) {
            out.rows[c] = sink->line + (sink->offsets[bundle->channels[c]] >> (sink->high > 0));
        }
        pack(&bundle->format, bundle->from + hx_bundle_offset(binding, bundle, chunk->x, y),
             hx_columns(chunk, &bundle->sampling), &out);
        for (size_t c = 0; c < bundle->format.components; c++) {
            sink->last[bundle->channels[c]] = out.last[c];
        }
    }
}

/* Each row was filtered by itself, as if after a zero; this chains it to the row before. */
static void link_rows(const hexr_header *header, int32_t y, line_sink *sink)
{
    for (size_t i = 0; i < header->channel_count; i++) {
        if (hx_has_line(&header->channels[i], y)) {
            uint8_t *first = sink->line + sink->offsets[i] / 2;
            first[0] = (uint8_t)(first[0] - sink->before);
            first[sink->high] = (uint8_t)(first[sink->high] - (sink->before >> 8));
            sink->before = sink->last[i];
        }
    }
}

/* Packs those lines of a block that lie in the region: all of them, if it is to be filtered. */
static hexr_status pack_block(const hx_writing *writing, const hx_block *block, bool filtered,
                              uint8_t *raw, hx_scratch *scratch, hexr_error *error)
{
    const hexr_header *header = writing->part->id.header;
    const hexr_box *box = &block->box;
    const hexr_box given = hx_intersect(box, &writing->span.box);
    const hexr_box above = {box->x, box->y, box->width, (uint32_t)(given.y - box->y)};
    const size_t mark = hx_scratch_mark(scratch);
    line_sink sink = {
        .line = raw + hx_raw_size(header, &above),
        .high = filtered ? block->size / 2 : 0,
        .offsets = hx_scratch_take(scratch, header->channel_count, sizeof(size_t), error),
        .last = hx_scratch_take(scratch, header->channel_count, sizeof(uint16_t), error),
        .before = hx_filter_seed(0),
    };
    if (sink.offsets == NULL || sink.last == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    size_t size = 0;
    for (int32_t y = given.y; y < given.y + (int32_t)given.height; y++) {
        if (y == given.y || header->subsampled) {
            size = hx_line_offsets(header, box, y, sink.offsets);
        }
        pack_line(&writing->binding, box, y, &sink);
        if (filtered) {
            link_rows(header, y, &sink);
        }
        sink.line += filtered ? size / 2 : size;
    }
    if (filtered) {
        /* The first high byte follows the last low byte, which is known only now. */
        raw[sink.high] = (uint8_t)(raw[sink.high] - sink.before);
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}

/* Gets the raw block, filtered if the codec wants that, from the staged rows or the slices. */
static hexr_status gather(const hx_writing *writing, const hx_chunk *chunk, const hx_block *block,
                          uint8_t *raw, hx_scratch *scratch, hexr_error *error)
{
    const hx_staged *staged = writing->part->staged[chunk->index];
    const bool filtered = writing->part->codec->filtered;
    if (staged == NULL) {
        return pack_block(writing, block, filtered, raw, scratch, error);
    }
    if (filtered) {
        hx_filter(raw, staged->raw, block->size);
    } else {
        memcpy(raw, staged->raw, block->size);
    }
    return HEXR_OK;
}

static hexr_status compress(const hx_writing *writing, const hx_chunk *chunk, const hx_block *block,
                            uint8_t *payload, size_t *size, hx_scratch *scratch, hexr_error *error)
{
    const hx_write_part *part = writing->part;
    const hx_staged *staged = part->staged[chunk->index];
    const bool in_place = staged != NULL && !part->codec->filtered;
    uint8_t *raw = in_place ? staged->raw : hx_scratch_take(scratch, block->size, 1, error);
    if (raw == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(in_place ? HEXR_OK : gather(writing, chunk, block, raw, scratch, error));
    const hx_encode_job job = {.block = *block,
                               .effort = writing->writer->effort,
                               .dwa_level = part->dwa_level,
                               .quality = part->quality,
                               .raw = raw,
                               .payload = payload,
                               .exact = part->id.header->exact};
    HX_TRY(part->codec->encode(scratch, &job, size, error));
    if (*size > 0) {
        return HEXR_OK;
    }
    *size = block->size;
    if (part->codec->filtered) {
        hx_unfilter(payload, raw, block->size);
    } else {
        memcpy(payload, raw, block->size);
    }
    return HEXR_OK;
}

hexr_status hx_build_flat(const hx_writing *writing, const hx_chunk *chunk, hx_scratch *scratch,
                          const uint8_t **bytes, size_t *size, hexr_error *error)
{
    /* The leader goes just before the payload, which stays aligned. */
    enum { FRONT = 64 };
    const hx_write_part *part = writing->part;
    const hx_block block = hx_block_of(part->id.header, &chunk->box);
    uint8_t *room = hx_scratch_take(scratch, FRONT + (uint64_t)block.size, 1, error);
    if (room == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    size_t payload_size = block.size;
    if (block.size > 0) {
        HX_TRY(part->codec->encode != NULL
                   ? compress(writing, chunk, &block, room + FRONT, &payload_size, scratch, error)
                   : gather(writing, chunk, &block, room + FRONT, scratch, error));
    }
    hx_leader leader = hx_leader_of(&part->id, chunk);
    leader.data_size = payload_size;
    uint8_t *start = room + FRONT - hx_leader_size(&part->id);
    hx_leader_encode(&part->id, &leader, start);
    *bytes = start;
    *size = hx_leader_size(&part->id) + payload_size;
    return HEXR_OK;
}

/* Keeps the region's rows of a chunk, and makes a task of it once it has them all. */
static hexr_status stage(const hx_writing *writing, const hx_chunk *chunk, hexr_error *error)
{
    hexr_writer *writer = writing->writer;
    const hx_block block = hx_block_of(writing->part->id.header, &chunk->box);
    hx_staged *staged = writing->part->staged[chunk->index];
    if (staged == NULL) {
        const size_t flags = chunk->box.height * sizeof(bool);
        staged =
            hx_alloc(&writer->context, 1, sizeof *staged + flags + block.size + HX_PADDING, error);
        if (staged == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        staged->rows_left = chunk->box.height;
        staged->raw = (uint8_t *)staged->has_row + flags;
        memset(staged->has_row, 0, flags);
        writing->part->staged[chunk->index] = staged;
    }
    HX_TRY(pack_block(writing, &block, false, staged->raw, &writer->scratch, error));
    const hexr_box given = hx_intersect(&chunk->box, &writing->span.box);
    for (uint32_t row = 0; row < given.height; row++) {
        staged->has_row[(uint32_t)(given.y - chunk->box.y) + row] = true;
    }
    staged->rows_left -= given.height;
    return staged->rows_left == 0 ? hx_add_task(writing, chunk, error) : HEXR_OK;
}

static hexr_status write_region(const hx_writing *writing, hexr_error *error)
{
    const hexr_writer *writer = writing->writer;
    const hx_write_part *part = writing->part;
    const hx_span *span = &writing->span;
    const uint64_t per_job = hx_chunks_per_job(part->id.header, &span->level);
    const uint32_t threads = hx_pool_threads(writer->pool);
    /* A band with work for one thread only is staged, and compressed with later ones. */
    const bool shares = threads > 1 && part->codec->encode != NULL;
    const bool put_off = shares && hx_span_count(span) <= per_job &&
                         hx_span_count(span) < part->chunk_count - part->completed;
    bool uses_slices = false;
    for (uint64_t i = 0; i < hx_span_count(span); i++) {
        const hx_chunk chunk = hx_writing_chunk(writing, i);
        if (put_off || hx_intersect(&chunk.box, &span->box).height < chunk.box.height) {
            HX_TRY(stage(writing, &chunk, error));
        } else {
            HX_TRY(hx_add_task(writing, &chunk, error));
            uses_slices = true;
        }
    }
    if (uses_slices) {
        return hx_run_tasks(writing, hx_build_flat, error);
    }
    const hx_level first = hx_first_level(&part->id.header->layout);
    const hx_pace pace = hx_pace_of(part->id.header, &first, CHUNKS_PER_THREAD, threads);
    const bool enough = writer->tasks.size / sizeof(hx_task) >=
                        (uint64_t)pace.rows / pace.chunk_rows * first.columns;
    return enough || !shares ? hx_flush_tasks(writing->writer, error) : HEXR_OK;
}

hexr_status hexr_writer_write(hexr_writer *writer, const hexr_region *region,
                              const hexr_write_slice *slices, size_t slice_count, hexr_error *error)
{
    hx_writing writing;
    HX_TRY(hx_writing_start(writer, region, false, slices, slice_count, &writing, error));
    hx_merge_bundles(&writing.binding);
    return hx_writing_end(&writing, write_region(&writing, error), error);
}
