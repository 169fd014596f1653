/* What writing Radiance and PFM have in common: the layer, the bands and the warnings. */
#include "formats/export.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A band is about this many pixels for each thread, or a chunk if that is more. */
enum { BAND_PIXELS = 1 << 16 };

hexr_status hx_export_print(hx_export *job, hexr_error *error, const char *format, ...)
{
    char text[101] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return hx_output_append(job->output, text, strlen(text), error);
}

static bool has_id(const hexr_color_space *space, const char *wanted)
{
    const hexr_color_space linear = {.chromaticities = space->chromaticities};
    const char *id = hexr_color_space_id(&linear);
    return id != NULL && strcmp(id, wanted) == 0;
}

/* Values stay as stored if the format can say what they are; else they become linear Rec.709. */
static hexr_status open_picture(hx_export *job, const hx_export_format *format, hexr_reader *reader,
                                const hexr_export_options *options, hexr_picture **picture,
                                hexr_error *error)
{
    hexr_picture_options choice = {
        .part = options->part, .layer = options->layer, .edit = options->edit};
    HX_TRY(hexr_picture_open(reader, &choice, picture, error));
    const hexr_picture_info *info = hexr_picture_describe(*picture);
    const hexr_color_space *space = &info->color_space;
    if (space->data || info->layer.kind != HEXR_LAYER_COLOR) {
        return HEXR_OK;
    }
    const bool foreign = !info->grey && !has_id(space, "lin_rec709_scene");
    const bool xyz = space->chromaticities.red[0] == 1 && space->chromaticities.red[1] == 0;
    if (space->transfer == HEXR_TRANSFER_LINEAR && (!foreign || (format->has_metadata && !xyz))) {
        job->primaries = foreign ? &space->chromaticities : NULL;
        return HEXR_OK;
    }
    if (options->edit != NULL && options->edit->color_space != NULL) {
        hx_warn(&job->context, HX_SPACE_IS_UNSTATED, format->name);
        return HEXR_OK;
    }
    hx_warn(&job->context, "%s cannot state this colour space, so colours became linear Rec.709",
            format->name);
    hexr_picture_close(*picture);
    *picture = NULL;
    choice.to_rec709 = true;
    return hexr_picture_open(reader, &choice, picture, error);
}

static void warn_of_losses(const hx_export *job, const hx_export_format *format,
                           const hexr_reader *reader)
{
    const hexr_context *context = &job->context;
    const hexr_picture_info *info = job->picture;
    const hexr_layer *layer = &info->layer;
    size_t others = 0;
    for (uint32_t part = 0; part < hexr_reader_part_count(reader); part++) {
        others += hexr_header_channels(hexr_reader_header(reader, part)).count;
    }
    others -= HX_MIN(layer->channel_count, layer->has_alpha ? 4U : 3U);
    if (layer->has_alpha) {
        hx_warn(context, "%s has no alpha: it was dropped, which leaves the image over black",
                format->name);
    }
    if (others > 0) {
        hx_warn(context, "%s holds one layer: \"%s\" was written, and %zu other channel%s dropped",
                format->name, layer->name, others, others == 1 ? "" : "s");
    }
    if (hexr_header_level_count(job->header) > 1) {
        hx_warn(context, "%s holds one level: the smaller ones were dropped", format->name);
    }
    if (hexr_header_layout(job->header)->deep) {
        hx_warn(context, "%s has no deep pixels: they were flattened", format->name);
    }
    if (memcmp(&info->data_window, &info->display_window, sizeof(hexr_box)) != 0) {
        hx_warn(context, "%s has no display window: the data window was written", format->name);
    }
    if (info->pixel_aspect != 1 && !format->has_metadata) {
        hx_warn(context, "%s has no pixel aspect ratio: it was dropped", format->name);
    }
}

static void warn_of_values(const hx_export *job, const char *format, uint64_t count,
                           const char *kind, const char *fate)
{
    if (count > 0) {
        hx_warn(&job->context, "%" PRIu64 " %s value%s, which %s cannot hold, became %s", count,
                kind, count == 1 ? "" : "s", format, fate);
    }
}

static hexr_status write_bands(hx_export *job, const hx_export_format *format,
                               hexr_picture *picture, float *band, uint32_t band_rows,
                               hexr_error *error)
{
    const hexr_box box = job->picture->data_window;
    const uint32_t bands = (uint32_t)hx_ceil_div(box.height, band_rows);
    for (uint32_t i = 0; i < bands; i++) {
        const uint32_t top = (format->bottom_up ? bands - 1 - i : i) * band_rows;
        const uint32_t rows = HX_MIN(band_rows, box.height - top);
        HX_TRY(hexr_picture_read(picture, (int32_t)((int64_t)box.y + top), rows, band, error));
        for (uint32_t k = 0; k < rows; k++) {
            const size_t row = format->bottom_up ? rows - 1 - k : k;
            const size_t size = format->encode_row(job, band + row * box.width * 4, box.width);
            HX_TRY(hx_output_append(job->output, job->row, size, error));
        }
        HX_TRY(hx_progress(&job->context, i + 1, bands, error));
    }
    return HEXR_OK;
}

static hexr_status write_pixels(hx_export *job, const hx_export_format *format,
                                hexr_picture *picture, hexr_error *error)
{
    const hexr_box box = job->picture->data_window;
    const uint64_t chunk = hexr_header_chunk_height(job->header);
    const uint64_t share = hx_ceil_div(BAND_PIXELS, chunk * box.width) * chunk;
    const uint64_t wanted = hx_mul(share, hexr_thread_count(&job->context));
    const uint32_t rows = (uint32_t)HX_MIN(wanted, box.height);
    const uint64_t pixels = hx_mul(rows, box.width);
    float *band =
        hx_alloc(&job->context, hx_add(pixels, hx_add(box.width, 4)), 4 * sizeof *band, error);
    if (band == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    job->row = (uint8_t *)(band + pixels * 4);
    const hexr_status status = write_bands(job, format, picture, band, rows, error);
    hx_free(&job->context, band);
    return status;
}

static hexr_status write_file(hx_export *job, const hx_export_format *format, hexr_reader *reader,
                              hexr_picture *picture, hexr_sink sink, hexr_error *error)
{
    job->picture = hexr_picture_describe(picture);
    job->header = hexr_reader_header(reader, job->picture->layer.part);
    HX_TRY(hx_output_open(sink, HX_OUTPUT_APPEND, &job->context, &job->output, error));
    HX_TRY(format->write_header(job, error));
    HX_TRY(write_pixels(job, format, picture, error));
    HX_TRY(hx_output_commit(job->output, error));
    warn_of_losses(job, format, reader);
    warn_of_values(job, format->name, job->negative, "negative", "0");
    warn_of_values(job, format->name, job->not_a_number, "NaN", "0");
    warn_of_values(job, format->name, job->too_large, "infinite or huge", "1.7e38");
    return HEXR_OK;
}

hexr_status hx_export_run(const hx_export_format *format, hexr_reader *reader, hexr_sink sink,
                          const hexr_export_options *options, hexr_error *error)
{
    const hexr_export_options given = options != NULL ? *options : (hexr_export_options){0};
    hx_export job = {.context = hx_context_resolve(
                         given.context != NULL ? given.context : hexr_reader_context(reader))};
    hexr_picture *picture = NULL;
    hexr_status status = open_picture(&job, format, reader, &given, &picture, error);
    if (status == HEXR_OK) {
        status = write_file(&job, format, reader, picture, sink, error);
    }
    hx_output_close(job.output);
    hexr_picture_close(picture);
    return status;
}
