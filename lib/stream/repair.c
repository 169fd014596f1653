/* The stage that fills NaN and infinity from their neighbours. */
#include "stream/stages.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

/* Neighbours are looked for this far in all directions. A sample in a larger hole takes
 * after the ends of its row's gap. */
enum { REACH = 4 };

typedef struct repairing {
    hx_stream stream;
    uint64_t *count;
    hx_band *spare;
    const hx_band *in, *out; /* the former has whole rows, and a margin above and below */
    atomic_uint_fast64_t repaired;
} repairing;

/* The mean of the finite samples in the smallest square around one that has any. */
static bool mean_around(const hx_band *in, size_t channel, int64_t x, int64_t y, float *mean)
{
    const hexr_box *box = &in->region.box;
    for (int64_t reach = 1; reach <= REACH; reach++) {
        double sum = 0;
        uint32_t count = 0;
        for (int64_t j = HX_MAX(y - reach, 0); j <= HX_MIN(y + reach, box->height - 1LL); j++) {
            const float *row = hx_band_row(in, channel, (size_t)j);
            for (int64_t i = HX_MAX(x - reach, 0); i <= HX_MIN(x + reach, box->width - 1LL); i++) {
                sum += isfinite(row[i]) ? (double)row[i] : 0;
                count += isfinite(row[i]) ? 1 : 0;
            }
        }
        if (count > 0) {
            *mean = (float)(sum / count);
            return true;
        }
    }
    return false;
}

/* A run of samples that are not finite, and what lies between those on either side of it. */
typedef struct gap {
    int64_t end;
    float filling;
} gap;

static gap gap_around(const float *row, int64_t width, int64_t x)
{
    int64_t before = x;
    int64_t after = x;
    while (before >= 0 && !isfinite(row[before])) {
        before--;
    }
    while (after < width && !isfinite(row[after])) {
        after++;
    }
    const float left = before >= 0 ? row[before] : after < width ? row[after] : 0;
    return (gap){after, left / 2 + (after < width ? row[after] : left) / 2};
}

static uint64_t repair_channel(const repairing *self, size_t channel, size_t row)
{
    const hexr_box *from = &self->in->region.box;
    const hexr_box *to = &self->out->region.box;
    const int64_t left = (int64_t)to->x - from->x;
    const int64_t y = (int64_t)to->y - from->y + (int64_t)row;
    const float *in = hx_band_row(self->in, channel, (size_t)y);
    float *out = memcpy(hx_band_row(self->out, channel, row), in + left, to->width * sizeof *out);
    const hexr_layer_kind role = self->stream.roles[channel];
    if (hx_holds_ids(&self->stream, channel) || hx_all_finite(out, to->width)) {
        return 0;
    }
    uint64_t count = 0;
    gap hole = {0};
    for (int64_t x = 0; x < to->width; x++) {
        if (isfinite(out[x]) || (role == HEXR_LAYER_DEPTH && !isnan(out[x]))) {
            continue;
        }
        count++;
        if (!mean_around(self->in, channel, left + x, y, &out[x])) {
            hole = left + x < hole.end ? hole : gap_around(in, from->width, left + x);
            out[x] = hole.filling;
        }
    }
    return count;
}

static hexr_status repair_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    repairing *self = argument;
    for (size_t i = 0; i < self->out->channel_count; i++) {
        const uint64_t count = repair_channel(self, i, row);
        /* A grey picture has its one channel three times. */
        const hexr_channel *channels = self->stream.channels;
        if (count > 0 && (i == 0 || channels[i].name != channels[i - 1].name)) {
            atomic_fetch_add(&self->repaired, count);
        }
    }
    return HEXR_OK;
}

static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    repairing *self = (repairing *)stream;
    const hexr_box *box = &band->region.box;
    hx_level level;
    (void)hx_find_level(&stream->layout, band->region.level_x, band->region.level_y, &level);
    const hexr_box around = {level.box.x, box->y - REACH, level.box.width, box->height + 2 * REACH};
    const hexr_region region = {0, level.x, level.y, hx_intersect(&around, &level.box)};
    HX_TRY(hx_stream_slide(stream->from, &region, &self->spare, &self->in, error));
    self->out = band;
    HX_TRY(hx_spread(stream, box->height, hx_band_row_bytes(band), repair_row, self, error));
    *self->count += atomic_exchange(&self->repaired, 0);
    return HEXR_OK;
}

hexr_status hx_add_repair(hx_stream **stream, uint64_t *count, hexr_error *error)
{
    repairing *self = hx_stage_new(stream, sizeof *self, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->count = count;
    return HEXR_OK;
}
