/* The stage that crops, pads and moves, and finding what is worth keeping. */
#include "base/bytes.h"
#include "stream/stages.h"

typedef struct framing {
    hx_stream stream;
    hexr_region level; /* all that there is to show */
    int64_t dx, dy;    /* from a pixel of the result to the same one of that */
} framing;

static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    const framing *self = (const framing *)stream;
    const hexr_region asked = band->region;
    const hexr_box *all = &self->level.box;
    const hexr_box moved = {(int32_t)(asked.box.x + self->dx), (int32_t)(asked.box.y + self->dy),
                            asked.box.width, asked.box.height};
    const hexr_box inside = hx_overlaps(&moved, all) ? hx_intersect(&moved, all) : (hexr_box){0};
    if (inside.width < moved.width || inside.height < moved.height) {
        hx_band_clear(band);
    }
    band->region = self->level;
    band->region.box = moved;
    const hexr_status status = band->deep ? hx_stream_fill(stream->from, band, error)
                               : inside.width > 0
                                   ? hx_stream_fill_box(stream->from, band, &inside, error)
                                   : HEXR_OK;
    band->region = asked;
    return status;
}

hexr_status hx_add_frame(hx_stream **stream, const hexr_region *shown, int32_t x, int32_t y,
                         hexr_error *error)
{
    framing *self = hx_stage_new(stream, sizeof *self, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hexr_layout *layout = &self->stream.layout;
    hx_level level;
    (void)hx_find_level(layout, shown->level_x, shown->level_y, &level);
    self->level = (hexr_region){0, level.x, level.y, level.box};
    self->dx = (int64_t)shown->box.x - x;
    self->dy = (int64_t)shown->box.y - y;
    self->stream.follows_chunks &= shown->box.y == level.box.y && level.first_chunk == 0;
    layout->data_window = (hexr_box){x, y, shown->box.width, shown->box.height};
    layout->tiling.levels = HEXR_LEVELS_ONE;
    return HEXR_OK;
}

/* Columns and rows, from the first up to the end. */
typedef struct bounds {
    uint32_t left, right, top, bottom;
} bounds;

/* Samples of any type are empty if they have no bits but perhaps the sign. */
static bool is_empty(const uint8_t *row, uint32_t x, hexr_type type)
{
    return type == HEXR_HALF ? (hx_load16(row + 2 * (size_t)x) & 0x7FFFU) == 0
                             : hx_load32(row + 4 * (size_t)x) << (type == HEXR_FLOAT) == 0;
}

static void take_in(bounds *found, const void *row, uint32_t width, hexr_type type, uint32_t y)
{
    uint32_t left = 0;
    while (left < width && is_empty(row, left, type)) {
        left++;
    }
    if (left == width) {
        return;
    }
    uint32_t right = width;
    while (right > found->right && is_empty(row, right - 1, type)) {
        right--;
    }
    *found = (bounds){HX_MIN(found->left, left), right, HX_MIN(found->top, y), y + 1};
}

hexr_status hx_find_content(hx_stream *stream, hexr_box *box, hexr_error *error)
{
    const hexr_box all = stream->layout.data_window;
    bounds found = {.left = all.width, .top = all.height};
    hexr_region region = {.box = all};
    for (hx_walk walk = hx_walk_start(stream, &region, NULL); hx_walk_next(&walk, &region);) {
        const hx_band *band = NULL;
        HX_TRY(hx_stream_read(stream, &region, &band, error));
        for (uint32_t row = 0; row < region.box.height; row++) {
            const uint32_t y = (uint32_t)(region.box.y - all.y) + row;
            if (band->deep) {
                take_in(&found, band->counts + (size_t)row * all.width, all.width, HEXR_UINT, y);
            }
            /* A channel without a name is not the image's own. */
            for (size_t i = 0; !band->deep && i < band->channel_count; i++) {
                const hexr_channel *channel = &band->channels[i];
                take_in(&found, hx_band_row(band, i, row), channel->name[0] != '\0' ? all.width : 0,
                        channel->type, y);
            }
        }
    }
    *box = found.bottom == 0 ? (hexr_box){all.x, all.y, 1, 1}
                             : (hexr_box){all.x + (int32_t)found.left, all.y + (int32_t)found.top,
                                          found.right - found.left, found.bottom - found.top};
    return HEXR_OK;
}
