/* hexr tonemap: to PNG or JPEG. */
#include "batch/path.h"
#include "commands/commands.h"
#include "text/json.h"

#include <inttypes.h>
#include <string.h>

/* A folder of renders may hold PNG textures too, which their previews must not replace. */
static bool spares_inputs(const plan *work)
{
    for (size_t i = 0; work->makes_folder && i < work->count; i++) {
        const job *each = &work->jobs[i];
        if (each->output != NULL && paths_lead_to_one_file(each->input, each->output)) {
            return complain("%s would be replaced by its own preview; nothing was done",
                            each->input);
        }
    }
    return true;
}

static bool suits_format(const settings *chosen)
{
    enum { BEST_JPEG_QUALITY = 100 };
    if (strcmp(output_format(chosen)->name, "jpeg") != 0) {
        return chosen->quality == 0 ||
               complain("%s: --quality needs a JPEG output", chosen->output);
    }
    if (chosen->quality > BEST_JPEG_QUALITY) {
        return complain("--quality: a JPEG's is from 1 to %d", BEST_JPEG_QUALITY);
    }
    if (chosen->tonemap.hdr || chosen->tonemap.depth == 16) {
        return complain("%s: a JPEG has 8 bits, so --%s needs a PNG output", chosen->output,
                        chosen->tonemap.hdr ? "hdr" : "depth 16");
    }
    return true;
}

static bool plan_tonemap(plan *work, const settings *chosen)
{
    const hexr_tonemap_options *options = &chosen->tonemap;
    if (options->hdr && options->depth == 8) {
        return complain("--hdr needs 16 bits, so it cannot go with --depth 8");
    }
    if (options->hdr && options->curve != HEXR_CURVE_NEUTRAL &&
        options->curve != HEXR_CURVE_CLAMP) {
        return complain("--hdr keeps highlights, so it cannot go with --curve %s",
                        hexr_curve_name(options->curve));
    }
    const char *for_light = options->hdr                                       ? "hdr"
                            : options->curve > HEXR_CURVE_CLAMP                ? "curve"
                            : options->auto_exposure || options->exposure != 0 ? "exposure"
                                                                               : NULL;
    if (options->range != HEXR_RANGE_BY_KIND && for_light != NULL) {
        return complain("--range shows values as they are, so it cannot go with --%s", for_light);
    }
    if (options->transform != NULL && options->curve != HEXR_CURVE_NEUTRAL) {
        return complain("a view has its own curve, so it cannot go with --curve %s",
                        hexr_curve_name(options->curve));
    }
    if (options->transform != NULL && (options->hdr || options->range != HEXR_RANGE_BY_KIND)) {
        return complain("a view decides how light is shown, so it cannot go with --%s",
                        options->hdr ? "hdr" : "range");
    }
    if (options->all_layers && chosen->layer != NULL) {
        return complain("--all-layers cannot go with --layer");
    }
    return check_target(chosen) && suits_format(chosen) && plan_inputs(work, chosen) &&
           plan_targets(work, chosen) && spares_inputs(work);
}

static void write_json(text *out, const hexr_tonemap_report *report)
{
    const hexr_layer *layer = &report->picture.layer;
    json_count(out, "width", report->raster.width);
    json_count(out, "height", report->raster.height);
    json_count(out, "depth", report->raster.depth);
    json_bool(out, "alpha", report->raster.channels == 4);
    json_count(out, "part", layer->part);
    json_string(out, "layer", layer->name);
    json_string(out, "layer_kind", hexr_layer_kind_name(layer->kind));
    json_count(out, "layer_count", report->layer_count);
    json_string(out, "colorspace", hexr_color_space_id(&report->picture.color_space));
    json_float(out, "exposure", report->exposure);
    json_count(out, "hidden_light_pixels", report->hidden_light);
    json_count(out, "non_finite_pixels", report->non_finite_pixels);
    json_bool(out, "made_opaque", report->made_opaque);
    json_bool(out, "washed_out", report->washed_out);
    if (report->data_range[0] != report->data_range[1]) {
        json_array(out, "range");
        json_float(out, NULL, report->data_range[0]);
        json_float(out, NULL, report->data_range[1]);
        json_end_array(out);
    }
}

static void write_remark(text *out, const hexr_tonemap_options *options,
                         const hexr_tonemap_report *report)
{
    text_print(out, ", %" PRIu32 " x %" PRIu32, report->raster.width, report->raster.height);
    if (options->all_layers) {
        text_print(out, ", %" PRIu32 " layer%s", report->layer_count, plural(report->layer_count));
    } else if (report->data_range[0] != report->data_range[1]) {
        const hexr_layer_kind kind = report->picture.layer.kind;
        text_print(out, ", %s from %.4g to %.4g",
                   kind == HEXR_LAYER_COLOR ? "values" : hexr_layer_kind_name(kind),
                   report->data_range[0], report->data_range[1]);
    } else if (options->auto_exposure) {
        text_print(out, ", exposure %+.2f", report->exposure);
    }
}

static bool overlap(hexr_box a, hexr_box b)
{
    return a.x < (int64_t)b.x + b.width && b.x < (int64_t)a.x + a.width &&
           a.y < (int64_t)b.y + b.height && b.y < (int64_t)a.y + a.height;
}

static void give_hints(const input *image, const hexr_tonemap_options *options,
                       const hexr_tonemap_report *report)
{
    const hexr_layer *layer = &report->picture.layer;
    if (report->picture.chosen && !options->all_layers) {
        text part = {0};
        if (hexr_reader_part_count(image->reader) > 1) {
            const char *name =
                hexr_header_string(hexr_reader_header(image->reader, layer->part), "name");
            text_print(&part, " of part %" PRIu32 " (%s)", layer->part,
                       name != NULL && *name != '\0' ? name : "unnamed");
        }
        input_note(image, "chose the layer %s%s; --layer picks another, --all-layers shows all",
                   layer->name, text_string(&part));
        text_clear(&part);
    }
    if (options->window == HEXR_WINDOW_DISPLAY && !options->all_layers &&
        !overlap(report->picture.data_window, report->picture.display_window)) {
        input_warn(image, "all pixels lie outside the display window; --window data shows them");
    }
    if (report->made_opaque) {
        input_note(image, "alpha is zero everywhere, so the picture was made opaque; "
                          "--alpha keep leaves it invisible");
    }
    if (report->washed_out && !options->hdr && options->curve != HEXR_CURVE_FALSE_COLOR &&
        !options->auto_exposure && options->exposure <= 0) {
        input_note(image, "nearly all values are above 1, and come out white; "
                          "try --exposure auto for light, or --range auto for data");
    }
    if (report->hidden_light > 0) {
        input_warn(image,
                   "a PNG cannot hold the light in %" PRIu64 " pixel%s of zero alpha; "
                   "--background black shows it",
                   report->hidden_light, plural(report->hidden_light));
    }
    if (report->non_finite_pixels > 0 && options->curve != HEXR_CURVE_FALSE_COLOR) {
        input_note(image, "NaN or infinity in %" PRIu64 " pixel%s; --curve false-color marks where",
                   report->non_finite_pixels, plural(report->non_finite_pixels));
    }
}

static hexr_status run_tonemap(task *self)
{
    hexr_tonemap_options options = self->chosen->tonemap;
    options.part = self->chosen->part;
    options.layer = self->chosen->layer;
    hexr_tonemap_report report;
    const hexr_status status =
        hexr_tonemap_as(output_format(self->chosen)->name, self->first.reader, self->sink, &options,
                        self->chosen->quality, &report, &self->error);
    if (status != HEXR_OK) {
        return status;
    }
    if (self->chosen->json) {
        write_json(&self->results, &report);
    }
    write_remark(&self->remark, &options, &report);
    give_hints(&self->first, &options, &report);
    return HEXR_OK;
}

const subcommand tonemap_command = {
    .done = "tone-mapped", .plan = plan_tonemap, .run = run_tonemap, .announces = true};
