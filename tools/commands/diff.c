/* hexr diff: compare two images. */
#include "batch/path.h"
#include "commands/commands.h"
#include "text/json.h"
#include "text/table.h"

#include <hexr/compare.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool plan_diff(plan *work, const settings *chosen)
{
    char *const *paths = chosen->inputs.items;
    const char *output = chosen->output;
    if (chosen->inputs.count != 2) {
        return complain("diff takes two images; usage: hexr diff A B");
    }
    if (path_is_standard(paths[0]) && path_is_standard(paths[1])) {
        return complain("standard input can be read only once");
    }
    if (output != NULL &&
        (paths_lead_to_one_file(output, paths[0]) || paths_lead_to_one_file(output, paths[1]))) {
        return complain("%s: the heat map would overwrite an input", output);
    }
    if (output != NULL && !check_target(chosen)) {
        return false;
    }
    plan_add(work, copy_string(paths[0]))->output = output != NULL ? copy_string(output) : NULL;
    return true;
}

static void write_channel_json(text *out, const hexr_channel_diff *channel)
{
    json_object(out, NULL);
    json_string(out, "name", channel->name);
    json_count(out, "part", channel->part);
    json_string(out, "part_name", channel->part_name);
    json_count(out, "samples", channel->samples);
    json_count(out, "differing", channel->differing);
    json_double(out, "max_error", channel->max_error);
    json_double(out, "rmse", channel->rmse);
    json_double(out, "psnr", channel->psnr);
    if (channel->max_error > 0) {
        json_object(out, "worst");
        json_int(out, "x", channel->worst_x);
        json_int(out, "y", channel->worst_y);
        json_count(out, "level_x", channel->worst_level_x);
        json_count(out, "level_y", channel->worst_level_y);
        json_double(out, "a", channel->worst_a);
        json_double(out, "b", channel->worst_b);
        json_end_object(out);
    } else {
        json_null(out, "worst");
    }
    json_end_object(out);
}

static void write_json(task *self, const hexr_diff *diff)
{
    text *out = &self->results;
    json_string(out, "other", self->second.path);
    json_double(out, "tolerance", self->chosen->tolerance);
    json_array(out, "channels");
    for (size_t i = 0; i < diff->channel_count; i++) {
        write_channel_json(out, &diff->channels[i]);
    }
    json_end_array(out);
    json_array(out, "structure");
    for (size_t i = 0; i < diff->structure_count; i++) {
        json_object(out, NULL);
        json_string(out, "kind", diff->structure[i].kind);
        json_string(out, "message", diff->structure[i].message);
        json_bool(out, "significant", diff->structure[i].significant);
        json_end_object(out);
    }
    json_end_array(out);
}

/* Every sample is exactly a float, except a large uint. */
static numeral sample_numeral(double value)
{
    return (double)(float)value == value ? float_numeral((float)value) : double_numeral(value);
}

static void add_row(table *grid, const hexr_channel_diff *channel, bool several_parts)
{
    add_channel_label(table_cell(grid), channel->name, channel->part_name, channel->part,
                      several_parts);
    text_print(table_cell(grid), "%.4g", channel->max_error);
    text_print(table_cell(grid), "%.4g", channel->rmse);
    text_print(table_cell(grid), "%.1f dB", channel->psnr);
    text_print(table_cell(grid), "%" PRIu64 " of %" PRIu64, channel->differing, channel->samples);
    text *worst = table_cell(grid);
    if (channel->max_error > 0) {
        text_print(worst, "(%" PRId32 ", %" PRId32 ")", channel->worst_x, channel->worst_y);
        if (channel->worst_level_x > 0 || channel->worst_level_y > 0) {
            text_print(worst, " of level (%" PRIu32 ", %" PRIu32 ")", channel->worst_level_x,
                       channel->worst_level_y);
        }
        text_print(worst, ": %s against %s", sample_numeral(channel->worst_a).text,
                   sample_numeral(channel->worst_b).text);
    }
}

static void write_text(task *self, const hexr_diff *diff)
{
    text *out = &self->results;
    bool exact = true;
    for (size_t i = 0; i < diff->channel_count; i++) {
        exact = exact && diff->channels[i].max_error == 0;
    }
    const char *verdict = exact ? "have the same pixels" : "agree within the tolerance";
    text_line(out, "%s and %s %s", input_name(&self->first), input_name(&self->second),
              diff->equal ? verdict : "differ");
    if (!exact) {
        table grid = {.columns = "lrrrrl"};
        table_heading(&grid, "channel|max error|RMSE|PSNR|differing samples|worst pixel");
        for (size_t i = 0; i < diff->channel_count; i++) {
            add_row(&grid, &diff->channels[i], hexr_reader_part_count(self->first.reader) > 1);
        }
        table_finish(&grid, out, 2);
    }
    for (size_t i = 0; i < diff->structure_count; i++) {
        text_line(out, "  %s: %s", diff->structure[i].significant ? "structure" : "note",
                  diff->structure[i].message);
    }
}

static hexr_status run_diff(task *self)
{
    hexr_status status = task_open(self, &self->second, self->chosen->inputs.items[1]);
    if (status != HEXR_OK) {
        return status;
    }
    const hexr_diff_options options = {.tolerance = self->chosen->tolerance,
                                       .heat_map = self->job->output != NULL};
    hexr_diff *diff = NULL;
    status = hexr_compare(self->first.reader, self->second.reader, &options, &diff, &self->error);
    if (status != HEXR_OK) {
        if (strncmp(self->error.message, "second image", strlen("second image")) == 0) {
            self->culprit = &self->second;
        }
        return status;
    }
    if (options.heat_map) {
        hexr_raster raster = {
            .width = diff->heat_map_width, .height = diff->heat_map_height, .channels = 3};
        /* A raster's pointer is not const, though saving only reads through it. */
        memcpy(&raster.pixels, &diff->heat_map, sizeof raster.pixels);
        status = hexr_save_raster_as(output_format(self->chosen)->name, self->sink, &raster, 0,
                                     &self->first.context, &self->error);
    }
    (self->chosen->json ? write_json : write_text)(self, diff);
    self->outcome = diff->equal ? OUTCOME_OK : OUTCOME_DIFFERENT;
    hexr_diff_free(diff);
    return status;
}

const subcommand diff_command = {
    .done = "equal", .differed = "different", .plan = plan_diff, .run = run_diff};
