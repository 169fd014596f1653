/* The chain of a conversion: its stages in their fixed order, and a pass through them. */
#include "convert/chain.h"

#include "stream/levels.h"

hexr_status hx_open_chain(const hx_plan *plan, hx_feed *feed, hx_stream **stream, hexr_error *error)
{
    const hx_part_plan *first = feed->parts;
    HX_TRY(hx_stream_open(plan->reader, first->input_index, feed->channels, feed->channel_count,
                          stream, error));
    HX_TRY(first->flattened ? hx_add_flatten(stream, error) : HEXR_OK);
    HX_TRY(feed->enlarges ? hx_add_chroma(stream, feed->chroma, feed->chroma_count, error)
                          : HEXR_OK);
    /* The channels that only complete a colour take part in it. */
    for (size_t i = 0; i < 3 * feed->editing.color_count; i++) {
        (*stream)->roles[feed->editing.colors[i / 3].channels[i % 3]] = HEXR_LAYER_COLOR;
    }
    if (feed->drops_levels) {
        (*stream)->layout.tiling.levels = HEXR_LEVELS_ONE;
    }
    return hx_edits_anything(&plan->edit) || hx_may_project(&feed->editing)
               ? hx_add_edits(stream, &feed->editing, error)
               : HEXR_OK;
}

typedef struct pass {
    const hx_plan *plan;
    hx_feed *feed;
    hx_band_fn *take;
    void *argument;
    hx_stream *stream;
    hx_levels *levels; /* NULL unless they are added */
} pass;

static hexr_status deal_out(const pass *self, const hx_band *band, hexr_error *error)
{
    hx_band own = *band;
    for (uint32_t i = 0; i < self->feed->part_count; i++) {
        const hx_part_plan *part = &self->feed->parts[i];
        own.channel_count = part->channel_count;
        own.region.part = self->plan->product == HX_ONE_FILE ? part->index : 0;
        HX_TRY(self->take(self->argument, part, self->stream, &own, error));
        own.channels += part->channel_count;
        own.slices += part->channel_count;
    }
    return HEXR_OK;
}

/* Passes on a band of the stream, and what it completes of each level below. */
static hexr_status pass_on(const pass *self, const hexr_region *region, hexr_error *error)
{
    const hx_band *band = NULL;
    HX_TRY(hx_stream_read(self->stream, region, &band, error));
    while (band != NULL) {
        HX_TRY(deal_out(self, band, error));
        if (self->levels == NULL) {
            break;
        }
        HX_TRY(hx_levels_reduce(self->levels, band, &band, error));
    }
    return HEXR_OK;
}

static hexr_status run_level(const pass *self, hexr_region region, hexr_error *error)
{
    const hexr_header *output = self->feed->parts->output;
    hx_level level;
    (void)hx_find_level(&output->layout, region.level_x, region.level_y, &level);
    const hx_pace pace = hx_pace_of(output, &level, 1, hexr_thread_count(self->plan->context));
    hx_walk walk = hx_walk_start(self->stream, &region, &pace);
    walk.upward = output->layout.line_order == HEXR_LINES_DECREASING && self->levels == NULL &&
                  (self->stream->from == NULL || self->stream->layout.deep);
    while (hx_walk_next(&walk, &region)) {
        HX_TRY(pass_on(self, &region, error));
    }
    return HEXR_OK;
}

static hexr_status run_feed(pass *self, hexr_error *error)
{
    const hx_part_plan *part = self->feed->parts;
    HX_TRY(hx_open_chain(self->plan, self->feed, &self->stream, error));
    if (self->plan->last_pass) {
        hx_stream_is_last(self->stream);
    }
    if (part->adds_levels && self->feed->editing.projects) {
        hx_projection_add_levels(self->stream, &part->output->layout.tiling);
    } else if (part->adds_levels) {
        self->levels = hx_levels_new(self->stream, &part->output->layout, self->plan->edit.filter,
                                     self->feed->editing.to.transfer, error);
        if (self->levels == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    for (uint32_t i = 0; hx_stream_level(self->stream, i).box.width > 0; i++) {
        HX_TRY(run_level(self, hx_stream_level(self->stream, i), error));
    }
    return self->plan->last_pass ? hx_stream_check_rest(self->stream, error) : HEXR_OK;
}

hexr_status hx_run_plan(const hx_plan *plan, hx_band_fn *take, void *argument, hexr_error *error)
{
    hexr_status status = HEXR_OK;
    for (uint32_t i = 0; i < plan->feed_count && status == HEXR_OK; i++) {
        pass self = {.plan = plan, .feed = &plan->feeds[i], .take = take, .argument = argument};
        status = run_feed(&self, error);
        hx_stream_finish(self.stream);
    }
    return status;
}
