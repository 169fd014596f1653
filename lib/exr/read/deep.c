/* Reading deep pixels.
 *
 * A chunk's sample table holds, for each pixel, the running total of samples
 * along its row. Its data holds, for each row, each channel's samples. */
#include "exr/read/reader.h"

#include "base/bytes.h"
#include "codec/filter.h"

#include <inttypes.h>

typedef struct deep_chunk {
    hexr_box box;
    hx_leader leader;
    const uint8_t *payload;
    const uint8_t *table; /* NULL if the chunk is missing */
    const uint8_t *data;  /* NULL unless samples are wanted, and there are some */
    uint64_t samples;
} deep_chunk;

/* The samples of a row that come before a column; both count from the chunk's corner. */
static uint32_t samples_before(const deep_chunk *chunk, uint32_t row, uint32_t column)
{
    if (column == 0 || chunk->table == NULL) {
        return 0;
    }
    return hx_load32(chunk->table + ((size_t)row * chunk->box.width + column - 1) * 4);
}

static hexr_status expand(const hx_codec *codec, const uint8_t *payload, uint64_t payload_size,
                          hx_block block, hx_scratch *scratch, const uint8_t **raw,
                          hexr_error *error)
{
    const size_t size = block.size;
    if (codec->decode == NULL || size % 2 != 0) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the deep chunk's sizes do not fit together");
    }
    uint8_t *filtered = hx_scratch_take(scratch, size, 1, error);
    uint8_t *plain = hx_scratch_take(scratch, size, 1, error);
    if (filtered == NULL || plain == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const hx_decode_job job = {block, payload, (size_t)payload_size, filtered, NULL};
    HX_TRY(codec->decode(scratch, &job, 1, error));
    if (codec->filtered) {
        hx_unfilter(plain, filtered, size);
    }
    *raw = codec->filtered ? plain : filtered;
    return HEXR_OK;
}

static hexr_status count_samples(const hexr_header *header, deep_chunk *chunk, hexr_error *error)
{
    chunk->samples = 0;
    for (uint32_t row = 0; row < chunk->box.height; row++) {
        for (uint32_t column = 0; column < chunk->box.width; column++) {
            if (samples_before(chunk, row, column + 1) < samples_before(chunk, row, column)) {
                return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a pixel has a negative sample count");
            }
        }
        chunk->samples += samples_before(chunk, row, chunk->box.width);
    }
    if (hx_mul(chunk->samples, header->pixel_bytes) > chunk->leader.raw_size) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the table lists %" PRIu64 " samples, more than the chunk holds",
                       chunk->samples);
    }
    return HEXR_OK;
}

static hexr_status open_chunk(const hx_reading *reading, const hx_chunk *place, bool table_only,
                              hx_scratch *scratch, deep_chunk *chunk, hexr_error *error)
{
    const hexr_header *header = reading->part->id.header;
    *chunk = (deep_chunk){.box = place->box};
    HX_TRY(hx_fetch_chunk(reading, place, table_only, scratch, &chunk->leader, &chunk->payload,
                          error));
    if (chunk->payload == NULL) {
        return HEXR_OK;
    }
    const uint64_t stored = chunk->leader.table_size;
    const uint64_t clipped = (uint64_t)place->box.width * place->box.height * 4;
    chunk->table = chunk->payload;
    /* An edge tile's compressed table can happen to be as long as its raw one. */
    if (stored != hx_stored_table_size(&header->layout, &place->box) &&
        (stored != clipped || count_samples(header, chunk, NULL) != HEXR_OK)) {
        HX_TRY(expand(reading->part->codec, chunk->payload, stored,
                      hx_deep_block(header, &place->box, NULL, clipped), scratch, &chunk->table,
                      error));
    }
    HX_TRY(count_samples(header, chunk, error));
    return HX_CHECK_LIMIT(&reading->reader->context, deep_samples, chunk->samples,
                          "the number of deep samples", error);
}

typedef struct deep_request {
    uint32_t *counts_out; /* to read counts; NULL to read samples */
    const uint32_t *counts;
    const uint64_t *starts; /* see hx_deep_starts() */
    const size_t *offsets;  /* of each channel within one sample of all */
} deep_request;

/* Copies the chunk's counts into the region's, or checks that they are the same. */
static hexr_status match_counts(const hx_reading *reading, const deep_request *request,
                                const deep_chunk *chunk, hexr_error *error)
{
    const hexr_box *region = &reading->span.box;
    const hexr_box wanted = hx_intersect(&chunk->box, region);
    for (int32_t y = wanted.y; y < wanted.y + (int32_t)wanted.height; y++) {
        const uint32_t row = (uint32_t)(y - chunk->box.y);
        size_t at = (size_t)(y - region->y) * region->width + (size_t)(wanted.x - region->x);
        for (uint32_t i = 0; i < wanted.width; i++, at++) {
            const uint32_t column = (uint32_t)(wanted.x - chunk->box.x) + i;
            const uint32_t count =
                samples_before(chunk, row, column + 1) - samples_before(chunk, row, column);
            if (request->counts_out != NULL) {
                request->counts_out[at] = count;
            } else if (request->counts[at] != count) {
                return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the counts given are not the file's");
            }
        }
    }
    return HEXR_OK;
}

static void deliver(const hx_reading *reading, const deep_request *request, const hx_chunk *place,
                    const deep_chunk *chunk)
{
    const uint8_t *data = chunk->data;
    const hx_span *span = &reading->span;
    const hexr_box wanted = hx_intersect(&chunk->box, &span->box);
    const uint32_t left = (uint32_t)(wanted.x - chunk->box.x);
    for (int32_t y = chunk->box.y; y < wanted.y + (int32_t)wanted.height; y++) {
        const uint32_t row = (uint32_t)(y - chunk->box.y);
        const size_t in_row = samples_before(chunk, row, chunk->box.width);
        const size_t skipped = samples_before(chunk, row, left);
        const size_t count = samples_before(chunk, row, left + wanted.width) - skipped;
        for (size_t i = 0; y >= wanted.y && count > 0 && i < reading->binding.count; i++) {
            const hx_bundle *bundle = &reading->binding.bundles[i];
            const ptrdiff_t offset =
                (ptrdiff_t)hx_deep_start(span, request->starts, place, y) * bundle->format.stride;
            if (bundle->channels[0] == HX_NO_CHANNEL) {
                hx_fill_component(bundle, 0, offset, count, bundle->fills[0]);
                continue;
            }
            const uint8_t *samples = data + in_row * request->offsets[bundle->channels[0]] +
                                     skipped * hexr_type_size(bundle->format.file_type);
            hx_unpack_portable(&bundle->format, &samples, count, bundle->to + offset);
        }
        data += in_row * reading->part->id.header->pixel_bytes;
    }
}

static hexr_status decode_chunk(const hx_reading *reading, const hx_chunk *place, bool table_only,
                                hx_scratch *scratch, deep_chunk *chunk, hexr_error *error)
{
    HX_TRY(open_chunk(reading, place, table_only, scratch, chunk, error));
    if (table_only || chunk->samples == 0) {
        return HEXR_OK;
    }
    const hx_leader *leader = &chunk->leader;
    chunk->data = chunk->payload + leader->table_size;
    if (leader->data_size == leader->raw_size) {
        return HEXR_OK;
    }
    const hx_block block =
        hx_deep_block(reading->part->id.header, &chunk->box, chunk->table, leader->raw_size);
    return expand(reading->part->codec, chunk->data, leader->data_size, block, scratch,
                  &chunk->data, error);
}

static size_t table_size(const hx_chunk *place)
{
    return (size_t)place->box.width * place->box.height * sizeof(uint32_t);
}

/* The samples are kept too once any read has wanted some. */
static hexr_status keep_chunk(const hx_reading *reading, const hx_chunk *place, hx_scratch *scratch,
                              hexr_error *error)
{
    const hexr_header *header = reading->part->id.header;
    const bool table_only =
        memchr(reading->part->ahead->wanted, true, header->channel_count) == NULL;
    deep_chunk chunk;
    HX_TRY(decode_chunk(reading, place, table_only, scratch, &chunk, error));
    if (chunk.table == NULL) {
        return HEXR_OK;
    }
    const size_t data_size = chunk.data != NULL ? (size_t)(chunk.samples * header->pixel_bytes) : 0;
    hx_kept_chunk *kept = hx_reading_place(reading, place);
    uint8_t *room =
        hx_kept_room(kept, scratch->context, hx_add(table_size(place), data_size), error);
    if (room == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memcpy(room, chunk.table, table_size(place));
    if (data_size > 0) {
        memcpy(room + table_size(place), chunk.data, data_size);
    }
    kept->ready = true;
    return HEXR_OK;
}

static hexr_status read_chunk(const hx_reading *reading, const deep_request *request,
                              const hx_chunk *place, hx_scratch *scratch, hexr_error *error)
{
    if (reading->keeps) {
        return keep_chunk(reading, place, scratch, error);
    }
    const bool table_only = request->counts_out != NULL;
    const hx_kept_chunk *kept = hx_reading_place(reading, place);
    deep_chunk chunk = {.box = place->box};
    if (kept != NULL && kept->ready) {
        chunk.table = kept->memory.data;
        chunk.data = table_only ? NULL : chunk.table + table_size(place);
    } else {
        HX_TRY(decode_chunk(reading, place, table_only, scratch, &chunk, error));
    }
    HX_TRY(match_counts(reading, request, &chunk, error));
    if (chunk.data != NULL) {
        deliver(reading, request, place, &chunk);
    }
    return HEXR_OK;
}

static hexr_status read_chunks(const hx_reading *reading, const void *request, uint64_t first,
                               uint64_t end, hx_scratch *scratch, hexr_error *error)
{
    for (; first < end; first++) {
        const hx_chunk place = hx_span_chunk(&reading->span, first);
        hx_scratch_rewind(scratch, 0);
        const hexr_status status = read_chunk(reading, request, &place, scratch, error);
        HX_TRY(hx_blame_chunk(&reading->part->id, &place, status, error));
    }
    return HEXR_OK;
}

hexr_status hexr_reader_read_counts(hexr_reader *reader, const hexr_region *region,
                                    uint32_t *counts, hexr_error *error)
{
    hx_reading reading;
    HX_TRY(hx_reading_start(reader, region, true, NULL, 0, &reading, error));
    if (counts == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "there is nowhere to store the counts");
    }
    deep_request request = {0};
    request.counts_out = counts;
    return hx_reading_run(&reading, read_chunks, &request, error);
}

hexr_status hexr_reader_read_deep(hexr_reader *reader, const hexr_region *region,
                                  const uint32_t *counts, const hexr_read_slice *slices,
                                  size_t slice_count, hexr_error *error)
{
    hx_reading reading;
    HX_TRY(hx_reading_start(reader, region, true, slices, slice_count, &reading, error));
    const hexr_header *header = reading.part->id.header;
    deep_request request = {.counts = counts};
    HX_TRY(hx_deep_starts(&reading.span, &reading.binding, counts, &reader->scratch,
                          &request.starts, error));
    size_t *offsets =
        hx_scratch_take(&reader->scratch, header->channel_count, sizeof *offsets, error);
    if (offsets == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    (void)hx_line_offsets(header, &(hexr_box){0, 0, 1, 1}, 0, offsets);
    request.offsets = offsets;
    return hx_reading_run(&reading, read_chunks, &request, error);
}
