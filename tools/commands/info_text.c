/* One part of a file, for a person to read. */
#include "commands/info.h"
#include "text/table.h"

#include <inttypes.h>
#include <string.h>

static text *add_fact(table *grid, const char *label)
{
    text_add(table_cell(grid), label);
    return table_cell(grid);
}

static void write_box(text *out, hexr_box box)
{
    text_print(out, "%" PRIu32 " x %" PRIu32, box.width, box.height);
    if (box.x != 0 || box.y != 0) {
        text_print(out, " at (%" PRId32 ", %" PRId32 ")", box.x, box.y);
    }
}

void write_tiling_text(text *out, hexr_tiling tiling)
{
    text_print(out, "%" PRIu32 " x %" PRIu32 " tiles", tiling.width, tiling.height);
    if (tiling.levels != HEXR_LEVELS_ONE) {
        text_print(out, ", %s rounded %s", level_mode_name(tiling.levels),
                   tiling.round_up ? "up" : "down");
    }
}

static void add_storage(table *grid, const part_facts *part)
{
    const hexr_layout *layout = hexr_header_layout(part->header);
    const hexr_compression_info *codec = hexr_compression_describe(layout->compression);
    text_print(add_fact(grid, "compression"), "%s%s%s", codec->name, codec->lossy ? ", lossy" : "",
               codec->supported ? "" : ", whose pixels hexr cannot read");

    text *storage = add_fact(grid, "storage");
    text_add(storage, layout->deep ? "deep " : "");
    if (layout->tiling.width > 0) {
        write_tiling_text(storage, layout->tiling);
    } else {
        text_add(storage, "scanlines");
    }
    if (layout->line_order != HEXR_LINES_INCREASING) {
        text_print(storage, ", in %s order", line_order_name(layout->line_order));
    }
    if (layout->deep && part->stats != NULL) {
        text_print(storage, ", up to %" PRIu32 " samples in a pixel", part->stats->most_samples);
    }
    const uint32_t levels = hexr_header_level_count(part->header);
    if (levels > 1) {
        const hexr_box last = hexr_header_level(part->header, levels - 1).box;
        text_print(add_fact(grid, "levels"),
                   "%" PRIu32 ", from %" PRIu32 " x %" PRIu32 " to %" PRIu32 " x %" PRIu32, levels,
                   layout->data_window.width, layout->data_window.height, last.width, last.height);
    }
}

static void write_layout(text *out, const part_facts *part, size_t indent)
{
    const hexr_layout *layout = hexr_header_layout(part->header);
    table grid = {.columns = "ll"};
    const bool framed =
        memcmp(&layout->data_window, &layout->display_window, sizeof(hexr_box)) != 0;
    write_box(add_fact(&grid, framed ? "data window" : "size"), layout->data_window);
    if (framed) {
        write_box(add_fact(&grid, "display window"), layout->display_window);
    }
    if (part->is_exr) {
        add_storage(&grid, part);
    }
    text_add(add_fact(&grid, "colorspace"),
             part->colorspace != NULL ? part->colorspace : "as in the chromaticities");
    table_finish(&grid, out, indent);
}

static void add_stats(table *grid, const hexr_channel_stats *stats, hexr_type type)
{
    const int digits = type == HEXR_UINT ? 10 : 6;
    text_print(table_cell(grid), "%.*g", digits, stats->min);
    text_print(table_cell(grid), "%.*g", digits, stats->max);
    text_print(table_cell(grid), "%.6g", stats->mean);
    text_print(table_cell(grid), "%" PRIu64, stats->nans);
    text_print(table_cell(grid), "%" PRIu64, stats->infinities);
}

static void write_layers(text *out, const part_facts *part, size_t indent)
{
    const hexr_channel_list channels = hexr_header_channels(part->header);
    table grid = {.columns = part->stats != NULL ? "llllrrrrr" : "llll"};
    table_heading(&grid, "layer|kind|channel|type");
    table_heading(&grid, part->stats != NULL ? "min|max|mean|NaN|inf" : "");
    for (size_t i = 0; i < part->layer_count; i++) {
        const hexr_layer *layer = &part->layers[i];
        for (uint32_t k = 0; k < layer->channel_count; k++) {
            const hexr_channel *channel = &channels.items[layer->channels[k]];
            text_print(table_cell(&grid), "%s", k == 0 ? layer->name : "");
            text_add(table_cell(&grid), k == 0 ? hexr_layer_kind_name(layer->kind) : "");
            text_print(table_cell(&grid), "%s", channel->name);
            text *type = table_cell(&grid);
            text_add(type, hexr_type_name(channel->type));
            if (channel->x_sampling > 1 || channel->y_sampling > 1) {
                text_print(type, ", sampled %" PRIu32 " x %" PRIu32, channel->x_sampling,
                           channel->y_sampling);
            }
            if (part->stats != NULL) {
                add_stats(&grid, &part->stats->channels[layer->channels[k]], channel->type);
            }
        }
    }
    table_finish(&grid, out, indent);
}

static void write_attributes(text *out, const hexr_header *header, size_t indent)
{
    table grid = {.columns = "lll"};
    table_heading(&grid, "attribute|type|value");
    for (size_t i = 0; i < hexr_header_attribute_count(header); i++) {
        const hexr_attribute *attribute = hexr_header_attribute(header, i);
        text_print(table_cell(&grid), "%s", attribute->name);
        text_print(table_cell(&grid), "%s", hexr_attribute_type_name(attribute));
        write_attribute_text(table_cell(&grid), attribute);
    }
    table_finish(&grid, out, indent);
}

void write_part_text(text *out, const part_facts *part, size_t indent)
{
    write_layout(out, part, indent);
    text_add(out, "\n");
    write_layers(out, part, indent);
    text_add(out, "\n");
    write_attributes(out, part->header, indent);
}
