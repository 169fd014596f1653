/* Holding a written file against what its plan predicts, and measuring what it cannot. */
#include "convert/verify.h"

#include "convert/chain.h"
#include "convert/prediction.h"
#include "convert/rounding.h"

#include <math.h>

enum { BLOCK = 64 };

/* A picture is ruined if its errors, as the eye weighs them, are this share of its values. A
 * photograph gets there at a DWA level of several thousands. */
#define RUINOUS_SHARE 0.1

/* Sums of squares over the samples of a lossy channel that have an error to measure. The last two
 * are of values that were taken into -1 to 1, so that a sun does not outweigh the picture. */
typedef struct squares {
    uint64_t count;
    double errors, seen_errors, seen_inputs;
} squares;

static inline double as_seen(double value)
{
    return isfinite(value) ? value / (1 + fabs(value)) : 1;
}

static inline void add_squares(squares *sums, uint32_t given, uint32_t stored)
{
    const double input = (double)hx_bits_float(given);
    const double output = (double)hx_bits_float(stored);
    const double seen = as_seen(input);
    const double seen_error = as_seen(output) - seen;
    sums->count++;
    sums->errors += isnan(output) ? (double)INFINITY : (output - input) * (output - input);
    sums->seen_errors += seen_error * seen_error;
    sums->seen_inputs += seen * seen;
}

static inline void note_error(hexr_channel_report *report, uint32_t given, uint32_t stored)
{
    const double input = (double)hx_bits_float(given);
    const double output = (double)hx_bits_float(stored);
    const double distance = isnan(output) ? (double)INFINITY : fabs(output - input);
    const double scale = HX_MAX(fabs(input), 0x1p-14);
    report->max_error = HX_MAX(report->max_error, distance);
    report->max_relative_error = HX_MAX(report->max_relative_error, distance / scale);
    report->flushed += (given & ~HX_SIGN) != 0 && (stored & ~HX_SIGN) == 0;
}

typedef struct verification {
    const hx_plan *plan;
    hexr_reader *const *files;
    hx_band *stored;
    hx_prediction *predictions; /* by part */
    squares *sums;              /* by the report's channels */

    const hx_part_plan *part;
    const hx_band *given;
} verification;

static void check_samples(const hexr_read_slice *given, const hexr_read_slice *stored, size_t first,
                          size_t end, const hx_rounding *how, hexr_channel_report *report,
                          squares *sums)
{
    for (size_t i = first; i < end; i++) {
        const uint32_t input = hx_sample_bits(given, i);
        const uint32_t output = hx_sample_bits(stored, i);
        if (given->type == HEXR_UINT) {
            report->mismatches += output != input;
            continue;
        }
        bool overflows = false;
        report->mismatches += hx_rounded(input, how, &overflows) != output && !report->lossy;
        if ((input & HX_INFINITE) == HX_INFINITE) {
            report->non_finite++;
        } else if (!overflows) {
            note_error(report, input, output);
            if (report->lossy) {
                add_squares(sums, input, output);
            }
        }
    }
}

/* Whether a block of floats are all zero or normal as halves, stored as predicted,
 * and no further off than earlier ones were. It has no branch, so it vectorises. */
static bool rounded_as_usual(const uint32_t *given, const hexr_half *stored, const hx_rounding *how,
                             const hexr_channel_report *report)
{
    /* Slightly low, so that rounding here cannot hide a new record. */
    const float ratio = (float)(report->max_relative_error * (1 - 0x1p-22));
    const float distance = (float)report->max_error;
    const uint32_t bias = how->nearest ? HX_SURPLUS / 2 : 0;
    const uint32_t tie = how->nearest;
    uint32_t unusual = 0;
    for (size_t i = 0; i < BLOCK; i++) {
        const uint32_t magnitude = given[i] & ~HX_SIGN;
        const uint32_t rounded = (magnitude + bias + (magnitude >> 13 & tie)) & ~HX_SURPLUS;
        const uint32_t nonzero = magnitude != 0 ? UINT32_MAX : 0;
        const uint32_t half = (given[i] & HX_SIGN) >> 16 | ((rounded - HX_REBIAS) >> 13 & nonzero);
        const float input = hx_bits_float(magnitude);
        const float off = fabsf(hx_bits_float(rounded) - input);
        unusual |=
            (half ^ stored[i]) | (off > distance) | (off > ratio * input) |
            (nonzero & (magnitude - HX_LEAST_NORMAL_HALF > HX_LARGEST_HALF - HX_LEAST_NORMAL_HALF));
    }
    return unusual == 0;
}

/* Whether a block of samples are all finite, and stored unchanged. */
static bool copied_as_usual(const uint32_t *given, const uint32_t *stored, hexr_type type)
{
    /* A word holds two halves, or one other sample. */
    const uint32_t high = type == HEXR_HALF ? 0x7C000000U : HX_INFINITE;
    const uint32_t low = type == HEXR_HALF ? 0x7C00U : HX_INFINITE;
    uint32_t unusual = 0;
    for (size_t i = 0; i < BLOCK * hexr_type_size(type) / sizeof *given; i++) {
        const uint32_t word = hx_load32(given + i);
        unusual |= (word ^ hx_load32(stored + i)) | ((word & high) == high) | ((word & low) == low);
    }
    return unusual == 0;
}

static const void *sample_at(const hexr_read_slice *slice, size_t index)
{
    return (const uint8_t *)slice->data + index * hexr_type_size(slice->type);
}

/* Most blocks add nothing to the report, and a quick look can tell. */
static bool is_uneventful(const hexr_read_slice *given, const hexr_read_slice *stored, size_t first,
                          const hx_rounding *how, const hexr_channel_report *report)
{
    if (given->type == stored->type) {
        return copied_as_usual(sample_at(given, first), sample_at(stored, first), given->type);
    }
    return how->to_half &&
           rounded_as_usual(sample_at(given, first), sample_at(stored, first), how, report);
}

static hexr_status check_channel(void *argument, size_t channel, hx_scratch *scratch,
                                 hexr_error *error)
{
    (void)scratch;
    (void)error;
    const verification *work = argument;
    const hexr_read_slice given = work->given->slices[channel];
    const hexr_read_slice stored = work->stored->slices[channel];
    const hx_rounding how = hx_rounding_of(&work->plan->options, &work->part->reports[channel]);
    const size_t count = hx_band_sample_count(work->stored, channel);
    const ptrdiff_t place = &work->part->reports[channel] - work->plan->report->channels;
    hexr_channel_report report = work->part->reports[channel];
    squares sums = work->sums[place];
    for (size_t first = 0; first < count; first += BLOCK) {
        if (report.lossy || count - first < BLOCK ||
            !is_uneventful(&given, &stored, first, &how, &report)) {
            check_samples(&given, &stored, first, HX_MIN(first + BLOCK, count), &how, &report,
                          &sums);
        }
    }
    report.samples += count;
    work->part->reports[channel] = report;
    work->sums[place] = sums;
    return HEXR_OK;
}

/* Halving a cube's stack of faces leaves rows, and at last whole levels, that belong to no face.
 * A receiver need not keep them. */
static uint32_t rows_kept(const hx_plan *plan, const hexr_header *header, const hexr_region *region)
{
    const hexr_attribute *map = hexr_header_find(header, "envmap");
    if (plan->product != HX_ONE_LAYER || map == NULL || map->type != HEXR_ATTRIBUTE_ENVMAP ||
        map->value.code != 1) {
        return region->box.height;
    }
    const hexr_box window = hexr_header_layout(header)->data_window;
    const int64_t left = window.y + 6 * (int64_t)(window.width >> region->level_x) - region->box.y;
    return (uint32_t)HX_MIN(HX_MAX(left, 0), (int64_t)region->box.height);
}

static hexr_status check_band(void *argument, const hx_part_plan *part, const hx_stream *stream,
                              const hx_band *band, hexr_error *error)
{
    verification *work = argument;
    hexr_region region = band->region;
    region.box.height = rows_kept(work->plan, part->output, &region);
    if (region.box.height == 0) {
        return HEXR_OK;
    }
    work->part = part;
    work->stored->channels = part->stored;
    work->stored->channel_count = part->channel_count;
    work->stored->deep = band->deep;
    hexr_reader *file = work->files[work->plan->product == HX_ONE_FILE ? 0 : part->index];
    if (work->plan->product == HX_ONE_LAYER) {
        /* A receiver need not keep the window's origin either. */
        const hexr_box *planned = &hexr_header_layout(part->output)->data_window;
        const hexr_box *kept = &hexr_header_layout(hexr_reader_header(file, 0))->data_window;
        region.box.x = (int32_t)((int64_t)region.box.x - planned->x + kept->x);
        region.box.y = (int32_t)((int64_t)region.box.y - planned->y + kept->y);
    }
    const hexr_status status = hx_band_read(work->stored, file, &region, error);
    if (status != HEXR_OK) {
        hx_error_prefix(error, "reading the output back");
        return status;
    }
    const size_t pixels = (size_t)region.box.width * region.box.height;
    if (band->deep && memcmp(band->counts, work->stored->counts, pixels * sizeof(uint32_t)) != 0) {
        /* With other counts, no sample of the band can be trusted to be in its pixel. */
        for (size_t i = 0; i < band->channel_count; i++) {
            work->part->reports[i].samples += band->deep_samples;
            work->part->reports[i].mismatches +=
                HX_MAX(band->deep_samples, work->stored->deep_samples);
        }
        return HEXR_OK;
    }
    work->given = band;
    HX_TRY(hx_check_prediction(&work->predictions[part->index], work->plan, part, stream, band,
                               work->stored, error));
    return hx_spread(stream, band->channel_count, hx_band_sample_count(band, 0) * sizeof(double),
                     check_channel, work, error);
}

static double psnr_of(const squares *sums)
{
    return sums->errors > 0 ? -10 * log10(sums->errors / (double)sums->count) : (double)INFINITY;
}

static void add_sums(squares *total, const squares *more)
{
    total->count += more->count;
    total->errors += more->errors;
    total->seen_errors += more->seen_errors;
    total->seen_inputs += more->seen_inputs;
}

static void warn_of_ruin(const hx_plan *plan, const hx_part_plan *part, const squares *sums)
{
    hexr_error what;
    hx_error_set(&what, HEXR_OK, "the picture");
    if (plan->part_count > 1) {
        hx_error_append(&what, " in part \"%s\"", part->reports[0].part_name);
    }
    hx_warn(plan->context, "%s has ruined %s: the errors are %.0f%% of its values, at %.1f dB PSNR",
            hx_plan_codec(part)->info.name, what.message,
            100 * sqrt(sums->seen_errors / sums->seen_inputs), psnr_of(sums));
}

static void sum_up(const hx_plan *plan, const squares *sums)
{
    hexr_report *report = plan->report;
    squares total = {0};
    for (const hx_part_plan *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        squares own = {0};
        for (size_t i = 0; i < part->channel_count; i++, sums++) {
            hexr_channel_report *channel = &part->reports[i];
            channel->psnr = channel->lossy ? psnr_of(sums) : 0;
            report->max_error = HX_MAX(report->max_error, channel->max_error);
            report->lossy |= channel->lossy;
            add_sums(&own, sums);
        }
        if (own.seen_inputs > 0 &&
            own.seen_errors > RUINOUS_SHARE * RUINOUS_SHARE * own.seen_inputs) {
            report->ruined = true;
            warn_of_ruin(plan, part, &own);
        }
        add_sums(&total, &own);
    }
    report->psnr = report->lossy ? psnr_of(&total) : 0;
}

hexr_status hx_verify_files(hx_plan *plan, hexr_reader *const *files, hexr_error *error)
{
    /* One band, with slices enough for any part, serves all in turn. */
    const size_t channels = plan->report->channel_count;
    verification work = {
        .plan = plan,
        .files = files,
        .stored = hx_band_new(plan, NULL, channels, false, error),
        .predictions = hx_arena_alloc(plan, plan->part_count, sizeof *work.predictions, error),
        .sums = hx_arena_alloc(plan, channels, sizeof *work.sums, error)};
    if (work.stored == NULL || work.predictions == NULL || work.sums == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    plan->report->verified = true;
    HX_TRY(hx_run_plan(plan, check_band, &work, error));
    sum_up(plan, work.sums);
    return HEXR_OK;
}
