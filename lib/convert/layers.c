/* What a conversion must know of layers: which channels make a colour, and how a layer becomes
 * a plain image. */
#include "color/matrix.h"
#include "convert/plan.h"
#include "layers/channel_role.h"
#include "layers/layer_choice.h"
#include "picture/picture.h"

#include <stdlib.h>
#include <string.h>

#define NOWHERE SIZE_MAX

/* For each of the input's channels, its index among those that a part holds, or NOWHERE. */
static size_t *find_places(hx_plan *plan, const hx_part_plan *part, hexr_error *error)
{
    const hexr_channel_list all = hexr_header_channels(part->input);
    size_t *places = hx_arena_alloc(plan, all.count, sizeof *places, error);
    for (size_t i = 0; places != NULL && i < all.count; i++) {
        places[i] = NOWHERE;
    }
    for (size_t i = 0; places != NULL && i < part->channel_count; i++) {
        places[hx_plan_input_channel(part, i) - all.items] = i;
    }
    return places;
}

/* Leaves a layer only the channels that were chosen. */
static void reduce(hexr_layer *layer, const size_t *places)
{
    uint32_t kept = 0;
    layer->has_alpha &= places[layer->channels[layer->channel_count - 1]] != NOWHERE;
    for (uint32_t i = 0; i < layer->channel_count; i++) {
        if (places[layer->channels[i]] != NOWHERE) {
            layer->channels[kept++] = layer->channels[i];
        }
    }
    layer->channel_count = kept;
    if (layer->has_alpha && kept == 1) {
        layer->has_alpha = false;
        layer->kind = HEXR_LAYER_ALPHA;
    }
}

/* Keeps the layers that have chosen channels, and of those only these. */
static hexr_status reduce_all(hx_plan *plan, hx_layer_list *list, hexr_error *error)
{
    const hexr_layer *end = list->items + list->count;
    const hexr_layer *next = list->items;
    list->count = 0;
    for (const hx_part_plan *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        const size_t *places = find_places(plan, part, error);
        if (places == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        for (; next < end && next->part <= part->input_index; next++) {
            hexr_layer layer = *next;
            if (layer.part == part->input_index) {
                reduce(&layer, places);
                list->items[list->count] = layer;
                list->count += layer.channel_count > 0;
            }
        }
    }
    return HEXR_OK;
}

/* The planes that a picture would make of a layer. */
static hexr_picture planes_of(const hx_plan *plan, const hexr_layer *layer)
{
    hexr_picture picture = {.header = hexr_reader_header(plan->reader, layer->part),
                            .info.layer = *layer};
    hx_picture_assign_planes(&picture);
    return picture;
}

static bool is_xyz(const hexr_picture *picture)
{
    return picture->info.color_space.chromaticities.red[0] == 1;
}

/* Only a change of colour space makes other primaries of X, Y and Z. */
static bool leaves_xyz(const hx_plan *plan, const hexr_picture *picture)
{
    hexr_color_space to;
    return is_xyz(picture) && plan->edit.color_space != NULL &&
           hexr_color_space_find(plan->edit.color_space, &to, NULL) == HEXR_OK &&
           !hx_same_primaries(&to.chromaticities, &hx_xyz);
}

/* The first channel of a layer of colour that lacks some of its three and is no grey, or NULL. */
static const char *partial_color(const hexr_picture *picture)
{
    const hexr_layer *layer = &picture->info.layer;
    const char *first = hexr_header_channels(picture->header).items[layer->channels[0]].name;
    const bool partial = picture->info.grey
                             ? hx_parse_channel(picture->header, first).component <= HX_BLUE
                             : layer->channel_count - layer->has_alpha < 3;
    return layer->kind == HEXR_LAYER_COLOR && partial ? first : NULL;
}

static hexr_status make_plain(hx_plan *plan, const hexr_layer *layer, hx_part_plan *part,
                              hexr_error *error)
{
    static const char *const names[] = {"R", "G", "B", "A"};
    const hexr_picture picture = planes_of(plan, layer);
    *part = (hx_part_plan){.input_index = layer->part,
                           .input = picture.header,
                           .kind = layer->kind,
                           .is_xyz = is_xyz(&picture),
                           .unmixable = partial_color(&picture),
                           .held = hx_arena_alloc(plan, 4, sizeof *part->held, error),
                           .stored = hx_arena_alloc(plan, 4, sizeof *part->stored, error),
                           .colors = hx_arena_alloc(plan, 1, sizeof *part->colors, error)};
    if (part->held == NULL || part->stored == NULL || part->colors == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    /* From alpha to red is the order of their names. */
    for (uint32_t plane = picture.plane_count; plane-- > 0;) {
        if (picture.info.grey && plane % 3 != 0) {
            continue;
        }
        const hexr_channel *own = picture.channels[plane];
        const size_t at = part->channel_count++;
        part->held[at] = own != NULL ? *own : (hexr_channel){"", HEXR_FLOAT, 1, 1, false};
        part->stored[at].name = picture.info.grey && plane == 0 ? "Y" : names[plane];
        part->colors->triple.channels[plane % 3] = at;
    }
    part->colors->chroma = picture.chroma;
    part->colors->triple.xyz = leaves_xyz(plan, &picture);
    part->color_count = picture.chroma || (!picture.info.grey && layer->kind == HEXR_LAYER_COLOR &&
                                           part->is_xyz == part->colors->triple.xyz);
    return HEXR_OK;
}

static hexr_status keep_beauty(const hx_plan *plan, hx_layer_list *list, hexr_error *error)
{
    hexr_layer beauty;
    HX_TRY(hx_choose_layer(plan->reader, *list, NULL, &beauty, error));
    if (list->count > 1) {
        hx_warn(plan->context, "the output holds one layer: \"%s\" was written, and %zu dropped",
                beauty.name, list->count - 1);
    }
    list->items[0] = beauty;
    list->count = 1;
    return HEXR_OK;
}

static hexr_status make_all_plain(hx_plan *plan, hx_layer_list list, hexr_error *error)
{
    HX_TRY(plan->product == HX_ONE_LAYER ? keep_beauty(plan, &list, error) : HEXR_OK);
    plan->parts = hx_arena_alloc(plan, list.count, sizeof *plan->parts, error);
    plan->part_count = 0;
    for (; plan->parts != NULL && plan->part_count < list.count; plan->part_count++) {
        hx_part_plan *part = &plan->parts[plan->part_count];
        HX_TRY(make_plain(plan, &list.items[plan->part_count], part, error));
        part->index = plan->part_count;
    }
    return plan->parts != NULL ? hx_plan_file_names(plan, list.items, error) : HEXR_ERROR_MEMORY;
}

/* Renames luminance and chroma, or X, Y and Z, to R, G and B of the same layer. It clears *done
 * instead if the layer has one of those too. */
static hexr_status rename_to_rgb(hx_plan *plan, hx_part_plan *part, const hx_triple *triple,
                                 bool *done, hexr_error *error)
{
    const char *first = part->held[triple->channels[0]].name;
    const size_t length = strlen(first);
    char *names = hx_arena_alloc(plan, 3, length + 1, error);
    if (names == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t c = 0; c < 3; c++) {
        char *name = memcpy(names + c * (length + 1), first, length + 1);
        name[length - 1] = "RGB"[c];
        *done &= hexr_header_find_channel(part->input, name) == NULL;
    }
    for (size_t c = 0; c < 3 && *done; c++) {
        part->stored[triple->channels[c]].name = names + c * (length + 1);
    }
    return HEXR_OK;
}

static hexr_status note_color(hx_plan *plan, hx_part_plan *part, const size_t *places,
                              const hexr_layer *layer, hexr_error *error)
{
    const hexr_picture picture = planes_of(plan, layer);
    const hexr_channel *all = hexr_header_channels(part->input).items;
    hx_color color = {.triple.xyz = leaves_xyz(plan, &picture), .chroma = picture.chroma};
    if (layer->kind != HEXR_LAYER_COLOR || is_xyz(&picture) != color.triple.xyz) {
        return HEXR_OK;
    }
    bool whole = !picture.info.grey;
    for (size_t c = 0; c < 3 && whole; c++) {
        whole = picture.channels[c] != NULL;
        color.triple.channels[c] = whole ? places[picture.channels[c] - all] : 0;
    }
    if (whole && (color.chroma || color.triple.xyz)) {
        HX_TRY(rename_to_rgb(plan, part, &color.triple, &whole, error));
    }
    if (whole) {
        part->colors[part->color_count++] = color;
    } else if (!picture.info.grey || partial_color(&picture) != NULL) {
        part->unmixable = all[layer->channels[0]].name;
        part->is_xyz |= color.triple.xyz;
    }
    return HEXR_OK;
}

typedef struct renamed {
    hexr_channel held, stored;
    size_t old_place;
} renamed;

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const renamed *)a)->stored.name, ((const renamed *)b)->stored.name);
}

/* Restores the file's order after channels were renamed. `places` is room for the work. */
static hexr_status sort_channels(hx_plan *plan, hx_part_plan *part, size_t *places,
                                 hexr_error *error)
{
    renamed *all = hx_arena_alloc(plan, part->channel_count, sizeof *all, error);
    if (all == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < part->channel_count; i++) {
        all[i] = (renamed){part->held[i], part->stored[i], i};
    }
    qsort(all, part->channel_count, sizeof *all, compare_names);
    for (size_t i = 0; i < part->channel_count; i++) {
        part->held[i] = all[i].held;
        part->stored[i] = all[i].stored;
        places[all[i].old_place] = i;
    }
    for (size_t i = 0; i < 3 * part->color_count; i++) {
        size_t *channel = &part->colors[i / 3].triple.channels[i % 3];
        *channel = places[*channel];
    }
    return HEXR_OK;
}

static hexr_status find_colors(hx_plan *plan, hx_layer_list list, hexr_error *error)
{
    const hexr_layer *next = list.items;
    for (hx_part_plan *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        size_t *places = find_places(plan, part, error);
        part->colors = hx_arena_alloc(plan, part->channel_count / 3, sizeof *part->colors, error);
        if (places == NULL || part->colors == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        for (; next < list.items + list.count && next->part == part->input_index; next++) {
            HX_TRY(note_color(plan, part, places, next, error));
        }
        HX_TRY(sort_channels(plan, part, places, error));
    }
    return HEXR_OK;
}

hexr_status hx_plan_layers(hx_plan *plan, hexr_error *error)
{
    for (hx_part_plan *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        part->stored = hx_arena_alloc(plan, part->channel_count, sizeof *part->stored, error);
        if (part->stored == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        memcpy(part->stored, part->held, part->channel_count * sizeof *part->stored);
    }
    if (plan->product == HX_ONE_FILE && !hx_edits_anything(&plan->edit)) {
        return HEXR_OK;
    }
    hx_layer_list list;
    HX_TRY(hx_list_layers(plan->reader, NULL, &list, error));
    hexr_status status = reduce_all(plan, &list, error);
    if (status == HEXR_OK) {
        status = (plan->product == HX_ONE_FILE ? find_colors : make_all_plain)(plan, list, error);
    }
    hx_free(plan->context, list.items);
    return status;
}
