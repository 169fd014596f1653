/* The source of a chain, and what its stages share. */
#include "stream/stream.h"

#include "exr/read/reader.h"
#include "layers/channel_role.h"

void hx_stream_claim_slices(const hx_stream *stream, const hx_band *band)
{
    for (size_t i = 0; i < band->channel_count; i++) {
        hexr_read_slice *slice = &band->slices[i];
        slice->channel = stream->channels[i].name;
        slice->type = stream->channels[i].type;
        if (slice->channel[0] == '\0' && !slice->optional) {
            slice->optional = true;
            slice->fill = stream->roles[i] == HEXR_LAYER_ALPHA ? 1 : 0;
        }
    }
}

static hexr_status fill_from_reader(hx_stream *stream, hx_band *band, hexr_error *error)
{
    hexr_region region = band->region;
    region.part = stream->part;
    hx_level level;
    stream->spent =
        hx_find_level(&stream->header->layout, region.level_x, region.level_y, &level) &&
        (int64_t)region.box.y + region.box.height == (int64_t)level.box.y + level.box.height;
    if (band->deep) {
        return hx_band_read(band, stream->reader, &region, error);
    }
    hx_stream_claim_slices(stream, band);
    return hexr_reader_read(stream->reader, &region, band->slices, band->channel_count, error);
}

static hexr_status copy_channels(hx_stream *stream, const hexr_channel *channels, size_t count,
                                 hexr_error *error)
{
    stream->channels = hx_arena_alloc(stream->arena, count, sizeof *stream->channels, error);
    stream->roles = hx_arena_alloc(stream->arena, count, sizeof *stream->roles, error);
    if (stream->channels == NULL || stream->roles == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    stream->channel_count = count;
    for (size_t i = 0; i < count; i++) {
        stream->channels[i] = channels[i];
    }
    return HEXR_OK;
}

hexr_status hx_stream_select(hx_stream *source, const hexr_channel *channels, size_t count,
                             hexr_error *error)
{
    HX_TRY(copy_channels(source, channels, count, error));
    for (size_t i = 0; i < count; i++) {
        const hexr_channel *own = hexr_header_find_channel(source->header, channels[i].name);
        source->roles[i] = own != NULL ? hx_channel_role(source->header, own) : HEXR_LAYER_DATA;
    }
    return HEXR_OK;
}

hexr_status hx_stream_open(hexr_reader *reader, uint32_t part, const hexr_channel *channels,
                           size_t count, hx_stream **stream, hexr_error *error)
{
    hx_stream *source = *stream = hx_arena_new(&reader->context, sizeof *source, error);
    if (source == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    reader->holds_stream = true;
    const hexr_header *header = hexr_reader_header(reader, part);
    *source = (hx_stream){.arena = source,
                          .reader = reader,
                          .context = &reader->context,
                          .part = part,
                          .header = header,
                          .layout = header->layout,
                          .follows_chunks = true,
                          .fill = fill_from_reader};
    return hx_stream_select(source, channels, count, error);
}

void hx_stream_is_last(const hx_stream *stream)
{
    stream->reader->holds_stream = false;
}

bool hx_stream_is_piped(const hx_stream *stream)
{
    return stream->reader->streams;
}

hexr_status hx_stream_check_rest(const hx_stream *stream, hexr_error *error)
{
    hexr_reader *reader = stream->reader;
    if (!reader->streams) {
        return HEXR_OK;
    }
    if (!reader->holds_stream && hx_input_has_more(reader->input)) {
        hx_input_release(reader->input, reader->offsets[reader->chunk_count - 1]);
    }
    HX_TRY(hx_input_extend(reader->input, UINT64_MAX, error));
    return hexr_reader_check(reader, stream->part, error);
}

void hx_stream_close(hx_stream *stream)
{
    hx_arena_free(stream != NULL ? stream->arena : NULL);
}

void hx_stream_finish(hx_stream *stream)
{
    if (stream != NULL) {
        hx_reader_rest(stream->reader, stream->part);
    }
    hx_stream_close(stream);
}

void *hx_stage_new(hx_stream **stream, size_t size, hx_fill_fn *fill, hexr_error *error)
{
    hx_stream *from = *stream;
    hx_stream *stage = hx_arena_alloc(from->arena, 1, size, error);
    if (stage == NULL) {
        return NULL;
    }
    *stage = *from;
    stage->fill = fill;
    stage->from = from;
    stage->band = NULL;
    if (copy_channels(stage, from->channels, from->channel_count, error) != HEXR_OK) {
        return NULL;
    }
    memcpy(stage->roles, from->roles, from->channel_count * sizeof *from->roles);
    *stream = stage;
    return stage;
}

/* Progress is the reader's to report, but an enlargement or a projection has most of its work left
 * when the reader is done. It goes on reporting the end, so that it can still be cancelled. */
static hexr_status allow_cancelling(const hx_stream *stream, hexr_error *error)
{
    const hx_stream *source = stream;
    while (source->from != NULL) {
        source = source->from;
    }
    return source != stream && source->spent ? hx_progress(stream->context, 1, 1, error) : HEXR_OK;
}

static hexr_status have_band(const hx_stream *stream, hx_band **band, hexr_error *error)
{
    if (*band == NULL) {
        *band = hx_band_new(stream->arena, stream->channels, stream->channel_count,
                            stream->layout.deep, error);
    }
    return *band != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}

hexr_status hx_stream_read(hx_stream *stream, const hexr_region *region, const hx_band **band,
                           hexr_error *error)
{
    HX_TRY(allow_cancelling(stream, error));
    HX_TRY(have_band(stream, &stream->band, error));
    *band = stream->band;
    stream->band->region = *region;
    HX_TRY(stream->layout.deep ? HEXR_OK : hx_band_place(stream->band, region, error));
    return hx_stream_fill(stream, stream->band, error);
}

hexr_status hx_stream_fill_box(hx_stream *stream, hx_band *band, const hexr_box *box,
                               hexr_error *error)
{
    const hexr_box whole = band->region.box;
    hx_band_reframe(band, box);
    const hexr_status status = hx_stream_fill(stream, band, error);
    hx_band_reframe(band, &whole);
    return status;
}

/* How many rows at the top of a region the band has. */
static uint32_t shared_rows(const hx_band *band, const hexr_region *region)
{
    const hexr_region *own = &band->region;
    const int64_t below = (int64_t)own->box.y + own->box.height - region->box.y;
    const bool alike = own->level_x == region->level_x && own->level_y == region->level_y &&
                       own->box.x == region->box.x && own->box.width == region->box.width;
    return alike && own->box.y <= region->box.y && below > 0
               ? (uint32_t)HX_MIN(below, region->box.height)
               : 0;
}

static hexr_status slide(hx_stream *stream, const hexr_region *region, hx_band *spare,
                         hexr_error *error)
{
    hx_band *own = stream->band;
    hexr_region shared = *region;
    shared.box.height = shared_rows(own, region);
    HX_TRY(hx_band_place(spare, &shared, error));
    hx_band_copy(spare, own);
    HX_TRY(hx_band_place(own, region, error));
    hx_band_copy(own, spare);
    hexr_box rest = region->box;
    rest.y += (int32_t)shared.box.height;
    rest.height -= shared.box.height;
    return rest.height > 0 ? hx_stream_fill_box(stream, own, &rest, error) : HEXR_OK;
}

hexr_status hx_stream_slide(hx_stream *stream, const hexr_region *region, hx_band **spare,
                            const hx_band **band, hexr_error *error)
{
    HX_TRY(have_band(stream, &stream->band, error));
    HX_TRY(have_band(stream, spare, error));
    *band = stream->band;
    const hexr_status status = slide(stream, region, *spare, error);
    if (status != HEXR_OK) {
        stream->band->region.box.height = 0;
    }
    return status;
}

hexr_region hx_stream_level(const hx_stream *stream, uint32_t index)
{
    return hx_level_region(&stream->layout, index);
}

hx_pace hx_stream_pace(const hx_stream *stream, const hexr_region *region)
{
    hx_level level;
    if (!stream->follows_chunks ||
        !hx_find_level(&stream->header->layout, region->level_x, region->level_y, &level)) {
        return (hx_pace){1, 1};
    }
    return hx_reader_pace(stream->reader, &stream->reader->parts[stream->part], &level);
}

hx_pool *hx_stream_pool(const hexr_reader *reader)
{
    return reader->pool;
}

void hx_share_pool(hexr_reader *reader, const hexr_reader *owner)
{
    hx_reader_borrow_pool(reader, owner->pool);
}

typedef struct spreading {
    hx_job job;
    void *argument;
    size_t count, per_job;
} spreading;

static hexr_status run_several(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const spreading *work = argument;
    const size_t first = index * work->per_job;
    for (size_t i = first; i < HX_MIN(first + work->per_job, work->count); i++) {
        hx_scratch_rewind(scratch, 0);
        HX_TRY(work->job(work->argument, i, scratch, error));
    }
    return HEXR_OK;
}

hexr_status hx_spread(const hx_stream *stream, size_t count, uint64_t bytes_each, hx_job job,
                      void *argument, hexr_error *error)
{
    HX_TRY(allow_cancelling(stream, error));
    spreading work = {job, argument, count,
                      (size_t)hx_ceil_div(HX_JOB_BYTES, HX_MAX(bytes_each, 1))};
    return hx_pool_run(stream->reader->pool, (size_t)hx_ceil_div(count, work.per_job), run_several,
                       &work, error);
}
