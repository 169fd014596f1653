/* What convert and verify share: their options, and their report. */
#include "batch/split.h"
#include "commands/commands.h"
#include "options/attribute.h"
#include "options/compression.h"
#include "text/json.h"

#include <inttypes.h>
#include <stdlib.h>

static bool may_move_pixels(const hexr_edit_options *edit)
{
    return edit->size > 0 || edit->width > 0 || edit->scale > 0 ||
           edit->envmap != HEXR_ENVMAP_NONE || edit->crop != HEXR_CROP_NONE;
}

/* After a crop, and for a texture, an input's levels may be made anew. */
static bool may_filter(const settings *chosen)
{
    return may_move_pixels(&chosen->edit) || chosen->convert.mipmap ||
           (chosen->output != NULL && output_format(chosen)->output == HEXR_OUTPUT_TEXTURE);
}

bool plan_packing(plan *work, const settings *chosen)
{
    if (chosen->convert.dwa_level > 0) {
        warn_if_ignored(chosen, HEXR_LOSS_SETTING_DWA_LEVEL);
    }
    if (chosen->quality > 0) {
        warn_if_ignored(chosen, HEXR_LOSS_SETTING_QUALITY);
    }
    if (chosen->edit.filter != HEXR_FILTER_AREA && !may_filter(chosen)) {
        complain("warning: --filter does nothing without --size, --mipmap or --envmap");
    }
    if (chosen->convert.scanlines && (chosen->convert.tile_size > 0 || chosen->convert.mipmap)) {
        return complain("--scanlines cannot go with --%s",
                        chosen->convert.mipmap ? "mipmap" : "tile");
    }
    return plan_inputs(work, chosen);
}

static hexr_convert_options convert_options(const task *self)
{
    const settings *chosen = self->chosen;
    hexr_convert_options options = chosen->convert;
    options.keep_compression = options.compression == COMPRESSION_KEEP;
    if (!chosen->compression_given) {
        options.compression = HEXR_COMPRESSION_DEFAULT; /* which depends on the format */
    }
    options.edit = &chosen->edit;
    options.quality = chosen->quality;
    options.part = chosen->part;
    options.layer = chosen->layer;
    options.channels = (const char *const *)chosen->channels.items;
    options.channel_count = chosen->channels.count;
    return options;
}

static hexr_status run(task *self, bool write, const hexr_convert_options *options,
                       hexr_report **report)
{
    hexr_reader *reader = self->first.reader;
    if (!write) {
        return hexr_verify(reader, options, report, &self->error);
    }
    return self->chosen->split
               ? hexr_convert_split(reader, split_sink_for, self, options, report, &self->error)
               : hexr_convert_as(output_format(self->chosen)->name, reader, self->sink, options,
                                 report, &self->error);
}

/* The library cannot tell the default filter from none, and so keeps levels under it. */
static void warn_of_kept_levels(const task *self)
{
    const settings *chosen = self->chosen;
    const hexr_reader *reader = self->first.reader;
    bool has_levels = false;
    for (uint32_t i = 0; i < hexr_reader_part_count(reader); i++) {
        has_levels |= hexr_header_level_count(hexr_reader_header(reader, i)) > 1;
    }
    if (has_levels && chosen->convert.mipmap && chosen->filter_given &&
        chosen->edit.filter == HEXR_FILTER_AREA && !may_move_pixels(&chosen->edit)) {
        input_warn(&self->first, "--filter area keeps the levels that the input has; to make "
                                 "them anew, convert it with --scanlines first");
    }
}

hexr_status pack(task *self, bool write, hexr_report **report)
{
    hexr_reader *reader = self->first.reader;
    const size_t count = self->chosen->assignment_count;
    hexr_attribute *attributes = allocate(count, sizeof *attributes);
    void **storage = allocate(count, sizeof *storage);
    hexr_status status = HEXR_OK;
    for (size_t i = 0; i < count && status == HEXR_OK; i++) {
        typed_attribute typed;
        text problem = {0};
        if (!assignment_resolve(&self->chosen->assignments[i], reader, &typed, &problem)) {
            status = task_fail(self, HEXR_ERROR_ARGUMENT,
                               "its attribute %s; --attr NAME:TYPE=VALUE changes the type",
                               text_string(&problem));
        }
        attributes[i] = typed.attribute;
        storage[i] = typed.storage;
        text_clear(&problem);
    }
    if (status == HEXR_OK) {
        hexr_convert_options options = convert_options(self);
        options.attributes = attributes;
        options.attribute_count = count;
        warn_of_kept_levels(self);
        status = run(self, write, &options, report);
    }
    for (size_t i = 0; i < count; i++) {
        free(storage[i]);
    }
    free(storage);
    free(attributes);
    return status;
}

void add_chosen_compressions(text *out, const settings *chosen, const hexr_report *report)
{
    uint64_t named = 0;
    for (size_t i = 0; i < report->channel_count; i++) {
        const hexr_compression each = report->channels[i].compression;
        if (chosen->convert.compression == HEXR_COMPRESSION_SMALLEST && (named >> each & 1) == 0) {
            text_print(out, "%s%s", named == 0 ? " as " : " and ",
                       hexr_compression_describe(each)->name);
            named |= UINT64_C(1) << each;
        }
    }
}

void add_loss(text *out, const hexr_report *report)
{
    if (report->lossy) {
        text_print(out, ", worst error %.3g, PSNR %.1f dB", report->max_error, report->psnr);
    }
}

void write_report_json(text *out, const hexr_report *report)
{
    json_bool(out, "verified", report->verified);
    json_count(out, "packed_bytes", report->file_bytes);
    json_count(out, "raw_bytes", report->raw_bytes);
    json_count(out, "repaired", report->repaired);
    if (report->verified) {
        json_double(out, "max_error", report->max_error);
    }
    if (report->lossy) {
        json_double(out, "psnr", report->psnr);
        json_bool(out, "ruined", report->ruined);
    }
    json_array(out, "channels");
    for (size_t i = 0; i < report->channel_count; i++) {
        const hexr_channel_report *channel = &report->channels[i];
        json_object(out, NULL);
        json_string(out, "name", channel->name);
        json_count(out, "part", channel->part);
        json_string(out, "part_name", channel->part_name);
        json_string(out, "input_type", hexr_type_name(channel->input_type));
        json_string(out, "type", hexr_type_name(channel->stored_type));
        json_string(out, "compression", hexr_compression_describe(channel->compression)->name);
        json_bool(out, "lossy", channel->lossy);
        json_count(out, "overflows", channel->overflows);
        json_float(out, "peak", channel->peak);
        if (report->verified) {
            json_count(out, "samples", channel->samples);
            json_count(out, "mismatches", channel->mismatches);
            json_count(out, "flushed", channel->flushed);
            json_count(out, "non_finite", channel->non_finite);
            json_double(out, "max_error", channel->max_error);
            json_double(out, "max_relative_error", channel->max_relative_error);
        }
        if (report->verified && channel->lossy) {
            json_double(out, "psnr", channel->psnr);
        }
        json_end_object(out);
    }
    json_end_array(out);
}

void add_channel_label(text *out, const char *name, const char *part_name, uint32_t part,
                       bool several_parts)
{
    if (several_parts && part_name != NULL) {
        text_print(out, "%s/", part_name);
    } else if (several_parts) {
        text_print(out, "%" PRIu32 "/", part);
    }
    text_print(out, "%s", name);
}
