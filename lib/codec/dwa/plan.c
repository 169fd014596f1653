/* Sorting a chunk's channels into classes and triplets. */
#include "codec/dwa/plan.h"

#include "codec/planes.h"

typedef struct layer {
    const char *name;
    size_t length;          /* with the dot */
    struct layer *parent;   /* the layer that was open when this one appeared */
    hx_dwa_plane *slots[3]; /* red, green, blue */
} layer;

typedef struct layer_list {
    layer *items; /* in order of first appearance */
    size_t count;
    layer *open;
} layer_list;

/* Channels ascend by name, so those that start with a layer's name are adjacent,
 * and only its sub-layers can interrupt a layer. A stack of open layers therefore
 * finds each channel's without a search. */
static layer *find_layer(layer_list *layers, const char *name, size_t length)
{
    layer *open = layers->open;
    while (open != NULL && strncmp(name, open->name, open->length) != 0) {
        open = open->parent;
    }
    if (open == NULL || open->length != length) {
        layers->items[layers->count] = (layer){.name = name, .length = length, .parent = open};
        open = &layers->items[layers->count++];
    }
    layers->open = open;
    return open;
}

static hexr_status classify(hx_dwa_plan *plan, hx_dwa_rules rules, layer_list *layers,
                            hexr_error *error)
{
    for (size_t i = 0; i < plan->plane_count; i++) {
        hx_dwa_plane *plane = &plan->planes[i];
        const hx_dwa_match match = hx_dwa_classify(rules, plane->channel);
        if (match.kind == HX_DWA_DCT && plane->channel->type == HEXR_UINT) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "a DWA rule makes the uint channel \"%s\" lossy", plane->channel->name);
        }
        plane->kind = match.kind;
        layer *home = find_layer(layers, plane->channel->name, match.layer_length);
        for (unsigned slot = 0; slot < 3; slot++) {
            if ((match.slots & 1U << slot) != 0) {
                home->slots[slot] = plane;
            }
        }
        /* Older versions merge a layer whose name is only the dot with the unnamed one. */
        plan->ambiguous |= match.layer_length == 1;
    }
    return HEXR_OK;
}

static bool is_triplet(const layer *candidate)
{
    for (size_t slot = 0; slot < 3; slot++) {
        if (candidate->slots[slot] == NULL) {
            return false;
        }
        const hexr_channel *red = candidate->slots[0]->channel;
        const hexr_channel *channel = candidate->slots[slot]->channel;
        if (channel->x_sampling != red->x_sampling || channel->y_sampling != red->y_sampling) {
            return false;
        }
    }
    return true;
}

/* Compares the names without their dots. */
static bool sorts_before(const layer *a, const layer *b)
{
    const size_t a_length = a->length - (a->length > 0);
    const size_t b_length = b->length - (b->length > 0);
    const int order = memcmp(a->name, b->name, HX_MIN(a_length, b_length));
    return order != 0 ? order < 0 : a_length < b_length;
}

static void add_unit(hx_dwa_plan *plan, hx_dwa_unit unit)
{
    const hx_dwa_plane *plane = unit.planes[0];
    unit.block_count = (size_t)(hx_ceil_div(plane->width, 8) * hx_ceil_div(plane->height, 8));
    plan->block_count += unit.block_count * unit.components;
    plan->units[plan->unit_count++] = unit;
}

static hexr_status add_triplets(hx_dwa_plan *plan, const layer_list *layers, hexr_error *error)
{
    const layer *previous = NULL;
    for (const layer *next = layers->items; next < layers->items + layers->count; next++) {
        if (!is_triplet(next)) {
            continue;
        }
        hx_dwa_unit unit = {.components = 3};
        for (size_t slot = 0; slot < 3; slot++) {
            hx_dwa_plane *plane = next->slots[slot];
            if (plane->kind != HX_DWA_DCT || plane->in_triplet) {
                return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                               "the DWA rules put channel \"%s\" in a colour triplet %s",
                               plane->channel->name,
                               plane->in_triplet ? "twice" : "but do not make it lossy");
            }
            plane->in_triplet = true;
            unit.planes[slot] = plane;
        }
        add_unit(plan, unit);
        plan->ambiguous |= previous != NULL && !sorts_before(previous, next);
        previous = next;
    }
    return HEXR_OK;
}

static void add_other_planes(hx_dwa_plan *plan)
{
    for (size_t i = 0; i < plan->plane_count; i++) {
        const hx_dwa_plane *plane = &plan->planes[i];
        if (plane->kind == HX_DWA_UNKNOWN) {
            plan->unknown_size += hx_dwa_row_bytes(plane) * plane->height;
        } else if (plane->kind == HX_DWA_RLE) {
            plan->rle_size += hx_dwa_row_bytes(plane) * plane->height;
        } else if (!plane->in_triplet) {
            add_unit(plan, (hx_dwa_unit){.planes = {plane},
                                         .components = 1,
                                         .linear = plane->channel->perceptually_linear});
        }
    }
}

hexr_status hx_dwa_make_plan(hx_scratch *scratch, const hx_block *block, hx_dwa_rules rules,
                             hx_dwa_plan *plan, hexr_error *error)
{
    const size_t count = block->channel_count;
    *plan = (hx_dwa_plan){.plane_count = count};
    plan->planes = hx_scratch_take(scratch, count, sizeof *plan->planes, error);
    plan->units = hx_scratch_take(scratch, count, sizeof *plan->units, error);
    const hx_raw_plane *found = hx_find_planes(scratch, block, error);
    if (found == NULL || plan->planes == NULL || plan->units == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        plan->planes[i] = (hx_dwa_plane){.channel = &block->channels[i],
                                         .width = found[i].width,
                                         .height = found[i].height,
                                         .rows = found[i].rows};
    }

    const size_t mark = hx_scratch_mark(scratch);
    layer_list layers = {.items = hx_scratch_take(scratch, count, sizeof(layer), error)};
    if (layers.items == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(classify(plan, rules, &layers, error));
    HX_TRY(add_triplets(plan, &layers, error));
    add_other_planes(plan);
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}
