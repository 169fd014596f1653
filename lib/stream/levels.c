/* Making the lower levels of a mipmap while the bands of the first go by. */
#include "stream/levels.h"

/* The making of one level from the level above. */
typedef struct step {
    hexr_region rest; /* of the level */
    hx_resampler *resampler;
    hx_band *band;
} step;

struct hx_levels {
    uint32_t count;
    step steps[32]; /* a side has fewer bits */
};

hx_levels *hx_levels_new(const hx_stream *stream, const hexr_layout *layout, hexr_filter filter,
                         hexr_transfer transfer, hexr_error *error)
{
    hx_levels *self = hx_arena_alloc(stream->arena, 1, sizeof *self, error);
    for (; self != NULL; self->count++) {
        const hexr_box above = hx_level_region(layout, self->count).box;
        const hexr_region level = hx_level_region(layout, self->count + 1);
        if (level.box.width == 0) {
            break;
        }
        const hx_resampling how = {.x = hx_axis_whole(above.width, level.box.width, filter),
                                   .y = hx_axis_whole(above.height, level.box.height, filter),
                                   .transfer = transfer};
        step *own = &self->steps[self->count];
        *own = (step){
            level, hx_resampler_new(stream, &how, error),
            hx_band_new(stream->arena, stream->channels, stream->channel_count, false, error)};
        if (own->resampler == NULL || own->band == NULL) {
            return NULL;
        }
    }
    return self;
}

hexr_status hx_levels_reduce(hx_levels *levels, const hx_band *band, const hx_band **lower,
                             hexr_error *error)
{
    *lower = NULL;
    if (band->region.level_x >= levels->count) {
        return HEXR_OK;
    }
    step *own = &levels->steps[band->region.level_x];
    HX_TRY(hx_resampler_add(own->resampler, band, error));
    hexr_region region = own->rest;
    region.box.height = hx_resampler_ready(own->resampler, region.box.height);
    if (region.box.height == 0) {
        return HEXR_OK;
    }
    own->rest.box.y += (int32_t)region.box.height;
    own->rest.box.height -= region.box.height;
    *lower = own->band;
    HX_TRY(hx_band_place(own->band, &region, error));
    return hx_resampler_make(own->resampler, own->band, 0, region.box.height, error);
}
