/* Reading any part as flat pixels: which channels a deep one needs, and the bands of it. */
#include "base/arena.h"
#include "base/pool.h"
#include "exr/geometry.h"
#include "exr/read/reader.h"
#include "exr/samples.h"
#include "hexr/convert.h"
#include "layers/channel_role.h"
#include "stream/band.h"
#include "stream/composite.h"

#include <stdio.h>
#include <stdlib.h>

#define ABSENT SIZE_MAX

/* Pixels are composited this many at a time, and then converted and delivered. */
enum { RUN = 256 };

/* Compositing takes about this many bytes for each sample of a pixel, so a very
 * crowded pixel counts as many times against the limit. */
enum { SAMPLE_COST = 256, UNCROWDED = 1 << 14 };

typedef enum treatment { BLEND, BLEND_AS_ALPHA, PICK, FILL } treatment;

/* One of the caller's slices. */
typedef struct target {
    hexr_read_slice slice; /* with its defaults filled in */
    treatment treatment;
    size_t samples, alpha; /* indices into the band, or ABSENT */
} target;

/* An arena. */
typedef struct flattening {
    const hexr_header *header;
    hexr_box box;
    hx_narrowing how;
    target *targets; /* those that share an alpha are neighbours */
    hx_tally *tallies;
    size_t target_count;
    hexr_channel *needed;
    size_t needed_count;
    size_t *places; /* for each channel of the part: 0, or its index in `needed` plus one */
    size_t front, back;
    hx_band band;
    uint64_t *row_starts; /* the index of the first sample of each of the band's rows */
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

static const char *base_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot != NULL ? dot + 1 : name;
}

/* A half or float channel whose name is the first `length` bytes of `layer` and then `base`. */
static const hexr_channel *find_in_layer(const hexr_header *header, const char *layer,
                                         size_t length, const char *base)
{
    char name[HX_LONGEST_NAME + sizeof "ZBack"];
    (void)snprintf(name, sizeof name, "%.*s%s", (int)length, layer, base);
    const hexr_channel *channel = hexr_header_find_channel(header, name);
    return channel != NULL && channel->type != HEXR_UINT ? channel : NULL;
}

/* R, G and B have the alphas AR, AG and AB where those exist, and all else has A.
 * The channel's own layer is searched first, and then each that encloses it. */
static const hexr_channel *find_alpha(const hexr_header *header, const char *name)
{
    const char *base = base_name(name);
    const char *color = base[0] == 'A' ? base + 1 : base;
    const bool primary = color[0] != '\0' && color[1] == '\0' && strchr("RGB", color[0]) != NULL;
    const char own[] = {'A', color[0], '\0'};
    for (size_t length = (size_t)(base - name);;) {
        const hexr_channel *alpha = primary ? find_in_layer(header, name, length, own) : NULL;
        alpha = alpha != NULL ? alpha : find_in_layer(header, name, length, "A");
        if (alpha != NULL || length == 0) {
            return alpha;
        }
        do {
            length--;
        } while (length > 0 && name[length - 1] != '.');
    }
}

/* Z, or failing that the Z of some layer, and the ZBack beside it. */
static void need_depths(flattening *self)
{
    const hexr_channel_list all = hexr_header_channels(self->header);
    const hexr_channel *front = find_in_layer(self->header, "", 0, "Z");
    for (size_t i = 0; front == NULL && i < all.count; i++) {
        const hexr_channel *channel = &all.items[i];
        if (strcmp(base_name(channel->name), "Z") == 0 &&
            hx_channel_role(self->header, channel) == HEXR_LAYER_DEPTH) {
            front = channel;
        }
    }
    self->front = need(self, front);
    self->back = front == NULL ? ABSENT
                               : need(self, find_in_layer(self->header, front->name,
                                                          strlen(front->name) - 1, "ZBack"));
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

static hexr_status aim(flattening *self, const hexr_read_slice *slice, target *out,
                       hexr_error *error)
{
    if (slice->channel == NULL || slice->data == NULL || hexr_type_size(slice->type) == 0) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a slice lacks its channel, data or type");
    }
    const hexr_channel *channel = hexr_header_find_channel(self->header, slice->channel);
    if (channel == NULL && !slice->optional) {
        return HX_FAIL(error, HEXR_ERROR_NOT_FOUND, "no channel \"%s\"", slice->channel);
    }
    *out = (target){.slice = *slice, .treatment = FILL, .samples = ABSENT, .alpha = ABSENT};
    if (channel != NULL) {
        out->samples = need(self, channel);
        out->alpha = need(self, find_alpha(self->header, channel->name));
        out->treatment = choose_treatment(self, channel, out);
    }
    if (slice->x_stride == 0) {
        out->slice.x_stride = (ptrdiff_t)hexr_type_size(out->slice.type);
    }
    if (slice->y_stride == 0) {
        out->slice.y_stride = out->slice.x_stride * (ptrdiff_t)self->box.width;
    }
    return HEXR_OK;
}

static int compare_targets(const void *first, const void *second)
{
    const target *a = first;
    const target *b = second;
    return a->alpha != b->alpha ? (a->alpha > b->alpha) - (a->alpha < b->alpha)
                                : strcmp(a->slice.channel, b->slice.channel);
}

static hexr_status set_up(flattening *self, const hexr_read_slice *slices, hexr_error *error)
{
    const size_t channels = hexr_header_channels(self->header).count;
    self->targets = hx_arena_alloc(self, self->target_count, sizeof *self->targets, error);
    self->tallies = hx_arena_alloc(self, self->target_count, sizeof *self->tallies, error);
    self->needed = hx_arena_alloc(self, channels, sizeof *self->needed, error);
    self->places = hx_arena_alloc(self, channels, sizeof *self->places, error);
    if (self->targets == NULL || self->tallies == NULL || self->needed == NULL ||
        self->places == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    need_depths(self);
    for (size_t i = 0; i < self->target_count; i++) {
        HX_TRY(aim(self, &slices[i], &self->targets[i], error));
    }
    qsort(self->targets, self->target_count, sizeof *self->targets, compare_targets);
    for (size_t i = 0; i < self->target_count; i++) {
        self->tallies[i].channel = self->targets[i].slice.channel;
    }
    return HEXR_OK;
}

static const float *floats_of(const flattening *self, size_t channel, uint64_t first)
{
    return channel == ABSENT ? NULL : (const float *)self->band.slices[channel].data + first;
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
            const uint32_t *bits = self->band.slices[out->samples].data;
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
        const hexr_read_slice *slice = &out->slice;
        hx_samples_in from = {(const uint8_t *)&slice->fill, HEXR_FLOAT, 0};
        if (out->treatment != FILL) {
            from = (hx_samples_in){(const uint8_t *)(values + i * RUN),
                                   self->needed[out->samples].type, sizeof *values};
        }
        uint8_t *to = (uint8_t *)slice->data + row * slice->y_stride + column * slice->x_stride;
        hx_copy_samples((hx_samples_out){to, slice->type, slice->x_stride}, from, count, self->how,
                        &self->tallies[i]);
    }
}

static hexr_status flatten_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    const flattening *self = argument;
    const uint32_t width = self->box.width;
    const uint32_t *counts = self->band.counts + row * width;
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
    uint64_t first = self->row_starts[row];
    for (uint32_t x = 0; x < width; x += RUN) {
        const uint32_t length = HX_MIN(width - x, RUN);
        memset(values, 0, self->target_count * RUN * sizeof *values);
        for (uint32_t i = 0; i < length; first += counts[x + i++]) {
            if (counts[x + i] > 0) {
                flatten_pixel(self, compositor, first, counts[x + i], values + i);
            }
        }
        deliver(self, values, self->band.region.box.y - self->box.y + (ptrdiff_t)row, x, length);
    }
    return HEXR_OK;
}

static hexr_status flatten_bands(flattening *self, hexr_reader *reader, hexr_region region,
                                 hexr_error *error)
{
    hx_pool *pool = hx_reader_pool(reader);
    hx_band *band = &self->band;
    HX_TRY(hx_band_init(band, hexr_reader_context(reader), self->needed, self->needed_count, true,
                        error));
    hx_walk walk = hx_walk_start(band, &region, self->header, NULL, hx_pool_threads(pool));
    self->row_starts =
        hx_arena_alloc(self, HX_MIN(walk.rows, self->box.height), sizeof *self->row_starts, error);
    if (self->row_starts == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    while (hx_walk_next(&walk, &region)) {
        HX_TRY(hx_band_read_deep(band, reader, &region, error));
        const uint32_t *count = band->counts;
        uint64_t total = 0;
        for (uint32_t row = 0; row < region.box.height; row++) {
            self->row_starts[row] = total;
            for (uint32_t x = 0; x < region.box.width; x++) {
                total += *count++;
            }
        }
        HX_TRY(hx_pool_run(pool, region.box.height, flatten_row, self, error));
    }
    return HEXR_OK;
}

static hexr_status flatten(flattening *self, hexr_reader *reader, hexr_region region,
                           const hexr_read_slice *slices, hexr_error *error)
{
    hx_span span;
    HX_TRY(hx_span_of(hexr_header_layout(self->header), &region, &span, error));
    self->box = region.box = span.box;
    self->how = reader->how;
    HX_TRY(set_up(self, slices, error));
    HX_TRY(flatten_bands(self, reader, region, error));
    return hx_report_overflows(hexr_reader_context(reader), self->tallies, self->target_count,
                               reader->overflow, self->how, NULL, error);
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
    flattening *self = hx_arena_new(hexr_reader_context(reader), sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->header = header;
    self->target_count = slice_count;
    const hexr_status status = flatten(self, reader, wanted, slices, error);
    hx_band_free(&self->band);
    hx_arena_free(self);
    return status;
}
