/* Some rows of some channels in memory, and the walk that cuts a region into such bands. */
#include "stream/band.h"

#include "codec/codec.h"
#include "half/arrays.h"
#include "hexr/convert.h"

enum {
    BYTES_PER_THREAD = 2 << 20,
    /* Deep pixels can be of any size, so a band of them is counted in rows. */
    DEEP_ROWS_PER_THREAD = 8,
    CACHE_LINE = 64
};

hexr_status hx_band_init(hx_band *band, const hexr_context *context, const hexr_channel *channels,
                         size_t channel_count, bool deep, hexr_error *error)
{
    *band = (hx_band){
        .context = context, .channels = channels, .channel_count = channel_count, .deep = deep};
    band->slices = hx_alloc(context, channel_count, sizeof *band->slices, error);
    return band->slices != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}

void hx_band_free(hx_band *band)
{
    if (band->context != NULL) {
        hx_free(band->context, band->slices);
        hx_buffer_free(&band->sample_memory, band->context);
        hx_buffer_free(&band->count_memory, band->context);
    }
}

static uint64_t sample_count(const hx_band *band, const hexr_channel *channel)
{
    const hexr_box *box = &band->region.box;
    return band->deep ? band->deep_samples
                      : (uint64_t)hx_columns(box, channel) * hx_rows(box, channel);
}

size_t hx_band_sample_count(const hx_band *band, size_t channel)
{
    return (size_t)sample_count(band, &band->channels[channel]);
}

/* The spare line keeps planes whose size is a power of two off each other's cache sets. */
static uint64_t plane_bytes(const hx_band *band, const hexr_channel *channel)
{
    const uint64_t bytes = hx_mul(sample_count(band, channel), hexr_type_size(channel->type));
    return hx_mul(hx_ceil_div(bytes, CACHE_LINE) + 1, CACHE_LINE);
}

hexr_status hx_band_place(hx_band *band, const hexr_region *region, hexr_error *error)
{
    band->region = *region;
    uint64_t total = CACHE_LINE;
    for (size_t i = 0; i < band->channel_count; i++) {
        total = hx_add(total, plane_bytes(band, &band->channels[i]));
    }
    HX_TRY(hx_buffer_reserve(&band->sample_memory, band->context, total, error));
    uint8_t *plane = band->sample_memory.data;
    plane += -(uintptr_t)plane & (CACHE_LINE - 1);
    for (size_t i = 0; i < band->channel_count; i++) {
        const hexr_channel *channel = &band->channels[i];
        band->slices[i] =
            (hexr_read_slice){.channel = channel->name, .type = channel->type, .data = plane};
        plane += plane_bytes(band, channel);
    }
    return HEXR_OK;
}

static hexr_status read_counts(hx_band *band, hexr_reader *reader, const hexr_region *region,
                               hexr_error *error)
{
    const uint64_t pixels = (uint64_t)region->box.width * region->box.height;
    HX_TRY(hx_buffer_reserve(&band->count_memory, band->context,
                             hx_mul(pixels, sizeof *band->counts), error));
    band->counts = (void *)band->count_memory.data;
    HX_TRY(hexr_reader_read_counts(reader, region, band->counts, error));
    band->deep_samples = 0;
    for (uint64_t i = 0; i < pixels; i++) {
        band->deep_samples = hx_add(band->deep_samples, band->counts[i]);
    }
    return HEXR_OK;
}

hexr_status hx_band_read(hx_band *band, hexr_reader *reader, const hexr_region *region,
                         hexr_error *error)
{
    if (!band->deep) {
        HX_TRY(hx_band_place(band, region, error));
        return hexr_reader_read_flat(reader, region, band->slices, band->channel_count, error);
    }
    return hx_band_read_deep(band, reader, region, error);
}

hexr_status hx_band_read_deep(hx_band *band, hexr_reader *reader, const hexr_region *region,
                              hexr_error *error)
{
    HX_TRY(read_counts(band, reader, region, error));
    HX_TRY(hx_band_place(band, region, error));
    return hexr_reader_read_deep(reader, region, band->counts, band->slices, band->channel_count,
                                 error);
}

void hx_band_values(const hx_band *band, size_t channel, size_t first, size_t count, double *values)
{
    const hexr_read_slice *slice = &band->slices[channel];
    if (slice->type == HEXR_UINT) {
        const uint32_t *samples = (const uint32_t *)slice->data + first;
        for (size_t i = 0; i < count; i++) {
            values[i] = samples[i];
        }
        return;
    }
    float widened[HX_BAND_SPAN];
    const float *samples = widened;
    if (slice->type == HEXR_HALF) {
        hx_widen_array(widened, (const hexr_half *)slice->data + first, count);
    } else {
        samples = (const float *)slice->data + first;
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = (double)samples[i];
    }
}

/* The rows of a part that hold a chunk for every thread. */
static uint64_t rows_for_threads(const hexr_header *header, uint32_t width, uint32_t threads)
{
    const uint32_t tile_width = hexr_header_layout(header)->tiling.width;
    const uint64_t chunks_across = tile_width > 0 ? hx_ceil_div(width, tile_width) : 1;
    return hexr_header_chunk_height(header) * hx_ceil_div(threads, chunks_across);
}

hx_walk hx_walk_start(const hx_band *band, const hexr_region *region, const hexr_header *header,
                      const hexr_header *other, uint32_t threads)
{
    const uint32_t width = region->box.width;
    uint64_t unit = rows_for_threads(header, width, threads);
    if (other != NULL) {
        const uint64_t height = hexr_header_chunk_height(header);
        unit = HX_MAX(unit, hx_ceil_div(rows_for_threads(other, width, threads), height) * height);
    }
    uint64_t row_bytes = 0;
    for (size_t i = 0; i < band->channel_count; i++) {
        row_bytes += hx_row_bytes(&region->box, &band->channels[i]);
    }
    /* A codec that decodes chunks in lockstep gains more from having several than it loses in
     * cache. */
    const hx_codec *codec = hx_codec_find(hexr_header_layout(header)->compression);
    const uint64_t bytes =
        codec != NULL && codec->batch > 1 ? 2 * BYTES_PER_THREAD : BYTES_PER_THREAD;
    const uint64_t wish = band->deep ? (uint64_t)threads * DEEP_ROWS_PER_THREAD
                                     : threads * bytes / HX_MAX(row_bytes, 1);
    const uint64_t rows = HX_MAX(wish / unit, 1) * unit;
    return (hx_walk){.rest = *region,
                     .top = hexr_header_layout(header)->data_window.y,
                     .rows = (uint32_t)HX_MIN(rows, UINT32_MAX)};
}

bool hx_walk_next(hx_walk *walk, hexr_region *region)
{
    hexr_box *rest = &walk->rest.box;
    if (rest->height == 0) {
        return false;
    }
    *region = walk->rest;
    const uint32_t above = (uint32_t)((int64_t)rest->y - walk->top);
    const uint32_t to_cut = walk->upward ? (above + rest->height - 1) % walk->rows + 1
                                         : walk->rows - above % walk->rows;
    region->box.height = HX_MIN(to_cut, rest->height);
    rest->height -= region->box.height;
    if (walk->upward) {
        region->box.y += (int32_t)rest->height;
    } else {
        rest->y += (int32_t)region->box.height;
    }
    return true;
}
