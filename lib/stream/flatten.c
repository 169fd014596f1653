/* The stage that flattens deep pixels, and the public read that is made of it. */
#include "exr/read/reader.h"
#include "hexr/convert.h"
#include "layers/channel_role.h"
#include "layers/companions.h"
#include "stream/composite.h"
#include "stream/stages.h"

#include <stdlib.h>

#define ABSENT SIZE_MAX

/* Pixels are composited this many at a time, and then converted and delivered. */
enum { RUN = 256 };

/* Compositing takes about this many bytes for each sample of a pixel, so a very
 * crowded pixel counts as many times against the limit. */
enum { SAMPLE_COST = 256, UNCROWDED = 1 << 14 };

typedef enum treatment { BLEND, BLEND_AS_ALPHA, PICK, FILL } treatment;

/* One channel of the result. */
typedef struct target {
    size_t index; /* in the result */
    treatment treatment;
    size_t samples, alpha; /* indices into the deep band, or ABSENT */
} target;

typedef struct flattening {
    hx_stream stream;
    const hexr_header *header;
    target *targets;   /* those that share an alpha are neighbours */
    hx_tally *tallies; /* by channel of the result */
    size_t target_count;
    hexr_channel *needed;
    size_t needed_count;
    size_t *places; /* for each channel of the part: 0, or its index in `needed` plus one */
    size_t front, back;

    const hx_band *deep, *flat;
    hx_buffer *row_starts; /* of uint64_t: the index of the first sample of each deep row */
} flattening;

/* Has a channel read, and returns where it will be in the band. */
static size_t need(flattening *self, const hexr_channel *channel)
{
    if (channel == NULL) {
        return ABSENT;
    }
    size_t *place = &self->places[channel - hexr_header_channels(self->header).items];
    if (*place == 0) {
        self->needed[self->needed_count] = *channel;
        self->needed[self->needed_count].type = channel->type == HEXR_UINT ? HEXR_UINT : HEXR_FLOAT;
        *place = ++self->needed_count;
    }
    return *place - 1;
}

static void need_depths(flattening *self)
{
    const hx_depths depths = hx_depths_of(self->header);
    self->front = need(self, depths.front);
    self->back = need(self, depths.back);
}

static treatment choose_treatment(const flattening *self, const hexr_channel *channel,
                                  const target *out)
{
    if (out->samples == out->alpha) {
        return BLEND_AS_ALPHA;
    }
    const hexr_layer_kind role = hx_channel_role(self->header, channel);
    const bool picked = out->samples == self->front || out->samples == self->back ||
                        role == HEXR_LAYER_DEPTH || role == HEXR_LAYER_ID ||
                        role == HEXR_LAYER_CRYPTOMATTE;
    return picked ? PICK : BLEND;
}

static target aim(flattening *self, size_t index)
{
    const hexr_channel *channel =
        hexr_header_find_channel(self->header, self->stream.channels[index].name);
    target out = {.index = index, .treatment = FILL, .samples = ABSENT, .alpha = ABSENT};
    if (channel != NULL) {
        out.samples = need(self, channel);
        out.alpha = need(self, hx_alpha_of(self->header, channel->name));
        out.treatment = choose_treatment(self, channel, &out);
    }
    return out;
}

static int compare_targets(const void *first, const void *second)
{
    const target *a = first;
    const target *b = second;
    return a->alpha != b->alpha ? (a->alpha > b->alpha) - (a->alpha < b->alpha)
                                : (a->index > b->index) - (a->index < b->index);
}

static hexr_status set_up(flattening *self, hexr_error *error)
{
    void *arena = self->stream.arena;
    self->header = self->stream.header;
    self->target_count = self->stream.channel_count;
    const size_t channels = hexr_header_channels(self->header).count;
    self->targets = hx_arena_alloc(arena, self->target_count, sizeof *self->targets, error);
    self->tallies = hx_arena_alloc(arena, self->target_count, sizeof *self->tallies, error);
    self->needed = hx_arena_alloc(arena, channels, sizeof *self->needed, error);
    self->places = hx_arena_alloc(arena, channels, sizeof *self->places, error);
    self->row_starts = hx_arena_buffer(arena, error);
    if (!self->targets || !self->tallies || !self->needed || !self->places || !self->row_starts) {
        return HEXR_ERROR_MEMORY;
    }
    need_depths(self);
    for (size_t i = 0; i < self->target_count; i++) {
        self->targets[i] = aim(self, i);
        self->tallies[i].channel = self->stream.channels[i].name;
    }
    qsort(self->targets, self->target_count, sizeof *self->targets, compare_targets);
    return HEXR_OK;
}

static const float *floats_of(const flattening *self, size_t channel, uint64_t first)
{
    return channel == ABSENT ? NULL : (const float *)self->deep->slices[channel].data + first;
}

static float blend(const float *samples, const double *weights, uint32_t count, bool as_alpha)
{
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        /* What is hidden stays so, even if it is infinite. */
        if (weights[i] > 0) {
            sum += weights[i] * (as_alpha ? hx_coverage(samples[i]) : (double)samples[i]);
        }
    }
    return (float)sum;
}

/* Stores the bits of each target's value, RUN apart. */
static void flatten_pixel(const flattening *self, hx_compositor *compositor, uint64_t first,
                          uint32_t count, uint32_t *values)
{
    hx_compositor_arrange(compositor, floats_of(self, self->front, first),
                          floats_of(self, self->back, first), count);
    const double *weights = NULL;
    for (size_t i = 0; i < self->target_count; i++) {
        const target *out = &self->targets[i];
        const float *alpha = floats_of(self, out->alpha, first);
        if (out->treatment == PICK) {
            const uint32_t *bits = self->deep->slices[out->samples].data;
            values[i * RUN] = bits[first + hx_compositor_nearest(compositor, alpha)];
        } else if (out->treatment != FILL) {
            weights = weights != NULL ? weights : hx_compositor_weigh(compositor, alpha);
            values[i * RUN] = hx_float_bits(blend(floats_of(self, out->samples, first), weights,
                                                  count, out->treatment == BLEND_AS_ALPHA));
        }
        if (i + 1 < self->target_count && out[1].alpha != out->alpha) {
            weights = NULL;
        }
    }
}

static void deliver(const flattening *self, const uint32_t *values, ptrdiff_t row, ptrdiff_t column,
                    size_t count)
{
    for (size_t i = 0; i < self->target_count; i++) {
        const target *out = &self->targets[i];
        const hexr_read_slice *slice = &self->flat->slices[out->index];
        hx_samples_in from = {(const uint8_t *)&slice->fill, HEXR_FLOAT, 0};
        if (out->treatment != FILL) {
            from = (hx_samples_in){(const uint8_t *)(values + i * RUN),
                                   self->needed[out->samples].type, sizeof *values};
        }
        const ptrdiff_t stride =
            slice->x_stride != 0 ? slice->x_stride : (ptrdiff_t)hexr_type_size(slice->type);
        uint8_t *to = (uint8_t *)slice->data + row * slice->y_stride + column * stride;
        hx_copy_samples((hx_samples_out){to, slice->type, stride}, from, count,
                        self->stream.reader->how, &self->tallies[out->index]);
    }
}

static hexr_status flatten_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    const flattening *self = argument;
    const uint32_t width = self->deep->region.box.width;
    const uint32_t *counts = self->deep->counts + row * width;
    uint32_t most = 0;
    for (uint32_t x = 0; x < width; x++) {
        most = HX_MAX(most, counts[x]);
    }
    if (most > UNCROWDED) {
        HX_TRY(HX_CHECK_LIMIT(scratch->context, deep_samples, (uint64_t)most * SAMPLE_COST,
                              "the cost of flattening one pixel, in deep samples,", error));
    }
    hx_compositor *compositor = hx_compositor_take(scratch, most, error);
    uint32_t *values = hx_scratch_take(scratch, self->target_count, RUN * sizeof *values, error);
    if (compositor == NULL || values == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    uint64_t first = ((const uint64_t *)(const void *)self->row_starts->data)[row];
    for (uint32_t x = 0; x < width; x += RUN) {
        const uint32_t length = HX_MIN(width - x, RUN);
        memset(values, 0, self->target_count * RUN * sizeof *values);
        for (uint32_t i = 0; i < length; first += counts[x + i++]) {
            if (counts[x + i] > 0) {
                flatten_pixel(self, compositor, first, counts[x + i], values + i);
            }
        }
        deliver(self, values, self->deep->region.box.y - self->flat->region.box.y + (ptrdiff_t)row,
                x, length);
    }
    return HEXR_OK;
}

static hexr_status flatten_band(flattening *self, hexr_error *error)
{
    const hexr_box *box = &self->deep->region.box;
    HX_TRY(hx_buffer_renew(self->row_starts, self->deep->context,
                           hx_mul(box->height, sizeof(uint64_t)), error));
    uint64_t *starts = (void *)self->row_starts->data;
    const uint32_t *count = self->deep->counts;
    uint64_t total = 0;
    for (uint32_t row = 0; row < box->height; row++) {
        starts[row] = total;
        for (uint32_t x = 0; x < box->width; x++) {
            total += *count++;
        }
    }
    const uint64_t row_cost = (total / HX_MAX(box->height, 1) + box->width) * SAMPLE_COST;
    return hx_spread(&self->stream, box->height, row_cost, flatten_row, self, error);
}

/* The band's slices may have any strides and types. */
static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    flattening *self = (flattening *)stream;
    self->flat = band;
    hx_stream_claim_slices(stream, band);
    hx_walk walk = hx_walk_start(stream->from, &band->region, NULL);
    for (hexr_region region; hx_walk_next(&walk, &region);) {
        HX_TRY(hx_stream_read(stream->from, &region, &self->deep, error));
        HX_TRY(flatten_band(self, error));
    }
    return HEXR_OK;
}

hexr_status hx_add_flatten(hx_stream **stream, hexr_error *error)
{
    if (!(*stream)->layout.deep) {
        return HEXR_OK;
    }
    flattening *self = hx_stage_new(stream, sizeof *self, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->stream.layout.deep = false;
    HX_TRY(set_up(self, error));
    return hx_stream_select(self->stream.from, self->needed, self->needed_count, error);
}

/* Fills in the slices' defaults, and lists their channels. */
static hexr_status take_slices(const hexr_header *header, const hexr_read_slice *given,
                               hx_band *band, hexr_channel *channels, hexr_error *error)
{
    for (size_t i = 0; i < band->channel_count; i++) {
        hexr_read_slice slice = given[i];
        const size_t size = hexr_type_size(slice.type);
        if (slice.channel == NULL || slice.data == NULL || size == 0) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a slice lacks its channel, data or type");
        }
        if (!slice.optional && hexr_header_find_channel(header, slice.channel) == NULL) {
            return HX_FAIL(error, HEXR_ERROR_NOT_FOUND, "no channel \"%s\"", slice.channel);
        }
        if (slice.y_stride == 0) {
            slice.y_stride = (slice.x_stride != 0 ? slice.x_stride : (ptrdiff_t)size) *
                             (ptrdiff_t)band->region.box.width;
        }
        band->slices[i] = slice;
        channels[i] = (hexr_channel){slice.channel, slice.type, 1, 1, false};
    }
    return HEXR_OK;
}

static hexr_status read_into_slices(hx_stream **stream, hexr_region region,
                                    const hexr_read_slice *slices, size_t count, hexr_error *error)
{
    hx_span span;
    HX_TRY(hx_span_of(&(*stream)->layout, &region, &span, error));
    region.box = span.box;
    hexr_channel *channels = hx_arena_alloc((*stream)->arena, count, sizeof *channels, error);
    hx_band *band = hx_band_new((*stream)->arena, channels, count, false, error);
    if (channels == NULL || band == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    band->region = region;
    HX_TRY(take_slices((*stream)->header, slices, band, channels, error));
    HX_TRY(hx_stream_select(*stream, channels, count, error));
    HX_TRY(hx_add_flatten(stream, error));
    HX_TRY(fill(*stream, band, error));
    const hexr_reader *reader = (*stream)->reader;
    return hx_report_overflows(&reader->context, ((const flattening *)*stream)->tallies, count,
                               reader->overflow, reader->how, NULL, error);
}

/* It uses the reader's pool, so it is not for one of that pool's jobs. */
hexr_status hexr_reader_read_flat(hexr_reader *reader, const hexr_region *region,
                                  const hexr_read_slice *slices, size_t slice_count,
                                  hexr_error *error)
{
    const hexr_region wanted = region != NULL ? *region : (hexr_region){0};
    const hexr_header *header = reader != NULL ? hexr_reader_header(reader, wanted.part) : NULL;
    if (header == NULL || !hexr_header_layout(header)->deep) {
        return hexr_reader_read(reader, region, slices, slice_count, error);
    }
    if (slices == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the slices are NULL");
    }
    hx_stream *stream = NULL;
    hexr_status status = hx_stream_open(reader, wanted.part, NULL, 0, &stream, error);
    if (status == HEXR_OK) {
        status = read_into_slices(&stream, wanted, slices, slice_count, error);
    }
    hx_stream_close(stream);
    return status;
}
