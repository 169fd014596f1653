/* One layer on its way to the screen. */
#include "preview/shown_layer.h"

#include "color/curves.h"
#include "color/matrix.h"
#include "color/transfer.h"
#include "layers/color_space.h"
#include "preview/coverage.h"

#include <float.h>

/* What infinity becomes: white at any exposure, yet safe to sum and transform. */
#define LARGE 1e30F

enum {
    SAMPLE_STEP = 7,       /* pixels between those that say whether a picture is washed out */
    WHITE_PERCENTAGE = 98, /* of those that are not black, which it takes */
};

static void choose_backdrop(hx_display *display, const hexr_tonemap_options *options,
                            const hexr_chromaticities *primaries)
{
    static const float squares[2] = {0.6F, 0.4F};
    float matrix[9];
    (void)hexr_color_matrix(&hx_rec709, primaries, matrix, NULL);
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
    const bool data = options->range != HEXR_RANGE_BY_KIND ||
                      (layer->kind != HEXR_LAYER_COLOR && options->curve != HEXR_CURVE_FALSE_COLOR);
    const bool graded = picture->info.color_space.state == HEXR_DISPLAY_REFERRED;
    const bool backed = options->background != HEXR_BACKGROUND_NONE;
    const uint32_t natural_channels = layer->has_alpha && !backed ? 4 : 3;
    hx_display display = {
        .curve = graded && options->curve == HEXR_CURVE_NEUTRAL ? HEXR_CURVE_CLAMP : options->curve,
        .encoding = data           ? HEXR_ENCODING_DATA
                    : options->hdr ? HEXR_ENCODING_PQ
                                   : HEXR_ENCODING_SRGB,
        .channels = options->channels != 0 ? options->channels : natural_channels,
        .depth = options->depth,
        .dither = options->dither,
    };
    display.composite = layer->has_alpha && (backed || display.channels == 3);
    const hexr_chromaticities *primaries = options->hdr ? &hx_rec2020 : &hx_rec709;
    if (options->transform != NULL && !data) {
        display.transform = options->transform;
        primaries = &picture->info.color_space.chromaticities;
    }
    display.convert = hx_picture_matrix(picture, primaries, display.matrix);
    choose_backdrop(&display, options, primaries);
    return display;
}

static hexr_status prepare_transform(hx_shown_layer *layer, hexr_error *error)
{
    const hexr_picture *picture = layer->picture;
    const hexr_display_transform *transform = layer->display.transform;
    hexr_display_input input = {.context = picture->context, .space = picture->info.color_space};
    input.stated =
        hx_color_space_is_stated(picture->reader, picture->info.layer.part, &input.unknown_name);
    hexr_error own = {.message = "the display transform failed"};
    own.status = transform->prepare(transform->user, &input, &layer->display.prepared, &own);
    return own.status == HEXR_OK ? HEXR_OK : HX_FAIL(error, own.status, "%s", own.message);
}

hexr_status hx_shown_layer_init(hx_shown_layer *layer, hexr_picture *picture,
                                const hexr_tonemap_options *options, hexr_error *error)
{
    if (options->alpha == HEXR_ALPHA_IGNORE) {
        hx_picture_drop_alpha(picture);
    }
    *layer = (hx_shown_layer){.picture = picture,
                              .display = choose_display(picture, options),
                              .auto_exposure = options->auto_exposure,
                              .exposure = options->exposure,
                              .range = options->range,
                              .range_ends = {options->range_ends[0], options->range_ends[1]}};
    layer->alpha_in_doubt = options->alpha == HEXR_ALPHA_AUTO && picture->info.layer.has_alpha &&
                            !layer->display.composite;
    return layer->display.transform != NULL ? prepare_transform(layer, error) : HEXR_OK;
}

hexr_status hx_shown_layer_start_meter(hx_shown_layer *layer, hexr_error *error)
{
    bool needed = layer->auto_exposure;
    hx_metered what = HX_METER_LUMINANCE;
    if (layer->range != HEXR_RANGE_BY_KIND) {
        needed = layer->range == HEXR_RANGE_AUTO;
        what = HX_METER_VALUES;
    } else if (layer->display.encoding == HEXR_ENCODING_DATA) {
        needed = hx_data_view_needs_range(layer->picture);
        what =
            layer->picture->info.layer.kind == HEXR_LAYER_DEPTH ? HX_METER_DEPTHS : HX_METER_VALUES;
    }
    layer->meter = needed ? hx_meter_new(layer->picture, what, error) : NULL;
    return needed && layer->meter == NULL ? HEXR_ERROR_MEMORY : HEXR_OK;
}

void hx_shown_layer_finish_meter(hx_shown_layer *layer)
{
    if (layer->display.encoding == HEXR_ENCODING_DATA) {
        float found[2] = {0, 0};
        if (layer->meter != NULL) {
            hx_meter_range(layer->meter, found);
        }
        if (layer->range == HEXR_RANGE_BY_KIND) {
            hx_data_view_init(&layer->data, layer->picture, found);
        } else {
            hx_data_view_spread(&layer->data, layer->picture,
                                layer->range == HEXR_RANGE_GIVEN ? layer->range_ends : found);
        }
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

static void sample_brightness(hx_shown_layer *layer, hx_picture_row row)
{
    uint64_t lit = 0;
    uint64_t white = 0;
    for (size_t x = 0; x < row.width; x += SAMPLE_STEP) {
        const hx_rgb color = {row.planes[0][x], row.planes[1][x], row.planes[2][x]};
        lit += hx_largest(color) > 0;
        white += hx_smallest(color) * layer->display.gain > 1;
    }
    atomic_fetch_add(&layer->lit_samples, lit);
    atomic_fetch_add(&layer->white_samples, white);
}

void hx_shown_layer_prepare(hx_shown_layer *layer, hx_picture_row row)
{
    const hexr_picture *picture = layer->picture;
    if (picture->info.layer.kind == HEXR_LAYER_COLOR && layer->range == HEXR_RANGE_BY_KIND) {
        hx_decode_colors(picture->info.color_space.transfer, row.planes, row.width);
    }
    for (size_t x = 0; layer->made_opaque && x < row.width; x++) {
        row.planes[3][x] = 1;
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
        atomic_fetch_add(&layer->hidden_light, hx_count_hidden_light(row));
    }
    sample_brightness(layer, row);
}

void hx_shown_layer_report(const hx_shown_layer *layer, hexr_tonemap_report *report)
{
    const uint64_t white = atomic_load(&layer->white_samples);
    report->exposure = layer->exposure;
    report->data_range[0] = layer->data.range[0];
    report->data_range[1] = layer->data.range[1];
    report->hidden_light = atomic_load(&layer->hidden_light);
    report->non_finite_pixels = atomic_load(&layer->non_finite_pixels);
    report->made_opaque = layer->made_opaque;
    report->washed_out =
        white > 0 && 100 * white >= WHITE_PERCENTAGE * atomic_load(&layer->lit_samples);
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
