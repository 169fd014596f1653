/* The stage that crops, pads and moves. */
#include "stream/stages.h"

typedef struct framing {
    hx_stream stream;
    hexr_region level; /* all that there is to show */
    int64_t dx, dy;    /* from a pixel of the result to the same one of that */
} framing;

static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    const framing *self = (const framing *)stream;
    const hexr_region asked = band->region;
    const hexr_box *all = &self->level.box;
    const hexr_box moved = {(int32_t)(asked.box.x + self->dx), (int32_t)(asked.box.y + self->dy),
                            asked.box.width, asked.box.height};
    const hexr_box inside = hx_overlaps(&moved, all) ? hx_intersect(&moved, all) : (hexr_box){0};
    if (inside.width < moved.width || inside.height < moved.height) {
        hx_band_clear(band);
    }
    band->region = self->level;
    band->region.box = moved;
    const hexr_status status = band->deep ? hx_stream_fill(stream->from, band, error)
                               : inside.width > 0
                                   ? hx_stream_fill_box(stream->from, band, &inside, error)
                                   : HEXR_OK;
    band->region = asked;
    return status;
}

hexr_status hx_add_frame(hx_stream **stream, const hexr_region *shown, int32_t x, int32_t y,
                         hexr_error *error)
{
    framing *self = hx_stage_new(stream, sizeof *self, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hexr_layout *layout = &self->stream.layout;
    hx_level level;
    (void)hx_find_level(layout, shown->level_x, shown->level_y, &level);
    self->level = (hexr_region){0, level.x, level.y, level.box};
    self->dx = (int64_t)shown->box.x - x;
    self->dy = (int64_t)shown->box.y - y;
    self->stream.follows_chunks &= shown->box.y == level.box.y && level.first_chunk == 0;
    layout->data_window = (hexr_box){x, y, shown->box.width, shown->box.height};
    layout->tiling.levels = HEXR_LEVELS_ONE;
    return HEXR_OK;
}
