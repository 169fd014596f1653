/* Comparing two images: going through their parts, and gathering what is found. */
#include "base/arena.h"
#include "compare/comparison.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

hexr_status hx_blame_side(size_t side, hexr_status status, hexr_error *error)
{
    if (status != HEXR_OK) {
        hx_error_prefix(error, "%s image", hx_side_name(side));
    }
    return status;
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
    HX_TRY(
        hx_arena_text(self, hx_part_name(self->readers[0], result.part), &result.part_name, error));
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
        hx_stream_finish(pair->streams[side]);
        hexr_picture_close(pair->pictures[side]);
    }
    hx_arena_free(pair);
    return status;
}

static hexr_status note_lone_part(hx_comparison *self, size_t side, uint32_t part,
                                  hexr_error *error)
{
    const char *name = hx_part_name(self->readers[side], part);
    return hx_note(self, NULL, "parts", true, error,
                   "part %" PRIu32 " (%s) is only in the %s image", part,
                   name != NULL ? name : "no name", hx_side_name(side));
}

static hexr_status compare_files(hx_comparison *self, hexr_error *error)
{
    const uint32_t counts[2] = {hexr_reader_part_count(self->readers[0]),
                                hexr_reader_part_count(self->readers[1])};
    self->several_parts = counts[0] > 1 || counts[1] > 1;
    uint32_t *partners[2];
    HX_TRY(hx_pair_parts(self, counts, partners, error));
    for (uint32_t part = 0; part < counts[0]; part++) {
        HX_TRY(partners[0][part] == HX_UNPAIRED
                   ? note_lone_part(self, 0, part, error)
                   : compare_parts(self, part, partners[0][part], error));
    }
    for (uint32_t part = 0; part < counts[1]; part++) {
        if (partners[1][part] == HX_UNPAIRED) {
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
