/* The tone mapper's public face, over one preview or a contact sheet of them. */
#include "preview/contact_sheet.h"
#include "preview/preview.h"

#include <math.h>

struct hexr_tonemapper {
    const hexr_context *context;
    hexr_tonemap_report report;
    hx_dispenser dispenser; /* a preview's bands have no height until it has started */
    uint32_t next_row;
    bool failed;
    hx_contact_sheet *sheet; /* or else these three: */
    hexr_picture *picture;
    hx_shown_layer layer;
    hx_preview preview;
};

static const char *fault_of(const hexr_tonemap_options *options)
{
    const float *color = options->background_color;
    const float *ends = options->range_ends;
    const hexr_display_transform *transform = options->transform;
    const struct {
        bool found;
        const char *message;
    } faults[] = {
        {hexr_curve_name(options->curve) == NULL, "the curve is unknown"},
        {(unsigned)options->background > HEXR_BACKGROUND_CHECKER, "the background is unknown"},
        {(unsigned)options->window > HEXR_WINDOW_DATA, "the window is unknown"},
        {(unsigned)options->alpha > HEXR_ALPHA_IGNORE, "the rule for alpha is unknown"},
        {(unsigned)options->range > HEXR_RANGE_GIVEN, "the kind of range is unknown"},
        {options->range == HEXR_RANGE_GIVEN &&
             (!isfinite(ends[0]) || !isfinite(ends[1]) || ends[0] == ends[1]),
         "the ends of the range must be finite, and differ"},
        {options->range != HEXR_RANGE_BY_KIND &&
             (options->curve > HEXR_CURVE_CLAMP || options->exposure != 0 ||
              options->auto_exposure || options->hdr),
         "a range shows values as they are, so it takes no curve, exposure or HDR"},
        {transform != NULL && (transform->prepare == NULL || transform->apply == NULL ||
                               (unsigned)transform->encoding > HEXR_ENCODING_DATA),
         "a display transform needs its two functions and a known encoding"},
        {transform != NULL && (options->curve != HEXR_CURVE_NEUTRAL || options->hdr ||
                               options->range != HEXR_RANGE_BY_KIND),
         "a display transform takes the place of a curve, HDR and a range"},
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
        {!(options->scale >= 0 && isfinite(options->scale)), "the scale must be a positive number"},
        {hexr_filter_name(options->filter) == NULL, "the filter is unknown"},
        {options->all_layers && (options->width != 0 || options->scale != 0),
         "a contact sheet cannot have an exact size or a scale"},
    };
    for (size_t i = 0; i < HX_COUNT(faults); i++) {
        if (faults[i].found) {
            return faults[i].message;
        }
    }
    return NULL;
}

static uint64_t row_size(const hexr_raster *format)
{
    return (uint64_t)format->width * format->channels * (format->depth / 8);
}

static hexr_status draw_preview(void *argument, uint32_t first, uint32_t count, uint8_t *pixels,
                                ptrdiff_t row_stride, hexr_error *error)
{
    hexr_tonemapper *self = argument;
    hx_shown_layer *layer = &self->layer;
    layer->pixels = pixels;
    layer->row_stride = row_stride;
    HX_TRY(hx_preview_draw(&self->preview, first, count, error));
    hx_shown_layer_report(layer, &self->report);
    return HEXR_OK;
}

static hexr_status open_preview(hexr_tonemapper *self, hexr_reader *reader,
                                const hexr_tonemap_options *options, hexr_error *error)
{
    const hexr_picture_options choice = {.part = options->part, .layer = options->layer};
    HX_TRY(hexr_picture_open(reader, &choice, &self->picture, error));
    self->report.picture = self->picture->info;
    self->report.layer_count = 1;
    self->dispenser = (hx_dispenser){.make = draw_preview, .argument = self};
    HX_TRY(hx_shown_layer_init(&self->layer, self->picture, options, error));
    HX_TRY(hx_preview_init(&self->preview, &self->layer, 1, options, &self->report.raster, error));
    if (self->layer.display.transform != NULL) {
        self->report.raster.encoding = options->transform->encoding;
    }
    return HEXR_OK;
}

static hexr_status open_sheet(hexr_tonemapper *self, hexr_reader *reader,
                              const hexr_tonemap_options *options, hexr_error *error)
{
    HX_TRY(hx_contact_sheet_open(reader, options, &self->report, &self->sheet, error));
    self->dispenser = (hx_dispenser){.make = hx_contact_sheet_draw,
                                     .argument = self->sheet,
                                     .band_rows = hx_contact_sheet_band_rows(self->sheet)};
    return HEXR_OK;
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
    const hexr_status status = given.all_layers ? open_sheet(self, reader, &given, error)
                                                : open_preview(self, reader, &given, error);
    if (status != HEXR_OK) {
        hexr_tonemapper_close(self);
        return status;
    }
    self->dispenser.context = self->context;
    self->dispenser.row_size = (size_t)row_size(&self->report.raster);
    self->dispenser.height = self->report.raster.height;
    *tonemapper = self;
    return HEXR_OK;
}

void hexr_tonemapper_close(hexr_tonemapper *tonemapper)
{
    if (tonemapper != NULL) {
        hx_buffer_free(&tonemapper->dispenser.held, tonemapper->context);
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

hexr_status hexr_tonemapper_read(hexr_tonemapper *tonemapper, uint32_t rows, void *pixels,
                                 ptrdiff_t row_stride, hexr_error *error)
{
    hx_dispenser *dispenser = &tonemapper->dispenser;
    const uint32_t left = dispenser->height - tonemapper->next_row;
    if (tonemapper->failed) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an earlier read has failed");
    }
    if (rows > left) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%lu rows were asked for, but %lu remain",
                       (unsigned long)rows, (unsigned long)left);
    }
    tonemapper->failed = true;
    if (dispenser->band_rows == 0) {
        tonemapper->preview.is_last = true;
        HX_TRY(hx_preview_start(&tonemapper->preview, error));
        dispenser->band_rows = hx_preview_band_rows(&tonemapper->preview);
    }
    HX_TRY(hx_dispense(dispenser, tonemapper->next_row, rows, pixels,
                       row_stride != 0 ? row_stride : (ptrdiff_t)dispenser->row_size, error));
    tonemapper->next_row += rows;
    tonemapper->failed = false;
    return HEXR_OK;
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
