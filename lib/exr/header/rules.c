/* What a valid header is: the same rules serve reading and writing. */
#include "exr/header/header.h"

#include "exr/geometry.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* OpenEXR refuses anything from these on. */
enum { COORDINATE_BOUND = (1 << 30) - 1, TILE_BOUND = 1 << 29 };

const char *hx_part_type_name(bool deep, bool tiled)
{
    static const char *const names[2][2] = {{"scanlineimage", "tiledimage"},
                                            {"deepscanline", "deeptile"}};
    return names[deep][tiled];
}

bool hx_is_structural(const char *name, bool deep)
{
    static const char *const names[] = {"channels",      "chunkCount", "compression", "dataWindow",
                                        "displayWindow", "lineOrder",  "tiles",       "type"};
    for (size_t i = 0; i < HX_COUNT(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return deep && strcmp(name, "version") == 0;
}

hexr_status hx_check_name(const char *name, const char *what, hexr_error *error)
{
    if (name == NULL || name[0] == '\0') {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s is empty", what);
    }
    if (strlen(name) > HX_LONGEST_NAME) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s, \"%.32s...\", is longer than %d bytes",
                       what, name, HX_LONGEST_NAME);
    }
    return HEXR_OK;
}

static hexr_status check_window(const hexr_box *window, const char *which, hexr_error *error)
{
    if (window->width == 0 || window->height == 0) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the %s window is empty", which);
    }
    if (window->x <= -COORDINATE_BOUND || (int64_t)window->x + window->width > COORDINATE_BOUND ||
        window->y <= -COORDINATE_BOUND || (int64_t)window->y + window->height > COORDINATE_BOUND) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the %s window reaches %d or more pixels from the origin", which,
                       COORDINATE_BOUND);
    }
    return HEXR_OK;
}

static hexr_status check_tiling(const hexr_tiling *tiling, hexr_error *error)
{
    if ((uint32_t)tiling->levels > HEXR_LEVELS_RIPMAP) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the level mode is unknown");
    }
    if (tiling->width == 0 && tiling->height == 0) {
        return tiling->levels == HEXR_LEVELS_ONE
                   ? HEXR_OK
                   : HX_FAIL(error, HEXR_ERROR_ARGUMENT, "mipmaps and ripmaps need a tile size");
    }
    if (HX_MIN(tiling->width, tiling->height) == 0 ||
        HX_MAX(tiling->width, tiling->height) >= TILE_BOUND) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the tile size %" PRIu32 " x %" PRIu32 " is outside 1 to %d", tiling->width,
                       tiling->height, TILE_BOUND - 1);
    }
    return HEXR_OK;
}

hexr_status hx_check_layout(const hexr_layout *layout, const hexr_context *context,
                            hexr_error *error)
{
    HX_TRY(check_window(&layout->data_window, "data", error));
    HX_TRY(check_window(&layout->display_window, "display", error));
    HX_TRY(check_tiling(&layout->tiling, error));
    if ((uint32_t)layout->line_order > HEXR_LINES_RANDOM) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the line order is unknown");
    }
    const hx_codec *codec = hx_codec_find(layout->compression);
    if (codec == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the compression is unknown");
    }
    if (layout->deep && !codec->info.deep) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "a deep part cannot have %s compression, only none, rle, zips or zstd",
                       codec->info.name);
    }
    return hx_check_image_size(context, layout->data_window.width, layout->data_window.height,
                               error);
}

hexr_status hx_check_attribute(const hexr_attribute *attribute, hexr_error *error)
{
    static const struct {
        hexr_attribute kind;
        float least, greatest; /* of a float */
    } rules[] = {
        {{.name = "name", .type = HEXR_ATTRIBUTE_STRING}, 0, 0},
        {{.name = "pixelAspectRatio", .type = HEXR_ATTRIBUTE_FLOAT}, 1e-6F, 1e6F},
        {{.name = "screenWindowCenter", .type = HEXR_ATTRIBUTE_V2F}, 0, 0},
        {{.name = "screenWindowWidth", .type = HEXR_ATTRIBUTE_FLOAT}, 0, INFINITY},
    };
    for (size_t i = 0; i < HX_COUNT(rules); i++) {
        if (strcmp(attribute->name, rules[i].kind.name) != 0) {
            continue;
        }
        if (attribute->type != rules[i].kind.type) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "attribute \"%s\" must be of type %s",
                           attribute->name, hexr_attribute_type_name(&rules[i].kind));
        }
        const float value = attribute->value.floats[0];
        if (attribute->type == HEXR_ATTRIBUTE_FLOAT &&
            !(value >= rules[i].least && value <= rules[i].greatest)) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "attribute \"%s\" is %g, outside %g to %g",
                           attribute->name, (double)value, (double)rules[i].least,
                           (double)rules[i].greatest);
        }
    }
    return HEXR_OK;
}

static bool fits_sampling(int32_t first, uint32_t count, uint32_t sampling)
{
    return first % (int64_t)sampling == 0 && count % sampling == 0;
}

/* Extreme subsampling would let a few bytes stand for a vast image, or for endless work on empty
 * lines. */
static hexr_status check_density(const hexr_header *header, hexr_error *error)
{
    enum { HARMLESS = 1 << 20, MOST_PER_BYTE = 16 };
    const hexr_box *window = &header->layout.data_window;
    const uint64_t work = hx_mul(window->height, HX_MAX(window->width, header->channel_count));
    if (work > HARMLESS && work / MOST_PER_BYTE > hx_raw_size(header, window)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the channels are so subsampled that the image has next to no samples");
    }
    return HEXR_OK;
}

hexr_status hx_check_channels(const hexr_header *header, hexr_error *error)
{
    if (header->channel_count == 0) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "there are no channels");
    }
    const hexr_box *window = &header->layout.data_window;
    for (size_t i = 0; i < header->channel_count; i++) {
        const hexr_channel *channel = &header->channels[i];
        if (HX_MAX(channel->x_sampling, channel->y_sampling) > 1 &&
            (header->layout.deep || hx_is_tiled(&header->layout))) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                           "channel \"%s\" is subsampled, which tiled and deep parts do not allow",
                           channel->name);
        }
        if (!fits_sampling(window->x, window->width, channel->x_sampling) ||
            !fits_sampling(window->y, window->height, channel->y_sampling)) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                           "the data window's corner and size are not multiples of channel "
                           "\"%s\"'s sampling, %" PRIu32 " x %" PRIu32,
                           channel->name, channel->x_sampling, channel->y_sampling);
        }
    }
    return check_density(header, error);
}

hexr_status hx_check_depth(const hexr_header *header, bool deep, hexr_error *error)
{
    if (header->layout.deep == deep) {
        return HEXR_OK;
    }
    return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the part is %s, and this function is for %s ones",
                   deep ? "flat" : "deep", deep ? "deep" : "flat");
}

hexr_status hx_check_shared(const hexr_header *first, const hexr_header *other, hexr_error *error)
{
    /* OpenEXR tests the lower-case "timecode", not the standard "timeCode". */
    static const char *const shared[] = {"pixelAspectRatio", "chromaticities", "timecode"};
    if (memcmp(&first->layout.display_window, &other->layout.display_window, sizeof(hexr_box)) !=
        0) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "its display window is not the first part's");
    }
    for (size_t i = 0; i < HX_COUNT(shared); i++) {
        const hx_attribute *a = hx_header_find(first, shared[i]);
        const hx_attribute *b = hx_header_find(other, shared[i]);
        if (b != NULL &&
            (a == NULL || a->size != b->size || memcmp(a->bytes, b->bytes, a->size) != 0)) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "its \"%s\" is not the first part's",
                           shared[i]);
        }
    }
    return HEXR_OK;
}
