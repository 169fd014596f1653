/* Holding a written file against what its plan predicts.
 *
 * The prediction is worked out here from the definition of binary16. It shares no
 * table and no instruction with the writer, so a fault there cannot hide itself. */
#include "convert/verify.h"

#include "base/bytes.h"
#include "convert/chain.h"

#include <math.h>

#define SIGN 0x80000000U
#define INFINITE 0x7F800000U
#define LARGEST_HALF 0x477FE000U      /* 65504 */
#define LEAST_NORMAL_HALF 0x38800000U /* 2^-14 */
#define SURPLUS 0x1FFFU               /* the bits of a float's fraction that half lacks */
#define REBIAS 0x38000000U            /* 127 - 15, in a float's exponent */

enum { BLOCK = 64 };

/* Halves are handled as the bits of the equal float, which keeps NaN payloads apart. */
static inline uint32_t widen(uint32_t half)
{
    const uint32_t sign = (half & 0x8000U) << 16;
    const uint32_t magnitude = half & 0x7FFFU;
    if (magnitude < 0x400U) {
        return sign | hx_float_bits((float)magnitude * 0x1p-24F);
    }
    return sign | (magnitude >= 0x7C00U ? magnitude << 13 | INFINITE : (magnitude << 13) + REBIAS);
}

static inline uint32_t drop_bits(uint32_t value, uint32_t count, bool nearest)
{
    const uint32_t kept = value >> count;
    const uint32_t rest = value - (kept << count);
    return kept + (nearest && rest + kept % 2 > 1U << (count - 1));
}

/* A finite magnitude at half's precision, as if the exponent had no upper bound. */
static inline uint32_t round_magnitude(uint32_t magnitude, bool nearest)
{
    if (magnitude >= LEAST_NORMAL_HALF) {
        return drop_bits(magnitude, 13, nearest) << 13;
    }
    /* Below that, the step is 2^-24. */
    const uint32_t surplus = HX_MIN(126 - (magnitude >> 23), 25);
    return widen(drop_bits((magnitude & 0x7FFFFFU) | 0x800000U, surplus, nearest));
}

typedef struct rule {
    bool nearest;
    bool to_half;
    bool half_range; /* the type or the compression has no more */
    uint32_t overflowed;
} rule;

static inline uint32_t predict(uint32_t bits, const rule *how, bool *overflows)
{
    const uint32_t magnitude = bits & ~SIGN;
    if (magnitude >= INFINITE) {
        const uint32_t kept = bits & ~SURPLUS;
        const bool turns_infinite = magnitude > INFINITE && (kept & ~SIGN) == INFINITE;
        return how->to_half ? kept | (turns_infinite ? SURPLUS + 1 : 0) : bits;
    }
    const uint32_t rounded = round_magnitude(magnitude, how->nearest);
    *overflows = how->half_range && rounded > LARGEST_HALF;
    if (!how->to_half) {
        return bits;
    }
    return (bits & SIGN) | (*overflows ? how->overflowed : rounded);
}

static inline uint32_t sample_bits(const hexr_read_slice *slice, size_t index)
{
    return slice->type == HEXR_HALF ? widen(((const hexr_half *)slice->data)[index])
                                    : ((const uint32_t *)slice->data)[index];
}

static inline void note_error(hexr_channel_report *report, uint32_t given, uint32_t stored)
{
    const double input = (double)hx_bits_float(given);
    const double output = (double)hx_bits_float(stored);
    const double distance = isnan(output) ? (double)INFINITY : fabs(output - input);
    const double scale = HX_MAX(fabs(input), 0x1p-14);
    report->max_error = HX_MAX(report->max_error, distance);
    report->max_relative_error = HX_MAX(report->max_relative_error, distance / scale);
    report->flushed += (given & ~SIGN) != 0 && (stored & ~SIGN) == 0;
}

typedef struct verification {
    const hx_plan *plan;
    hexr_reader *const *files;
    hx_band *stored;

    const hx_part_plan *part;
    const hx_band *given;
} verification;

static rule rule_for(const hexr_convert_options *options, const hx_part_plan *part, size_t channel)
{
    const hexr_channel_report *report = &part->reports[channel];
    const bool nearest = options->rounding == HEXR_ROUND_NEAREST;
    const bool infinite = nearest && options->overflow == HEXR_OVERFLOW_INFINITY;
    return (rule){.nearest = nearest,
                  .to_half = report->stored_type == HEXR_HALF,
                  .half_range = report->stored_type == HEXR_HALF || report->overflows > 0,
                  .overflowed = infinite ? INFINITE : LARGEST_HALF};
}

static void check_samples(const hexr_read_slice *given, const hexr_read_slice *stored, size_t first,
                          size_t end, const rule *how, hexr_channel_report *report)
{
    for (size_t i = first; i < end; i++) {
        const uint32_t input = sample_bits(given, i);
        const uint32_t output = sample_bits(stored, i);
        if (given->type == HEXR_UINT) {
            report->mismatches += output != input;
            continue;
        }
        bool overflows = false;
        report->mismatches += predict(input, how, &overflows) != output && !report->lossy;
        if ((input & INFINITE) == INFINITE) {
            report->non_finite++;
        } else if (!overflows) {
            note_error(report, input, output);
        }
    }
}

/* Whether a block of floats are all zero or normal as halves, stored as predicted,
 * and no further off than earlier ones were. It has no branch, so it vectorises. */
static bool rounded_as_usual(const uint32_t *given, const hexr_half *stored, const rule *how,
                             const hexr_channel_report *report)
{
    /* Slightly low, so that rounding here cannot hide a new record. */
    const float ratio = (float)(report->max_relative_error * (1 - 0x1p-22));
    const float distance = (float)report->max_error;
    const uint32_t bias = how->nearest ? SURPLUS / 2 : 0;
    const uint32_t tie = how->nearest;
    uint32_t unusual = 0;
    for (size_t i = 0; i < BLOCK; i++) {
        const uint32_t magnitude = given[i] & ~SIGN;
        const uint32_t rounded = (magnitude + bias + (magnitude >> 13 & tie)) & ~SURPLUS;
        const uint32_t nonzero = magnitude != 0 ? UINT32_MAX : 0;
        const uint32_t half = (given[i] & SIGN) >> 16 | ((rounded - REBIAS) >> 13 & nonzero);
        const float input = hx_bits_float(magnitude);
        const float off = fabsf(hx_bits_float(rounded) - input);
        unusual |= (half ^ stored[i]) | (off > distance) | (off > ratio * input) |
                   (nonzero & (magnitude - LEAST_NORMAL_HALF > LARGEST_HALF - LEAST_NORMAL_HALF));
    }
    return unusual == 0;
}

/* Whether a block of samples are all finite, and stored unchanged. */
static bool copied_as_usual(const uint32_t *given, const uint32_t *stored, hexr_type type)
{
    /* A word holds two halves, or one other sample. */
    const uint32_t high = type == HEXR_HALF ? 0x7C000000U : INFINITE;
    const uint32_t low = type == HEXR_HALF ? 0x7C00U : INFINITE;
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
                          const rule *how, const hexr_channel_report *report)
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
    const rule how = rule_for(&work->plan->options, work->part, channel);
    const size_t count = hx_band_sample_count(work->stored, channel);
    hexr_channel_report report = work->part->reports[channel];
    for (size_t first = 0; first < count; first += BLOCK) {
        if (count - first < BLOCK || !is_uneventful(&given, &stored, first, &how, &report)) {
            check_samples(&given, &stored, first, HX_MIN(first + BLOCK, count), &how, &report);
        }
    }
    report.samples += count;
    work->part->reports[channel] = report;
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
    return hx_spread(stream, band->channel_count, hx_band_sample_count(band, 0) * sizeof(double),
                     check_channel, work, error);
}

hexr_status hx_verify_files(hx_plan *plan, hexr_reader *const *files, hexr_error *error)
{
    /* One band, with slices enough for any part, serves all in turn. */
    verification work = {.plan = plan,
                         .files = files,
                         .stored =
                             hx_band_new(plan, NULL, plan->report->channel_count, false, error)};
    plan->report->verified = true;
    return work.stored != NULL ? hx_run_plan(plan, check_band, &work, error) : HEXR_ERROR_MEMORY;
}
