/* hexr info: what a file holds. */
#include "commands/info.h"

#include "commands/commands.h"
#include "options/attribute.h"
#include "text/json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *level_mode_name(hexr_level_mode mode)
{
    static const char *const names[] = {"one", "mipmap", "ripmap"};
    return names[mode];
}

const char *line_order_name(hexr_line_order order)
{
    return attribute_code_words(HEXR_ATTRIBUTE_LINE_ORDER)[order];
}

static const char *colorspace_of(const input *image, uint32_t part)
{
    const hexr_color_space space = hexr_reader_color_space(image->reader, part);
    return hexr_color_space_id(&space);
}

static hexr_status write_part(task *self, part_facts *part)
{
    hexr_reader *reader = self->first.reader;
    hexr_stats *stats = NULL;
    if (self->chosen->stats) {
        const hexr_status status = hexr_measure(reader, part->index, &stats, &self->error);
        if (status != HEXR_OK) {
            return status;
        }
    }
    part->header = hexr_reader_header(reader, part->index);
    part->colorspace = colorspace_of(&self->first, part->index);
    part->is_exr = strcmp(hexr_reader_format(reader), "exr") == 0;
    part->stats = stats;
    if (self->chosen->json) {
        write_part_json(&self->results, part);
    } else if (hexr_reader_part_count(reader) == 1) {
        write_part_text(&self->results, part, 2);
    } else {
        const char *name = hexr_header_string(part->header, "name");
        text_add(&self->results, "\n");
        text_line(&self->results, "  part %" PRIu32 ": %s", part->index,
                  name != NULL ? name : "unnamed");
        write_part_text(&self->results, part, 4);
    }
    hexr_stats_free(stats);
    return HEXR_OK;
}

static hexr_status write_parts(task *self)
{
    hexr_reader *reader = self->first.reader;
    hexr_layer *layers = NULL;
    size_t count = 0;
    hexr_status status = hexr_reader_layers(reader, &layers, &count, &self->error);
    size_t next = 0;
    for (uint32_t i = 0; status == HEXR_OK && i < hexr_reader_part_count(reader); i++) {
        part_facts part = {.index = i, .layers = &layers[next]};
        for (; next < count && layers[next].part == i; next++) {
            part.layer_count++;
        }
        status = write_part(self, &part);
    }
    hexr_free(&self->context, layers);
    return status;
}

static void write_missing_json(text *out, hexr_reader *reader)
{
    const size_t count = hexr_reader_missing(reader, NULL, 0);
    hexr_region *regions = allocate(count, sizeof *regions);
    hexr_reader_missing(reader, regions, count);
    json_array(out, "missing");
    for (size_t i = 0; i < count; i++) {
        json_object(out, NULL);
        json_count(out, "part", regions[i].part);
        json_count(out, "level_x", regions[i].level_x);
        json_count(out, "level_y", regions[i].level_y);
        write_box_json(out, "box", regions[i].box);
        json_end_object(out);
    }
    json_end_array(out);
    free(regions);
}

static void write_heading(const input *image, text *out)
{
    const uint32_t parts = hexr_reader_part_count(image->reader);
    text_print(out, "%s: %s", input_name(image), hexr_reader_format(image->reader));
    if (image->size > 0) {
        text_print(out, ", %s", size_numeral(image->size).text);
    }
    if (parts > 1) {
        text_print(out, ", %" PRIu32 " parts", parts);
    }
    text_add(out, "\n");
    text missing = {0};
    if (input_describe_missing(image, &missing)) {
        text_line(out, "  INCOMPLETE: missing %s", text_string(&missing));
    }
    text_clear(&missing);
}

static hexr_status run_info(task *self)
{
    text *out = &self->results;
    hexr_reader *reader = self->first.reader;
    if (!self->chosen->allow_partial && hexr_reader_missing(reader, NULL, 0) > 0) {
        input_warn(&self->first,
                   "the file is incomplete; reading its pixels needs --allow-partial");
    }
    if (!self->chosen->json) {
        write_heading(&self->first, out);
        return write_parts(self);
    }
    json_string(out, "format", hexr_reader_format(reader));
    write_missing_json(out, reader);
    json_array(out, "parts");
    const hexr_status status = write_parts(self);
    json_end_array(out);
    return status;
}

const subcommand info_command = {.done = "read", .plan = plan_inputs, .run = run_info};
