/* The chain of a conversion: its stages in their fixed order, and a pass through them. */
#include "convert/chain.h"

#include "stream/levels.h"
#include "stream/stages.h"

typedef struct pass {
    const hx_plan *plan;
    const hx_part_plan *part;
    hx_band_fn *take;
    void *argument;
    hx_stream *stream;
    hx_levels *levels; /* NULL unless they are added */
} pass;

static hexr_status open_chain(const hx_plan *plan, const hx_part_plan *part, hx_stream **stream,
                              hexr_error *error)
{
    HX_TRY(hx_stream_open(plan->reader, part->input_index, part->held, part->channel_count, stream,
                          error));
    return part->flattened ? hx_add_flatten(stream, error) : HEXR_OK;
}

/* Passes on a band of the stream, and what it completes of each level below. */
static hexr_status pass_on(const pass *self, const hexr_region *region, hexr_error *error)
{
    const hx_band *band = NULL;
    HX_TRY(hx_stream_read(self->stream, region, &band, error));
    while (band != NULL) {
        HX_TRY(self->take(self->argument, self->stream, band, error));
        if (self->levels == NULL) {
            break;
        }
        HX_TRY(hx_levels_reduce(self->levels, band, &band, error));
    }
    return HEXR_OK;
}

static hexr_status run_level(const pass *self, hexr_region region, hexr_error *error)
{
    const hexr_header *output = self->part->output;
    hx_level level;
    (void)hx_find_level(&output->layout, region.level_x, region.level_y, &level);
    const hx_pace pace = hx_pace_of(output, &level, 1, hexr_thread_count(self->plan->context));
    hx_walk walk = hx_walk_start(self->stream, &region, &pace);
    walk.upward = output->layout.line_order == HEXR_LINES_DECREASING && self->levels == NULL &&
                  self->stream->follows_chunks;
    while (hx_walk_next(&walk, &region)) {
        HX_TRY(pass_on(self, &region, error));
    }
    return HEXR_OK;
}

static hexr_status run(pass *self, hexr_error *error)
{
    const hx_part_plan *part = self->part;
    HX_TRY(open_chain(self->plan, part, &self->stream, error));
    if (part->adds_levels) {
        self->levels = hx_levels_new(self->stream, &part->output->layout, HEXR_FILTER_AREA,
                                     part->transfer, error);
        if (self->levels == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    for (uint32_t i = 0; hx_stream_level(self->stream, i).box.width > 0; i++) {
        HX_TRY(run_level(self, hx_stream_level(self->stream, i), error));
    }
    return HEXR_OK;
}

hexr_status hx_run_part(const hx_plan *plan, const hx_part_plan *part, hx_band_fn *take,
                        void *argument, hexr_error *error)
{
    pass self = {.plan = plan, .part = part, .take = take, .argument = argument};
    const hexr_status status = run(&self, error);
    hx_stream_finish(self.stream);
    return status;
}
