/* Metering by percentiles, which a sun, a firefly or a stray value cannot move. */
#include "preview/meter.h"

#include "color/curves.h"
#include "color/matrix.h"
#include "color/transfer.h"

/* A bin is a sign, an exponent and five bits of fraction: about 1/32 stop. */
enum { KEY_SHIFT = 18, BINS = 1 << (32 - KEY_SHIFT), PIXELS_WANTED = 1 << 20 };

typedef struct bin {
    uint64_t count;
    float low, high;
} bin;

struct hx_meter {
    const hexr_picture *picture;
    hx_metered what;
    float weights[3];
    uint64_t total;
    bin bins[BINS]; /* in ascending order of value */
};

static void add_value(hx_meter *self, float value)
{
    const uint32_t bits = hx_bits_of(value);
    bin *into = &self->bins[(bits >> 31 != 0 ? ~bits : bits | 0x80000000U) >> KEY_SHIFT];
    into->low = into->count == 0 ? value : hx_at_most(into->low, value);
    into->high = into->count == 0 ? value : hx_at_least(into->high, value);
    into->count++;
    self->total++;
}

static const bin *percentile(const hx_meter *self, double share)
{
    const bin *at = self->bins;
    const uint64_t rank = (uint64_t)(share * (double)(self->total - 1) + 0.5);
    for (uint64_t below = at->count; below <= rank; below += at->count) {
        at++;
    }
    return at;
}

static void add_luminances(hx_meter *self, hx_picture_row row)
{
    const float *alpha = self->picture->info.layer.has_alpha ? row.planes[3] : NULL;
    hx_decode_colors(self->picture->info.color_space.transfer, row.planes, row.width);
    for (size_t x = 0; x < row.width; x++) {
        const hx_rgb color = {row.planes[0][x], row.planes[1][x], row.planes[2][x]};
        const float coverage = alpha != NULL && alpha[x] > 0 ? hx_at_most(alpha[x], 1) : 1;
        const float luminance = hx_dot(self->weights, color) / coverage;
        if (luminance > 0 && isfinite(luminance)) {
            add_value(self, luminance);
        }
    }
}

/* The last two are what elevation models have for "no data". */
static bool is_measurement(float value)
{
    return isfinite(value) && fabsf(value) != HEXR_HALF_MAX && value != -9999 && value != -32768;
}

static void add_data(hx_meter *self, hx_picture_row row)
{
    const bool depth = self->what == HX_METER_DEPTHS;
    for (uint32_t plane = 0; plane < 3; plane++) {
        const float *values = row.planes[plane];
        for (size_t x = 0; x < row.width && self->picture->channels[plane] != NULL; x++) {
            if (depth ? hx_is_hit(fabsf(values[x])) : is_measurement(values[x])) {
                add_value(self, depth ? fabsf(values[x]) : values[x]);
            }
        }
    }
}

hx_meter *hx_meter_new(const hexr_picture *picture, hx_metered what, hexr_error *error)
{
    hx_meter *self = hx_alloc_zero(picture->context, 1, sizeof *self, error);
    if (self != NULL) {
        self->picture = picture;
        self->what = what;
        (void)hx_luminance_weights(&self->picture->info.color_space.chromaticities, self->weights,
                                   NULL);
    }
    return self;
}

uint64_t hx_meter_row_step(const hexr_box *box)
{
    /* An odd step does not fall in with the stripes of a test pattern. */
    return ((uint64_t)box->width * box->height / PIXELS_WANTED) | 1;
}

void hx_meter_add(hx_meter *self, hx_picture_row row)
{
    (self->what == HX_METER_LUMINANCE ? add_luminances : add_data)(self, row);
}

static float stops_of(const bin *of)
{
    return (hx_log2(of->low) + hx_log2(of->high)) / 2;
}

/* The mean in stops of all but the darkest and brightest tenth goes to middle
 * grey, unless that would put a tenth of the pixels above 2: a lit subject in
 * the dark must not burn out. */
float hx_meter_exposure(const hx_meter *self)
{
    if (self->total == 0) {
        return 0;
    }
    const bin *brightest = percentile(self, 0.9);
    double sum = 0;
    double count = 0;
    for (const bin *at = percentile(self, 0.1); at <= brightest; at++) {
        sum += at->count > 0 ? (double)at->count * stops_of(at) : 0;
        count += (double)at->count;
    }
    return hx_at_most(hx_log2(HX_MIDDLE_GREY) - (float)(sum / count), 1 - stops_of(brightest));
}

static float magnitude_of(const bin *of)
{
    return HX_MAX(fabsf(of->low), fabsf(of->high));
}

/* Empties the bins from this magnitude up, provided that others remain. */
static void forget_from(hx_meter *self, float magnitude)
{
    uint64_t others = 0;
    for (const bin *at = self->bins; at < self->bins + BINS; at++) {
        others += magnitude_of(at) < magnitude ? at->count : 0;
    }
    for (bin *at = self->bins; at < self->bins + BINS && others > 0; at++) {
        at->count = magnitude_of(at) < magnitude ? at->count : 0;
    }
    self->total = others > 0 ? others : self->total;
}

/* A renderer's far plane is one value, many times beyond all the others, which vary. */
static void forget_far_plane(hx_meter *self)
{
    enum { LEAST_RATIO = 16 };
    const bin *lowest = percentile(self, 0);
    const bin *top = percentile(self, 1);
    const bin *next = top;
    while (next > lowest && (next == top || next->count == 0)) {
        next--;
    }
    if (top->low == top->high && lowest->low < next->high &&
        top->low > LEAST_RATIO * HX_MAX(magnitude_of(lowest), magnitude_of(next))) {
        forget_from(self, top->low);
    }
}

void hx_meter_range(hx_meter *self, float range[2])
{
    if (self->total > 0) {
        forget_from(self, HX_NO_HIT);
        forget_far_plane(self);
    }
    range[0] = range[1] = 0;
    /* If all that varies is as rare as a stray, it is what there is to see. */
    for (int pass = 0; pass < 2 && self->total > 0 && range[0] == range[1]; pass++) {
        const double strays = pass == 0 ? 0.005 : 0;
        range[0] = percentile(self, strays)->low;
        range[1] = percentile(self, 1 - strays)->high;
    }
}
