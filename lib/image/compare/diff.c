/* Comparing two images: pairing their parts, and gathering what is found. */
#include "exr/reader.h"
#include "image/arena.h"
#include "image/compare/comparison.h"
#include "image/layer_choice.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNPAIRED UINT32_MAX

hexr_status hx_blame_side(size_t side, hexr_status status, hexr_error *error)
{
    if (status != HEXR_OK) {
        hx_error_prefix(error, "%s image", hx_side_name(side));
    }
    return status;
}

static const char *part_name(const hexr_reader *reader, uint32_t part)
{
    return hexr_header_string(hexr_reader_header(reader, part), "name");
}

hexr_status hx_note(hx_comparison *self, const hx_pair *pair, const char *kind, bool significant,
                    hexr_error *error, const char *format, ...)
{
    hexr_error line; /* for the way that its message is escaped */
    char text[sizeof line.message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    hx_error_set(&line, HEXR_OK, "%s", text);
    if (pair != NULL && self->several_parts) {
        hx_error_prefix(&line, "part %" PRIu32, pair->parts[0]);
    }
    hexr_structure_diff note = {.kind = kind, .significant = significant};
    HX_TRY(hx_arena_text(self, line.message, &note.message, error));
    self->diff.equal &= !significant;
    return hx_buffer_append(&self->structure, &self->context, &note, sizeof note, error);
}

/* Adds a result for each of the pair's channels. They stay in place until the next call. */
static hexr_status add_results(hx_comparison *self, const hx_pair *pair,
                               hexr_channel_diff **results, hexr_error *error)
{
    hexr_channel_diff result = {.part = pair->parts[0]};
    HX_TRY(hx_arena_text(self, part_name(self->readers[0], result.part), &result.part_name, error));
    const size_t start = self->channels.size;
    for (size_t i = 0; i < pair->channel_count; i++) {
        HX_TRY(hx_arena_text(self, pair->channels[0][i].name, &result.name, error));
        HX_TRY(hx_buffer_append(&self->channels, &self->context, &result, sizeof result, error));
    }
    *results = (void *)(self->channels.data + start);
    return HEXR_OK;
}

static hexr_status compare_pixels(hx_comparison *self, const hx_pair *pair, hexr_error *error)
{
    hexr_channel_diff *results = NULL;
    HX_TRY(add_results(self, pair, &results, error));
    hx_heat_map *map = NULL;
    if (self->options.heat_map && !self->heat_map_is_final) {
        map = hx_heat_map_new(&self->context, pair->boxes[0].width, pair->boxes[0].height, error);
        if (map == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    const size_t notes = self->structure.size;
    const hexr_status status = hx_compare_samples(self, pair, results, map, error);
    bool differs = self->structure.size > notes;
    for (size_t i = 0; i < pair->channel_count; i++) {
        differs |= results[i].differing > 0;
    }
    self->diff.equal &= !differs;
    if (map != NULL && (differs || self->heat_map == NULL)) {
        hx_free(&self->context, self->heat_map);
        self->heat_map = map;
        self->heat_map_is_final = differs;
    } else {
        hx_free(&self->context, map);
    }
    return status;
}

static hexr_status examine_pair(hx_comparison *self, hx_pair *pair, hexr_error *error)
{
    for (size_t side = 0; side < 2; side++) {
        pair->headers[side] = hexr_reader_header(self->readers[side], pair->parts[side]);
        HX_TRY(hx_blame_side(side, hexr_reader_check(self->readers[side], pair->parts[side], error),
                             error));
    }
    HX_TRY(hx_compare_headers(self, pair, error));
    HX_TRY(hx_match_channels(self, pair, error));
    const bool anything = pair->channel_count > 0 && pair->boxes[0].width > 0;
    return anything ? compare_pixels(self, pair, error) : HEXR_OK;
}

static hexr_status compare_parts(hx_comparison *self, uint32_t first, uint32_t second,
                                 hexr_error *error)
{
    hx_pair *pair = hx_arena_new(&self->context, sizeof *pair, error);
    if (pair == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *pair = (hx_pair){.parts = {first, second}};
    const hexr_status status = examine_pair(self, pair, error);
    for (size_t side = 0; side < 2; side++) {
        if (pair->pictures[side] != NULL) {
            hexr_reader_close(pair->readers[side]);
            hexr_picture_close(pair->pictures[side]);
        }
    }
    hx_arena_free(pair);
    return status;
}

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

/* partners[side][part] becomes the part of the other image, where one has the same name. */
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
            partners[side][part] = UNPAIRED;
            all[total] = (named_part){part_name(self->readers[side], part), side, part};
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
    if (!self->several_parts || counts[lone] > 1 || partners[lone][0] != UNPAIRED) {
        return HEXR_OK;
    }
    hexr_layer layers[2];
    for (size_t side = 0; side < 2; side++) {
        HX_TRY(hx_blame_side(side, find_picture(self->readers[side], &layers[side], error), error));
    }
    if (layers[lone].kind == HEXR_LAYER_COLOR) {
        partners[0][layers[0].part] = layers[1].part;
        partners[1][layers[1].part] = layers[0].part;
    }
    return HEXR_OK;
}

static hexr_status note_lone_part(hx_comparison *self, size_t side, uint32_t part,
                                  hexr_error *error)
{
    const char *name = part_name(self->readers[side], part);
    return hx_note(self, NULL, "parts", true, error,
                   "part %" PRIu32 " (%s) is only in the %s image", part,
                   name != NULL ? name : "no name", hx_side_name(side));
}

static hexr_status compare_files(hx_comparison *self, hexr_error *error)
{
    const uint32_t counts[2] = {hexr_reader_part_count(self->readers[0]),
                                hexr_reader_part_count(self->readers[1])};
    uint32_t *const partners[2] = {hx_arena_alloc(self, counts[0], sizeof(uint32_t), error),
                                   hx_arena_alloc(self, counts[1], sizeof(uint32_t), error)};
    if (partners[0] == NULL || partners[1] == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->several_parts = counts[0] > 1 || counts[1] > 1;
    HX_TRY(pair_by_name(self, counts, partners, error));
    HX_TRY(pair_pictures(self, counts, partners, error));
    uint32_t spare = 0;
    for (uint32_t part = 0; part < counts[0]; part++) {
        while (spare < counts[1] && partners[1][spare] != UNPAIRED) {
            spare++;
        }
        if (partners[0][part] == UNPAIRED && spare < counts[1]) {
            partners[0][part] = spare;
            partners[1][spare] = part;
        }
        HX_TRY(partners[0][part] == UNPAIRED ? note_lone_part(self, 0, part, error)
                                             : compare_parts(self, part, partners[0][part], error));
    }
    for (uint32_t part = 0; part < counts[1]; part++) {
        if (partners[1][part] == UNPAIRED) {
            HX_TRY(note_lone_part(self, 1, part, error));
        }
    }
    return HEXR_OK;
}

static hexr_diff *publish(hx_comparison *self)
{
    hexr_diff *diff = &self->diff;
    diff->channels = (const void *)self->channels.data;
    diff->channel_count = self->channels.size / sizeof *diff->channels;
    diff->structure = (const void *)self->structure.data;
    diff->structure_count = self->structure.size / sizeof *diff->structure;
    if (self->heat_map != NULL) {
        hx_heat_map_paint(self->heat_map);
        diff->heat_map = self->heat_map->pixels;
        diff->heat_map_width = self->heat_map->width;
        diff->heat_map_height = self->heat_map->height;
    }
    return diff;
}

hexr_status hexr_compare(hexr_reader *first, hexr_reader *second, const hexr_diff_options *options,
                         hexr_diff **diff, hexr_error *error)
{
    if (first == NULL || second == NULL || diff == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "a reader or the place for the result is NULL");
    }
    *diff = NULL;
    if (options != NULL && !(options->tolerance >= 0)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the tolerance must be 0 or more");
    }
    hx_comparison *self = hx_arena_new(hexr_reader_context(first), sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *self = (hx_comparison){.diff.equal = true,
                            .context = *hexr_reader_context(first),
                            .options = options != NULL ? *options : (hexr_diff_options){0},
                            .readers = {first, second},
                            .same_format =
                                strcmp(hexr_reader_format(first), hexr_reader_format(second)) == 0};
    const hexr_status status = compare_files(self, error);
    if (status != HEXR_OK) {
        hexr_diff_free(&self->diff);
        return status;
    }
    *diff = publish(self);
    return HEXR_OK;
}

void hexr_diff_free(hexr_diff *diff)
{
    hx_comparison *self = (hx_comparison *)diff;
    if (self != NULL) {
        hx_buffer_free(&self->channels, &self->context);
        hx_buffer_free(&self->structure, &self->context);
        hx_free(&self->context, self->heat_map);
        hx_arena_free(self);
    }
}
