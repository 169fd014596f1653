/* The stage that brings subsampled channels to full size, and luminance and chroma to RGB.
 *
 * The filter's taps and the way of removing the fringes that they cause are those of OpenEXR's
 * RGBA interface, whose writer they are matched to. A band is read together with the rows around
 * it that the filter reaches, so bands come out the same in any order and at any height. */
#include "color/curves.h"
#include "layers/color_space.h"
#include "stream/stages.h"

#include <string.h>

/* A windowed sinc: the weights of the stored samples at distances 1, 3 ... 13 on either
 * side of a missing one. */
static const float chroma_taps[] = {0.627123F, -0.186077F, 0.087929F, -0.043159F,
                                    0.019597F, -0.007540F, 0.002128F};

enum { REACH = HX_COUNT(chroma_taps) };

/* The samples of one channel in the rows that were read. */
typedef struct samples {
    const hexr_channel *channel;
    bool sharp; /* it is chroma, and takes the taps where it is halved */
    const float *data;
    int64_t width, first_row, rows;
} samples;

/* Coordinates here count from the corner of the data window. */
typedef struct enlarging {
    hx_stream stream;
    samples *planes; /* by channel */
    bool *in_triple; /* likewise */
    float weights[3];
    int64_t margin; /* the rows above and below that a band needs */
    hx_band *spare;

    /* The band in hand. */
    const hx_band *out;
    int64_t width, height; /* of the level */
    int64_t x, y;
    const hx_triple *triple;
    hx_band *fringed; /* that triple as RGB: whole rows from y - 1 to the one after the band */

    size_t triple_count;
    hx_triple triples[];
} enlarging;

static int64_t clamp(int64_t value, int64_t low, int64_t high)
{
    return HX_MIN(HX_MAX(value, low), high);
}

static const float *stored_row(const samples *from, int64_t row)
{
    return from->data + clamp(row - from->first_row, 0, from->rows - 1) * from->width;
}

static void enlarge_vertically(const samples *from, int64_t y, float *restrict out)
{
    const int64_t step = from->channel->y_sampling;
    const int64_t row = hx_floor_div(y, step);
    const float *above = stored_row(from, row);
    if (y == row * step) {
        memcpy(out, above, (size_t)from->width * sizeof *out);
    } else if (from->sharp && step == 2) {
        memset(out, 0, (size_t)from->width * sizeof *out);
        for (int64_t tap = 0; tap < REACH; tap++) {
            const float *up = stored_row(from, row - tap);
            const float *down = stored_row(from, row + 1 + tap);
            for (int64_t x = 0; x < from->width; x++) {
                out[x] += chroma_taps[tap] * (up[x] + down[x]);
            }
        }
    } else {
        const float *below = stored_row(from, row + 1);
        const float share = (float)(y - row * step) / (float)step;
        for (int64_t x = 0; x < from->width; x++) {
            out[x] = above[x] * (1 - share) + below[x] * share;
        }
    }
}

/* `in` has room for REACH more samples on either side. */
static void enlarge_horizontally(const samples *from, float *in, float *restrict out)
{
    const int64_t step = from->channel->x_sampling;
    for (int64_t i = 1; i <= REACH; i++) {
        in[-i] = in[0];
        in[from->width - 1 + i] = in[from->width - 1];
    }
    if (from->sharp && step == 2) {
        for (int64_t x = 0; x < from->width; x++) {
            float sum = 0;
            for (int64_t tap = 0; tap < REACH; tap++) {
                sum += chroma_taps[tap] * (in[x - tap] + in[x + 1 + tap]);
            }
            out[2 * x] = in[x];
            out[2 * x + 1] = sum;
        }
        return;
    }
    for (int64_t x = 0; x < from->width; x++) {
        out[x * step] = in[x];
        for (int64_t i = 1; i < step; i++) {
            const float share = (float)i / (float)step;
            out[x * step + i] = in[x] * (1 - share) + in[x + 1] * share;
        }
    }
}

/* IDs cannot be blended. */
static void repeat_samples(const samples *from, int64_t y, float *out)
{
    const int64_t step = from->channel->x_sampling;
    const float *in = stored_row(from, hx_floor_div(y, from->channel->y_sampling));
    for (int64_t x = 0; x < from->width * step; x++) {
        memcpy(out + x, in + x / step, sizeof *out);
    }
}

/* Stores a whole row of the data window; `work` has 2 * REACH samples more. */
static void enlarge_row(const enlarging *job, size_t channel, int64_t y, float *work, float *out)
{
    const samples *from = &job->planes[channel];
    if (hx_holds_ids(&job->stream, channel)) {
        repeat_samples(from, y, out);
    } else if (from->channel->x_sampling == 1) {
        enlarge_vertically(from, y, out);
    } else {
        enlarge_vertically(from, y, work + REACH);
        enlarge_horizontally(from, work + REACH, out);
    }
}

/* RY is (R - Y) / Y and BY is (B - Y) / Y; green is what luminance then leaves. */
static hexr_status make_rgb_row(void *argument, size_t index, hx_scratch *scratch,
                                hexr_error *error)
{
    const enlarging *job = argument;
    float *work = hx_scratch_take(scratch, (uint64_t)job->width + 2 * REACH, sizeof *work, error);
    if (work == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    /* As in OpenEXR, the row past the last mirrors the one before the last. */
    int64_t y = job->y - 1 + (int64_t)index;
    y = y == job->height ? job->height - 2 : y;
    float *red = hx_band_row(job->fringed, 0, index);
    float *green = hx_band_row(job->fringed, 1, index);
    float *blue = hx_band_row(job->fringed, 2, index);
    enlarge_row(job, job->triple->channels[0], y, work, green);
    enlarge_row(job, job->triple->channels[1], y, work, red);
    enlarge_row(job, job->triple->channels[2], y, work, blue);
    for (int64_t x = 0; x < job->width; x++) {
        const float luminance = green[x];
        const bool grey = red[x] == 0 && blue[x] == 0;
        red[x] = (red[x] + 1) * luminance;
        blue[x] = (blue[x] + 1) * luminance;
        const float rest = luminance - red[x] * job->weights[0] - blue[x] * job->weights[2];
        green[x] = grey ? luminance : rest / job->weights[1];
    }
    return HEXR_OK;
}

static hx_rgb fringed_pixel(const enlarging *job, size_t row, int64_t x)
{
    const float *red = hx_band_row(job->fringed, 0, row);
    const float *green = hx_band_row(job->fringed, 1, row);
    const float *blue = hx_band_row(job->fringed, 2, row);
    return (hx_rgb){red[x], green[x], blue[x]};
}

static float saturation(hx_rgb color)
{
    const float ratio = hx_smallest(color) / hx_largest(color);
    return hx_largest(color) > 0 ? 1 - ratio : 0;
}

static hx_rgb desaturate(hx_rgb color, float factor, const float weights[3])
{
    const float peak = hx_largest(color);
    const hx_rgb paler = {hx_at_least(peak - (peak - color.r) * factor, 0),
                          hx_at_least(peak - (peak - color.g) * factor, 0),
                          hx_at_least(peak - (peak - color.b) * factor, 0)};
    const float luminance = hx_dot(weights, paler);
    return luminance > 0 ? hx_scale_and_add(paler, hx_dot(weights, color) / luminance, 0) : paler;
}

/* The taps overshoot at sharp edges. A pixel far more saturated than its four
 * diagonal neighbours is such a fringe, and is made paler at the same luminance. */
static void remove_fringes(const enlarging *job, size_t row, float *around)
{
    for (int64_t x = 0; x < job->width; x++) {
        around[x] =
            saturation(fringed_pixel(job, row, x)) + saturation(fringed_pixel(job, row + 2, x));
    }
    float *red = hx_band_row(job->out, job->triple->channels[0], row);
    float *green = hx_band_row(job->out, job->triple->channels[1], row);
    float *blue = hx_band_row(job->out, job->triple->channels[2], row);
    for (size_t i = 0; i < job->out->region.box.width; i++) {
        const int64_t x = job->x + (int64_t)i;
        const float sum = around[HX_MAX(x - 1, 0)] + around[HX_MIN(x + 1, job->width - 1)];
        const float allowed = 1 - (1 - hx_at_most(sum / 4, 1)) / 4;
        hx_rgb color = fringed_pixel(job, row + 1, x);
        if (saturation(color) > allowed) {
            color = desaturate(color, allowed / saturation(color), job->weights);
        }
        red[i] = color.r;
        green[i] = color.g;
        blue[i] = color.b;
    }
}

static hexr_status finish_triple_row(void *argument, size_t row, hx_scratch *scratch,
                                     hexr_error *error)
{
    const enlarging *job = argument;
    float *around = hx_scratch_take(scratch, (uint64_t)job->width, sizeof *around, error);
    if (around == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    remove_fringes(job, row, around);
    return HEXR_OK;
}

static hexr_status finish_other_rows(void *argument, size_t row, hx_scratch *scratch,
                                     hexr_error *error)
{
    const enlarging *job = argument;
    float *whole =
        hx_scratch_take(scratch, 2 * ((uint64_t)job->width + REACH), sizeof *whole, error);
    if (whole == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < job->out->channel_count; i++) {
        if (!job->in_triple[i]) {
            enlarge_row(job, i, job->y + (int64_t)row, whole + job->width, whole);
            memcpy(hx_band_row(job->out, i, row), whole + job->x,
                   job->out->region.box.width * sizeof *whole);
        }
    }
    return HEXR_OK;
}

/* Reads whole rows of the level, from the margin above the band to that below it. */
static hexr_status read_samples(enlarging *self, hexr_region region, hexr_error *error)
{
    const int64_t top = HX_MAX(self->y - self->margin, 0);
    const int64_t bottom =
        HX_MIN(self->y + self->out->region.box.height + self->margin, self->height);
    region.box.y += (int32_t)top;
    region.box.height = (uint32_t)(bottom - top);
    const hx_band *band = NULL;
    HX_TRY(hx_stream_slide(self->stream.from, &region, &self->spare, &band, error));
    for (size_t i = 0; i < band->channel_count; i++) {
        samples *to = &self->planes[i];
        to->data = band->slices[i].data;
        to->width = hx_columns(&region.box, to->channel);
        to->first_row = (int64_t)hx_ceil_div((uint64_t)top, to->channel->y_sampling);
        to->rows = hx_rows(&region.box, to->channel);
    }
    return HEXR_OK;
}

static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    enlarging *self = (enlarging *)stream;
    const hexr_box *box = &band->region.box;
    hx_level level;
    (void)hx_find_level(&stream->layout, band->region.level_x, band->region.level_y, &level);
    self->out = band;
    self->width = level.box.width;
    self->height = level.box.height;
    self->x = (int64_t)box->x - level.box.x;
    self->y = (int64_t)box->y - level.box.y;
    HX_TRY(read_samples(self, (hexr_region){0, level.x, level.y, level.box}, error));
    const uint64_t cost = hx_band_row_bytes(band) * REACH;
    for (self->triple = self->triples; self->triple < self->triples + self->triple_count;
         self->triple++) {
        const hexr_region rows = {.box = {0, 0, level.box.width, box->height + 2}};
        HX_TRY(hx_band_place(self->fringed, &rows, error));
        HX_TRY(hx_spread(stream, rows.box.height, cost, make_rgb_row, self, error));
        HX_TRY(hx_spread(stream, box->height, cost, finish_triple_row, self, error));
    }
    return hx_spread(stream, box->height, hx_band_row_bytes(band), finish_other_rows, self, error);
}

hexr_status hx_add_chroma(hx_stream **stream, const hx_triple *triples, size_t count,
                          hexr_error *error)
{
    static const hexr_channel rgb[] = {{"R", HEXR_FLOAT, 1, 1, false},
                                       {"G", HEXR_FLOAT, 1, 1, false},
                                       {"B", HEXR_FLOAT, 1, 1, false}};
    const hx_stream *from = *stream;
    enlarging *self = hx_stage_new(stream, sizeof *self + count * sizeof *triples, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->planes = hx_arena_alloc(from->arena, from->channel_count, sizeof *self->planes, error);
    self->in_triple = hx_arena_alloc(from->arena, from->channel_count, sizeof(bool), error);
    self->fringed = hx_band_new(from->arena, rgb, HX_COUNT(rgb), false, error);
    if (self->planes == NULL || self->in_triple == NULL || self->fringed == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->margin = count > 0 ? 2 * REACH : 0;
    for (size_t i = 0; i < from->channel_count; i++) {
        self->planes[i].channel = &from->channels[i];
        self->margin = HX_MAX(self->margin, from->channels[i].y_sampling);
        self->stream.channels[i].x_sampling = self->stream.channels[i].y_sampling = 1;
    }
    for (; self->triple_count < count; self->triple_count++) {
        const hx_triple *triple = &triples[self->triple_count];
        self->triples[self->triple_count] = *triple;
        for (size_t c = 0; c < 3; c++) {
            self->in_triple[triple->channels[c]] = true;
            self->planes[triple->channels[c]].sharp = c > 0;
        }
    }
    hx_chroma_weights(from->reader, from->part, self->weights);
    return HEXR_OK;
}
