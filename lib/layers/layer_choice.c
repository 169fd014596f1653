/* Ranking layers by how well they fit a name, and by how likely they are the finished picture. */
#include "layers/layer_choice.h"

#include "base/context.h"
#include "layers/channel_role.h"
#include "layers/label.h"

#include <stdio.h>

/* From the worst to the best. */
enum standing {
    NOT_COLOR,
    ONE_CHANNEL,
    INGREDIENT,
    SOME_PASS,
    LIKE_BEAUTY,
    BARE_GREY,
    BARE_IN_NAMED_PART,
    BEAUTY,
    BARE
};
enum fit { NO_FIT, BY_KIND, BY_PIECE, BY_VIEW, BY_END, BY_PART, ANY_CASE, BY_CHANNEL, EXACT };

hexr_status hx_list_layers(const hexr_reader *reader, const char *part, hx_layer_list *list,
                           hexr_error *error)
{
    uint32_t index = 0;
    if (part != NULL) {
        HX_TRY(hexr_reader_find_part(reader, part, &index, error));
    }
    size_t all = 0;
    HX_TRY(hexr_reader_layers(reader, &list->items, &all, error));
    list->count = 0;
    for (size_t i = 0; i < all; i++) {
        if (part == NULL || list->items[i].part == index) {
            list->items[list->count++] = list->items[i];
        }
    }
    if (list->count == 0) {
        hx_free(hexr_reader_context(reader), list->items);
        list->items = NULL;
        return HX_FAIL(error, HEXR_ERROR_NOT_FOUND, "there are no channels to make a picture of");
    }
    return HEXR_OK;
}

static const char *channel_name(const hexr_header *header, const hexr_layer *layer, uint32_t i)
{
    return hexr_header_channels(header).items[layer->channels[i]].name;
}

static hx_name prefix_of(const hexr_header *header, const hexr_layer *layer)
{
    return hx_parse_channel(header, channel_name(header, layer, 0)).layer;
}

static hx_name default_view(const hexr_header *first)
{
    const hexr_attribute *views = hexr_header_find(first, "multiView");
    if (hx_short_string(first, "view").length > 0 || views == NULL ||
        views->type != HEXR_ATTRIBUTE_STRING_VECTOR || views->value.string_vector.count == 0) {
        return hx_short_string(first, "view");
    }
    const hexr_string view = views->value.string_vector.items[0];
    return (hx_name){view.text, view.length};
}

/* Empty for a layer that is in no view. */
static hx_name view_of(const hexr_header *header, const hexr_layer *layer)
{
    const hx_name prefix = prefix_of(header, layer);
    if (prefix.length == 0 || hx_short_string(header, "view").length > 0) {
        return default_view(header);
    }
    const hx_name last = hx_name_base(prefix);
    return hx_is_view(header, last) ? last : hx_name_of("");
}

static enum standing standing_of_pass(hx_name label)
{
    static const enum standing standings[] = {[HX_PASS_INGREDIENT] = INGREDIENT,
                                              [HX_PASS_UNKNOWN] = SOME_PASS,
                                              [HX_PASS_WHOLE] = LIKE_BEAUTY};
    return standings[hx_pass_hint_of(label)];
}

static enum standing standing_of(const hexr_reader *reader, const hexr_layer *layer)
{
    const hexr_header *header = hexr_reader_header(reader, layer->part);
    const hx_name label = hx_label_of(header, prefix_of(header, layer));
    const bool several = layer->channel_count - layer->has_alpha > 1;
    if (layer->kind != HEXR_LAYER_COLOR) {
        return layer->kind == HEXR_LAYER_DATA && several ? ONE_CHANNEL : NOT_COLOR;
    }
    if (label.length > 0) {
        return hx_is_beauty_label(label) ? BEAUTY : several ? standing_of_pass(label) : ONE_CHANNEL;
    }
    const hx_component first = hx_parse_channel(header, channel_name(header, layer, 0)).component;
    /* U and V are chroma, which is no picture without the Y beside it. */
    if (!several || first == HX_U) {
        return first == HX_Y ? BARE_GREY : ONE_CHANNEL;
    }
    const hx_name part = hx_label_of(header, hx_short_string(header, "name"));
    return hexr_reader_part_count(reader) == 1 || part.length == 0 || hx_is_beauty_label(part)
               ? BARE
               : BARE_IN_NAMED_PART;
}

/* The name of a Cryptomatte's layer, or of its part; empty for any other kind. */
static hx_name matte_name(const hexr_reader *reader, const hexr_layer *layer)
{
    const hexr_header *header = hexr_reader_header(reader, layer->part);
    return layer->kind == HEXR_LAYER_CRYPTOMATTE
               ? hx_layer_or_part(header, channel_name(header, layer, 0))
               : hx_name_of("");
}

/* Higher is likelier. Each test decides only among layers that the ones before leave level. */
static uint32_t beauty_of(const hexr_reader *reader, const hexr_layer *layer)
{
    const hexr_header *header = hexr_reader_header(reader, layer->part);
    const hx_name view = view_of(header, layer);
    const hx_pass_hint part = hx_pass_hint_of(hx_short_string(header, "name"));
    const enum standing standing = standing_of(reader, layer);
    const bool tests[] = {
        view.length == 0 || hx_name_equal(view, default_view(hexr_reader_header(reader, 0))),
        /* Blender's compositor writes the finished picture beside its view layers. */
        hx_name_among(hx_name_head(hx_name_of(layer->name), strlen("composite.")), "composite."),
        !hexr_header_layout(header)->deep,
        standing == BARE_IN_NAMED_PART && part == HX_PASS_WHOLE,
        standing != BARE_IN_NAMED_PART || part != HX_PASS_INGREDIENT,
        layer->kind != HEXR_LAYER_ALPHA,
    };
    uint32_t beauty = standing;
    for (size_t i = 0; i < HX_COUNT(tests); i++) {
        beauty = 2 * beauty + tests[i];
    }
    return beauty;
}

/* Whether `name` is a run of the dotted components of `whole`, and its last if so. */
static enum fit fit_within(hx_name whole, hx_name name)
{
    for (hx_name rest = whole; rest.length >= name.length && rest.length > 0;
         rest = hx_name_layer(rest)) {
        const size_t start = rest.length - name.length;
        if ((start == 0 || rest.text[start - 1] == '.') &&
            hx_name_equal(hx_name_from(rest, start), name)) {
            return rest.length == whole.length ? BY_END : BY_PIECE;
        }
    }
    return NO_FIT;
}

static uint32_t find_channel(const hexr_header *header, const hexr_layer *layer, const char *name)
{
    uint32_t i = 0;
    while (i < layer->channel_count && strcmp(channel_name(header, layer, i), name) != 0) {
        i++;
    }
    return i;
}

static enum fit fit_of(const hexr_reader *reader, const hexr_layer *layer, const char *text)
{
    const hexr_header *header = hexr_reader_header(reader, layer->part);
    const hx_name name = hx_name_of(text);
    if (text == NULL || strcmp(layer->name, text) == 0) {
        return EXACT;
    }
    if (name.length == 0) {
        return prefix_of(header, layer).length == 0 ? EXACT : NO_FIT;
    }
    if (find_channel(header, layer, text) < layer->channel_count) {
        return BY_CHANNEL;
    }
    if (hx_name_equal(hx_name_of(layer->name), name)) {
        return ANY_CASE;
    }
    if (hx_name_equal(hx_short_string(header, "name"), name)) {
        return BY_PART;
    }
    const enum fit own = fit_within(hx_name_of(layer->name), name);
    if (hx_name_equal(view_of(header, layer), name)) {
        return BY_VIEW;
    }
    const enum fit within = own != NO_FIT ? own : fit_within(hx_short_string(header, "name"), name);
    const bool by_kind =
        hx_name_among(name, hexr_layer_kind_name(layer->kind)) ||
        (layer->kind == HEXR_LAYER_COLOR && hx_name_among(name, "beauty rgb rgba") &&
         standing_of(reader, layer) >= BARE_GREY);
    return within != NO_FIT ? within : by_kind ? BY_KIND : NO_FIT;
}

static hexr_status no_such_layer(const hexr_reader *reader, hx_layer_list list, const char *name,
                                 hexr_error *error)
{
    hx_error_set(error, HEXR_ERROR_NOT_FOUND, "no layer \"%.100s\"; there %s", name,
                 list.count == 1 ? "is" : "are");
    for (size_t i = 0; i < HX_MIN(list.count, sizeof error->message); i++) {
        const hexr_layer *layer = &list.items[i];
        hx_error_append(error, "%s %s", i > 0 ? "," : "", layer->name);
        const char *part = hexr_header_string(hexr_reader_header(reader, layer->part), "name");
        if (hexr_reader_part_count(reader) > 1 && part != NULL && strcmp(part, layer->name) != 0) {
            hx_error_append(error, " (part %.100s)", part);
        }
    }
    return HEXR_ERROR_NOT_FOUND;
}

static hexr_layer one_channel_of(const hexr_header *header, const hexr_layer *layer, uint32_t i)
{
    const hexr_channel *channel = &hexr_header_channels(header).items[layer->channels[i]];
    hexr_layer single = {.part = layer->part,
                         .kind = hx_channel_role(header, channel),
                         .channel_count = 1,
                         .channels = {layer->channels[i]}};
    snprintf(single.name, sizeof single.name, "%s", channel->name);
    return single;
}

/* An "A" with no colours beside it belongs to the part's finished picture. */
static void adopt_lone_alpha(const hexr_reader *reader, hx_layer_list list, hexr_layer *layer)
{
    if (layer->has_alpha || layer->channel_count == 4 || standing_of(reader, layer) != BEAUTY) {
        return;
    }
    for (size_t i = 0; i < list.count && !layer->has_alpha; i++) {
        const hexr_layer *other = &list.items[i];
        if (other->part == layer->part && other->kind == HEXR_LAYER_ALPHA &&
            hx_name_among(hx_name_of(other->name), "a alpha")) {
            layer->channels[layer->channel_count++] = other->channels[0];
            layer->has_alpha = true;
        }
    }
}

/* A Cryptomatte's IDs start in "NAME00". "NAME" was meant for a preview, and is mostly empty. */
static const hexr_layer *ids_for_preview(const hexr_reader *reader, hx_layer_list list,
                                         const hexr_layer *layer)
{
    const hx_name name = matte_name(reader, layer);
    for (size_t i = 0; i < list.count && name.length > 0; i++) {
        const hx_name other = matte_name(reader, &list.items[i]);
        if (hx_name_equal(hx_name_head(other, name.length), name) &&
            hx_name_among(hx_name_from(other, name.length), "00")) {
            return &list.items[i];
        }
    }
    return layer;
}

hexr_status hx_choose_layer(const hexr_reader *reader, hx_layer_list list, const char *name,
                            hexr_layer *layer, hexr_error *error)
{
    const hexr_layer *best = NULL;
    enum fit best_fit = NO_FIT;
    uint32_t best_beauty = 0;
    for (size_t i = 0; i < list.count; i++) {
        const enum fit fit = fit_of(reader, &list.items[i], name);
        const uint32_t beauty = fit != NO_FIT ? beauty_of(reader, &list.items[i]) : 0;
        if (fit > best_fit || (fit == best_fit && beauty > best_beauty)) {
            best = &list.items[i];
            best_fit = fit;
            best_beauty = beauty;
        }
    }
    if (best == NULL) {
        return no_such_layer(reader, list, name, error);
    }
    if (best_fit == BY_CHANNEL) {
        const hexr_header *header = hexr_reader_header(reader, best->part);
        *layer = one_channel_of(header, best, find_channel(header, best, name));
    } else {
        *layer = *ids_for_preview(reader, list, best);
        adopt_lone_alpha(reader, list, layer);
    }
    return HEXR_OK;
}
