/* hexr convert: to OpenEXR, Radiance or PFM. */
#include "commands/commands.h"

#include <hexr/formats.h>

static bool plan_convert(plan *work, const settings *chosen)
{
    if (!check_target(chosen, OUTPUT_EXR)) {
        return false;
    }
    const char *needs_exr =
        chosen->convert.types == HEXR_TYPES_HALF ? "type half" : chosen->exr_option;
    if (needs_exr != NULL && output_format_of(chosen->output, OUTPUT_EXR) != OUTPUT_EXR) {
        return complain("%s: --%s needs an OpenEXR output", chosen->output, needs_exr);
    }
    return plan_packing(work, chosen) && plan_outputs(work, chosen, ".exr");
}

static hexr_status export_layer(task *self, output_format format)
{
    const hexr_export_options options = {
        .context = &self->first.context, .part = self->chosen->part, .layer = self->chosen->layer};
    return (format == OUTPUT_PFM ? hexr_export_pfm : hexr_export_radiance)(
        self->first.reader, self->sink, &options, &self->error);
}

static hexr_status run_convert(task *self)
{
    const output_format format = output_format_of(self->job->output, OUTPUT_EXR);
    if (format != OUTPUT_EXR) {
        return export_layer(self, format);
    }
    hexr_report *report = NULL;
    const hexr_status status = pack(self, true, &report);
    if (status != HEXR_OK) {
        return status;
    }
    self->output_size = report->file_bytes;
    if (self->chosen->json) {
        write_report_json(&self->results, report);
    }
    if (self->first.size > 0) {
        text_print(&self->remark, ", %.0f%% of the input",
                   100 * (double)report->file_bytes / (double)self->first.size);
    }
    text_add(&self->remark, report->verified ? ", verified" : "");
    hexr_report_free(report);
    return HEXR_OK;
}

const subcommand convert_command = {.done = "converted",
                                    .differed = "failed verification",
                                    .plan = plan_convert,
                                    .run = run_convert,
                                    .announces = true};
