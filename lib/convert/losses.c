/* What half precision and lossy compression would damage: finding it, and warning of it. */
#include "convert/losses.h"

#include "base/arena.h"
#include "convert/chain.h"
#include "half/tables.h"
#include "layers/channel_role.h"
#include "layers/color_space.h"

#include <inttypes.h>

enum { MOST_NAMES = 8 };

typedef struct survey {
    const hx_plan *plan;
    const hx_band *band;
    hx_extremes *extremes;
} survey;

/* Magnitudes are compared by their bits, in loops that the compiler vectorises. */
static void survey_floats(const uint32_t *bits, size_t count, float least_too_large,
                          hx_extremes *found)
{
    const int32_t limit = (int32_t)hx_float_bits(least_too_large);
    int32_t outside = 0;
    for (size_t i = 0; i < count; i++) {
        outside |= (int32_t)(bits[i] & HX_FLOAT_MAGNITUDE) >= limit;
    }
    for (size_t i = 0; outside && i < count; i++) {
        const uint32_t magnitude = bits[i] & HX_FLOAT_MAGNITUDE;
        if (magnitude >= HX_FLOAT_INFINITY) {
            found->non_finite++;
        } else if ((int32_t)magnitude >= limit) {
            found->too_large++;
            found->peak = HX_MAX(found->peak, hx_bits_float(magnitude));
        }
    }
}

static hexr_status survey_channel(void *argument, size_t channel, hx_scratch *scratch,
                                  hexr_error *error)
{
    (void)scratch;
    (void)error;
    const survey *work = argument;
    hx_extremes found = work->extremes[channel];
    const hexr_read_slice *slice = &work->band->slices[channel];
    const size_t count = found.wanted ? hx_band_sample_count(work->band, channel) : 0;
    if (slice->type == HEXR_HALF) {
        const hexr_half *halves = slice->data;
        for (size_t i = 0; i < count; i++) {
            found.non_finite += (halves[i] & HX_HALF_INFINITY) == HX_HALF_INFINITY;
        }
    } else {
        const bool nearest = work->plan->options.rounding == HEXR_ROUND_NEAREST;
        survey_floats(slice->data, count, nearest ? 65520.0F : 65536.0F, &found);
    }
    work->extremes[channel] = found;
    return HEXR_OK;
}

static bool any_wanted(const hx_extremes *extremes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (extremes[i].wanted) {
            return true;
        }
    }
    return false;
}

hexr_status hx_survey_band(const hx_plan *plan, const hx_part_plan *part, const hx_stream *stream,
                           const hx_band *band, hexr_error *error)
{
    survey work = {plan, band, part->extremes};
    const size_t jobs = any_wanted(part->extremes, band->channel_count) ? band->channel_count : 0;
    return hx_spread(stream, jobs, hx_band_sample_count(band, 0) * sizeof(float), survey_channel,
                     &work, error);
}

static hexr_status survey_streamed(void *plan, const hx_part_plan *part, const hx_stream *stream,
                                   const hx_band *band, hexr_error *error)
{
    return hx_survey_band(plan, part, stream, band, error);
}

/* Text is gathered in an error's message, which escapes and shortens it. */
static hexr_error name_of(const hx_plan *plan, const hx_part_plan *part, size_t channel)
{
    hexr_error text;
    hx_error_set(&text, HEXR_OK, "channel %s", part->stored[channel].name);
    if (plan->part_count > 1) {
        hx_error_append(&text, " of part \"%s\"", part->reports[channel].part_name);
    }
    return text;
}

static hexr_status widen(const hx_plan *plan, const hx_part_plan *part, hexr_error *error)
{
    bool widened = false;
    for (size_t i = 0; i < part->channel_count; i++) {
        if (part->extremes[i].too_large > 0) {
            part->stored[i].type = HEXR_FLOAT;
            widened = true;
            const hexr_error name = name_of(plan, part, i);
            hx_warn(plan->context, "%s reaches %g, past half's range, and is stored as float",
                    name.message, (double)part->extremes[i].peak);
        }
    }
    HX_TRY(hx_plan_apply_types(part, error));
    return widened ? hx_mend_aces_container(part->output, 1, error) : HEXR_OK;
}

hexr_status hx_widen_overflowing(hx_plan *plan, hexr_error *error)
{
    bool any = false;
    for (const hx_part_plan *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        for (size_t i = 0; i < part->channel_count; i++) {
            part->extremes[i].wanted =
                part->stored[i].type == HEXR_HALF && part->held[i].type == HEXR_FLOAT;
        }
        any |= any_wanted(part->extremes, part->channel_count);
    }
    HX_TRY(any ? hx_run_plan(plan, survey_streamed, plan, error) : HEXR_OK);
    for (uint32_t i = 0; i < plan->part_count; i++) {
        HX_TRY(widen(plan, &plan->parts[i], error));
    }
    return HEXR_OK;
}

/* The first few of some channels, for one line. */
typedef struct name_list {
    size_t count;
    hexr_error text;
} name_list;

static void add_name(name_list *list, const char *name, hexr_layer_kind role)
{
    if (list->count++ < MOST_NAMES) {
        hx_error_append(&list->text, "%s%s (%s)", list->count > 1 ? ", " : "", name,
                        hexr_layer_kind_name(role));
    }
}

static void warn_of_list(const hx_plan *plan, const hx_part_plan *part, const char *cause,
                         const char *effect, name_list *list)
{
    if (list->count > MOST_NAMES) {
        hx_error_append(&list->text, " and %zu more", list->count - MOST_NAMES);
    }
    if (plan->part_count > 1) {
        hx_error_append(&list->text, " in part \"%s\"", part->reports[0].part_name);
    }
    if (list->count > 0) {
        hx_warn(plan->context, "%s %s: %s", cause, effect, list->text.message);
    }
}

static const char *compression_name(const hx_part_plan *part)
{
    return hexr_compression_describe(hexr_header_layout(part->output)->compression)->name;
}

void hx_warn_of_plan(const hx_plan *plan, const hx_part_plan *part)
{
    name_list narrowed = {0};
    name_list altered = {0};
    name_list spared = {0};
    const bool all_half = plan->options.types == HEXR_TYPES_HALF;
    for (size_t i = 0; i < part->channel_count; i++) {
        const hexr_channel_report *report = &part->reports[i];
        if (!all_half && !report->lossy) {
            continue;
        }
        const hexr_layer_kind role = hx_channel_role(part->input, hx_plan_input_channel(part, i));
        if (report->lossy && hx_role_is_data(role)) {
            add_name(&altered, report->name, role);
        }
        if (all_half && report->stored_type == HEXR_UINT) {
            add_name(&spared, report->name, role);
        } else if (report->input_type == HEXR_FLOAT && report->stored_type == HEXR_HALF &&
                   hx_role_needs_float(role)) {
            add_name(&narrowed, report->name, role);
        }
    }
    warn_of_list(plan, part, "half", "keeps only 11 bits of data that needs more", &narrowed);
    warn_of_list(plan, part, "half", "would ruin integers, so these stay uint", &spared);
    warn_of_list(plan, part, compression_name(part), "is lossy, and alters data channels",
                 &altered);
}

void hx_watch_extremes(const hx_part_plan *part)
{
    for (size_t i = 0; i < part->channel_count; i++) {
        part->extremes[i] = (hx_extremes){
            .wanted = part->reports[i].lossy &&
                      hx_codec_loss(hx_plan_codec(part), &part->stored[i]) >= HX_LOSS_FINITE};
    }
}

void hx_report_extremes(const hx_plan *plan, const hx_part_plan *part)
{
    const hexr_convert_options *options = &plan->options;
    const bool makes_infinities =
        options->overflow == HEXR_OVERFLOW_INFINITY && options->rounding == HEXR_ROUND_NEAREST;
    for (size_t i = 0; i < part->channel_count; i++) {
        const hx_extremes *found = &part->extremes[i];
        const bool half = part->stored[i].type == HEXR_HALF;
        const uint64_t lost = found->non_finite + (half && makes_infinities ? found->too_large : 0);
        if (lost > 0) {
            const hexr_error name = name_of(plan, part, i);
            hx_warn(plan->context, "%s cannot keep infinity or NaN; %s has %" PRIu64,
                    compression_name(part), name.message, lost);
        }
        if (!half && found->too_large > 0 &&
            hx_codec_loss(hx_plan_codec(part), &part->stored[i]) == HX_LOSS_RANGE) {
            const hexr_error name = name_of(plan, part, i);
            part->reports[i].overflows = found->too_large;
            part->reports[i].peak = found->peak;
            hx_warn(plan->context,
                    "%s has only half's range, even for float: clamped %" PRIu64 " in %s (peak %g)",
                    compression_name(part), found->too_large, name.message, (double)found->peak);
        }
    }
}
