/* Tone mapping one layer: rows are cleaned as they are read, then scaled in
 * linear light, then taken through the display stages. */
#include "preview/preview.h"

#include "color/curves.h"
#include "color/matrix.h"
#include "exr/read/reader.h"

#include <float.h>

/* What infinity becomes: white at any exposure, yet safe to sum and transform. */
#define LARGE 1e30F

/* Fainter light at zero alpha is taken for the noise of lossy compression. */
#define FAINTEST_LIGHT (1.0F / 256)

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

static bool any_beyond(const float *values, size_t count, float bound)
{
    uint32_t beyond = 0;
    for (size_t i = 0; i < count; i++) {
        beyond |= fabsf(values[i]) <= bound ? 0U : 1U;
    }
    return beyond != 0;
}

static uint64_t count_non_finite(hx_planes band, size_t row)
{
    uint64_t count = 0;
    for (size_t x = 0; x < band.width; x++) {
        bool finite = true;
        for (uint32_t plane = 0; plane < band.count; plane++) {
            finite = finite && isfinite(hx_plane(band, row, plane)[x]);
        }
        count += !finite;
    }
    return count;
}

/* Before scaling, which would spread a NaN over its neighbours. */
static void make_finite(hx_planes band, size_t row)
{
    float *values = hx_plane(band, row, 0);
    for (size_t i = 0; i < band.count * band.width; i++) {
        const float largest = i < 3 * band.width ? LARGE : 1;
        values[i] = values[i] >= -FLT_MAX ? hx_limit(values[i], -LARGE, largest) : 0;
    }
}

static uint32_t count_hidden_light(hx_planes band, size_t row)
{
    const float *red = hx_plane(band, row, 0);
    const float *alpha = hx_plane(band, row, 3);
    uint32_t count = 0;
    for (size_t x = 0; x < band.width; x++) {
        const hx_rgb color = {red[x], red[band.width + x], red[2 * band.width + x]};
        count += (uint32_t)(alpha[x] <= 0) & (uint32_t)(hx_largest(color) > FAINTEST_LIGHT);
    }
    return count;
}

static hexr_status prepare_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    hx_preview *self = argument;
    const hx_planes band = self->view.band;
    const hexr_picture *picture = self->view.picture;
    float *values = hx_plane(band, row, 0);
    if (picture->info.layer.kind == HEXR_LAYER_COLOR) {
        hexr_transfer_decode(picture->info.color_space.transfer, values, 3 * band.width);
    }
    const bool wild = !picture->uint_bits && any_beyond(values, band.count * band.width, LARGE);
    if (wild) {
        atomic_fetch_add(&self->non_finite_pixels, count_non_finite(band, row));
    }
    if (self->display.encoding == HEXR_ENCODING_DATA) {
        hx_data_view_show(&self->data, band, row);
        return HEXR_OK;
    }
    if (wild && self->display.curve != HEXR_CURVE_FALSE_COLOR) {
        make_finite(band, row);
    }
    if (picture->info.layer.has_alpha && !self->display.composite) {
        atomic_fetch_add(&self->hidden_light, count_hidden_light(band, row));
    }
    return HEXR_OK;
}

static void choose_backdrop(hx_display *display, const hexr_tonemap_options *options)
{
    static const float squares[2] = {0.6F, 0.4F};
    float matrix[9];
    (void)hexr_color_matrix(&hx_rec709, options->hdr ? &hx_rec2020 : &hx_rec709, matrix, NULL);
    for (size_t i = 0; i < 2 && options->background != HEXR_BACKGROUND_NONE; i++) {
        float color[3] = {squares[i], squares[i], squares[i]};
        if (options->background == HEXR_BACKGROUND_COLOR) {
            memcpy(color, options->background_color, sizeof color);
        }
        hexr_transfer_decode(HEXR_TRANSFER_SRGB, color, 3);
        for (size_t c = 0; c < 3; c++) {
            display->backdrop[i][c] =
                hx_dot(matrix + 3 * c, (hx_rgb){color[0], color[1], color[2]});
        }
    }
}

static hx_display choose_display(const hexr_picture *picture, const hexr_tonemap_options *options)
{
    const hexr_layer *layer = &picture->info.layer;
    const bool data = layer->kind != HEXR_LAYER_COLOR && options->curve != HEXR_CURVE_FALSE_COLOR;
    const bool backed = options->background != HEXR_BACKGROUND_NONE;
    const uint32_t natural_channels = layer->has_alpha && !backed ? 4 : 3;
    hx_display display = {
        .curve = options->curve,
        .encoding = data           ? HEXR_ENCODING_DATA
                    : options->hdr ? HEXR_ENCODING_PQ
                                   : HEXR_ENCODING_SRGB,
        .channels = options->channels != 0 ? options->channels : natural_channels,
        .depth = options->depth,
        .dither = options->dither,
    };
    display.composite = layer->has_alpha && (backed || display.channels == 3);
    display.convert =
        hx_picture_matrix(picture, options->hdr ? &hx_rec2020 : &hx_rec709, display.matrix);
    choose_backdrop(&display, options);
    return display;
}

hexr_status hx_preview_init(hx_preview *preview, hexr_picture *picture,
                            const hexr_tonemap_options *options, hexr_raster *format,
                            hexr_error *error)
{
    const hexr_picture_info *info = &picture->info;
    double width = 0;
    double height = 0;
    const hexr_box window = hx_preview_window(info, options, &width, &height);
    uint64_t size[2] = {options->width, options->height};
    if (options->width == 0) {
        const double box = options->size != 0 ? options->size : 1e18;
        hx_fit_size(width, height, box, box, size);
    }
    HX_TRY(hx_check_limit(HX_MAX(size[0], size[1]),
                          HX_MIN(picture->context->limits.dimension, INT32_MAX), "dimension",
                          "the longer side of the picture", error));
    /* A size that the caller chose is the caller's to answer for. */
    const bool asked = options->width != 0;
    HX_TRY(hx_check_enlargement(picture->context, asked ? size[0] : info->data_window.width,
                                asked ? size[1] : info->data_window.height, size[0], size[1],
                                error));

    *preview = (hx_preview){.display = choose_display(picture, options),
                            .auto_exposure = options->auto_exposure,
                            .exposure = options->exposure};
    /* The small levels of an ID are averages, which are other IDs. */
    const bool use_levels =
        info->layer.kind != HEXR_LAYER_ID && info->layer.kind != HEXR_LAYER_CRYPTOMATTE;
    hx_view_init(&preview->view, picture, window, (uint32_t)size[0], (uint32_t)size[1], use_levels);
    *format = (hexr_raster){.width = (uint32_t)size[0],
                            .height = (uint32_t)size[1],
                            .channels = preview->display.channels,
                            .depth = options->depth,
                            .encoding = preview->display.encoding};
    return HEXR_OK;
}

void hx_preview_destroy(hx_preview *preview)
{
    if (preview->view.picture != NULL) {
        hx_free(preview->view.picture->context, preview->meter);
        hx_view_destroy(&preview->view);
    }
}

static hexr_status start_meter(hx_preview *self, hexr_error *error)
{
    const bool data = self->display.encoding == HEXR_ENCODING_DATA;
    if (data ? hx_data_view_needs_range(self->view.picture) : self->auto_exposure) {
        self->meter = hx_meter_new(&self->view, !data, error);
        return self->meter != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
    }
    return HEXR_OK;
}

static void finish_meter(hx_preview *self)
{
    if (self->display.encoding == HEXR_ENCODING_DATA) {
        float found[2] = {0, 0};
        if (self->meter != NULL) {
            hx_meter_range(self->meter, found);
        }
        hx_data_view_init(&self->data, self->view.picture, found);
        self->exposure = 0;
    } else if (self->meter != NULL) {
        self->exposure += hx_meter_exposure(self->meter);
    }
    hx_free(self->view.picture->context, self->meter);
    self->meter = NULL;
    hx_view_rewind(&self->view);
}

/* Feeds the previews that are hungry, then gives each its new band to digest. */
static hexr_status feed(hx_preview *const *hungry, size_t count, hexr_error *error)
{
    hx_view *views[HX_MOST_VIEWS] = {0};
    for (size_t i = 0; i < count; i++) {
        views[i] = &hungry[i]->view;
    }
    HX_TRY(hx_views_feed(views, count, error));
    for (size_t i = 0; i < count; i++) {
        if (hungry[i]->meter != NULL) {
            hx_meter_add_band(hungry[i]->meter);
        } else {
            HX_TRY(hx_pool_run(hx_reader_pool(views[i]->picture->reader),
                               views[i]->band_end - views[i]->band_start, prepare_row, hungry[i],
                               error));
        }
    }
    return HEXR_OK;
}

hexr_status hx_previews_meter(hx_preview *previews, size_t count, hexr_error *error)
{
    for (size_t i = 0; i < count; i++) {
        HX_TRY(start_meter(&previews[i], error));
    }
    for (;;) {
        hx_preview *hungry[HX_MOST_VIEWS];
        size_t hungry_count = 0;
        for (hx_preview *each = previews; each < previews + count; each++) {
            if (each->meter != NULL && each->view.band_end < each->view.y.visible) {
                hungry[hungry_count++] = each;
            }
        }
        if (hungry_count == 0) {
            break;
        }
        HX_TRY(feed(hungry, hungry_count, error));
    }
    for (size_t i = 0; i < count; i++) {
        finish_meter(&previews[i]);
    }
    return HEXR_OK;
}

typedef struct display_job {
    const hx_preview *preview;
    hx_view_rows rows;
    size_t done; /* of the rows that this read wants */
} display_job;

static hexr_status display_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    const display_job *job = argument;
    const hx_view *view = &job->preview->view;
    const hx_display *display = &job->preview->display;
    const size_t pixel_size = display->channels * display->depth / 8;
    uint8_t *out = job->preview->pixels + (ptrdiff_t)(job->done + row) * job->preview->row_stride;
    hx_strip strip = {0};
    for (uint32_t x = 0; x < view->x.size; x += HX_STRIP) {
        const size_t count = HX_MIN(view->x.size - x, HX_STRIP);
        hx_view_fill(view, &job->rows, row, x, count, &strip);
        hx_display_strip(display, &strip, x, job->rows.first + (uint32_t)row, count,
                         out + x * pixel_size);
    }
    return HEXR_OK;
}

/* Stores as many of the wanted rows as the current band allows. */
static hexr_status drain(hx_preview *self, uint32_t *done, hexr_error *error)
{
    self->display.gain = hx_exp2(self->exposure);
    while (*done < self->rows) {
        display_job job = {.preview = self, .done = *done};
        HX_TRY(hx_view_next(&self->view, self->rows - *done, &job.rows, error));
        if (job.rows.count == 0) {
            break;
        }
        HX_TRY(hx_pool_run(hx_reader_pool(self->view.picture->reader), job.rows.count, display_row,
                           &job, error));
        *done += job.rows.count;
    }
    return HEXR_OK;
}

hexr_status hx_previews_read(hx_preview *previews, size_t count, hexr_error *error)
{
    uint32_t done[HX_MOST_VIEWS] = {0};
    for (;;) {
        hx_preview *hungry[HX_MOST_VIEWS];
        size_t hungry_count = 0;
        for (size_t i = 0; i < count; i++) {
            HX_TRY(drain(&previews[i], &done[i], error));
            if (done[i] < previews[i].rows) {
                hungry[hungry_count++] = &previews[i];
            }
        }
        if (hungry_count == 0) {
            return HEXR_OK;
        }
        HX_TRY(feed(hungry, hungry_count, error));
    }
}

void hx_preview_report(const hx_preview *preview, hexr_tonemap_report *report)
{
    report->exposure = preview->exposure;
    report->data_range[0] = preview->data.range[0];
    report->data_range[1] = preview->data.range[1];
    report->hidden_light = atomic_load(&preview->hidden_light);
    report->non_finite_pixels = atomic_load(&preview->non_finite_pixels);
}
