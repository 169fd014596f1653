/* hexr convert: to OpenEXR, Radiance, PFM, KTX2 or DDS. */
#include "batch/path.h"
#include "batch/split.h"
#include "commands/commands.h"

#include <string.h>

static bool check_split(const settings *chosen)
{
    const char *path = chosen->output;
    const bool marked = strstr(path, LAYER_MARK) != NULL;
    if (!chosen->split) {
        return true;
    }
    if (strcmp(output_format(chosen)->name, "exr") != 0) {
        return complain("%s: --split needs an OpenEXR output", path);
    }
    return marked || *path_name(path) == '\0' || path_is_folder(path) ||
           complain("%s: --split needs a folder, or a name with " LAYER_MARK " in it", path);
}

/* The library would refuse these too, but once for each file of a batch. */
static bool suits_texture(const settings *chosen)
{
    const hexr_format *format = output_format(chosen);
    const hexr_compression compression = chosen->convert.compression;
    const bool ktx2 = strcmp(format->name, "ktx2") == 0;
    if (format->output != HEXR_OUTPUT_TEXTURE) {
        return true;
    }
    if (chosen->compression_given && compression != HEXR_COMPRESSION_NONE &&
        (compression != HEXR_COMPRESSION_ZSTD || !ktx2)) {
        return complain("%s: %s takes no compression%s", chosen->output, format->title,
                        ktx2 ? " but zstd" : "");
    }
    return chosen->convert.tile_size == 0 ||
           complain("%s: %s has no tiles", chosen->output, format->title);
}

static bool plan_convert(plan *work, const settings *chosen)
{
    if (!check_target(chosen) || !check_split(chosen) || !suits_texture(chosen)) {
        return false;
    }
    const char *needs_exr =
        chosen->convert.types == HEXR_TYPES_HALF ? "type half" : chosen->exr_option;
    if (needs_exr != NULL && output_format(chosen)->output == HEXR_OUTPUT_LAYER) {
        return complain("%s: --%s needs an OpenEXR output", chosen->output, needs_exr);
    }
    const bool planned = plan_packing(work, chosen) && plan_targets(work, chosen);
    if (planned && chosen->split && chosen->update) {
        split_drop_products(work);
    }
    if (planned && chosen->split) {
        split_protect_inputs(work);
    }
    return planned;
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
    add_chosen_compressions(&self->remark, self->chosen, report);
    if (self->first.size > 0) {
        text_print(&self->remark, ", %.0f%% of the input",
                   100 * (double)report->file_bytes / (double)self->first.size);
    }
    if (self->chosen->split) {
        text_print(&self->remark, ", %zu layer%s", self->layers.count, plural(self->layers.count));
    }
    text_add(&self->remark, report->verified ? ", verified" : "");
    add_loss(&self->remark, report);
    hexr_report_free(report);
    return HEXR_OK;
}

const subcommand convert_command = {.done = "converted",
                                    .differed = "failed verification",
                                    .plan = plan_convert,
                                    .run = run_convert,
                                    .announces = true};
