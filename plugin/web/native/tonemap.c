/* Making 8-bit RGBA for a canvas. */
#include "web.h"

#include <float.h>
#include <stdlib.h>

static const char *curve_name(uint32_t index)
{
    return hexr_curve_name((hexr_curve)index);
}

static hexr_tonemap_options get_options(void)
{
    enum { NONE, BLACK, WHITE, CHECKER };
    const uint32_t background = js_word("background", "none black white checker");
    const float grey = background == WHITE ? 1 : 0;
    return (hexr_tonemap_options){
        .part = js_bytes("part", NULL),
        .layer = js_bytes("layer", NULL),
        .all_layers = js_flag("allLayers"),
        .curve = (hexr_curve)get_named("curve", curve_name),
        .exposure = (float)js_number("exposure", -100, 100, 0),
        .auto_exposure = js_flag("autoExposure"),
        .channels = 4,
        .alpha = (hexr_alpha_rule)js_word("alpha", "auto keep ignore"),
        .range = (hexr_range)js_word("range", "kind auto given"),
        .range_ends = {(float)js_number("rangeLow", -FLT_MAX, FLT_MAX, 0),
                       (float)js_number("rangeHigh", -FLT_MAX, FLT_MAX, 0)},
        .dither = js_flag("dither"),
        .window = (hexr_window)js_word("window", "display data"),
        .size = (uint32_t)js_number("size", 1, INT32_MAX, 0),
        .background = background == NONE      ? HEXR_BACKGROUND_NONE
                      : background == CHECKER ? HEXR_BACKGROUND_CHECKER
                                              : HEXR_BACKGROUND_COLOR,
        .background_color = {grey, grey, grey}};
}

static hexr_status read_bands(hexr_tonemapper *mapper, const hexr_reader *reader, hexr_error *error)
{
    const hexr_tonemap_report *report = hexr_tonemapper_report(mapper);
    const uint32_t height = report->raster.height;
    const size_t row_size = (size_t)report->raster.width * 4;
    if (!js_put_data("byte", (double)row_size * height)) {
        return out_of_memory(error);
    }
    uint32_t band_rows = 0;
    void *band = new_band(hexr_reader_header(reader, report->picture.layer.part), row_size, height,
                          &band_rows);
    hexr_status status = band != NULL ? HEXR_OK : out_of_memory(error);
    for (uint32_t y = 0; status == HEXR_OK && y < height; y += band_rows) {
        const uint32_t rows = height - y < band_rows ? height - y : band_rows;
        status = hexr_tonemapper_read(mapper, rows, band, 0, error);
        js_store((double)y * (double)row_size, band, rows * row_size);
    }
    free(band);
    return status;
}

static hexr_status tonemap(hexr_reader *reader, hexr_error *error)
{
    const hexr_tonemap_options options = get_options();
    hexr_tonemapper *mapper = NULL;
    TRY(hexr_tonemapper_open(reader, &options, &mapper, error));
    const hexr_status status = read_bands(mapper, reader, error);
    const hexr_tonemap_report *report = hexr_tonemapper_report(mapper);
    js_put_number("width", report->raster.width);
    js_put_number("height", report->raster.height);
    js_put_number("channels", 4);
    js_put_number("exposure", report->exposure);
    js_put_number("nonFinitePixels", (double)report->non_finite_pixels);
    put_picture(reader, &report->picture);
    if (report->hidden_light > 0) {
        js_warn("the light in pixels of zero alpha is lost; a background shows it");
    }
    hexr_tonemapper_close(mapper);
    return status;
}

const hexr_error *web_tonemap(void)
{
    return with_reader(tonemap);
}
