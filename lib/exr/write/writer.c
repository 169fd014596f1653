/* Opening and finishing a writer, and what its ways of writing share. */
#include "exr/write/writer.h"

#include <float.h>
#include <inttypes.h>
#include <stdlib.h>

#define DEFAULT_DWA_LEVEL 45.0F

/* OpenEXR refuses a part with more. */
enum { MOST_CHUNKS_OF_OPENEXR = 1 << 20 };

/* A deep tile's table may be any size up to the first, and beyond it this many times what it needs.
 */
enum { HARMLESS_TABLE = 1 << 20, MOST_PADDING = 16 };

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static hexr_status check_names(hexr_writer *writer, hexr_error *error)
{
    const hx_listing *listing = &writer->listing;
    const char **names = hx_scratch_take(&writer->scratch, listing->count, sizeof *names, error);
    if (names == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < listing->count; i++) {
        names[i] = hexr_header_string(listing->parts[i].header, "name");
        if (names[i] == NULL) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "part %" PRIu32 " has no \"name\" attribute",
                           i);
        }
    }
    qsort((void *)names, listing->count, sizeof *names, compare_names);
    for (uint32_t i = 1; i < listing->count; i++) {
        if (strcmp(names[i - 1], names[i]) == 0) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "two parts are named \"%s\"", names[i]);
        }
    }
    return HEXR_OK;
}

/* A level that was asked for is recorded in the header, and one found there is followed. */
static hexr_status settle_level(hexr_header *header, const hexr_write_options *options,
                                hx_write_part *part, hexr_error *error)
{
    const hx_codec *codec = hx_codec_find(header->layout.compression);
    const char *name = codec->level_attribute;
    if (!(options->dwa_level >= 0 && options->dwa_level <= FLT_MAX)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the DWA level is not a number from 0 up");
    }
    if (options->quality > HEXR_BEST_QUALITY) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the quality is not from 1 to %d",
                       HEXR_BEST_QUALITY);
    }
    const float asked = hx_codec_level(codec, options->dwa_level, options->quality);
    if (asked > 0) {
        HX_TRY(hexr_header_set_float(header, name, asked, error));
    }
    const float found = name != NULL ? (float)hexr_header_number(header, name, -1) : -1;
    part->dwa_level = found >= 0 && found <= FLT_MAX ? found : DEFAULT_DWA_LEVEL;
    part->quality = found >= 1 && found <= HEXR_BEST_QUALITY ? (uint32_t)found : 0;
    return HEXR_OK;
}

static hexr_status check_chunks(const hexr_context *context, const hx_write_part *part,
                                hexr_error *error)
{
    const hexr_header *header = part->id.header;
    if (!part->codec->info.supported) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "hexr cannot write %s compression",
                       part->codec->info.name);
    }
    const hx_level level = hx_first_level(&header->layout);
    const hx_chunk largest = hx_level_chunk(&level, 0, 0);
    const uint64_t size = header->layout.deep ? hx_stored_table_size(&header->layout, &largest.box)
                                              : hx_raw_size(header, &largest.box);
    if (size > INT32_MAX || part->chunk_count > INT32_MAX) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the format allows neither a chunk of 2 GiB nor 2^31 chunks; "
                       "choose other tiles or another compression");
    }
    const uint64_t pixels = (uint64_t)largest.box.width * largest.box.height;
    if (header->layout.deep && size > HARMLESS_TABLE &&
        size / MOST_PADDING > pixels * sizeof(uint32_t)) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "the deep tiles are far larger than the image, and their tables would be "
                       "padded to match; choose smaller tiles");
    }
    for (size_t i = 0; i < header->channel_count && level.chunk_height > 1; i++) {
        if (header->channels[i].y_sampling > level.chunk_height + 1) {
            hx_warn(context,
                    "the OpenEXR library may misread channel \"%s\", whose rows are further apart "
                    "than a chunk is high",
                    header->channels[i].name);
        }
    }
    if (part->chunk_count > MOST_CHUNKS_OF_OPENEXR) {
        hx_warn(context,
                "the OpenEXR library refuses a part of over %d chunks, and this one has %" PRIu64,
                MOST_CHUNKS_OF_OPENEXR, part->chunk_count);
    }
    return HEXR_OK;
}

static hexr_status add_part(hexr_writer *writer, uint32_t number, const hexr_header *given,
                            const hexr_write_options *options, hexr_error *error)
{
    const hexr_context *context = &writer->context;
    hx_listed_part *listed = &writer->listing.parts[number];
    hx_write_part *part = &writer->parts[number];
    HX_TRY(hx_header_copy(given, context, &listed->header, error));
    hexr_header *header = listed->header;
    /* OpenEXR writes no scanlines in random order, and reads them as increasing. */
    if (!hx_is_tiled(&header->layout) && header->layout.line_order == HEXR_LINES_RANDOM) {
        header->layout.line_order = HEXR_LINES_INCREASING;
    }
    HX_TRY(hx_header_add_defaults(header, error));
    HX_TRY(hx_check_channels(header, error));
    HX_TRY(hx_check_shared(writer->listing.parts[0].header, header, error));
    HX_TRY(settle_level(header, options, part, error));
    part->id = (hx_part_id){header, number, writer->listing.multipart};
    part->codec = hx_codec_find(header->layout.compression);
    part->chunk_count = listed->chunk_count = hx_chunk_count(&header->layout);
    HX_TRY(check_chunks(context, part, error));
    writer->chunk_count += part->chunk_count;

    part->tallies = hx_alloc_zero(context, header->channel_count, sizeof *part->tallies, error);
    part->complete = hx_alloc_zero(context, part->chunk_count, sizeof(bool), error);
    part->staged = hx_alloc_zero(context, part->chunk_count, sizeof(hx_staged *), error);
    part->held = hx_alloc_zero(context, part->chunk_count, sizeof(hx_held *), error);
    if (!part->tallies || !part->complete || !part->staged || !part->held) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < header->channel_count; i++) {
        part->tallies[i].channel = header->channels[i].name;
    }
    return HEXR_OK;
}

static hexr_status add_parts(hexr_writer *writer, const hexr_header *const *headers, uint32_t count,
                             const hexr_write_options *options, hexr_error *error)
{
    const hexr_context *context = &writer->context;
    if (count == 0) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a file needs at least one part");
    }
    writer->listing.parts = hx_alloc_zero(context, count, sizeof *writer->listing.parts, error);
    writer->parts = hx_alloc_zero(context, count, sizeof *writer->parts, error);
    if (writer->listing.parts == NULL || writer->parts == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    writer->listing.count = count;
    writer->listing.multipart = count > 1;
    for (uint32_t i = 0; i < count; i++) {
        const hexr_status status = add_part(writer, i, headers[i], options, error);
        if (status != HEXR_OK && count > 1) {
            hx_error_prefix(error, "part %" PRIu32, i);
        }
        HX_TRY(status);
    }
    writer->offsets = hx_alloc_zero(context, writer->chunk_count, sizeof *writer->offsets, error);
    if (writer->offsets == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    uint64_t *table = writer->offsets;
    for (uint32_t i = 0; i < count; table += writer->parts[i++].chunk_count) {
        writer->parts[i].offsets = table;
    }
    return count > 1 ? check_names(writer, error) : HEXR_OK;
}

static uint64_t estimate_chunk_bytes(const hexr_writer *writer)
{
    uint64_t size = hx_mul(writer->chunk_count, HX_LARGEST_LEADER);
    for (uint32_t i = 0; i < writer->listing.count; i++) {
        const hx_write_part *part = &writer->parts[i];
        const uint64_t raw = hx_raw_size(part->id.header, &part->id.header->layout.data_window);
        size = hx_add(size, part->codec->encode != NULL ? raw / 2 : raw);
    }
    return size;
}

/* The offset tables start as zeros, which is how a reader knows an interrupted file. */
static hexr_status write_front(hexr_writer *writer, hexr_error *error)
{
    hx_buffer front = {0};
    const size_t tables = (size_t)writer->chunk_count * sizeof(uint64_t);
    hexr_status status = hx_listing_write(&writer->listing, &writer->context, &front, error);
    if (status == HEXR_OK) {
        writer->listing.end = front.size;
        hx_output_expect(writer->output, hx_add(front.size + tables, estimate_chunk_bytes(writer)));
        status = hx_output_append(writer->output, front.data, front.size, error);
    }
    hx_buffer_free(&front, &writer->context);
    HX_TRY(status);
    return hx_output_append(writer->output, writer->offsets, tables, error);
}

static hexr_status set_up(hexr_writer *writer, hexr_sink sink, const hexr_header *const *headers,
                          uint32_t part_count, const hexr_write_options *options, hexr_error *error)
{
    if ((uint32_t)options->effort > HEXR_EFFORT_SMALL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the effort is unknown");
    }
    writer->effort = options->effort;
    writer->overflow = options->overflow;
    HX_TRY(hx_narrowing_of(options->rounding, options->overflow, &writer->how, error));
    HX_TRY(add_parts(writer, headers, part_count, options, error));
    if (!writer->borrows) {
        writer->pool = hx_pool_new(&writer->context, error);
        if (writer->pool == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        HX_TRY(hx_output_open(sink, HX_OUTPUT_PATCH, &writer->context, &writer->output, error));
    }
    return write_front(writer, error);
}

/* Writes to `output` if there is one, and else to the sink. */
static hexr_status open_writer(hx_output *output, hx_pool *pool, hexr_sink sink,
                               const hexr_header *const *headers, uint32_t part_count,
                               const hexr_write_options *options, hexr_writer **writer,
                               hexr_error *error)
{
    *writer = NULL;
    const hexr_write_options given = options != NULL ? *options : (hexr_write_options){0};
    const hexr_context context = hx_context_resolve(given.context);
    hexr_writer *made = hx_alloc_zero(&context, 1, sizeof *made, error);
    if (made == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    made->context = context;
    made->output = output;
    made->pool = pool;
    made->borrows = output != NULL;
    hx_scratch_init(&made->scratch, &made->context);
    hx_mutex_init(&made->mutex);
    const hexr_status status = set_up(made, sink, headers, part_count, &given, error);
    if (status != HEXR_OK) {
        hexr_writer_close(made);
        return status;
    }
    *writer = made;
    return HEXR_OK;
}

hexr_status hx_writer_open(hx_output *output, hx_pool *pool, const hexr_header *const *headers,
                           uint32_t part_count, const hexr_write_options *options,
                           hexr_writer **writer, hexr_error *error)
{
    return open_writer(output, pool, (hexr_sink){0}, headers, part_count, options, writer, error);
}

hexr_status hexr_writer_open_parts(hexr_sink sink, const hexr_header *const *headers,
                                   uint32_t part_count, const hexr_write_options *options,
                                   hexr_writer **writer, hexr_error *error)
{
    return open_writer(NULL, NULL, sink, headers, part_count, options, writer, error);
}

hexr_status hexr_writer_open(hexr_sink sink, const hexr_header *header,
                             const hexr_write_options *options, hexr_writer **writer,
                             hexr_error *error)
{
    return open_writer(NULL, NULL, sink, &header, 1, options, writer, error);
}

static hexr_status check_usable(const hexr_writer *writer, hexr_error *error)
{
    if (writer->failed || writer->finished) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the writer has already %s",
                       writer->failed ? "failed" : "finished");
    }
    return HEXR_OK;
}

static hexr_status check_unwritten(const hx_writing *writing, const hx_chunk *chunk,
                                   hexr_error *error)
{
    const hexr_box given = hx_intersect(&chunk->box, &writing->span.box);
    if (given.width != chunk->box.width ||
        (given.height != chunk->box.height && writing->part->id.header->layout.deep)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the region must span all of its %s",
                       given.width != chunk->box.width ? "columns" : "rows");
    }
    const hx_staged *staged = writing->part->staged[chunk->index];
    bool again = writing->part->complete[chunk->index];
    for (uint32_t row = 0; staged != NULL && row < given.height; row++) {
        again |= staged->has_row[(uint32_t)(given.y - chunk->box.y) + row];
    }
    return again ? HX_FAIL(error, HEXR_ERROR_ARGUMENT, "pixels were written twice") : HEXR_OK;
}

hexr_status hx_writing_start(hexr_writer *writer, const hexr_region *region, bool deep,
                             const hexr_write_slice *slices, size_t slice_count,
                             hx_writing *writing, hexr_error *error)
{
    const hexr_region wanted = region != NULL ? *region : (hexr_region){0};
    HX_TRY(check_usable(writer, error));
    if (wanted.part >= writer->listing.count) {
        return HX_FAIL(error, HEXR_ERROR_NOT_FOUND, "there is no part %" PRIu32, wanted.part);
    }
    *writing = (hx_writing){.writer = writer, .part = &writer->parts[wanted.part]};
    const hexr_header *header = writing->part->id.header;
    HX_TRY(hx_check_depth(header, deep, error));
    HX_TRY(hx_span_of(&header->layout, &wanted, &writing->span, error));
    for (uint64_t i = 0; i < hx_span_count(&writing->span); i++) {
        const hx_chunk chunk = hx_span_chunk(&writing->span, i);
        const hexr_status status = check_unwritten(writing, &chunk, error);
        HX_TRY(hx_blame_chunk(&writing->part->id, &chunk, status, error));
    }
    hx_scratch_rewind(&writer->scratch, 0);
    return hx_bind_for_writing(header, &writing->span.box, slices, slice_count, writer->how,
                               writing->part->tallies, &writer->scratch, &writing->binding, error);
}

static hexr_status report_overflows(const hexr_writer *writer, const hx_write_part *part,
                                    hexr_error *error)
{
    const hexr_header *header = part->id.header;
    return hx_report_overflows(
        &writer->context, part->tallies, header->channel_count, writer->overflow, writer->how,
        part->id.multipart ? hexr_header_string(header, "name") : NULL, error);
}

hexr_status hx_writing_end(const hx_writing *writing, hexr_status status, hexr_error *error)
{
    hexr_writer *writer = writing->writer;
    if (status == HEXR_OK && writer->overflow == HEXR_OVERFLOW_ERROR) {
        status = report_overflows(writer, writing->part, error);
    }
    writer->failed = status != HEXR_OK;
    return status;
}

static hexr_status check_complete(const hx_write_part *part, hexr_error *error)
{
    const hexr_layout *layout = &part->id.header->layout;
    hx_level level = hx_first_level(layout);
    for (uint64_t index = 0; part->completed < part->chunk_count; index++) {
        if (index == level.first_chunk + (uint64_t)level.rows * level.columns) {
            (void)hx_next_level(layout, &level);
        }
        if (!part->complete[index]) {
            const uint64_t place = index - level.first_chunk;
            const hx_chunk chunk = hx_level_chunk(&level, (uint32_t)(place % level.columns),
                                                  (uint32_t)(place / level.columns));
            hx_error_set(error, HEXR_ERROR_ARGUMENT, "not all pixels were written");
            return hx_blame_chunk(&part->id, &chunk, HEXR_ERROR_ARGUMENT, error);
        }
    }
    return HEXR_OK;
}

static hexr_status complete_file(hexr_writer *writer, hexr_error *error)
{
    HX_TRY(hx_flush_tasks(writer, error));
    HX_TRY(hx_output_patch(writer->output, writer->listing.end, writer->offsets,
                           (size_t)writer->chunk_count * sizeof(uint64_t), error));
    for (uint32_t i = 0; i < writer->listing.count; i++) {
        HX_TRY(report_overflows(writer, &writer->parts[i], error));
    }
    return writer->borrows ? HEXR_OK : hx_output_commit(writer->output, error);
}

hexr_status hexr_writer_finish(hexr_writer *writer, hexr_error *error)
{
    HX_TRY(check_usable(writer, error));
    for (uint32_t i = 0; i < writer->listing.count; i++) {
        HX_TRY(check_complete(&writer->parts[i], error));
    }
    const hexr_status status = complete_file(writer, error);
    writer->failed = status != HEXR_OK;
    writer->finished = true;
    return status;
}

static void free_part(const hexr_context *context, hx_write_part *part)
{
    for (uint64_t i = 0; part->staged != NULL && part->held != NULL && i < part->chunk_count; i++) {
        hx_free(context, part->staged[i]);
        hx_free(context, part->held[i]);
    }
    hx_free(context, part->tallies);
    hx_free(context, part->complete);
    hx_free(context, (void *)part->staged);
    hx_free(context, (void *)part->held);
}

void hexr_writer_close(hexr_writer *writer)
{
    if (writer == NULL) {
        return;
    }
    const hexr_context *context = &writer->context;
    if (!writer->borrows) {
        hx_pool_free(writer->pool);
        hx_output_close(writer->output);
    }
    for (uint32_t i = 0; i < writer->listing.count; i++) {
        free_part(context, &writer->parts[i]);
    }
    hx_listing_free(&writer->listing, context);
    hx_output_close(writer->parking);
    hx_buffer_free(&writer->fetched, context);
    hx_buffer_free(&writer->tasks, context);
    hx_scratch_destroy(&writer->scratch);
    hx_mutex_destroy(&writer->mutex);
    hx_free(context, writer->parts);
    hx_free(context, writer->offsets);
    hx_free(context, writer);
}

uint64_t hexr_writer_size(const hexr_writer *writer)
{
    return hx_output_size(writer->output);
}

uint64_t hexr_writer_overflows(const hexr_writer *writer, uint32_t part, const char *channel,
                               float *peak)
{
    static const hx_tally none;
    const hx_tally *tally = &none;
    if (part < writer->listing.count) {
        const hexr_header *header = writer->parts[part].id.header;
        const hexr_channel *found = hexr_header_find_channel(header, channel);
        tally = found != NULL ? &writer->parts[part].tallies[found - header->channels] : &none;
    }
    if (peak != NULL) {
        *peak = hx_bits_float(tally->peak);
    }
    return tally->count;
}
