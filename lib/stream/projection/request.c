/* Which map an image is, and which is wanted of it. */
#include "stream/projection/projection.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* OpenEXR keeps coordinates within this. */
#define FARTHEST 0x1p30

hexr_envmap hx_envmap_of(const hexr_attribute *attribute)
{
    if (attribute == NULL || attribute->name == NULL || strcmp(attribute->name, "envmap") != 0 ||
        attribute->type != HEXR_ATTRIBUTE_ENVMAP || attribute->value.code > 1) {
        return HEXR_ENVMAP_NONE;
    }
    return attribute->value.code == 1 ? HEXR_ENVMAP_CUBE : HEXR_ENVMAP_LATLONG;
}

hx_map hx_tagged_map(const hexr_header *header)
{
    const hexr_envmap kind = hx_envmap_of(hexr_header_find(header, "envmap"));
    if (kind == HEXR_ENVMAP_NONE) {
        return (hx_map){0};
    }
    const hexr_box *window = &hexr_header_layout(header)->data_window;
    return hx_map_within(window->width, window->height, kind == HEXR_ENVMAP_CUBE,
                         hexr_header_number(header, HX_CENTRED_ATTRIBUTE, 0) != 0);
}

static hexr_status map_by_shape(const hexr_box *window, hx_map *map, hexr_error *error)
{
    const bool cube = window->height == (uint64_t)HX_FACES * window->width;
    /* Halving an odd width may have rounded either way. */
    if (!cube && fabs(2.0 * window->height - window->width) > 1) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "an image of %" PRIu32 " x %" PRIu32
                       " is not an environment map: a lat-long "
                       "map is 2:1 and a cube 1:6, unless its envmap attribute says what it is",
                       window->width, window->height);
    }
    *map = hx_map_within(window->width, window->height, cube, !cube);
    return HEXR_OK;
}

/* Stores the size of a face. Without one in the options, the equator keeps its texels. */
static void choose_size(const hexr_edit_options *options, const hx_map *from, bool cube,
                        double size[2])
{
    const bool asked = options->envmap != HEXR_ENVMAP_NONE;
    size[0] = from->cube == cube ? from->width : cube ? from->width / 4.0 : from->width * 4.0;
    size[1] = from->cube == cube ? from->height : size[0] / 2;
    double scale = options->scale > 0 ? (double)options->scale : 1;
    if (options->width > 0) {
        size[0] = options->width;
        size[1] = options->height;
    } else if (options->size > 0 && asked) {
        size[1] = options->size == size[0] ? size[1] : options->size / 2.0;
        size[0] = options->size;
    } else if (options->size > 0) {
        /* As for any image, it is a limit on the longer side. */
        scale = cube ? HX_MIN(floor(options->size / (double)HX_FACES) / size[0], 1)
                     : HX_MIN(options->size / HX_MAX(size[0], size[1]), 1);
    }
    size[0] = HX_MAX(floor(size[0] * scale + 0.5), 1);
    size[1] = cube ? size[0] : HX_MAX(floor(size[1] * scale + 0.5), 1);
}

static hexr_status check_shape(const hexr_edit_options *options, bool cube, hexr_error *error)
{
    const uint64_t width = options->width;
    const uint64_t height = options->height;
    if (cube && height != width && height != HX_FACES * width) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "a cube map cannot be %" PRIu64 " x %" PRIu64 ": its faces are square",
                       width, height);
    }
    if (options->envmap == HEXR_ENVMAP_LATLONG &&
        fabs(2.0 * options->height - options->width) > 1) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "a lat-long map cannot be %" PRIu64 " x %" PRIu64
                       ": it is twice as wide as it is high",
                       width, height);
    }
    return HEXR_OK;
}

hexr_status hx_plan_projection(const hx_stream *stream, const hx_map *tagged,
                               const hexr_edit_options *options, hx_audience audience,
                               hx_projection *how, hexr_error *error)
{
    const hexr_box *window = &stream->layout.data_window;
    if (options->filter != HEXR_FILTER_AREA && options->filter != HEXR_FILTER_NEAREST) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the filter for an environment map is area or nearest, not %s",
                       hexr_filter_name(options->filter));
    }
    *how = (hx_projection){.from = *tagged, .picks = options->filter == HEXR_FILTER_NEAREST};
    HX_TRY(tagged->width == 0 ? map_by_shape(window, &how->from, error) : HEXR_OK);
    const hx_map *from = &how->from;
    const bool cube =
        options->envmap != HEXR_ENVMAP_NONE ? options->envmap == HEXR_ENVMAP_CUBE : from->cube;
    HX_TRY(check_shape(options, cube, error));
    double size[2];
    choose_size(options, from, cube, size);
    const double rows = cube ? HX_FACES * size[1] : size[1];
    if (HX_MAX(size[0], rows) >= FARTHEST) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the new size is more than an image can have");
    }
    const bool centred = audience == HX_FOR_GPU || (audience == HX_FOR_ANYONE && !cube);
    how->to = (hx_map){cube, centred, (uint32_t)size[0], (uint32_t)size[1]};

    /* Half a texel matters on a cube, whose faces would not meet. In a panorama it is not
     * worth softening every texel for. */
    const bool alike = from->cube == cube && from->width == size[0] && from->height == size[1];
    const bool spare = window->width != size[0] || window->height != rows;
    how->keeps_pixels = alike && (!cube || (from->centred == centred && !(centred && spare)));
    how->follows_levels = alike && !how->keeps_pixels && tagged->width > 0 &&
                          stream->layout.tiling.levels == HEXR_LEVELS_MIPMAP;
    const bool sized = options->size > 0 || options->width > 0 || options->scale > 0;
    return sized ? hx_check_image_size(stream->context, how->to.width, hx_map_rows(&how->to), error)
                 : hx_check_enlargement(stream->context, window->width, window->height,
                                        how->to.width, hx_map_rows(&how->to), error);
}
