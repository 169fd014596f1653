/* Writing deep pixels; read_deep.c describes their chunks. */
#include "exr/write/writer.h"

#include "base/bytes.h"
#include "codec/filter.h"

static const uint32_t *counts_of_row(const hx_writing *writing, const hexr_box *chunk, uint32_t row)
{
    const hexr_box *region = &writing->span.box;
    return writing->counts + ((size_t)(chunk->y - region->y) + row) * region->width +
           (chunk->x - region->x);
}

/* Returns the chunk's number of samples. */
static uint64_t fill_table(const hx_writing *writing, const hexr_box *chunk, uint8_t *table)
{
    uint64_t samples = 0;
    for (uint32_t row = 0; row < chunk->height; row++) {
        const uint32_t *counts = counts_of_row(writing, chunk, row);
        uint64_t total = 0;
        for (uint32_t column = 0; column < chunk->width; column++, table += 4) {
            total += counts[column];
            hx_store32(table, (uint32_t)total);
        }
        samples += total;
    }
    return samples;
}

/* The bundles of a deep write are its channels, in their order. */
static void fill_data(const hx_writing *writing, const hx_chunk *chunk, const uint8_t *table,
                      uint8_t *data)
{
    for (uint32_t row = 0; row < chunk->box.height; row++) {
        const size_t count = hx_load32(table + ((size_t)(row + 1) * chunk->box.width - 1) * 4);
        const uint64_t start =
            hx_deep_start(&writing->span, writing->starts, chunk, chunk->box.y + (int32_t)row);
        for (size_t i = 0; i < writing->binding.count && count > 0; i++) {
            const hx_bundle *bundle = &writing->binding.bundles[i];
            hx_packed_rows out = {.high = 0};
            out.rows[0] = data;
            hx_pack_portable(&bundle->format,
                             bundle->from + (ptrdiff_t)start * bundle->format.stride, count, &out);
            data += count * hexr_type_size(bundle->format.file_type);
        }
    }
}

/* Stores a raw block, compressed if that is less than `raw_size`, and else padded to it.
 * The two differ for the table of an edge tile. Under compression, old versions of OpenEXR take
 * only the padded size as raw and new ones only the clipped size, so it must be neither. */
static hexr_status store(const hx_writing *writing, const uint8_t *raw, hx_block block,
                         uint64_t raw_size, hx_scratch *scratch, uint8_t *payload, uint64_t *stored,
                         hexr_error *error)
{
    const hx_codec *codec = writing->part->codec;
    const size_t size = block.size;
    size_t compressed = 0;
    if (codec->encode != NULL && size > 0) {
        uint8_t *filtered = hx_scratch_take(scratch, size, 1, error);
        if (filtered == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        if (codec->filtered) {
            hx_filter(filtered, raw, size);
        }
        const hx_encode_job job = {.block = block,
                                   .effort = writing->writer->effort,
                                   .raw = codec->filtered ? filtered : raw,
                                   .payload = payload,
                                   .slack = (size_t)(raw_size - size)};
        HX_TRY(codec->encode(scratch, &job, &compressed, error));
    }
    if (compressed == 0) {
        memcpy(payload, raw, size);
        memset(payload + size, 0, (size_t)(raw_size - size));
    }
    *stored = compressed > 0 ? compressed : raw_size;
    return HEXR_OK;
}

static hexr_status build_deep(const hx_writing *writing, const hx_chunk *chunk, hx_scratch *scratch,
                              const uint8_t **bytes, size_t *size, hexr_error *error)
{
    const hx_part_id *part = &writing->part->id;
    const uint64_t table_size = (uint64_t)chunk->box.width * chunk->box.height * 4;
    /* No version of OpenEXR that pads tables reads ZSTD. */
    const uint64_t padded_size = part->header->layout.compression == HEXR_COMPRESSION_ZSTD
                                     ? table_size
                                     : hx_stored_table_size(&part->header->layout, &chunk->box);
    uint8_t *table = hx_scratch_take(scratch, table_size, 1, error);
    if (table == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_leader leader = hx_leader_of(part, chunk);
    leader.raw_size = hx_mul(fill_table(writing, &chunk->box, table), part->header->pixel_bytes);
    if (leader.raw_size > INT32_MAX) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "the samples take over 2 GiB, which is more than a chunk can hold");
    }
    const size_t leader_size = hx_leader_size(part);
    uint8_t *data = hx_scratch_take(scratch, leader.raw_size, 1, error);
    uint8_t *out = hx_scratch_take(scratch, leader_size + padded_size + leader.raw_size, 1, error);
    if (data == NULL || out == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    fill_data(writing, chunk, table, data);
    HX_TRY(store(writing, table, hx_deep_block(part->header, &chunk->box, NULL, table_size),
                 padded_size, scratch, out + leader_size, &leader.table_size, error));
    HX_TRY(store(writing, data, hx_deep_block(part->header, &chunk->box, table, leader.raw_size),
                 leader.raw_size, scratch, out + leader_size + leader.table_size, &leader.data_size,
                 error));
    hx_leader_encode(part, &leader, out);
    *bytes = out;
    *size = leader_size + (size_t)(leader.table_size + leader.data_size);
    return HEXR_OK;
}

static hexr_status write_region(hx_writing *writing, hexr_error *error)
{
    for (uint64_t i = 0; i < hx_span_count(&writing->span); i++) {
        const hx_chunk chunk = hx_writing_chunk(writing, i);
        HX_TRY(hx_add_task(writing, &chunk, error));
    }
    return hx_run_tasks(writing, build_deep, error);
}

hexr_status hexr_writer_write_deep(hexr_writer *writer, const hexr_region *region,
                                   const uint32_t *counts, const hexr_write_slice *slices,
                                   size_t slice_count, hexr_error *error)
{
    hx_writing writing;
    HX_TRY(hx_writing_start(writer, region, true, slices, slice_count, &writing, error));
    HX_TRY(hx_deep_starts(&writing.span, &writing.binding, counts, &writer->scratch,
                          &writing.starts, error));
    writing.counts = counts;
    return hx_writing_end(&writing, write_region(&writing, error), error);
}
