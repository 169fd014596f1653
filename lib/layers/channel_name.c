/* The ways in which programs spell the components of a layer. */
#include "layers/channel_name.h"

#include "exr/header/header.h"

#include <stdio.h>

static const char *const spellings[HX_NO_COMPONENT] = {
    "r red", "g green grn", "b blue blu", "a alpha", "x",  "y luminance",
    "z",     "w",           "u s",        "v t",     "ry", "by"};

/* Endings that need no dot before them. A header must have the first `needed` of a set. */
static const struct {
    size_t needed;
    const char *endings[4];
} joined_sets[] = {
    {3, {"R", "G", "B", "A"}},
    {3, {"r", "g", "b", "a"}},
    {3, {"Red", "Green", "Blue", "Alpha"}},
    {3, {"red", "green", "blue", "alpha"}},
    {3, {"RED", "GREEN", "BLUE", "ALPHA"}},
    {3, {"[red]", "[green]", "[blue]", "[alpha]"}},
    {3, {"[R]", "[G]", "[B]", "[A]"}},
    {2, {"X", "Y", "Z", "W"}},
    {2, {"x", "y", "z", "w"}},
    {2, {"U", "V", "W"}},
    {2, {"u", "v", "w"}},
};

static hx_component component_of(hx_name base)
{
    if (base.length > 2 && strchr("[(<{", base.text[0]) != NULL &&
        strchr("])>}", base.text[base.length - 1]) != NULL) {
        base = (hx_name){base.text + 1, base.length - 2};
    }
    size_t i = 0;
    while (i < HX_NO_COMPONENT && !hx_name_among(base, spellings[i])) {
        i++;
    }
    return (hx_component)i;
}

bool hx_has_sibling(const hexr_header *header, const char *name, size_t kept, const char *ending)
{
    char other[HX_LONGEST_NAME + sizeof "[green]"];
    (void)snprintf(other, sizeof other, "%.*s%s", (int)kept, name, ending);
    return hexr_header_find_channel(header, other) != NULL;
}

/* The length of what precedes an ending of the set, if the header has the set; else 0. */
static size_t stem_length(const hexr_header *header, hx_name name, size_t set)
{
    const char *const *endings = joined_sets[set].endings;
    for (size_t i = 0; i < HX_COUNT(joined_sets[set].endings) && endings[i] != NULL; i++) {
        const size_t length = strlen(endings[i]);
        if (name.length <= length || strcmp(name.text + name.length - length, endings[i]) != 0) {
            continue;
        }
        bool whole = true;
        for (size_t j = 0; j < joined_sets[set].needed && whole; j++) {
            whole = hx_has_sibling(header, name.text, name.length - length, endings[j]);
        }
        return whole ? name.length - length : 0;
    }
    return 0;
}

hx_channel_name hx_parse_channel(const hexr_header *header, const char *name)
{
    const hx_name whole = hx_name_of(name);
    const hx_channel_name dotted = {hx_name_layer(whole), component_of(hx_name_base(whole)), false};
    for (size_t set = 0; set < HX_COUNT(joined_sets) && dotted.component == HX_NO_COMPONENT;
         set++) {
        const size_t length = stem_length(header, whole, set);
        hx_name layer = hx_name_head(whole, length);
        while (layer.length > 0 && strchr("_- :", layer.text[layer.length - 1]) != NULL) {
            layer.length--;
        }
        /* AR, AG and AB are the alphas of three colours. */
        if (hx_name_base(layer).length > 0 && !hx_name_among(hx_name_base(layer), "a")) {
            return (hx_channel_name){layer, component_of(hx_name_from(whole, length)), true};
        }
    }
    return dotted;
}
