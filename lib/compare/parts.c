/* Which part of one image is compared with which of the other. */
#include "base/arena.h"
#include "compare/comparison.h"
#include "layers/layer_choice.h"

#include <stdlib.h>
#include <string.h>

typedef struct named_part {
    const char *name;
    uint32_t side, part;
} named_part;

static int compare_named_parts(const void *first, const void *second)
{
    const named_part *a = first;
    const named_part *b = second;
    const int order = strcmp(a->name, b->name);
    const int64_t place = (((int64_t)a->side - b->side) * (INT64_C(1) << 32)) + a->part - b->part;
    return order != 0 ? order : (place > 0) - (place < 0);
}

static hexr_status pair_by_name(hx_comparison *self, const uint32_t counts[2],
                                uint32_t *const partners[2], hexr_error *error)
{
    named_part *all = hx_arena_alloc(self, (uint64_t)counts[0] + counts[1], sizeof *all, error);
    if (all == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    size_t total = 0;
    for (uint32_t side = 0; side < 2; side++) {
        for (uint32_t part = 0; part < counts[side]; part++) {
            partners[side][part] = HX_UNPAIRED;
            all[total] = (named_part){hx_part_name(self->readers[side], part), side, part};
            total += all[total].name != NULL;
        }
    }
    qsort(all, total, sizeof *all, compare_named_parts);
    /* Parts that share a name within one file pair off in order. */
    for (size_t start = 0, end = 0; start < total; start = end) {
        size_t middle = start;
        for (; end < total && strcmp(all[end].name, all[start].name) == 0; end++) {
            middle += all[end].side == 0;
        }
        for (size_t a = start, b = middle; a < middle && b < end; a++, b++) {
            partners[0][all[a].part] = all[b].part;
            partners[1][all[b].part] = all[a].part;
        }
    }
    return HEXR_OK;
}

static hexr_status find_picture(hexr_reader *reader, hexr_layer *layer, hexr_error *error)
{
    hx_layer_list list;
    HX_TRY(hx_list_layers(reader, NULL, &list, error));
    const hexr_status status = hx_choose_layer(reader, list, NULL, layer, error);
    hx_free(hexr_reader_context(reader), list.items);
    return status;
}

/* A lone colour image that no name pairs off is meant as the other file's beauty part. */
static hexr_status pair_pictures(hx_comparison *self, const uint32_t counts[2],
                                 uint32_t *const partners[2], hexr_error *error)
{
    const size_t lone = counts[0] == 1 ? 0 : 1;
    if (!self->several_parts || counts[lone] > 1 || partners[lone][0] != HX_UNPAIRED) {
        return HEXR_OK;
    }
    hexr_layer layers[2] = {0};
    for (size_t side = 0; side < 2; side++) {
        HX_TRY(hx_blame_side(side, find_picture(self->readers[side], &layers[side], error), error));
    }
    if (layers[lone].kind == HEXR_LAYER_COLOR) {
        partners[0][layers[0].part] = layers[1].part;
        partners[1][layers[1].part] = layers[0].part;
    }
    return HEXR_OK;
}

static void pair_in_order(const uint32_t counts[2], uint32_t *const partners[2])
{
    uint32_t spare = 0;
    for (uint32_t part = 0; part < counts[0]; part++) {
        while (spare < counts[1] && partners[1][spare] != HX_UNPAIRED) {
            spare++;
        }
        if (partners[0][part] == HX_UNPAIRED && spare < counts[1]) {
            partners[0][part] = spare;
            partners[1][spare] = part;
        }
    }
}

hexr_status hx_pair_parts(hx_comparison *self, const uint32_t counts[2], uint32_t *partners[2],
                          hexr_error *error)
{
    for (size_t side = 0; side < 2; side++) {
        partners[side] = hx_arena_alloc(self, counts[side], sizeof(uint32_t), error);
        if (partners[side] == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    HX_TRY(pair_by_name(self, counts, partners, error));
    HX_TRY(pair_pictures(self, counts, partners, error));
    pair_in_order(counts, partners);
    return HEXR_OK;
}
