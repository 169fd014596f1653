/* One layer on its way to the screen. */
#include "preview/shown_layer.h"

#include "color/curves.h"
#include "color/matrix.h"

#include <float.h>

/* What infinity becomes: white at any exposure, yet safe to sum and transform. */
#define LARGE 1e30F

/* Fainter light at zero alpha is taken for the noise of lossy compression. */
#define FAINTEST_LIGHT (1.0F / 256)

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

void hx_shown_layer_init(hx_shown_layer *layer, hexr_picture *picture,
                         const hexr_tonemap_options *options)
{
    *layer = (hx_shown_layer){.picture = picture,
                              .display = choose_display(picture, options),
                              .auto_exposure = options->auto_exposure,
                              .exposure = options->exposure};
}

hexr_status hx_shown_layer_start_meter(hx_shown_layer *layer, hexr_error *error)
{
    const bool data = layer->display.encoding == HEXR_ENCODING_DATA;
    if (data ? hx_data_view_needs_range(layer->picture) : layer->auto_exposure) {
        layer->meter = hx_meter_new(layer->picture, !data, error);
        return layer->meter != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
    }
    return HEXR_OK;
}

void hx_shown_layer_finish_meter(hx_shown_layer *layer)
{
    if (layer->display.encoding == HEXR_ENCODING_DATA) {
        float found[2] = {0, 0};
        if (layer->meter != NULL) {
            hx_meter_range(layer->meter, found);
        }
        hx_data_view_init(&layer->data, layer->picture, found);
        layer->exposure = 0;
    } else if (layer->meter != NULL) {
        layer->exposure += hx_meter_exposure(layer->meter);
    }
    hx_free(layer->picture->context, layer->meter);
    layer->meter = NULL;
}

static bool any_beyond(hx_picture_row row, float bound)
{
    uint32_t beyond = 0;
    for (uint32_t plane = 0; plane < row.plane_count; plane++) {
        const float *values = row.planes[plane];
        for (size_t x = 0; x < row.width; x++) {
            beyond |= fabsf(values[x]) <= bound ? 0U : 1U;
        }
    }
    return beyond != 0;
}

static uint64_t count_non_finite(hx_picture_row row)
{
    uint64_t count = 0;
    for (size_t x = 0; x < row.width; x++) {
        bool finite = true;
        for (uint32_t plane = 0; plane < row.plane_count; plane++) {
            finite = finite && isfinite(row.planes[plane][x]);
        }
        count += !finite;
    }
    return count;
}

/* NaN shows as black, and infinity as white. */
static void make_finite(hx_picture_row row)
{
    for (uint32_t plane = 0; plane < row.plane_count; plane++) {
        float *values = row.planes[plane];
        const float largest = plane < 3 ? LARGE : 1;
        for (size_t x = 0; x < row.width; x++) {
            values[x] = values[x] >= -FLT_MAX ? hx_limit(values[x], -LARGE, largest) : 0;
        }
    }
}

static uint32_t count_hidden_light(hx_picture_row row)
{
    uint32_t count = 0;
    for (size_t x = 0; x < row.width; x++) {
        const hx_rgb color = {row.planes[0][x], row.planes[1][x], row.planes[2][x]};
        count += (uint32_t)(row.planes[3][x] <= 0) & (uint32_t)(hx_largest(color) > FAINTEST_LIGHT);
    }
    return count;
}

void hx_shown_layer_prepare(hx_shown_layer *layer, hx_picture_row row)
{
    const hexr_picture *picture = layer->picture;
    for (uint32_t plane = 0; plane < 3 && picture->info.layer.kind == HEXR_LAYER_COLOR; plane++) {
        hexr_transfer_decode(picture->info.color_space.transfer, row.planes[plane], row.width);
    }
    const bool wild = !picture->uint_bits && any_beyond(row, LARGE);
    if (wild) {
        atomic_fetch_add(&layer->non_finite_pixels, count_non_finite(row));
    }
    if (layer->display.encoding == HEXR_ENCODING_DATA) {
        hx_data_view_show(&layer->data, row);
        return;
    }
    if (wild && layer->display.curve != HEXR_CURVE_FALSE_COLOR) {
        make_finite(row);
    }
    if (picture->info.layer.has_alpha && !layer->display.composite) {
        atomic_fetch_add(&layer->hidden_light, count_hidden_light(row));
    }
}

void hx_shown_layer_display(const hx_shown_layer *layer, hx_picture_row row, uint32_t y,
                            uint8_t *out)
{
    const hx_display *display = &layer->display;
    const size_t pixel_size = display->channels * display->depth / 8;
    const bool has_alpha = layer->picture->info.layer.has_alpha;
    hx_strip strip = {0};
    for (size_t x = 0; x < row.width; x += HX_STRIP) {
        const size_t count = HX_MIN(row.width - x, HX_STRIP);
        for (uint32_t plane = 0; plane < (has_alpha ? 4U : 3U); plane++) {
            memcpy(strip.planes[plane], row.planes[plane] + x, count * sizeof(float));
        }
        for (size_t i = 0; !has_alpha && i < HX_STRIP; i++) {
            strip.planes[3][i] = 1;
        }
        hx_display_strip(display, &strip, (uint32_t)x, y, count, out + x * pixel_size);
    }
}
