/* Which channels of two parts are compared: those of the same name or, where the
 * names cannot agree, the red, green, blue and alpha of their pictures. */
#include "base/arena.h"
#include "compare/comparison.h"
#include "picture/picture.h"
#include "stream/stages.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char *const picture_names[] = {"R", "G", "B", "A"};

static bool has(const hexr_header *header, const char *name)
{
    return hexr_header_find_channel(header, name) != NULL;
}

static bool has_rgb(const hexr_header *header)
{
    return has(header, "R") || has(header, "G") || has(header, "B");
}

static bool names_suffice(const hx_comparison *self, const hx_pair *pair)
{
    const hexr_header *a = pair->headers[0];
    const hexr_header *b = pair->headers[1];
    const hexr_channel_list list = hexr_header_channels(a);
    size_t shared = 0;
    for (size_t i = 0; i < list.count; i++) {
        shared += has(b, list.items[i].name);
    }
    if (shared == list.count && shared == hexr_header_channels(b).count) {
        return true;
    }
    const bool luminance_against_rgb = has_rgb(a) != has_rgb(b) && has(has_rgb(a) ? b : a, "Y");
    const bool only_alpha = shared == 1 && has(a, "A") && has(b, "A") && list.count > 1 &&
                            hexr_header_channels(b).count > 1;
    return self->same_format && shared > 0 && !only_alpha && !luminance_against_rgb;
}

static hexr_status note_unmatched(hx_comparison *self, const hx_pair *pair, size_t side,
                                  const char *name, hexr_error *error)
{
    return hx_note(self, pair, "channels", true, error, "channel %s is only in the %s image", name,
                   hx_side_name(side));
}

static hexr_status add_match(hx_comparison *self, hx_pair *pair, const hexr_channel *a,
                             const hexr_channel *b, hexr_error *error)
{
    if (a->x_sampling != b->x_sampling || a->y_sampling != b->y_sampling) {
        return hx_note(self, pair, "sampling", true, error,
                       "channel %s: sampled %" PRIu32 " x %" PRIu32 " against %" PRIu32
                       " x %" PRIu32,
                       a->name, a->x_sampling, a->y_sampling, b->x_sampling, b->y_sampling);
    }
    pair->channels[0][pair->channel_count] = *a;
    pair->channels[1][pair->channel_count] = *b;
    for (size_t side = 0; side < 2; side++) {
        hexr_channel *channel = &pair->channels[side][pair->channel_count];
        const bool flattened = hexr_header_layout(pair->headers[side])->deep && !pair->deep;
        if (flattened && channel->type == HEXR_HALF) {
            channel->type = HEXR_FLOAT;
        }
    }
    pair->channel_count++;
    if (a->type == b->type || !self->same_format) {
        return HEXR_OK;
    }
    return hx_note(self, pair, "type", false, error, "channel %s: %s against %s", a->name,
                   hexr_type_name(a->type), hexr_type_name(b->type));
}

static hexr_status match_by_name(hx_comparison *self, hx_pair *pair, hexr_error *error)
{
    for (size_t side = 0; side < 2; side++) {
        const hexr_channel_list list = hexr_header_channels(pair->headers[side]);
        for (size_t i = 0; i < list.count; i++) {
            const hexr_channel *own = &list.items[i];
            const hexr_channel *other =
                hexr_header_find_channel(pair->headers[1 - side], own->name);
            if (other == NULL) {
                HX_TRY(note_unmatched(self, pair, side, own->name, error));
            } else if (side == 0) {
                HX_TRY(add_match(self, pair, own, other, error));
            }
        }
    }
    for (size_t side = 0; side < 2; side++) {
        HX_TRY(hx_stream_open(self->readers[side], pair->parts[side], pair->channels[side],
                              pair->channel_count, &pair->streams[side], error));
        HX_TRY(pair->deep ? HEXR_OK : hx_add_flatten(&pair->streams[side], error));
    }
    return HEXR_OK;
}

static hexr_status open_picture(const hx_comparison *self, hx_pair *pair, size_t side,
                                hexr_error *error)
{
    for (size_t i = 0; i < HX_COUNT(picture_names); i++) {
        pair->channels[side][i] = (hexr_channel){picture_names[i], HEXR_FLOAT, 1, 1, false};
    }
    char part[16];
    (void)snprintf(part, sizeof part, "%" PRIu32, pair->parts[side]);
    return hexr_picture_open(self->readers[side], &(hexr_picture_options){.part = part},
                             &pair->pictures[side], error);
}

static hexr_status note_outside_picture(hx_comparison *self, const hx_pair *pair, size_t side,
                                        hexr_error *error)
{
    const hexr_layer *layer = &hexr_picture_describe(pair->pictures[side])->layer;
    const hexr_channel_list list = hexr_header_channels(pair->headers[side]);
    for (size_t i = 0; i < list.count; i++) {
        bool inside = false;
        for (size_t j = 0; j < layer->channel_count; j++) {
            inside |= layer->channels[j] == i;
        }
        if (!inside && !has(pair->headers[1 - side], list.items[i].name)) {
            HX_TRY(note_unmatched(self, pair, side, list.items[i].name, error));
        }
    }
    return HEXR_OK;
}

static hexr_status match_pictures(hx_comparison *self, hx_pair *pair, hexr_error *error)
{
    for (size_t side = 0; side < 2; side++) {
        HX_TRY(hx_blame_side(side, open_picture(self, pair, side, error), error));
        HX_TRY(note_outside_picture(self, pair, side, error));
    }
    const hexr_layer *a = &hexr_picture_describe(pair->pictures[0])->layer;
    const hexr_layer *b = &hexr_picture_describe(pair->pictures[1])->layer;
    pair->deep = false;
    pair->channel_count = a->has_alpha || b->has_alpha ? 4 : 3;
    for (size_t side = 0; side < 2; side++) {
        pair->pictures[side]->plane_count = (uint32_t)pair->channel_count;
        pair->pictures[side]->half_bits = true;
        HX_TRY(hx_pictures_open_stream(&pair->pictures[side], 1, &pair->streams[side], error));
    }
    if (strcmp(a->name, b->name) == 0) {
        return HEXR_OK;
    }
    return hx_note(self, pair, "channels", self->same_format, error,
                   "channels: %s against %s, compared as pictures", a->name, b->name);
}

hexr_status hx_match_channels(hx_comparison *self, hx_pair *pair, hexr_error *error)
{
    const size_t most =
        HX_MAX(hexr_header_channels(pair->headers[0]).count, HX_COUNT(picture_names));
    for (size_t side = 0; side < 2; side++) {
        pair->channels[side] = hx_arena_alloc(pair, most, sizeof(hexr_channel), error);
        if (pair->channels[side] == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    return names_suffice(self, pair) ? match_by_name(self, pair, error)
                                     : match_pictures(self, pair, error);
}
