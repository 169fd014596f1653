/* Holding a written file against what its plan predicts.
 *
 * The prediction is worked out here from the definition of binary16. It shares no
 * table and no instruction with the writer, so a fault there cannot hide itself. */
#include "image/convert/verify.h"

#include "base/bytes.h"
#include "base/pool.h"
#include "exr/reader.h"
#include "image/convert/stream.h"

#include <math.h>

#define SIGN 0x80000000U
#define INFINITE 0x7F800000U
#define LARGEST_HALF 0x477FE000U      /* 65504 */
#define LEAST_NORMAL_HALF 0x38800000U /* 2^-14 */
#define SURPLUS 0x1FFFU               /* the bits of a float's fraction that half lacks */

/* Halves are handled as the bits of the equal float, which keeps NaN payloads apart. */
static inline uint32_t widen(uint32_t half)
{
    const uint32_t sign = (half & 0x8000U) << 16;
    const uint32_t magnitude = half & 0x7FFFU;
    if (magnitude < 0x400U) {
        return sign | hx_float_bits((float)magnitude * 0x1p-24F);
    }
    return sign | (magnitude >= 0x7C00U ? magnitude << 13 | INFINITE
                                        : (magnitude << 13) + ((127U - 15U) << 23));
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
    if (distance > report->max_relative_error * scale) {
        report->max_relative_error = distance / scale;
    }
    report->flushed += (given & ~SIGN) != 0 && (stored & ~SIGN) == 0;
}

typedef struct verification {
    const hx_plan *plan;
    const hx_part_plan *part;
    hexr_reader *file;
    const hx_band *given;
    hx_band stored;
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

static hexr_status check_channel(void *argument, size_t channel, hx_scratch *scratch,
                                 hexr_error *error)
{
    (void)scratch;
    (void)error;
    const verification *work = argument;
    const hexr_read_slice given = work->given->slices[channel];
    const hexr_read_slice stored = work->stored.slices[channel];
    const rule how = rule_for(&work->plan->options, work->part, channel);
    const size_t count = hx_band_sample_count(work->given, channel);
    hexr_channel_report report = work->part->reports[channel];
    for (size_t i = 0; i < count; i++) {
        const uint32_t input = sample_bits(&given, i);
        const uint32_t output = sample_bits(&stored, i);
        if (given.type == HEXR_UINT) {
            report.mismatches += output != input;
            continue;
        }
        bool overflows = false;
        report.mismatches += predict(input, &how, &overflows) != output && !report.lossy;
        if ((input & INFINITE) == INFINITE) {
            report.non_finite++;
        } else if (!overflows) {
            note_error(&report, input, output);
        }
    }
    report.samples += count;
    work->part->reports[channel] = report;
    return HEXR_OK;
}

static hexr_status check_band(void *argument, const hx_band *band, const hexr_region *region,
                              hexr_error *error)
{
    verification *work = argument;
    const hexr_status status = hx_band_read(&work->stored, work->file, region, error);
    if (status != HEXR_OK) {
        hx_error_prefix(error, "reading the output back");
        return status;
    }
    const size_t pixels = (size_t)region->box.width * region->box.height;
    if (band->deep && memcmp(band->counts, work->stored.counts, pixels * sizeof(uint32_t)) != 0) {
        /* With other counts, no sample of the band can be trusted to be in its pixel. */
        for (size_t i = 0; i < band->channel_count; i++) {
            work->part->reports[i].samples += band->deep_samples;
            work->part->reports[i].mismatches +=
                HX_MAX(band->deep_samples, work->stored.deep_samples);
        }
        return HEXR_OK;
    }
    work->given = band;
    return hx_pool_run(hx_reader_pool(work->plan->reader), band->channel_count, check_channel, work,
                       error);
}

static hexr_status check_part(const hx_plan *plan, const hx_part_plan *part, hexr_reader *file,
                              hexr_error *error)
{
    verification work = {.plan = plan, .part = part, .file = file};
    hexr_status status =
        hx_band_init(&work.stored, plan->context, part->stored, part->channel_count,
                     hexr_header_layout(part->output)->deep, error);
    if (status == HEXR_OK) {
        status = hx_stream_part(plan, part, check_band, &work, error);
    }
    hx_band_free(&work.stored);
    return status;
}

hexr_status hx_verify_file(const hx_plan *plan, hexr_source file, hexr_error *error)
{
    hexr_context context = *plan->context;
    context.progress = NULL;
    hexr_reader *reader = NULL;
    hexr_status status =
        hexr_reader_open(file, &(hexr_read_options){.context = &context}, &reader, error);
    if (status != HEXR_OK) {
        hx_error_prefix(error, "reading the output back");
    }
    for (uint32_t i = 0; status == HEXR_OK && i < plan->part_count; i++) {
        status = check_part(plan, &plan->parts[i], reader, error);
    }
    hexr_reader_close(reader);
    plan->report->verified = true;
    return status;
}
