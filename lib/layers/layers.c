/* Grouping the channels of a file into layers. */
#include "base/context.h"
#include "layers/channel_role.h"

#include <stdio.h>
#include <stdlib.h>

#define NONE UINT32_MAX

/* The ways in which components make a layer, tried in this order. */
static const struct family {
    hx_component members[4];
    hx_component needs; /* beside any one of the first three members */
} families[] = {
    {{HX_RED, HX_GREEN, HX_BLUE, HX_ALPHA}, HX_NO_COMPONENT},
    {{HX_X, HX_Y, HX_Z, HX_W}, HX_X},
    {{HX_Y, HX_RY, HX_BY, HX_ALPHA}, HX_Y},
    {{HX_U, HX_V, HX_W, HX_ALPHA}, HX_U},
};

typedef struct member {
    hx_name layer;
    hx_component component;
    uint32_t channel;
    bool placed;
} member;

/* The channels of one part whose names start with the same layer. */
typedef struct group {
    const hexr_header *header;
    uint32_t part;
    member *members;
    uint32_t count;
    uint32_t components[HX_NO_COMPONENT + 1]; /* the member that is each, while unplaced */
    bool named;                               /* a layer has taken the group's name */
} group;

static int compare_layers(hx_name a, hx_name b)
{
    const int order = memcmp(a.text, b.text, HX_MIN(a.length, b.length));
    return order != 0 ? order : (a.length > b.length) - (a.length < b.length);
}

static int compare_members(const void *first, const void *second)
{
    const member *a = first;
    const member *b = second;
    const int order = compare_layers(a->layer, b->layer);
    return order != 0 ? order : (a->channel > b->channel) - (a->channel < b->channel);
}

static const hexr_channel *channel_of(const group *from, uint32_t index)
{
    return &hexr_header_channels(from->header).items[index];
}

static void name_layer(group *from, bool takes_name, hexr_layer *layer)
{
    const hx_name prefix = from->members[0].layer;
    if (takes_name && prefix.length > 0 && !from->named) {
        snprintf(layer->name, sizeof layer->name, "%.*s", (int)prefix.length, prefix.text);
        from->named = true;
        return;
    }
    snprintf(layer->name, sizeof layer->name, "%s", channel_of(from, layer->channels[0])->name);
    for (uint32_t i = 1; i < layer->channel_count; i++) {
        const size_t length = strlen(layer->name);
        const char *base =
            hx_name_base(hx_name_of(channel_of(from, layer->channels[i])->name)).text;
        if (hx_name_among(hx_name_of(base), "ry by")) {
            base = i == 1 ? "C" : "";
        }
        snprintf(layer->name + length, sizeof layer->name - length, "%s", base);
    }
}

static void describe_layer(group *from, bool takes_name, hexr_layer *layer)
{
    const hexr_channel *last = channel_of(from, layer->channels[layer->channel_count - 1]);
    layer->part = from->part;
    layer->kind = hx_channel_role(from->header, channel_of(from, layer->channels[0]));
    layer->has_alpha = layer->channel_count > 1 &&
                       hx_parse_channel(from->header, last->name).component == HX_ALPHA &&
                       hx_channel_role(from->header, last) == HEXR_LAYER_ALPHA;
    name_layer(from, takes_name, layer);
}

static bool take_family(group *from, const struct family *family, hexr_layer *layer)
{
    const uint32_t *at = from->components;
    const hx_component *wanted = family->members;
    if ((at[wanted[0]] == NONE && at[wanted[1]] == NONE && at[wanted[2]] == NONE) ||
        (family->needs != HX_NO_COMPONENT && at[family->needs] == NONE)) {
        return false;
    }
    *layer = (hexr_layer){0};
    for (size_t i = 0; i < 4; i++) {
        /* Vectors have a W, but an XYZ colour image has an alpha. */
        const hx_component component =
            wanted[i] == HX_W && i == 3 && at[HX_W] == NONE ? HX_ALPHA : wanted[i];
        if (at[component] != NONE) {
            member *taken = &from->members[at[component]];
            taken->placed = true;
            layer->channels[layer->channel_count++] = taken->channel;
            from->components[component] = NONE;
        }
    }
    describe_layer(from, true, layer);
    return true;
}

/* Returns how many layers it stored: at most one for each member. */
static size_t split_group(group *from, hexr_layer *layers)
{
    memset(from->components, 0xff, sizeof from->components);
    /* Backward, so that "R" wins over "r". */
    for (uint32_t i = from->count; i-- > 0;) {
        from->components[from->members[i].component] = i;
    }
    size_t count = 0;
    for (size_t i = 0; i < HX_COUNT(families); i++) {
        count += take_family(from, &families[i], &layers[count]);
    }
    for (uint32_t i = 0; i < from->count; i++) {
        if (!from->members[i].placed) {
            /* "left.Z" alone in its view is not the layer "left". */
            const bool takes_name =
                from->count == 1 && hx_label_of(from->header, from->members[i].layer).length > 0;
            layers[count] =
                (hexr_layer){.channel_count = 1, .channels = {from->members[i].channel}};
            describe_layer(from, takes_name, &layers[count++]);
        }
    }
    return count;
}

static size_t split_part(const hexr_header *header, uint32_t part, member *members,
                         hexr_layer *layers)
{
    const hexr_channel_list channels = hexr_header_channels(header);
    for (uint32_t i = 0; i < channels.count; i++) {
        const hx_channel_name parsed = hx_parse_channel(header, channels.items[i].name);
        members[i] = (member){parsed.layer, parsed.component, i, false};
    }
    /* The header's order would put "a.b.R" between "a.B" and "a.r". */
    qsort(members, channels.count, sizeof *members, compare_members);
    size_t count = 0;
    for (uint32_t start = 0, end = 0; start < channels.count; start = end) {
        while (end < channels.count &&
               compare_layers(members[start].layer, members[end].layer) == 0) {
            end++;
        }
        group next = {
            .header = header, .part = part, .members = members + start, .count = end - start};
        count += split_group(&next, layers + count);
    }
    return count;
}

hexr_status hexr_reader_layers(const hexr_reader *reader, hexr_layer **layers, size_t *count,
                               hexr_error *error)
{
    const hexr_context *context = hexr_reader_context(reader);
    const uint32_t parts = hexr_reader_part_count(reader);
    uint64_t channels = 1;
    for (uint32_t part = 0; part < parts; part++) {
        channels += hexr_header_channels(hexr_reader_header(reader, part)).count;
    }
    *layers = NULL;
    *count = 0;
    member *members = hx_alloc(context, channels, sizeof *members, error);
    hexr_layer *list = members != NULL ? hx_alloc(context, channels, sizeof *list, error) : NULL;
    for (uint32_t part = 0; part < parts && list != NULL; part++) {
        *count += split_part(hexr_reader_header(reader, part), part, members, list + *count);
    }
    hx_free(context, members);
    *layers = list;
    return list != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}
