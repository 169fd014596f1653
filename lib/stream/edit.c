/* From hexr_edit_options to stages, in their one fixed order. */
#include "stream/edit.h"

#include "color/arithmetic.h"
#include "color/matrix.h"

#include <inttypes.h>
#include <math.h>

/* The npm package offers no edits, and is a tenth smaller without their stages. */
#ifndef HX_HAVE_EDITS
#define HX_HAVE_EDITS 1
#endif

enum { MOST_STOPS = 126 };

/* OpenEXR keeps coordinates within this, so that sizes fit in 31 bits. */
#define FARTHEST 0x1p30

static bool resizes(const hexr_edit_options *options)
{
    return options->size > 0 || options->width > 0 || options->scale > 0;
}

bool hx_edits_values(const hexr_edit_options *options)
{
    return options->fix_nonfinite || options->color_space != NULL || options->exposure != 0 ||
           resizes(options) || options->envmap != HEXR_ENVMAP_NONE;
}

bool hx_edits_anything(const hexr_edit_options *options)
{
    return options->crop != HEXR_CROP_NONE || hx_edits_values(options);
}

static const char *fault_of(const hexr_edit_options *options)
{
    const hexr_box *box = &options->box;
    const bool boxed = options->crop == HEXR_CROP_BOX;
    const struct {
        bool found;
        const char *message;
    } faults[] = {
        {(unsigned)options->crop > HEXR_CROP_AUTO, "the kind of crop is unknown"},
        {boxed && (box->width == 0 || box->height == 0), "the box to crop to is empty"},
        {boxed && (fabs((double)box->x) + box->width >= FARTHEST ||
                   fabs((double)box->y) + box->height >= FARTHEST),
         "the box to crop to is beyond the coordinates that an image can have"},
        {!(fabsf(options->exposure) <= MOST_STOPS), "the exposure is not within 126 stops"},
        {(options->width == 0) != (options->height == 0), "a width and a height go together"},
        {!(options->scale >= 0 && isfinite(options->scale)), "the scale is not a positive number"},
        {(options->size > 0) + (options->width > 0) + (options->scale > 0) > 1,
         "the size is given in more than one way"},
        {hexr_filter_name(options->filter) == NULL, "the filter is unknown"},
        {(unsigned)options->envmap > HEXR_ENVMAP_CUBE, "the kind of environment map is unknown"},
    };
    for (size_t i = 0; i < HX_COUNT(faults); i++) {
        if (faults[i].found) {
            return faults[i].message;
        }
    }
    return NULL;
}

hexr_status hx_editing_init(hx_editing *editing, const hexr_edit_options *options,
                            const hexr_color_space *space, hexr_error *error)
{
    *editing = (hx_editing){.from = *space, .to = *space};
    if (options == NULL) {
        return HEXR_OK;
    }
    const char *fault = fault_of(options);
    if (fault != NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s", fault);
    }
    editing->options = *options;
    if (options->color_space == NULL) {
        return HEXR_OK;
    }
    HX_TRY(hexr_color_space_find(options->color_space, &editing->to, error));
    return editing->to.data ? HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                                      "colours cannot be converted to \"data\"; say instead that "
                                      "the input is data")
                            : HEXR_OK;
}

static hexr_status choose_box(hx_stream *stream, hx_editing *editing, hexr_box *box,
                              hexr_error *error)
{
    const hexr_box *data = &stream->layout.data_window;
    const hexr_box *display = &stream->layout.display_window;
    if (editing->options.crop == HEXR_CROP_AUTO) {
        HX_TRY(editing->content.width == 0 ? hx_find_content(stream, &editing->content, error)
                                           : HEXR_OK);
        *box = editing->content;
        return HEXR_OK;
    }
    if (editing->options.crop == HEXR_CROP_DISPLAY) {
        *box = *display;
        return stream->layout.deep
                   ? HEXR_OK
                   : hx_check_enlargement(stream->context, data->width, data->height, box->width,
                                          box->height, error);
    }
    *box = editing->options.box;
    if (!hx_overlaps(box, data) && !hx_overlaps(box, display)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the crop at %" PRId32 ",%" PRId32
                       " lies outside the image, which is %" PRIu32 " x %" PRIu32 " at %" PRId32
                       ",%" PRId32,
                       box->x, box->y, display->width, display->height, display->x, display->y);
    }
    return hx_check_image_size(stream->context, box->width, box->height, error);
}

static hexr_status add_crop(hx_stream **stream, hx_editing *editing, hexr_error *error)
{
    const hexr_layout before = (*stream)->layout;
    hexr_region kept = {0};
    HX_TRY(choose_box(*stream, editing, &kept.box, error));
    hexr_box corner = {0};
    hexr_box display = before.display_window;
    if (editing->options.crop == HEXR_CROP_BOX) {
        editing->shown = corner = kept.box;
        display = (hexr_box){0, 0, kept.box.width, kept.box.height};
    }
    if (before.deep && !hx_overlaps(&kept.box, &before.data_window)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the crop leaves none of the deep pixels");
    }
    kept.box = before.deep ? hx_intersect(&kept.box, &before.data_window) : kept.box;
    if (corner.x != 0 || corner.y != 0 ||
        memcmp(&kept.box, &before.data_window, sizeof kept.box) != 0) {
        editing->reframes = true;
        HX_TRY(hx_add_frame(stream, &kept, kept.box.x - corner.x, kept.box.y - corner.y, error));
    }
    (*stream)->layout.display_window = display;
    return HEXR_OK;
}

static hexr_status add_recoloring(hx_stream **stream, hx_editing *editing, hexr_error *error)
{
    const hexr_chromaticities *from = &editing->from.chromaticities;
    const hexr_chromaticities *to = &editing->to.chromaticities;
    const float stops = editing->options.exposure;
    /* Whole stops change no bit of the fraction. */
    hx_recoloring how = {.from = editing->from.transfer,
                         .to = editing->to.transfer,
                         .gain = ldexpf(hx_exp2(stops - floorf(stops)), (int)floorf(stops))};
    /* HLG's system gamma depends on all three colours, as a matrix does. */
    bool mixes = !hx_same_primaries(from, to) || how.from == HEXR_TRANSFER_HLG ||
                 how.to == HEXR_TRANSFER_HLG;
    for (size_t i = 0; i < editing->color_count; i++) {
        mixes |= editing->colors[i].xyz;
    }
    const size_t triples = mixes ? editing->color_count : 0;
    HX_TRY(hexr_color_matrix(from, to, how.matrix, error));
    HX_TRY(hexr_color_matrix(&hx_xyz, to, how.xyz_matrix, error));
    return triples > 0 || stops != 0 || how.from != how.to
               ? hx_add_color(stream, &how, editing->colors, triples, error)
               : HEXR_OK;
}

/* One direction of the windows. */
typedef struct extent {
    int32_t start;
    uint32_t length;
} extent;

/* Gives the display window a new length, and the data window all pixels that it then reaches. */
static hexr_status scale_extents(extent *data, extent *display, double length, hexr_filter filter,
                                 hx_axis *axis, hexr_error *error)
{
    const double step = display->length / length;
    const double offset = (double)data->start - display->start;
    const double low = HX_MIN(offset, 0);
    const double high = HX_MAX(offset + data->length, display->length);
    const double spill = hx_filter_spill(filter, step);
    const double first = floor(HX_MAX(offset - spill, low) * length / display->length);
    const double end = ceil(HX_MIN(offset + data->length + spill, high) * length / display->length);
    const double start = floor(display->start * length / display->length + 0.5);
    if (fabs(start) + HX_MAX(HX_MAX(fabs(first), fabs(end)), length) >= FARTHEST) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the new size is more than an image can have");
    }
    *axis = (hx_axis){.count = data->length,
                      .size = (uint32_t)(end - first),
                      .origin = first * display->length / length - offset,
                      .step = step,
                      .low = low - offset,
                      .high = high - offset,
                      .filter = filter};
    *data = (extent){(int32_t)(start + first), axis->size};
    *display = (extent){(int32_t)start, (uint32_t)length};
    return HEXR_OK;
}

/* Stores the display window's new size, and returns how much wider that makes a pixel. */
static double choose_size(const hexr_edit_options *options, const hexr_box *display, double size[2])
{
    const double width = display->width;
    const double height = display->height;
    if (options->width == 0) {
        const double scale =
            options->size > 0 ? HX_MIN(options->size / HX_MAX(width, height), 1) : options->scale;
        size[0] = HX_MAX(floor(width * scale + 0.5), 1);
        size[1] = HX_MAX(floor(height * scale + 0.5), 1);
        return 1;
    }
    size[0] = options->width;
    size[1] = options->height;
    /* The old shape to within a pixel is meant as the old shape. */
    const bool alike = fabs(size[0] * height - size[1] * width) < HX_MAX(width, height);
    return alike ? 1 : width * size[1] / (height * size[0]);
}

static hexr_status add_resizing(hx_stream **stream, hx_editing *editing, hexr_error *error)
{
    const hexr_box data = (*stream)->layout.data_window;
    const hexr_box display = (*stream)->layout.display_window;
    double size[2];
    editing->pixel_aspect *= (float)choose_size(&editing->options, &display, size);
    if (size[0] == display.width && size[1] == display.height) {
        return HEXR_OK;
    }
    extent x[2] = {{data.x, data.width}, {display.x, display.width}};
    extent y[2] = {{data.y, data.height}, {display.y, display.height}};
    hx_resampling how = {.transfer = editing->to.transfer};
    HX_TRY(scale_extents(&x[0], &x[1], size[0], editing->options.filter, &how.x, error));
    HX_TRY(scale_extents(&y[0], &y[1], size[1], editing->options.filter, &how.y, error));
    const hexr_box result = {x[0].start, y[0].start, x[0].length, y[0].length};
    /* A tiny display window would magnify all that lies around it. */
    HX_TRY(hx_check_enlargement((*stream)->context, (uint64_t)HX_MAX(size[0], data.width),
                                (uint64_t)HX_MAX(size[1], data.height), result.width, result.height,
                                error));
    editing->reframes = true;
    HX_TRY(hx_add_resize(stream, &(hexr_region){.box = data}, &result, &how, error));
    (*stream)->layout.display_window = (hexr_box){x[1].start, y[1].start, x[1].length, y[1].length};
    return HEXR_OK;
}

static bool moves_to_centres(const hx_editing *editing)
{
    return editing->audience == HX_FOR_GPU && editing->map.cube && !editing->map.centred;
}

bool hx_may_project(const hx_editing *editing)
{
    return editing->map.width > 0 && (editing->wants_levels || moves_to_centres(editing));
}

/* Adds the projection, the resizing or neither. */
static hexr_status add_resampling(hx_stream **stream, hx_editing *editing, hexr_error *error)
{
    const hexr_edit_options *options = &editing->options;
    const hexr_layout *layout = &(*stream)->layout;
    const bool has_levels = layout->tiling.levels != HEXR_LEVELS_ONE;
    /* A part of an environment map is none. */
    const hx_map map = editing->reframes || layout->deep ? (hx_map){0} : editing->map;
    const bool implied = map.width > 0 && (resizes(options) || moves_to_centres(editing) ||
                                           (editing->wants_levels && !has_levels));
    if (options->envmap == HEXR_ENVMAP_NONE && !implied) {
        return resizes(options) ? add_resizing(stream, editing, error) : HEXR_OK;
    }
    hx_projection *how = &editing->projection;
    HX_TRY(hx_plan_projection(*stream, &map, options, editing->audience, how, error));
    how->transfer = editing->to.transfer;
    editing->pixel_aspect = how->keeps_pixels ? editing->pixel_aspect : 1;
    editing->projects = !(how->keeps_pixels && has_levels && map.width > 0);
    return editing->projects ? hx_add_projection(stream, how, error) : HEXR_OK;
}

hexr_status hx_add_edits(hx_stream **stream, hx_editing *editing, hexr_error *error)
{
    if (!HX_HAVE_EDITS) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "this build of hexr makes no edits");
    }
    const hexr_edit_options *options = &editing->options;
    const bool resamples = resizes(options) || options->envmap != HEXR_ENVMAP_NONE;
    if ((*stream)->layout.deep && (options->fix_nonfinite || resamples)) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "deep pixels cannot be %s; flatten them too",
                       resamples ? "resized" : "filled from their neighbours");
    }
    editing->shown = (*stream)->layout.display_window;
    editing->reframes = false;
    editing->pixel_aspect = (float)hexr_header_number((*stream)->header, "pixelAspectRatio", 1);
    HX_TRY(options->fix_nonfinite ? hx_add_repair(stream, &editing->repaired, error) : HEXR_OK);
    HX_TRY(options->crop != HEXR_CROP_NONE ? add_crop(stream, editing, error) : HEXR_OK);
    editing->repaired = 0;
    const bool recolors = options->color_space != NULL || options->exposure != 0;
    HX_TRY(recolors && !editing->from.data ? add_recoloring(stream, editing, error) : HEXR_OK);
    return add_resampling(stream, editing, error);
}

void hx_warn_of_repairs(const hexr_context *context, uint64_t count)
{
    if (count > 0) {
        hx_warn(context, "filled %" PRIu64 " NaN or infinite sample%s from the neighbours", count,
                count == 1 ? "" : "s");
    }
}
