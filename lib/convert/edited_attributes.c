/* The attributes that edits make wrong, and those that a plain image has no use for. */
#include "convert/attributes.h"
#include "convert/plan.h"
#include "layers/color_space.h"

#include <math.h>
#include <string.h>

/* One direction of the new display window in the old, which runs from 0 to 1. */
typedef struct share {
    double start, length;
} share;

static hexr_attribute attribute_or(const hexr_header *header, const char *name,
                                   hexr_attribute_type type)
{
    const hexr_attribute *found = hexr_header_find(header, name);
    return found != NULL && found->type == type ? *found : (hexr_attribute){.name = name};
}

/* The screen window is the display window on the camera's plane, where y grows upward. */
static hexr_status mend_projection(const hx_part_plan *part, const share shares[2],
                                   hexr_error *error)
{
    const hexr_box *old = &hexr_header_layout(part->input)->display_window;
    const double width = hexr_header_number(part->input, "screenWindowWidth", 1);
    const double height =
        width * old->height / old->width / hexr_header_number(part->input, "pixelAspectRatio", 1);
    hexr_attribute center = attribute_or(part->input, "screenWindowCenter", HEXR_ATTRIBUTE_V2F);
    center.type = HEXR_ATTRIBUTE_V2F;
    center.value.floats[0] += (float)((shares[0].start + shares[0].length / 2 - 0.5) * width);
    center.value.floats[1] -= (float)((shares[1].start + shares[1].length / 2 - 0.5) * height);
    HX_TRY(hexr_header_set(part->output, &center, error));
    HX_TRY(hexr_header_set_float(part->output, "screenWindowWidth",
                                 (float)(width * shares[0].length), error));

    hexr_attribute ndc = attribute_or(part->input, "worldToNDC", HEXR_ATTRIBUTE_M44F);
    for (size_t i = 0; i < 8; i++) {
        float *row = ndc.value.floats + i / 2 * 4;
        const share *own = &shares[i % 2];
        row[i % 2] = (float)(((double)row[i % 2] - own->start * (double)row[3]) / own->length);
    }
    return ndc.type == HEXR_ATTRIBUTE_M44F ? hexr_header_set(part->output, &ndc, error) : HEXR_OK;
}

static int32_t moved(double coordinate, int32_t from, int32_t to, double scale, bool up)
{
    const double place = (coordinate - from) * scale + to;
    return (int32_t)HX_MIN(HX_MAX(up ? ceil(place) - 1 : floor(place), INT32_MIN), INT32_MAX);
}

/* Says where pixels were before a crop that kept the frame, and follows any other change. */
static hexr_status mend_original_window(const hx_part_plan *part, const hx_editing *editing,
                                        hexr_error *error)
{
    hexr_attribute window = attribute_or(part->input, "originalDataWindow", HEXR_ATTRIBUTE_BOX2I);
    int32_t *corners = window.value.ints;
    if (window.type != HEXR_ATTRIBUTE_BOX2I) {
        if (editing->options.crop != HEXR_CROP_AUTO && editing->options.crop != HEXR_CROP_DISPLAY) {
            return HEXR_OK;
        }
        const hexr_box *old = &hexr_header_layout(part->input)->data_window;
        window.type = HEXR_ATTRIBUTE_BOX2I;
        corners[0] = old->x;
        corners[1] = old->y;
        corners[2] = old->x + (int32_t)old->width - 1;
        corners[3] = old->y + (int32_t)old->height - 1;
    }
    const hexr_box *from = &editing->shown;
    const hexr_box *to = &hexr_header_layout(part->output)->display_window;
    for (size_t i = 0; i < 4; i += 2) {
        corners[i] = moved(corners[i] + (i > 0 ? 1.0 : 0), from->x, to->x,
                           (double)to->width / from->width, i > 0);
        corners[i + 1] = moved(corners[i + 1] + (i > 0 ? 1.0 : 0), from->y, to->y,
                               (double)to->height / from->height, i > 0);
    }
    return hexr_header_set(part->output, &window, error);
}

static hexr_status mend_geometry(const hx_part_plan *part, const hx_editing *editing,
                                 hexr_error *error)
{
    const hexr_box *old = &hexr_header_layout(part->input)->display_window;
    const hexr_box *shown = &editing->shown;
    if (memcmp(old, shown, sizeof *old) != 0) {
        const share shares[2] = {
            {((double)shown->x - old->x) / old->width, (double)shown->width / old->width},
            {((double)shown->y - old->y) / old->height, (double)shown->height / old->height}};
        HX_TRY(mend_projection(part, shares, error));
    }
    HX_TRY(hexr_header_set_float(part->output, "pixelAspectRatio", editing->pixel_aspect, error));
    if (!editing->reframes) {
        return HEXR_OK;
    }
    /* A part of an environment map is none. */
    if (editing->options.crop != HEXR_CROP_NONE) {
        (void)hexr_header_remove(part->output, "envmap");
        (void)hexr_header_remove(part->output, HX_CENTRED_ATTRIBUTE);
    }
    const double density = hexr_header_number(part->input, "xDensity", 0) *
                           hexr_header_layout(part->output)->display_window.width / shown->width;
    HX_TRY(density > 0 ? hexr_header_set_float(part->output, "xDensity", (float)density, error)
                       : HEXR_OK);
    return mend_original_window(part, editing, error);
}

/* What described a flat picture goes when the pixels move. */
static hexr_status mend_map(hexr_header *header, const hx_projection *how, hexr_error *error)
{
    const hexr_attribute kind = {
        .name = "envmap", .type = HEXR_ATTRIBUTE_ENVMAP, .value.code = how->to.cube};
    HX_TRY(hexr_header_set(header, &kind, error));
    HX_TRY(hexr_header_set_string(header, "wrapmodes", how->to.cube ? "clamp" : "periodic,clamp",
                                  error));
    (void)hexr_header_remove(header, HX_CENTRED_ATTRIBUTE);
    HX_TRY(how->to.centred ? hexr_header_set_int(header, HX_CENTRED_ATTRIBUTE, 1, error) : HEXR_OK);
    if (how->keeps_pixels) {
        return HEXR_OK;
    }
    static const char *const flat[] = {"worldToNDC", "originalDataWindow", "xDensity"};
    for (size_t i = 0; i < HX_COUNT(flat); i++) {
        (void)hexr_header_remove(header, flat[i]);
    }
    const hexr_attribute center = {.name = "screenWindowCenter", .type = HEXR_ATTRIBUTE_V2F};
    HX_TRY(hexr_header_set(header, &center, error));
    HX_TRY(hexr_header_set_float(header, "screenWindowWidth", 1, error));
    return hexr_header_set_float(header, "pixelAspectRatio", 1, error);
}

/* All parts must agree on the chromaticities, so those of data get them too. */
static hexr_status retag(const hx_part_plan *part, const hx_editing *editing, hexr_error *error)
{
    HX_TRY(hexr_header_set_color_space(part->output, &editing->to, error));
    return editing->from.data
               ? hexr_header_set_string(part->output, "colorInteropID", "data", error)
               : HEXR_OK;
}

static hexr_status make_plain(const hx_part_plan *part, hexr_error *error)
{
    static const char matte[] = "cryptomatte/";
    for (size_t i = hexr_header_attribute_count(part->output); i-- > 0;) {
        const char *name = hexr_header_attribute(part->output, i)->name;
        if (strcmp(name, "name") == 0 || strcmp(name, "multiView") == 0 ||
            (strncmp(name, matte, sizeof matte - 1) == 0 && part->kind != HEXR_LAYER_CRYPTOMATTE)) {
            (void)hexr_header_remove(part->output, name);
        }
    }
    /* The channels' names no longer say what they are. */
    hexr_color_space space;
    if (part->kind == HEXR_LAYER_COLOR && !part->is_xyz) {
        return HEXR_OK;
    }
    HX_TRY(hexr_color_space_find(part->is_xyz ? "xyz" : "data", &space, error));
    return hexr_header_set_color_space(part->output, &space, error);
}

hexr_status hx_mend_edited(const hx_plan *plan, const hx_part_plan *part, hexr_error *error)
{
    const hx_editing *editing = &part->feed->editing;
    if (plan->product != HX_ONE_FILE) {
        HX_TRY(make_plain(part, error));
    }
    const bool edits = hx_edits_anything(&plan->edit);
    if (plan->edit.color_space != NULL && part->kind == HEXR_LAYER_COLOR) {
        HX_TRY(retag(part, editing, error));
    }
    HX_TRY(edits ? mend_geometry(part, editing, error) : HEXR_OK);
    HX_TRY(editing->projects ? mend_map(part->output, &editing->projection, error) : HEXR_OK);
    return edits || (editing->projects && !editing->projection.keeps_pixels)
               ? hx_forget_pixels(plan->context, part->output, HX_PIXELS_CHANGED, error)
               : HEXR_OK;
}
