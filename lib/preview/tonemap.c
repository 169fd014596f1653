/* The tone mapper's public face, over one preview or a contact sheet of them. */
#include "preview/contact_sheet.h"
#include "preview/preview.h"

#include <math.h>

struct hexr_tonemapper {
    const hexr_context *context;
    hexr_tonemap_report report;
    uint32_t rows_left;
    bool metered, failed;
    hx_contact_sheet *sheet; /* or else these two: */
    hexr_picture *picture;
    hx_preview preview;
};

static const char *fault_of(const hexr_tonemap_options *options)
{
    const float *color = options->background_color;
    const struct {
        bool found;
        const char *message;
    } faults[] = {
        {hexr_curve_name(options->curve) == NULL, "the curve is unknown"},
        {(unsigned)options->background > HEXR_BACKGROUND_CHECKER, "the background is unknown"},
        {(unsigned)options->window > HEXR_WINDOW_DATA, "the window is unknown"},
        {!isfinite(options->exposure), "the exposure must be finite"},
        {!isfinite(color[0] + color[1] + color[2]), "the background colour must be finite"},
        {options->depth != 8 && options->depth != 16, "the depth must be 8 or 16"},
        {options->channels != 0 && options->channels != 3 && options->channels != 4,
         "the output must have 3 or 4 channels"},
        {(options->width == 0) != (options->height == 0), "a width and a height go together"},
        {options->hdr && options->depth != 16, "HDR output is always 16 bits deep"},
        {options->hdr && options->curve != HEXR_CURVE_NEUTRAL && options->curve != HEXR_CURVE_CLAMP,
         "HDR output keeps the highlights, so it takes no tone curve"},
        {options->all_layers && options->hdr, "a contact sheet cannot be HDR"},
        {options->all_layers && options->layer != NULL,
         "a contact sheet shows all layers, so none can be named"},
        {options->all_layers && options->width != 0, "a contact sheet cannot have an exact size"},
    };
    for (size_t i = 0; i < HX_COUNT(faults); i++) {
        if (faults[i].found) {
            return faults[i].message;
        }
    }
    return NULL;
}

static hexr_status open_preview(hexr_tonemapper *self, hexr_reader *reader,
                                const hexr_tonemap_options *options, hexr_error *error)
{
    const hexr_picture_options choice = {.part = options->part, .layer = options->layer};
    HX_TRY(hexr_picture_open(reader, &choice, &self->picture, error));
    self->report.picture = self->picture->info;
    self->report.layer_count = 1;
    return hx_preview_init(&self->preview, self->picture, options, &self->report.raster, error);
}

hexr_status hexr_tonemapper_open(hexr_reader *reader, const hexr_tonemap_options *options,
                                 hexr_tonemapper **tonemapper, hexr_error *error)
{
    *tonemapper = NULL;
    hexr_tonemap_options given = options != NULL ? *options : (hexr_tonemap_options){0};
    if (given.depth == 0) {
        given.depth = given.hdr ? 16 : 8;
    }
    const char *fault = fault_of(&given);
    if (fault != NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s", fault);
    }
    hexr_tonemapper *self = hx_alloc_zero(hexr_reader_context(reader), 1, sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->context = hexr_reader_context(reader);
    const hexr_status status =
        given.all_layers ? hx_contact_sheet_open(reader, &given, &self->report, &self->sheet, error)
                         : open_preview(self, reader, &given, error);
    if (status != HEXR_OK) {
        hexr_tonemapper_close(self);
        return status;
    }
    self->rows_left = self->report.raster.height;
    *tonemapper = self;
    return HEXR_OK;
}

void hexr_tonemapper_close(hexr_tonemapper *tonemapper)
{
    if (tonemapper != NULL) {
        hx_contact_sheet_close(tonemapper->sheet);
        hx_preview_destroy(&tonemapper->preview);
        hexr_picture_close(tonemapper->picture);
        hx_free(tonemapper->context, tonemapper);
    }
}

const hexr_tonemap_report *hexr_tonemapper_report(const hexr_tonemapper *tonemapper)
{
    return &tonemapper->report;
}

static uint64_t row_size(const hexr_raster *format)
{
    return (uint64_t)format->width * format->channels * (format->depth / 8);
}

static hexr_status read_preview(hexr_tonemapper *self, uint32_t rows, void *pixels,
                                ptrdiff_t row_stride, hexr_error *error)
{
    hx_preview *preview = &self->preview;
    if (!self->metered) {
        self->metered = true;
        HX_TRY(hx_previews_meter(preview, 1, error));
    }
    preview->pixels = pixels;
    preview->row_stride = row_stride;
    preview->rows = rows;
    HX_TRY(hx_previews_read(preview, 1, error));
    hx_preview_report(preview, &self->report);
    return HEXR_OK;
}

hexr_status hexr_tonemapper_read(hexr_tonemapper *tonemapper, uint32_t rows, void *pixels,
                                 ptrdiff_t row_stride, hexr_error *error)
{
    if (tonemapper->failed) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an earlier read has failed");
    }
    if (rows > tonemapper->rows_left) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%lu rows were asked for, but %lu remain",
                       (unsigned long)rows, (unsigned long)tonemapper->rows_left);
    }
    if (row_stride == 0) {
        row_stride = (ptrdiff_t)row_size(&tonemapper->report.raster);
    }
    const hexr_status status =
        tonemapper->sheet != NULL
            ? hx_contact_sheet_read(tonemapper->sheet, rows, pixels, row_stride, error)
            : read_preview(tonemapper, rows, pixels, row_stride, error);
    tonemapper->rows_left -= rows;
    tonemapper->failed = status != HEXR_OK;
    return status;
}

hexr_status hexr_tonemap(hexr_reader *reader, const hexr_tonemap_options *options,
                         hexr_raster *raster, hexr_tonemap_report *report, hexr_error *error)
{
    *raster = (hexr_raster){0};
    hexr_tonemapper *self = NULL;
    HX_TRY(hexr_tonemapper_open(reader, options, &self, error));
    hexr_raster result = self->report.raster;
    result.row_stride = (ptrdiff_t)row_size(&result);
    result.pixels = hx_alloc(self->context, result.height, row_size(&result), error);
    const hexr_status status =
        result.pixels != NULL ? hexr_tonemapper_read(self, result.height, result.pixels, 0, error)
                              : HEXR_ERROR_MEMORY;
    if (status == HEXR_OK) {
        *raster = result;
        if (report != NULL) {
            *report = self->report;
        }
    } else {
        hx_free(self->context, result.pixels);
    }
    hexr_tonemapper_close(self);
    return status;
}
