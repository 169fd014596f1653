/* hexr convert: to OpenEXR, Radiance or PFM. */
#include "commands/commands.h"

static bool plan_convert(plan *work, const settings *chosen)
{
    if (!check_target(chosen)) {
        return false;
    }
    const char *needs_exr =
        chosen->convert.types == HEXR_TYPES_HALF ? "type half" : chosen->exr_option;
    if (needs_exr != NULL && output_format(chosen)->output != HEXR_OUTPUT_EVERYTHING) {
        return complain("%s: --%s needs an OpenEXR output", chosen->output, needs_exr);
    }
    return plan_packing(work, chosen) && plan_targets(work, chosen);
}

static hexr_status run_convert(task *self)
{
    hexr_report *report = NULL;
    const hexr_status status = pack(self, true, &report);
    if (status != HEXR_OK || report == NULL) {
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
