/* The stage that resamples an environment map by direction, and makes its levels.
 *
 * A cube's first row depends on the middle of a panorama, so the result is held whole: each level
 * is made when it is first asked for. */
#include "stream/projection/pass.h"
#include "stream/projection/projection.h"

#include <string.h>

enum { MOST_LEVELS = 32 }; /* a side has fewer bits */

typedef struct projecting {
    hx_stream stream;
    hx_projection how;
    hx_projector projector, verbatim;
    hx_raster input; /* all its pixels as they came, if they are the first level */
    hx_raster levels[MOST_LEVELS];
    uint32_t made;
    const hx_band *band; /* that the jobs fill */
} projecting;

/* A level with no room for six faces is the mean of all directions. */
static hx_map map_of_level(const projecting *self, uint32_t level)
{
    const hexr_box box = hx_stream_level(&self->stream, level).box;
    const hx_map map =
        hx_map_within(box.width, box.height, self->how.to.cube, self->how.to.centred);
    return map.width > 0 ? map : (hx_map){false, true, 1, 1};
}

/* Each level comes from the one above, but the small ones all from the last that is fine, which
 * keeps them from getting ever softer. */
static hx_raster *source_of_level(projecting *self, uint32_t level)
{
    while (level > 1 && !hx_map_is_fine(&self->levels[level - 1].map)) {
        level--;
    }
    return &self->levels[level - 1];
}

static hexr_status hold_input(projecting *self, hexr_error *error)
{
    const hexr_box *window = &self->stream.layout.data_window;
    const hx_map all = {.width = window->width, .height = window->height};
    hx_raster_close(&self->input);
    self->input = hx_raster_of_stream(&self->verbatim, self->stream.from, 0, all);
    self->levels[0].map = self->how.from;
    HX_TRY(hx_raster_hold(&self->input, error));
    return hx_raster_decode(&self->input, &self->levels[0], error);
}

static hexr_status make_level(projecting *self, uint32_t level, hexr_error *error)
{
    const hx_projection *how = &self->how;
    hx_raster *own = &self->levels[level];
    hx_raster_close(own);
    *own = (hx_raster){.projector = &self->projector, .map = map_of_level(self, level)};
    if (level == 0 && how->keeps_pixels) {
        return hold_input(self, error);
    }
    const hexr_box box = hx_stream_level(self->stream.from, level).box;
    const hx_map given = hx_map_within(box.width, box.height, how->from.cube, how->from.centred);
    if (level > 0 && (!how->follows_levels || given.width == 0)) {
        return hx_resample_map(source_of_level(self, level), own, error);
    }
    hx_raster source = hx_raster_of_stream(&self->projector, self->stream.from, level, given);
    const hexr_status status = hx_resample_map(&source, own, error);
    hx_raster_close(&source);
    return status;
}

/* OpenEXR's readers ignore what a level has besides its faces. It repeats their last texels, or
 * for a GPU is zero. */
static hexr_status fill_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    const projecting *self = argument;
    const hexr_region *region = &self->band->region;
    const bool kept = region->level_x == 0 && self->how.keeps_pixels;
    const hx_raster *level = kept ? &self->input : &self->levels[region->level_x];
    const uint32_t x = (uint32_t)(region->box.x - self->stream.layout.data_window.x);
    const uint32_t y =
        (uint32_t)(region->box.y - self->stream.layout.data_window.y) + (uint32_t)row;
    const uint32_t last = hx_map_rows(&level->map) - 1;
    const bool blank =
        !kept && self->how.to.cube && self->how.to.centred && (y > last || !level->map.cube);
    const uint32_t width = region->box.width;
    const uint32_t within = HX_MIN(width, level->map.width - HX_MIN(x, level->map.width));
    for (size_t i = 0; i < self->band->channel_count; i++) {
        float *out = hx_band_row(self->band, i, row);
        const float *in = hx_raster_row(level, i, HX_MIN(y, last));
        if (blank) {
            memset(out, 0, width * sizeof *out);
            continue;
        }
        memcpy(out, in + HX_MIN(x, level->map.width), within * sizeof *out);
        for (uint32_t spare = within; spare < width; spare++) {
            memcpy(out + spare, in + level->map.width - 1, sizeof *out);
        }
        if (hx_is_encoded(level->projector, i)) {
            hexr_transfer_encode(self->projector.transfer, out, width);
        }
    }
    return HEXR_OK;
}

static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    projecting *self = (projecting *)stream;
    const uint32_t level = band->region.level_x;
    if (self->how.keeps_pixels && stream->layout.tiling.levels == HEXR_LEVELS_ONE) {
        return hx_stream_fill(stream->from, band, error);
    }
    for (; self->made <= level; self->made++) {
        HX_TRY(make_level(self, self->made, error));
    }
    self->band = band;
    return hx_spread(stream, band->region.box.height, hx_band_row_bytes(band), fill_row, self,
                     error);
}

hexr_status hx_add_projection(hx_stream **stream, const hx_projection *how, hexr_error *error)
{
    projecting *self = hx_stage_new(stream, sizeof *self, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->how = *how;
    self->projector = (hx_projector){&self->stream, how->transfer, how->picks};
    self->verbatim = (hx_projector){&self->stream, HEXR_TRANSFER_LINEAR, true};
    hexr_layout *layout = &self->stream.layout;
    if (!how->keeps_pixels) {
        layout->data_window = (hexr_box){0, 0, how->to.width, hx_map_rows(&how->to)};
        layout->display_window = layout->data_window;
        self->stream.follows_chunks = false;
    }
    layout->tiling.levels = HEXR_LEVELS_ONE;
    return HEXR_OK;
}

void hx_projection_add_levels(hx_stream *stage, const hexr_tiling *tiling)
{
    stage->layout.tiling = *tiling;
    stage->follows_chunks = false;
}
