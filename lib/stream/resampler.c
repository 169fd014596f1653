/* The one resampler. Sums are in double, which gives a constant back exactly, so that opaque
 * stays opaque. */
#include "stream/resampler.h"

#include <math.h>
#include <string.h>

/* Columns are summed down this many at a time, which keeps the sums in the fastest cache. */
enum { STRIP = 512 };

enum { GROUP = 4 };

typedef enum treatment { BLEND, BLEND_AS_LIGHT, PICK } treatment;

struct hx_resampler {
    const hx_stream *stream;
    hx_resampling how;
    treatment *treatments; /* by channel */
    hx_footprint *columns;
    double *weights; /* of one column after another */
    bool halves;     /* each column is the mean of the next two */

    /* The source rows from `first_kept` up to `added`, scaled across: each has all channels. */
    hx_buffer *kept;
    size_t row_size;
    uint32_t first_kept, added;
    uint32_t next; /* output row */

    const hx_band *band; /* that the jobs work on */
    uint32_t band_row;   /* where they start in it */
};

static treatment choose_treatment(const hx_stream *stream, const hx_resampling *how, size_t channel)
{
    const hexr_layer_kind role = stream->roles[channel];
    if (hx_holds_ids(stream, channel) || how->x.filter == HEXR_FILTER_NEAREST) {
        return PICK;
    }
    return role == HEXR_LAYER_COLOR && how->transfer != HEXR_TRANSFER_LINEAR ? BLEND_AS_LIGHT
                                                                             : BLEND;
}

static hexr_status weigh_columns(hx_resampler *self, hexr_error *error)
{
    const hx_axis *axis = &self->how.x;
    uint64_t total = 0;
    for (uint32_t x = 0; x < axis->size; x++) {
        self->columns[x] = hx_axis_footprint(axis, x);
        total += self->columns[x].count;
    }
    self->halves = axis->filter == HEXR_FILTER_AREA && axis->step == 2 && axis->origin == 0 &&
                   axis->count == 2 * (uint64_t)axis->size && axis->high == axis->count;
    double *weights = self->weights =
        hx_arena_alloc(self->stream->arena, total, sizeof *weights, error);
    for (uint32_t x = 0; weights != NULL && x < axis->size; weights += self->columns[x++].count) {
        hx_axis_weigh(axis, x, weights);
    }
    return weights != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}

hx_resampler *hx_resampler_new(const hx_stream *stream, const hx_resampling *how, hexr_error *error)
{
    void *arena = stream->arena;
    hx_resampler *self = hx_arena_alloc(arena, 1, sizeof *self, error);
    if (self == NULL) {
        return NULL;
    }
    const uint64_t row_size = hx_mul(how->x.size, stream->channel_count * sizeof(float));
    *self = (hx_resampler){
        .stream = stream,
        .how = *how,
        .treatments = hx_arena_alloc(arena, stream->channel_count, sizeof(treatment), error),
        .columns = hx_arena_alloc(arena, how->x.size, sizeof(hx_footprint), error),
        .kept = hx_arena_buffer(arena, error),
        .row_size = (size_t)HX_MIN(row_size, SIZE_MAX)};
    if (!self->treatments || !self->columns || !self->kept ||
        weigh_columns(self, error) != HEXR_OK) {
        return NULL;
    }
    for (size_t i = 0; i < stream->channel_count; i++) {
        self->treatments[i] = choose_treatment(stream, how, i);
    }
    return self;
}

static void *kept_row(const hx_resampler *self, uint32_t row, size_t channel)
{
    return self->kept->data + (row - self->first_kept) * self->row_size +
           channel * self->how.x.size * sizeof(float);
}

/* The mean of the finite samples alone; if there are none, the middle one. Weights count by
 * their size, since negative ones could cancel what is left of the others. */
static float finite_mean(const float *samples, size_t stride, const double *weights, uint32_t count)
{
    double sum = 0;
    double finite = 0;
    double all = 0;
    for (uint32_t i = 0; i < count; i++) {
        all += weights[i];
        if (isfinite(samples[i * stride])) {
            sum += fabs(weights[i]) * (double)samples[i * stride];
            finite += fabs(weights[i]);
        }
    }
    return finite > 0 ? (float)(sum / finite * HX_MIN(all, 1)) : samples[count / 2 * stride];
}

/* Rows of several channels, which are blended together: one sum alone would wait for each of
 * its own additions. */
typedef struct row_group {
    size_t count;
    const float *in[GROUP];
    float *out[GROUP];
} row_group;

static void sum_across(const hx_resampler *self, row_group rows)
{
    for (size_t c = rows.count; c < GROUP; c++) {
        rows.in[c] = rows.in[0];
        rows.out[c] = rows.out[0];
    }
    const double *weights = self->weights;
    for (size_t x = 0; x < self->how.x.size; x++) {
        const hx_footprint *across = &self->columns[x];
        double sums[GROUP] = {0};
        for (size_t i = across->first; i < across->first + across->count; i++, weights++) {
            HX_UNROLLED
            for (size_t c = 0; c < GROUP; c++) {
                sums[c] += *weights * (double)rows.in[c][i];
            }
        }
        HX_UNROLLED
        for (size_t c = 0; c < GROUP; c++) {
            rows.out[c][x] = (float)sums[c];
        }
    }
}

static void halve_across(const float *restrict in, float *restrict out, size_t size)
{
    for (size_t x = 0; x < size; x++) {
        out[x] = 0.5F * (in[2 * x] + in[2 * x + 1]);
    }
}

static void mend_across(const hx_resampler *self, const float *in, float *out)
{
    const double *weights = self->weights;
    for (size_t x = 0; x < self->how.x.size; weights += self->columns[x++].count) {
        if (!isfinite(out[x])) {
            out[x] = finite_mean(in + self->columns[x].first, 1, weights, self->columns[x].count);
        }
    }
}

static void blend_across(const hx_resampler *self, const row_group *rows)
{
    const size_t size = self->how.x.size;
    if (!self->halves && rows->count > 0) {
        sum_across(self, *rows);
    }
    for (size_t c = 0; c < rows->count; c++) {
        if (self->halves) {
            halve_across(rows->in[c], rows->out[c], size);
        }
        if (!self->how.marks_non_finite && !hx_all_finite(rows->out[c], size)) {
            mend_across(self, rows->in[c], rows->out[c]);
        }
    }
}

static void pick_across(const hx_resampler *self, const uint32_t *in, uint32_t *out)
{
    for (size_t x = 0; x < self->how.x.size; x++) {
        const uint32_t centre = self->columns[x].centre;
        out[x] = centre != HX_NO_PIXEL ? in[centre] : 0;
    }
}

static hexr_status scale_across(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    const hx_resampler *self = argument;
    const size_t count = self->how.x.count;
    float *light = hx_scratch_take(scratch, count, GROUP * sizeof *light, error);
    if (light == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    row_group rows = {0};
    for (size_t i = 0; i < self->band->channel_count; i++) {
        void *in = hx_band_row(self->band, i, row);
        void *out = kept_row(self, self->added + (uint32_t)row, i);
        if (self->treatments[i] == PICK) {
            pick_across(self, in, out);
            continue;
        }
        if (self->treatments[i] == BLEND_AS_LIGHT) {
            in = memcpy(light + rows.count * count, in, count * sizeof *light);
            hexr_transfer_decode(self->how.transfer, in, count);
        }
        rows.in[rows.count] = in;
        rows.out[rows.count++] = out;
        if (rows.count == GROUP) {
            blend_across(self, &rows);
            rows.count = 0;
        }
    }
    blend_across(self, &rows);
    return HEXR_OK;
}

static void blend_down(const hx_resampler *self, const float *first, const double *weights,
                       uint32_t rows, float *out)
{
    const size_t stride = self->row_size / sizeof(float);
    const size_t size = self->how.x.size;
    for (size_t left = 0; left < size; left += STRIP) {
        const size_t count = HX_MIN(size - left, STRIP);
        double sums[STRIP];
        for (size_t x = 0; x < count; x++) {
            sums[x] = weights[0] * (double)first[left + x];
        }
        for (uint32_t row = 1; row < rows; row++) {
            const float *in = first + row * stride + left;
            for (size_t x = 0; x < count; x++) {
                sums[x] += weights[row] * (double)in[x];
            }
        }
        for (size_t x = 0; x < count; x++) {
            out[left + x] = (float)sums[x];
        }
    }
    if (self->how.marks_non_finite || hx_all_finite(out, size)) {
        return;
    }
    for (size_t x = 0; x < size; x++) {
        out[x] = isfinite(out[x]) ? out[x] : finite_mean(first + x, stride, weights, rows);
    }
}

static hexr_status scale_down(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    const hx_resampler *self = argument;
    const uint32_t index = self->next + (uint32_t)row;
    const hx_footprint down = hx_axis_footprint(&self->how.y, index);
    double *weights = hx_scratch_take(scratch, down.count, sizeof *weights, error);
    if (weights == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_axis_weigh(&self->how.y, index, weights);
    const size_t size = self->how.x.size;
    for (size_t i = 0; i < self->band->channel_count; i++) {
        float *out = hx_band_row(self->band, i, self->band_row + row);
        const bool picks = self->treatments[i] == PICK;
        if (picks ? down.centre == HX_NO_PIXEL : down.count == 0) {
            memset(out, 0, size * sizeof *out);
        } else if (picks) {
            memcpy(out, kept_row(self, down.centre, i), size * sizeof *out);
        } else {
            blend_down(self, kept_row(self, down.first, i), weights, down.count, out);
        }
        if (self->treatments[i] == BLEND_AS_LIGHT) {
            hexr_transfer_encode(self->how.transfer, out, size);
        }
    }
    return HEXR_OK;
}

uint32_t hx_resampler_seek(hx_resampler *resampler, uint32_t row)
{
    const uint32_t first = hx_axis_footprint(&resampler->how.y, row).first;
    if (first < resampler->first_kept || first > resampler->added) {
        resampler->first_kept = resampler->added = first;
        resampler->kept->size = 0;
    }
    resampler->next = row;
    return resampler->added;
}

static void drop_used_rows(hx_resampler *self)
{
    const uint32_t needed = hx_axis_footprint(&self->how.y, self->next).first;
    const uint32_t used = HX_MIN(needed, self->added) - self->first_kept;
    if (used > 0) {
        self->kept->size -= used * self->row_size;
        memmove(self->kept->data, self->kept->data + used * self->row_size, self->kept->size);
        self->first_kept += used;
    }
}

hexr_status hx_resampler_add(hx_resampler *resampler, const hx_band *band, hexr_error *error)
{
    hx_resampler *self = resampler;
    const uint32_t rows = band->region.box.height;
    drop_used_rows(self);
    const uint64_t size = hx_add(self->kept->size, hx_mul(rows, self->row_size));
    if (size > self->kept->capacity) {
        /* With room for the rows that the next band finds here, it need not grow again. */
        const hx_footprint middle = hx_axis_footprint(&self->how.y, self->how.y.size / 2);
        const uint64_t room = hx_mul(HX_MIN(middle.count + 1, rows), self->row_size);
        HX_TRY(hx_buffer_reserve(self->kept, band->context, hx_add(size, room), error));
    }
    self->band = band;
    HX_TRY(hx_spread(self->stream, rows, hx_band_row_bytes(band) + self->row_size, scale_across,
                     self, error));
    self->kept->size = (size_t)size;
    self->added += rows;
    return HEXR_OK;
}

uint32_t hx_resampler_ready(const hx_resampler *resampler, uint32_t most)
{
    const hx_axis *axis = &resampler->how.y;
    uint32_t count = 0;
    for (; count < HX_MIN(most, axis->size - resampler->next); count++) {
        const hx_footprint down = hx_axis_footprint(axis, resampler->next + count);
        if (down.count > 0 && down.first + down.count > resampler->added) {
            break;
        }
    }
    return count;
}

hexr_status hx_resampler_make(hx_resampler *resampler, const hx_band *band, uint32_t first,
                              uint32_t rows, hexr_error *error)
{
    resampler->band = band;
    resampler->band_row = first;
    const uint64_t taps = hx_axis_footprint(&resampler->how.y, resampler->next).count;
    HX_TRY(hx_spread(resampler->stream, rows, hx_mul(resampler->row_size, taps + 1), scale_down,
                     resampler, error));
    resampler->next += rows;
    return HEXR_OK;
}
