/* The chain of a preview. */
#include "preview/preview.h"

#include "color/arithmetic.h"
#include "preview/coverage.h"
#include "stream/stages.h"

#include <math.h>

hexr_box hx_preview_window(const hexr_picture_info *info, const hexr_tonemap_options *options,
                           double *width, double *height)
{
    const hexr_box window =
        options->window == HEXR_WINDOW_DATA ? info->data_window : info->display_window;
    /* Stretching the shorter side of a pixel loses nothing. */
    *width = (double)window.width * HX_MAX(info->pixel_aspect, 1);
    *height = (double)window.height / HX_MIN(info->pixel_aspect, 1);
    return window;
}

void hx_fit_size(double width, double height, double box_width, double box_height,
                 uint64_t fitted[2])
{
    const double scale = fmin(1, fmin(box_width / width, box_height / height));
    fitted[0] = (uint64_t)fmax(width * scale + 0.5, 1);
    fitted[1] = (uint64_t)fmax(height * scale + 0.5, 1);
}

/* The small levels of an ID are averages, which are other IDs. */
static bool can_use_levels(const hexr_picture *picture)
{
    const hexr_layer_kind kind = picture->info.layer.kind;
    return kind != HEXR_LAYER_ID && kind != HEXR_LAYER_CRYPTOMATTE &&
           hexr_header_level_count(picture->header) > 1;
}

bool hx_can_share_preview(const hexr_picture *a, const hexr_picture *b)
{
    return a->header == b->header && can_use_levels(a) == can_use_levels(b);
}

/* The smallest that has the detail. */
static hexr_region choose_level(const hexr_picture *picture, hexr_box window,
                                const uint64_t size[2])
{
    const hexr_box data = picture->info.data_window;
    hexr_region best = hexr_header_level(picture->header, 0);
    /* The small levels come last in a file, so an interrupted one lacks them first. */
    if (!can_use_levels(picture) || hexr_reader_missing(picture->reader, NULL, 0) > 0) {
        return best;
    }
    const uint64_t wanted_width = size[0] * data.width / window.width;
    const uint64_t wanted_height = size[1] * data.height / window.height;
    for (uint32_t i = 1; i < hexr_header_level_count(picture->header); i++) {
        const hexr_region level = hexr_header_level(picture->header, i);
        if (level.box.width >= wanted_width && level.box.height >= wanted_height &&
            (uint64_t)level.box.width * level.box.height <
                (uint64_t)best.box.width * best.box.height) {
            best = level;
        }
    }
    return best;
}

/* The window starts `offset` pixels into a side of `full` pixels, of which the
 * level has `level`. Returns the level's first pixel that shows. */
static int32_t place_axis(hx_axis *axis, int64_t offset, uint32_t length, uint32_t full,
                          uint32_t level)
{
    const double start = (double)offset * level / full;
    const double extent = (double)length * level / full;
    const double first = HX_MIN(HX_MAX(floor(start), 0), level);
    const double end = HX_MIN(HX_MAX(ceil(start + extent), first), level);
    axis->count = (uint32_t)(end - first);
    axis->origin = axis->low = start - first;
    axis->high = axis->low + extent;
    axis->step = extent / axis->size;
    return (int32_t)first;
}

static void place_window(hx_preview *preview, hexr_box window, const uint64_t size[2],
                         const hexr_tonemap_options *options)
{
    const hexr_picture *picture = preview->layers[0].picture;
    const hexr_box data = picture->info.data_window;
    hx_resampling *scaling = &preview->scaling;
    *scaling = (hx_resampling){
        .x = {.size = (uint32_t)size[0], .filter = options->filter, .as_viewer = true},
        .y = {.size = (uint32_t)size[1], .filter = options->filter, .as_viewer = true},
        .marks_non_finite = options->curve == HEXR_CURVE_FALSE_COLOR};
    preview->source = choose_level(picture, window, size);
    hexr_box *box = &preview->source.box;
    box->x +=
        place_axis(&scaling->x, (int64_t)window.x - data.x, window.width, data.width, box->width);
    box->y += place_axis(&scaling->y, (int64_t)window.y - data.y, window.height, data.height,
                         box->height);
    if (scaling->x.count == 0) {
        scaling->y.count = 0;
    }
    box->width = scaling->x.count;
    box->height = scaling->y.count;
}

hexr_status hx_preview_init(hx_preview *preview, hx_shown_layer *layers, size_t count,
                            const hexr_tonemap_options *options, hexr_raster *format,
                            hexr_error *error)
{
    const hexr_picture *picture = layers[0].picture;
    const hexr_picture_info *info = &picture->info;
    double width = 0;
    double height = 0;
    const hexr_box window = hx_preview_window(info, options, &width, &height);
    uint64_t size[2] = {options->width, options->height};
    if (options->width == 0 && options->scale > 0) {
        size[0] = (uint64_t)fmin(fmax(width * options->scale + 0.5, 1), 1e18);
        size[1] = (uint64_t)fmin(fmax(height * options->scale + 0.5, 1), 1e18);
    } else if (options->width == 0) {
        const double box = options->size != 0 ? options->size : 1e18;
        hx_fit_size(width, height, box, box, size);
    }
    HX_TRY(hx_check_limit(HX_MAX(size[0], size[1]),
                          HX_MIN(picture->context->limits.dimension, INT32_MAX), "dimension",
                          "the longer side of the picture", error));
    /* A size that the caller chose is the caller's to answer for. */
    const bool asked = options->width != 0;
    const double scale = fmin(fmax(options->scale, 1), 1 << 16);
    HX_TRY(hx_check_enlargement(
        picture->context, asked ? size[0] : (uint64_t)(info->data_window.width * scale),
        asked ? size[1] : (uint64_t)(info->data_window.height * scale), size[0], size[1], error));

    *preview = (hx_preview){.layers = layers, .count = count};
    place_window(preview, window, size, options);
    *format = (hexr_raster){.width = (uint32_t)size[0],
                            .height = (uint32_t)size[1],
                            .channels = layers[0].display.channels,
                            .depth = options->depth,
                            .encoding = layers[0].display.encoding};
    return HEXR_OK;
}

void hx_preview_destroy(hx_preview *preview)
{
    for (size_t i = 0; i < preview->count; i++) {
        hx_free(preview->layers[i].picture->context, preview->layers[i].meter);
    }
    hx_stream_finish(preview->stream);
}

/* A stream of all layers, or of those that have a meter. It stays NULL if there are none. */
static hexr_status open_pictures(hx_preview *preview, bool metered, hexr_error *error)
{
    hexr_picture *pictures[HX_MOST_SHOWN];
    size_t count = 0;
    for (size_t i = 0; i < preview->count; i++) {
        pictures[count] = preview->layers[i].picture;
        count += !metered || preview->layers[i].meter != NULL;
    }
    return count > 0 ? hx_pictures_open_stream(pictures, count, &preview->stream, error) : HEXR_OK;
}

static void meter_row(const hx_preview *preview, const hx_band *band, size_t row)
{
    size_t channel = 0;
    for (const hx_shown_layer *each = preview->layers; each < preview->layers + preview->count;
         each++) {
        if (each->meter != NULL) {
            hx_meter_add(each->meter, hx_picture_row_in(each->picture, band, channel, row));
            channel += each->picture->plane_count;
        }
    }
}

static hexr_status meter(hx_preview *preview, hexr_error *error)
{
    const hexr_box *all = &preview->source.box;
    HX_TRY(all->height > 0 ? open_pictures(preview, true, error) : HEXR_OK);
    if (preview->stream == NULL) {
        return HEXR_OK;
    }
    const uint64_t step = hx_meter_row_step(all);
    hx_walk walk = hx_walk_start(preview->stream, &preview->source, NULL);
    for (hexr_region region; hx_walk_next(&walk, &region);) {
        const hx_band *band = NULL;
        HX_TRY(hx_stream_read(preview->stream, &region, &band, error));
        for (uint32_t row = 0; row < region.box.height; row++) {
            if (((uint32_t)(region.box.y - all->y) + row) % step == 0) {
                meter_row(preview, band, row);
            }
        }
    }
    hx_stream_close(preview->stream);
    preview->stream = NULL;
    return HEXR_OK;
}

/* Work on each row of each layer in a band. */
typedef struct rows_job {
    const hx_preview *preview;
    const hx_band *band;
    uint32_t first_wanted; /* when displaying: the row that the layers' pixels start with */
} rows_job;

static hexr_status prepare_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    const rows_job *job = argument;
    for (size_t i = 0, channel = 0; i < job->preview->count; i++) {
        hx_shown_layer *layer = &job->preview->layers[i];
        hx_shown_layer_prepare(layer, hx_picture_row_in(layer->picture, job->band, channel, row));
        channel += layer->picture->plane_count;
    }
    return HEXR_OK;
}

typedef struct preparing {
    hx_stream stream;
    const hx_preview *preview;
} preparing;

/* With the first band, which mostly settles it. */
static hexr_status settle_alphas(const hx_preview *preview, const hx_band *band, hexr_error *error)
{
    for (size_t i = 0, channel = 0; i < preview->count; i++) {
        hx_shown_layer *layer = &preview->layers[i];
        if (layer->alpha_in_doubt) {
            layer->alpha_in_doubt = false;
            HX_TRY(hx_lacks_coverage(layer->picture, &preview->source, band, channel,
                                     &layer->made_opaque, error));
        }
        channel += layer->picture->plane_count;
    }
    return HEXR_OK;
}

static hexr_status fill_prepared(hx_stream *stream, hx_band *band, hexr_error *error)
{
    rows_job job = {((const preparing *)stream)->preview, band, 0};
    HX_TRY(hx_stream_fill(stream->from, band, error));
    HX_TRY(settle_alphas(job.preview, band, error));
    if (job.preview->is_last) {
        hx_stream_is_last(stream);
    }
    return hx_spread(stream, band->region.box.height, hx_band_row_bytes(band), prepare_row, &job,
                     error);
}

static hexr_status add_preparing(hx_preview *preview, hexr_error *error)
{
    preparing *stage = hx_stage_new(&preview->stream, sizeof *stage, fill_prepared, error);
    if (stage == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    stage->preview = preview;
    /* Even IDs have become colours, which can be blended. */
    for (size_t i = 0; i < stage->stream.channel_count; i++) {
        stage->stream.channels[i].type = HEXR_FLOAT;
        stage->stream.roles[i] = HEXR_LAYER_COLOR;
    }
    return HEXR_OK;
}

hexr_status hx_preview_start(hx_preview *preview, hexr_error *error)
{
    for (size_t i = 0; i < preview->count; i++) {
        HX_TRY(hx_shown_layer_start_meter(&preview->layers[i], error));
    }
    HX_TRY(meter(preview, error));
    for (size_t i = 0; i < preview->count; i++) {
        hx_shown_layer_finish_meter(&preview->layers[i]);
    }
    HX_TRY(open_pictures(preview, false, error));
    HX_TRY(add_preparing(preview, error));

    const hx_axis *x = &preview->scaling.x;
    const hx_axis *y = &preview->scaling.y;
    if (!hx_axis_copies(x) || !hx_axis_copies(y)) {
        return hx_add_resize(&preview->stream, &preview->source,
                             &(hexr_box){0, 0, x->size, y->size}, &preview->scaling, error);
    }
    hexr_region shown = preview->source;
    shown.box = (hexr_box){(int32_t)(shown.box.x + x->origin), (int32_t)(shown.box.y + y->origin),
                           x->size, y->size};
    return hx_add_frame(&preview->stream, &shown, 0, 0, error);
}

uint32_t hx_preview_band_rows(const hx_preview *preview)
{
    const hexr_region all = hx_stream_level(preview->stream, 0);
    return hx_walk_start(preview->stream, &all, NULL).rows;
}

static hexr_status display_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    const rows_job *job = argument;
    const uint32_t y = (uint32_t)job->band->region.box.y + (uint32_t)row;
    for (size_t i = 0, channel = 0; i < job->preview->count; i++) {
        const hx_shown_layer *layer = &job->preview->layers[i];
        hx_shown_layer_display(layer, hx_picture_row_in(layer->picture, job->band, channel, row), y,
                               layer->pixels +
                                   (ptrdiff_t)(y - job->first_wanted) * layer->row_stride);
        channel += layer->picture->plane_count;
    }
    return HEXR_OK;
}

hexr_status hx_preview_draw(hx_preview *preview, uint32_t first, uint32_t rows, hexr_error *error)
{
    for (size_t i = 0; i < preview->count; i++) {
        preview->layers[i].display.gain = hx_exp2(preview->layers[i].exposure);
    }
    rows_job job = {preview, NULL, first};
    hexr_region region = {.box = {0, (int32_t)first, preview->scaling.x.size, rows}};
    for (hx_walk walk = hx_walk_start(preview->stream, &region, NULL);
         hx_walk_next(&walk, &region);) {
        HX_TRY(hx_stream_read(preview->stream, &region, &job.band, error));
        HX_TRY(hx_spread(preview->stream, region.box.height, hx_band_row_bytes(job.band),
                         display_row, &job, error));
    }
    return first + rows == preview->scaling.y.size ? hx_stream_check_rest(preview->stream, error)
                                                   : HEXR_OK;
}
