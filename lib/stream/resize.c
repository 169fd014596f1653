/* The stage that changes an image's size: it pulls rows through the resampler. */
#include "stream/stages.h"

typedef struct resizing {
    hx_stream stream;
    hexr_region source;
    hx_resampler *resampler;
} resizing;

static hexr_status add_band(resizing *self, uint32_t row, hexr_error *error)
{
    hx_stream *from = self->stream.from;
    hexr_region region = self->source;
    region.box.y += (int32_t)row;
    region.box.height -= row;
    hx_walk walk = hx_walk_start(from, &region, NULL);
    /* The resampler keeps rows at the result's width, which may be far more. */
    const uint64_t growth = self->stream.layout.data_window.width / region.box.width;
    walk.rows = (uint32_t)hx_ceil_div(walk.rows, HX_MAX(growth, 1));
    (void)hx_walk_next(&walk, &region);
    const hx_band *band = NULL;
    HX_TRY(hx_stream_read(from, &region, &band, error));
    return hx_resampler_add(self->resampler, band, error);
}

static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    resizing *self = (resizing *)stream;
    const hexr_box *box = &band->region.box;
    const uint32_t top = (uint32_t)(box->y - stream->layout.data_window.y);
    for (uint32_t done = 0; done < box->height;) {
        const uint32_t source_row = hx_resampler_seek(self->resampler, top + done);
        const uint32_t rows = hx_resampler_ready(self->resampler, box->height - done);
        HX_TRY(rows > 0 ? hx_resampler_make(self->resampler, band, done, rows, error)
                        : add_band(self, source_row, error));
        done += rows;
    }
    return HEXR_OK;
}

hexr_status hx_add_resize(hx_stream **stream, const hexr_region *source, const hexr_box *result,
                          const hx_resampling *how, hexr_error *error)
{
    resizing *self = hx_stage_new(stream, sizeof *self, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->stream.layout.data_window = *result;
    self->stream.layout.tiling.levels = HEXR_LEVELS_ONE;
    self->stream.follows_chunks = false;
    self->source = *source;
    self->resampler = hx_resampler_new(&self->stream, how, error);
    return self->resampler != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}
