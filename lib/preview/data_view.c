/* A view for each kind of data: depth, vectors, IDs and Cryptomatte. */
#include "preview/data_view.h"

#include "color/curves.h"
#include "layers/channel_role.h"
#include "preview/meter.h"

/* The farthest surface stays brighter than no surface. */
#define FARTHEST_GREY 0.1F

static void put(hx_picture_row row, size_t x, hx_rgb color)
{
    row.planes[0][x] = color.r;
    row.planes[1][x] = color.g;
    row.planes[2][x] = color.b;
}

static void show_range(const hx_data_view *self, hx_picture_row row)
{
    const float low = self->range[0];
    const float scale = self->range[1] != low ? (float)(1 / ((double)self->range[1] - low)) : 0;
    for (uint32_t plane = 0; plane < 3; plane++) {
        float *values = row.planes[plane];
        for (size_t i = 0; i < row.width; i++) {
            values[i] = hx_limit((values[i] - low) * scale, 0, 1);
        }
    }
}

/* By ratio, or a ground that runs to the horizon would leave everything on it white. */
static void show_depth(const hx_data_view *self, hx_picture_row row)
{
    const float nearest = hx_at_least(self->range[0], 1e-30F);
    const float octaves = hx_log2(self->range[1] / nearest);
    const float scale = octaves > 0 ? 1 / octaves : 0;
    for (uint32_t plane = 0; plane < 3; plane++) {
        float *values = row.planes[plane];
        for (size_t i = 0; i < row.width; i++) {
            const float depth = fabsf(values[i]);
            const float far = hx_limit(hx_log2(depth / nearest) * scale, 0, 1);
            values[i] = hx_is_hit(depth) ? 1 - (1 - FARTHEST_GREY) * far : 0;
        }
    }
}

/* Black for 0, and otherwise a colour that is not dark and says nothing of the next ID's. */
static hx_rgb color_of_id(uint32_t id)
{
    const uint32_t bits = hx_scramble(id);
    const hx_rgb bytes = {(float)(bits & 255), (float)(bits >> 8 & 255), (float)(bits >> 16 & 255)};
    return id != 0 ? hx_scale_and_add(bytes, 0.8F / 255, 0.2F) : bytes;
}

static void show_ids(const hx_data_view *self, hx_picture_row row)
{
    const uint32_t planes = self->picture->info.grey ? 1 : 3;
    for (size_t x = 0; x < row.width; x++) {
        uint32_t id = 0;
        for (uint32_t plane = 0; plane < planes; plane++) {
            id = hx_scramble(id) + hx_bits_of(row.planes[plane][x]);
        }
        put(row, x, color_of_id(id));
    }
}

/* The four channels are two pairs of an ID and the share of the pixel that it covers. */
static void show_cryptomatte(const hx_data_view *self, hx_picture_row row)
{
    (void)self;
    for (size_t x = 0; x < row.width; x++) {
        hx_rgb sum = {0, 0, 0};
        for (uint32_t plane = 0; plane < 4; plane += 2) {
            const hx_rgb color = color_of_id(hx_bits_of(row.planes[plane][x]));
            const float share = hx_limit(row.planes[plane + 1][x], 0, 1);
            sum =
                (hx_rgb){sum.r + color.r * share, sum.g + color.g * share, sum.b + color.b * share};
        }
        put(row, x, sum);
    }
}

/* Ranks are numbered; a Cryptomatte layer without a number is a ready-made preview. */
static bool holds_ranks(const hexr_picture *picture)
{
    if (picture->info.layer.channel_count < 4) {
        return false;
    }
    const hx_name label =
        hx_label_of(picture->header, hx_layer_or_part(picture->header, picture->channels[0]->name));
    return label.length > 0 && strchr("0123456789", label.text[label.length - 1]) != NULL;
}

static bool holds_ids(const hexr_picture *picture)
{
    const hexr_channel *first = picture->channels[0];
    return picture->info.grey || (first != NULL && first->type == HEXR_UINT);
}

static void use_range(hx_data_view *self, float low, float high)
{
    self->show = show_range;
    self->range[0] = low;
    self->range[1] = high;
}

void hx_data_view_spread(hx_data_view *self, const hexr_picture *picture, const float ends[2])
{
    const bool flat = ends[0] == ends[1];
    *self = (hx_data_view){.picture = picture};
    use_range(self, flat ? HX_MIN(ends[0], 0) : ends[0], flat ? HX_MAX(ends[1], 1) : ends[1]);
}

bool hx_data_view_needs_range(const hexr_picture *picture)
{
    const hexr_layer_kind kind = picture->info.layer.kind;
    return kind == HEXR_LAYER_DEPTH || kind == HEXR_LAYER_MOTION || kind == HEXR_LAYER_POSITION ||
           (kind == HEXR_LAYER_DATA && !picture->info.color_space.data);
}

void hx_data_view_init(hx_data_view *self, hexr_picture *picture, const float found[2])
{
    const hexr_layer_kind kind = picture->info.layer.kind;
    const float reach = HX_MAX(fabsf(found[0]), fabsf(found[1]));
    *self = (hx_data_view){.picture = picture};
    if (kind == HEXR_LAYER_CRYPTOMATTE && holds_ranks(picture)) {
        self->show = show_cryptomatte;
    } else if ((kind == HEXR_LAYER_ID || kind == HEXR_LAYER_CRYPTOMATTE) && holds_ids(picture)) {
        self->show = show_ids;
        picture->uint_bits = true;
    } else if (kind == HEXR_LAYER_DEPTH) {
        *self = (hx_data_view){picture, show_depth, {found[0], found[1]}};
    } else if (kind == HEXR_LAYER_NORMAL || kind == HEXR_LAYER_MOTION) {
        use_range(self, reach > 0 ? -reach : -1, reach > 0 ? reach : 1);
    } else if (found[0] == found[1] || (found[0] >= 0 && found[1] <= 1)) {
        use_range(self, HX_MIN(found[0], 0), HX_MAX(found[1], 1));
    } else {
        use_range(self, found[0], found[1]);
    }
}
