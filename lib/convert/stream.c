/* The samples of an output part before they are rounded, a band at a time. */
#include "convert/stream.h"

#include "base/pool.h"
#include "convert/mipmap.h"
#include "exr/read/reader.h"

typedef struct stream {
    const hx_plan *plan;
    const hx_part_plan *part;
    hx_band_fn *take;
    void *argument;
    bool upward;
    hx_band band;
    hx_mipmap *mipmap; /* NULL unless levels are added */
} stream;

/* Passes on the band that was read, and what it completes of each level below. */
static hexr_status pass_on(stream *self, hexr_error *error)
{
    for (const hx_band *band = &self->band; band != NULL;) {
        hexr_region region = band->region;
        region.part = self->part->index;
        HX_TRY(self->take(self->argument, band, &region, error));
        if (self->mipmap == NULL) {
            break;
        }
        HX_TRY(hx_mipmap_reduce(self->mipmap, band, &band, error));
    }
    return HEXR_OK;
}

static hexr_status run(stream *self, hexr_error *error)
{
    const hx_plan *plan = self->plan;
    const hx_part_plan *part = self->part;
    HX_TRY(hx_band_init(&self->band, plan->context, part->held, part->channel_count,
                        hexr_header_layout(part->output)->deep, error));
    if (part->adds_levels) {
        HX_TRY(hx_mipmap_new(plan, part, self->upward, &self->mipmap, error));
    }
    const uint32_t threads = hx_pool_threads(hx_reader_pool(plan->reader));
    for (uint32_t i = 0; i < hexr_header_level_count(part->input); i++) {
        hexr_region region = hexr_header_level(part->input, i);
        region.part = part->input_index;
        hx_walk walk = hx_walk_start(&self->band, &region, part->input, part->output, threads);
        walk.upward = self->upward;
        while (hx_walk_next(&walk, &region)) {
            HX_TRY(hx_band_read(&self->band, plan->reader, &region, error));
            HX_TRY(pass_on(self, error));
        }
    }
    return HEXR_OK;
}

hexr_status hx_stream_part(const hx_plan *plan, const hx_part_plan *part, hx_band_fn *take,
                           void *argument, hexr_error *error)
{
    stream self = {.plan = plan,
                   .part = part,
                   .take = take,
                   .argument = argument,
                   .upward = hexr_header_layout(part->output)->line_order == HEXR_LINES_DECREASING};
    const hexr_status status = run(&self, error);
    hx_mipmap_free(self.mipmap);
    hx_band_free(&self.band);
    return status;
}
