/* hexr verify: pack, read back, and report the error. */
#include "commands/commands.h"
#include "text/table.h"

#include <inttypes.h>

static void add_row(table *grid, const hexr_report *report, const hexr_channel_report *channel)
{
    add_channel_label(table_cell(grid), channel->name, channel->part_name, channel->part,
                      report->part_count > 1);
    text *types = table_cell(grid);
    if (channel->input_type != channel->stored_type) {
        text_print(types, "%s -> ", hexr_type_name(channel->input_type));
    }
    text_print(types, "%s%s", hexr_type_name(channel->stored_type),
               channel->lossy ? ", lossy" : "");
    text_print(table_cell(grid), "%.3g", channel->max_relative_error);
    text_print(table_cell(grid), "%" PRIu64, channel->overflows);
    text_print(table_cell(grid), "%" PRIu64, channel->flushed);
    text_print(table_cell(grid), "%" PRIu64, channel->non_finite);
    text_print(table_cell(grid), "%" PRIu64, channel->mismatches);
}

static void write_text(task *self, const hexr_report *report)
{
    uint64_t mismatches = 0;
    uint64_t overflows = 0;
    table grid = {.columns = "llrrrrr"};
    table_heading(&grid, "channel|type|max relative error");
    text_add(table_cell(&grid),
             self->chosen->convert.overflow == HEXR_OVERFLOW_CLAMP ? "clamped" : "overflowed");
    table_heading(&grid, "flushed|non-finite|mismatched");
    for (size_t i = 0; i < report->channel_count; i++) {
        add_row(&grid, report, &report->channels[i]);
        mismatches += report->channels[i].mismatches;
        overflows += report->channels[i].overflows;
    }

    const double tolerance = self->chosen->convert.tolerance;
    text *out = &self->results;
    text_print(out, "%s: ", input_name(&self->first));
    if (report->passed) {
        text_add(out, "passed");
    } else if (mismatches > 0) {
        text_print(out, "FAILED, %" PRIu64 " sample%s mismatched", mismatches, plural(mismatches));
    } else if (tolerance > 0 && report->max_error > tolerance) {
        text_print(out, "FAILED, an error of %.3g is over the tolerance", report->max_error);
    } else {
        text_print(out, "FAILED, %" PRIu64 " value%s too large for half", overflows,
                   plural(overflows));
    }
    add_loss(out, report);
    text_add(out, "; packs");
    add_chosen_compressions(out, self->chosen, report);
    text_line(out, " to %s (%" PRIu64 " bytes) from %s of samples",
              size_numeral(report->file_bytes).text, report->file_bytes,
              size_numeral(report->input_bytes).text);
    table_finish(&grid, out, 2);
}

static hexr_status run_verify(task *self)
{
    hexr_report *report = NULL;
    const hexr_status status = pack(self, false, &report);
    if (status != HEXR_OK) {
        return status;
    }
    if (self->chosen->json) {
        write_report_json(&self->results, report);
    } else {
        write_text(self, report);
    }
    if (!report->passed) {
        self->outcome = OUTCOME_DIFFERENT;
        /* Otherwise nothing would tell which file of a batch it was. */
        if (self->chosen->quiet) {
            text_line(&self->messages, "hexr: %s: failed verification", input_name(&self->first));
        }
    }
    hexr_report_free(report);
    return HEXR_OK;
}

const subcommand verify_command = {
    .done = "passed", .differed = "failed verification", .plan = plan_packing, .run = run_verify};
