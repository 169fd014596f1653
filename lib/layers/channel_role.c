/* Telling colour from data, by a channel's name and what its header says around it. */
#include "layers/channel_role.h"

#include "base/compiler.h"
#include "layers/color_space.h"
#include "layers/cryptomatte.h"
#include "layers/label.h"

enum { MOST_VIEWS = 64, LONGEST_NAME = 255 };

bool hx_is_view(const hexr_header *header, hx_name name)
{
    const hexr_attribute *views = hexr_header_find(header, "multiView");
    if (views != NULL && views->type == HEXR_ATTRIBUTE_STRING_VECTOR) {
        const hexr_string_vector list = views->value.string_vector;
        for (size_t i = 0; i < HX_MIN(list.count, MOST_VIEWS); i++) {
            if (hx_name_equal(name, (hx_name){list.items[i].text, list.items[i].length})) {
                return true;
            }
        }
    }
    return name.length > 0 && hx_name_equal(name, hx_short_string(header, "view"));
}

size_t hx_count_final_digits(hx_name name)
{
    size_t count = 0;
    while (count < name.length && name.text[name.length - 1 - count] >= '0' &&
           name.text[name.length - 1 - count] <= '9') {
        count++;
    }
    return count;
}

hx_name hx_label_of(const hexr_header *header, hx_name name)
{
    name = hx_is_view(header, hx_name_base(name)) ? hx_name_layer(name) : name;
    const hx_name last = hx_name_base(name);
    const hx_name original = hx_name_base(hx_name_layer(name));
    return original.length > 0 && hx_count_final_digits(last) == last.length ? original : last;
}

static bool has_neighbour(const hexr_header *header, hx_name name, const char *base)
{
    return hx_has_sibling(header, name.text, name.length - hx_name_base(name).length, base);
}

/* What a component is when the name of its layer says nothing. */
static hexr_layer_kind kind_of_component(const hexr_header *header, hx_name name,
                                         hx_channel_name parsed)
{
    const hx_component component = parsed.component;
    if (component < HX_X || component > HX_V) {
        return HEXR_LAYER_COLOR;
    }
    if (parsed.joined) {
        return HEXR_LAYER_DATA;
    }
    if (component == HX_U || component == HX_V) {
        /* Beside Y they are chroma; otherwise texture coordinates or the like. */
        return has_neighbour(header, name, "Y") ? HEXR_LAYER_COLOR : HEXR_LAYER_DATA;
    }
    if (!has_neighbour(header, name, "X") && !has_neighbour(header, name, "x") &&
        !has_neighbour(header, name, "[x]") && !has_neighbour(header, name, "[X]")) {
        return component == HX_Z   ? HEXR_LAYER_DEPTH
               : component == HX_Y ? HEXR_LAYER_COLOR
                                   : HEXR_LAYER_DATA;
    }
    const bool cie_xyz = name.length == 1 && name.text[0] >= 'X' && name.text[0] <= 'Z' &&
                         has_neighbour(header, name, "Y") && has_neighbour(header, name, "Z") &&
                         !has_neighbour(header, name, "R");
    return cie_xyz ? HEXR_LAYER_COLOR : HEXR_LAYER_DATA;
}

hx_name hx_short_string(const hexr_header *header, const char *attribute)
{
    const char *text = hexr_header_string(header, attribute);
    return (hx_name){text != NULL ? text : "", text != NULL ? strnlen(text, LONGEST_NAME) : 0};
}

hx_name hx_layer_or_part(const hexr_header *header, const char *channel_name)
{
    const hx_name layer = hx_parse_channel(header, channel_name).layer;
    return hx_label_of(header, layer).length > 0 ? layer : hx_short_string(header, "name");
}

static hexr_layer_kind kind_by_names(const hexr_header *header, hx_name name)
{
    const hx_channel_name parsed = hx_parse_channel(header, name.text);
    const hx_component component = parsed.component;
    if (component == HX_NO_COMPONENT) {
        const hexr_layer_kind own = hx_kind_of_label(hx_name_base(name), true);
        if (own != HEXR_LAYER_COLOR) {
            return own;
        }
    }
    const hx_name layer = hx_layer_or_part(header, name.text);
    const bool by_part = layer.text != name.text;
    const hx_name label = hx_label_of(header, layer);
    if (hx_is_cryptomatte_label(label) || hx_is_announced_cryptomatte(header, layer)) {
        return HEXR_LAYER_CRYPTOMATTE;
    }
    const bool like_color = component <= HX_ALPHA || by_part;
    const hexr_layer_kind kind = hx_kind_of_label(label, !like_color);
    /* A matte in three channels is three mattes, which are best seen as colours. */
    if (kind == HEXR_LAYER_COLOR || (kind == HEXR_LAYER_ALPHA && component <= HX_BLUE)) {
        return component == HX_ALPHA ? HEXR_LAYER_ALPHA : kind_of_component(header, name, parsed);
    }
    return kind;
}

hexr_layer_kind hx_channel_role(const hexr_header *header, const hexr_channel *channel)
{
    if (channel->type == HEXR_UINT) {
        return HEXR_LAYER_ID;
    }
    const hexr_layer_kind kind = kind_by_names(header, hx_name_of(channel->name));
    return kind == HEXR_LAYER_COLOR && hx_is_tagged_data(header) ? HEXR_LAYER_DATA : kind;
}
