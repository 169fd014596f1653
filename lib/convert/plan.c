/* Working out the layout and the sample types that a conversion writes. */
#include "convert/plan.h"

#include "base/arena.h"
#include "layers/channel_role.h"

#include <math.h>
#include <string.h>

/* Such an attribute would replace one of the new tags, and mislabel the pixels. */
static hexr_status check_tags(const hexr_convert_options *options, hexr_error *error)
{
    const bool retags = options->edit != NULL && options->edit->color_space != NULL;
    for (size_t i = 0; retags && i < options->attribute_count; i++) {
        const char *name = options->attributes[i].name;
        if (name != NULL &&
            (strcmp(name, "colorInteropID") == 0 || strcmp(name, "chromaticities") == 0)) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                           "the attribute %s cannot be set, since a change of colour space sets it",
                           name);
        }
    }
    return HEXR_OK;
}

static hexr_status check_options(const hexr_convert_options *options, hexr_error *error)
{
    const struct {
        bool wrong;
        const char *what;
    } checks[] = {
        {(unsigned)options->types > HEXR_TYPES_KEEP, "type rule"},
        {options->compression != HEXR_COMPRESSION_DEFAULT &&
             options->compression != HEXR_COMPRESSION_SMALLEST &&
             hexr_compression_describe(options->compression) == NULL,
         "compression"},
        {(unsigned)options->rounding > HEXR_ROUND_ZERO, "rounding"},
        {(unsigned)options->overflow > HEXR_OVERFLOW_FLOAT, "overflow rule"},
        {!isfinite(options->dwa_level) || options->dwa_level < 0, "DWA level"},
        {options->quality > HEXR_BEST_QUALITY, "quality"},
        {!(options->tolerance >= 0), "tolerance"},
        {options->channel_count > 0 && options->channels == NULL, "list of channels"},
        {options->attribute_count > 0 && options->attributes == NULL, "list of attributes"},
    };
    for (size_t i = 0; i < HX_COUNT(checks); i++) {
        if (checks[i].wrong) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the %s is not valid", checks[i].what);
        }
    }
    if (options->scanlines && (options->tile_size > 0 || options->mipmap)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "scanlines have neither tiles nor levels");
    }
    for (size_t i = 0; i < options->channel_count; i++) {
        if (options->channels[i] == NULL) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a name in the list of channels is NULL");
        }
    }
    return check_tags(options, error);
}

static hexr_compression choose_compression(const hx_plan *plan, const hexr_layout *layout)
{
    const hexr_convert_options *options = &plan->options;
    if (plan->product == HX_ONE_LAYER) {
        return HEXR_COMPRESSION_NONE;
    }
    const hexr_compression wish = options->keep_compression      ? layout->compression
                                  : hx_plan_seeks_smallest(plan) ? HEXR_COMPRESSION_DEFAULT
                                                                 : options->compression;
    const hexr_compression_info *info = hexr_compression_describe(wish);
    if (!layout->deep || info == NULL || info->deep) {
        return wish;
    }
    if (wish != HEXR_COMPRESSION_ZIP) {
        hx_warn(plan->context, "deep pixels cannot have %s compression, and get zips", info->name);
    }
    return HEXR_COMPRESSION_ZIPS;
}

static hexr_type choose_type(hexr_type_rule rule, const hexr_header *header,
                             const hexr_channel *channel)
{
    if (rule == HEXR_TYPES_KEEP || channel->type == HEXR_UINT ||
        (rule == HEXR_TYPES_AUTO && hx_role_needs_float(hx_channel_role(header, channel)))) {
        return channel->type;
    }
    return rule == HEXR_TYPES_FLOAT ? HEXR_FLOAT : HEXR_HALF;
}

const hexr_channel *hx_plan_input_channel(const hx_part_plan *part, size_t index)
{
    while (part->held[index].name[0] == '\0') {
        index = (index + 1) % part->channel_count;
    }
    return hexr_header_find_channel(part->input, part->held[index].name);
}

hexr_write_options hx_plan_write_options(const hx_plan *plan, const hexr_context *context,
                                         hexr_overflow overflow)
{
    return (hexr_write_options){.context = context,
                                .effort = plan->options.effort,
                                .dwa_level = plan->options.dwa_level,
                                .quality = plan->options.quality,
                                .rounding = plan->options.rounding,
                                .overflow = overflow};
}

hexr_status hx_plan_apply_types(const hx_part_plan *part, hexr_error *error)
{
    HX_TRY(hexr_header_set_channels(part->output, part->stored, part->channel_count, error));
    const hx_codec *codec = hx_plan_codec(part);
    bool *exact = part->output->exact;
    if (codec->spare != NULL) {
        for (size_t i = 0; i < part->channel_count; i++) {
            exact[i] =
                hx_role_is_data(hx_channel_role(part->input, hx_plan_input_channel(part, i)));
        }
        codec->spare(part->stored, part->channel_count, exact);
    }
    for (size_t i = 0; i < part->channel_count; i++) {
        part->reports[i].compression = hexr_header_layout(part->output)->compression;
        part->reports[i].stored_type = part->stored[i].type;
        part->reports[i].lossy =
            !exact[i] && hx_codec_loss(codec, &part->stored[i]) != HX_LOSS_NONE;
    }
    return HEXR_OK;
}

static hexr_status choose_types(hx_plan *plan, hx_part_plan *part, hexr_error *error)
{
    for (size_t i = 0; i < part->channel_count; i++) {
        const hexr_channel *input = hx_plan_input_channel(part, i);
        const char *name = part->stored[i].name;
        part->reports[i] = (hexr_channel_report){.part = part->index, .input_type = input->type};
        HX_TRY(hx_arena_text(plan->report, name, &part->reports[i].name, error));
        const bool full_size = part->feed->enlarges || part->held[i].name[0] == '\0';
        part->stored[i] = full_size ? (hexr_channel){.x_sampling = 1, .y_sampling = 1} : *input;
        part->stored[i].name = name;
        part->stored[i].type = choose_type(plan->options.types, part->input, input);
    }
    return HEXR_OK;
}

static hexr_status plan_part(hx_plan *plan, hx_part_plan *part, hexr_error *error)
{
    hexr_layout layout = part->feed->layout;
    layout.compression = choose_compression(plan, &layout);
    HX_TRY(choose_types(plan, part, error));
    part->extremes = hx_arena_alloc(plan, part->channel_count, sizeof *part->extremes, error);
    if (part->extremes == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(hexr_header_copy(part->input, &part->output, error));
    /* The channels go first, since one that is left out may not suit the new layout. */
    HX_TRY(hexr_header_set_channels(part->output, part->stored, part->channel_count, error));
    HX_TRY(hexr_header_set_layout(part->output, &layout, error));
    return hx_plan_apply_types(part, error);
}

static hexr_status name_reports(const hx_plan *plan, const hx_part_plan *part, hexr_error *error)
{
    const char *name = part->layer_name;
    if (name == NULL) {
        HX_TRY(hx_arena_text(plan->report, hexr_header_string(part->output, "name"), &name, error));
    }
    for (size_t i = 0; i < part->channel_count; i++) {
        part->reports[i].part_name = name;
    }
    return HEXR_OK;
}

static hexr_status fill_plan(hx_plan *plan, hexr_error *error)
{
    HX_TRY(check_options(&plan->options, error));
    HX_TRY(hx_plan_select(plan, error));
    hexr_report *report = plan->report = hx_arena_new(plan->context, sizeof *report, error);
    if (report == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(hx_plan_layers(plan, error));
    HX_TRY(hx_plan_feeds(plan, error));
    report->part_count = plan->part_count;
    for (uint32_t i = 0; i < plan->part_count; i++) {
        report->channel_count += plan->parts[i].channel_count;
    }
    hexr_channel_report *next = hx_arena_alloc(report, report->channel_count, sizeof *next, error);
    if (next == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    report->channels = next;
    for (uint32_t i = 0; i < plan->part_count; i++) {
        plan->parts[i].reports = next;
        next += plan->parts[i].channel_count;
        HX_TRY(plan_part(plan, &plan->parts[i], error));
    }
    HX_TRY(hx_plan_attributes(plan, error));
    for (uint32_t i = 0; i < plan->part_count; i++) {
        HX_TRY(name_reports(plan, &plan->parts[i], error));
    }
    return HEXR_OK;
}

hexr_status hx_plan_new(hexr_reader *reader, const hexr_convert_options *options,
                        hx_product product, hx_plan **plan, hexr_error *error)
{
    if (reader == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the reader is NULL");
    }
    const hexr_context *context = hexr_reader_context(reader);
    hx_plan *made = hx_arena_new(context, sizeof *made, error);
    if (made == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    made->reader = reader;
    made->context = context;
    made->product = product;
    if (options != NULL) {
        made->options = *options;
        made->options.verify |= options->tolerance > 0;
        made->edit = options->edit != NULL ? *options->edit : made->edit;
    }
    const hexr_status status = fill_plan(made, error);
    if (status != HEXR_OK) {
        hx_plan_free(made);
        return status;
    }
    *plan = made;
    return HEXR_OK;
}

void hx_plan_free(hx_plan *plan)
{
    for (uint32_t i = 0; i < plan->part_count; i++) {
        hexr_header_free(plan->parts[i].output);
    }
    hx_arena_free(plan->report);
    hx_arena_free(plan);
}
