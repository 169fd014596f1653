/* The texels of a map in memory. */
#include "stream/projection/raster.h"

#include "base/pages.h"

#include <string.h>

/* Rows are an odd number of cache lines long, or those of a column would crowd one set. */
enum { LINE_FLOATS = 16 };

typedef struct decoding {
    const hx_raster *raster;
    uint32_t first; /* row */
} decoding;

static hexr_status decode_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    const decoding *work = argument;
    const hx_raster *raster = work->raster;
    for (size_t i = 0; i < raster->projector->stream->channel_count; i++) {
        if (hx_is_encoded(raster->projector, i)) {
            hexr_transfer_decode(raster->projector->transfer,
                                 hx_raster_row(raster, i, work->first + (uint32_t)row),
                                 raster->map.width);
        }
    }
    return HEXR_OK;
}

static hexr_status decode_rows(const hx_raster *raster, hx_rows_span rows, hexr_error *error)
{
    decoding work = {raster, rows.first};
    return raster->projector->transfer == HEXR_TRANSFER_LINEAR
               ? HEXR_OK
               : hx_spread(raster->projector->stream, rows.count, raster->stride * sizeof(float),
                           decode_row, &work, error);
}

static hexr_status read_rows(const hx_raster *raster, hx_band *band, hx_rows_span rows,
                             hexr_error *error)
{
    hx_stream *stream = raster->source;
    band->region = hx_stream_level(stream, raster->level);
    band->region.box.y += (int32_t)rows.first;
    band->region.box.height = rows.count;
    for (size_t i = 0; i < band->channel_count; i++) {
        band->slices[i] =
            (hexr_read_slice){.channel = band->channels[i].name,
                              .type = band->channels[i].type,
                              .data = hx_raster_row(raster, i, rows.first),
                              .y_stride = (ptrdiff_t)(raster->stride * sizeof(float))};
    }
    return rows.count > 0 ? hx_stream_fill(stream, band, error) : HEXR_OK;
}

static hexr_status fetch_from_stream(hx_raster *raster, hx_rows_span rows, hexr_error *error)
{
    hx_stream *stream = raster->source;
    if (stream->band == NULL) {
        stream->band =
            hx_band_new(stream->arena, stream->channels, stream->channel_count, false, error);
    }
    if (stream->band == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const uint32_t to_end = HX_MIN(rows.count - 1, raster->mask - (rows.first & raster->mask)) + 1;
    HX_TRY(read_rows(raster, stream->band, (hx_rows_span){rows.first, to_end}, error));
    HX_TRY(read_rows(raster, stream->band, (hx_rows_span){rows.first + to_end, rows.count - to_end},
                     error));
    return decode_rows(raster, rows, error);
}

hx_raster hx_raster_of_stream(const hx_projector *projector, hx_stream *stream, uint32_t level,
                              hx_map map)
{
    const hexr_region all = hx_stream_level(stream, level);
    return (hx_raster){.projector = projector,
                       .map = map,
                       .fetch = fetch_from_stream,
                       .source = stream,
                       .level = level,
                       .fetch_rows = hx_walk_start(stream, &all, NULL).rows};
}

hexr_status hx_raster_open(hx_raster *raster, uint64_t rows, hexr_error *error)
{
    const hx_stream *stream = raster->projector->stream;
    uint64_t kept = 1;
    while (kept < rows) {
        kept *= 2;
    }
    raster->mask = kept < hx_map_rows(&raster->map) ? (uint32_t)kept - 1 : UINT32_MAX;
    kept = HX_MIN(kept, hx_map_rows(&raster->map));

    /* Streams give whole rows, and those of a cube may have columns to spare. */
    const uint32_t width = raster->fetch == fetch_from_stream
                               ? hx_stream_level(raster->source, raster->level).box.width
                               : raster->map.width;
    const uint64_t channel_stride = (hx_ceil_div(width, LINE_FLOATS) | 1) * LINE_FLOATS;
    const uint64_t stride = hx_mul(channel_stride, stream->channel_count);
    const size_t line = LINE_FLOATS * sizeof(float);
    raster->memory = hx_arena_buffer(stream->arena, error);
    if (raster->memory == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(hx_buffer_reserve(raster->memory, stream->context,
                             hx_add(hx_mul(hx_mul(stride, kept), sizeof(float)), line), error));
    uint8_t *start = raster->memory->data;
    hx_prefer_large_pages(start, raster->memory->capacity);
    raster->samples = (float *)(void *)(start + (line - (uintptr_t)start % line));
    raster->channel_stride = (size_t)channel_stride;
    raster->stride = (size_t)stride;
    raster->fetched = raster->fetch != NULL ? 0 : hx_map_rows(&raster->map);
    return HEXR_OK;
}

void hx_raster_close(hx_raster *raster)
{
    if (raster->memory != NULL) {
        hx_buffer_free(raster->memory, raster->projector->stream->context);
    }
    raster->samples = NULL;
}

hexr_status hx_raster_fetch(hx_raster *raster, hexr_error *error)
{
    const uint32_t left = hx_map_rows(&raster->map) - raster->fetched;
    const hx_rows_span rows = {raster->fetched, HX_MIN(raster->fetch_rows, left)};
    HX_TRY(rows.count > 0 ? raster->fetch(raster, rows, error) : HEXR_OK);
    raster->fetched += rows.count;
    return HEXR_OK;
}

hexr_status hx_raster_hold(hx_raster *raster, hexr_error *error)
{
    HX_TRY(raster->samples == NULL ? hx_raster_open(raster, hx_map_rows(&raster->map), error)
                                   : HEXR_OK);
    while (raster->fetched < hx_map_rows(&raster->map)) {
        HX_TRY(hx_raster_fetch(raster, error));
    }
    return HEXR_OK;
}

hexr_status hx_raster_decode(const hx_raster *stored, hx_raster *light, hexr_error *error)
{
    const hx_stream *stream = light->projector->stream;
    const uint32_t rows = hx_map_rows(&light->map);
    if (light->projector->transfer == HEXR_TRANSFER_LINEAR) {
        light->samples = stored->samples;
        light->channel_stride = stored->channel_stride;
        light->stride = stored->stride;
        light->mask = stored->mask;
        light->fetched = rows;
        return HEXR_OK;
    }
    HX_TRY(hx_raster_open(light, rows, error));
    for (uint32_t y = 0; y < rows; y++) {
        for (size_t i = 0; i < stream->channel_count; i++) {
            memcpy(hx_raster_row(light, i, y), hx_raster_row(stored, i, y),
                   light->map.width * sizeof(float));
        }
    }
    return decode_rows(light, (hx_rows_span){0, rows}, error);
}
