/* One part of a file, as JSON. */
#include "commands/info.h"
#include "text/json.h"

void write_box_json(text *out, const char *key, hexr_box box)
{
    json_object(out, key);
    json_int(out, "x", box.x);
    json_int(out, "y", box.y);
    json_count(out, "width", box.width);
    json_count(out, "height", box.height);
    json_end_object(out);
}

void write_tiling_json(text *out, const char *key, hexr_tiling tiling)
{
    if (tiling.width == 0) {
        json_null(out, key);
        return;
    }
    json_object(out, key);
    json_count(out, "width", tiling.width);
    json_count(out, "height", tiling.height);
    json_string(out, "mode", level_mode_name(tiling.levels));
    json_bool(out, "round_up", tiling.round_up);
    json_end_object(out);
}

static void write_levels(text *out, const hexr_header *header)
{
    json_array(out, "levels");
    for (uint32_t i = 0; i < hexr_header_level_count(header); i++) {
        const hexr_region level = hexr_header_level(header, i);
        json_object(out, NULL);
        json_count(out, "level_x", level.level_x);
        json_count(out, "level_y", level.level_y);
        json_count(out, "width", level.box.width);
        json_count(out, "height", level.box.height);
        json_end_object(out);
    }
    json_end_array(out);
}

static void write_stats(text *out, const hexr_channel_stats *stats)
{
    json_count(out, "samples", stats->samples);
    json_double(out, "min", stats->min);
    json_double(out, "max", stats->max);
    json_double(out, "mean", stats->mean);
    json_count(out, "nans", stats->nans);
    json_count(out, "infinities", stats->infinities);
}

void write_channels_json(text *out, const char *key, hexr_channel_list channels,
                         const hexr_stats *stats)
{
    json_array(out, key);
    for (size_t i = 0; i < channels.count; i++) {
        const hexr_channel *channel = &channels.items[i];
        json_object(out, NULL);
        json_string(out, "name", channel->name);
        json_string(out, "type", hexr_type_name(channel->type));
        json_count(out, "x_sampling", channel->x_sampling);
        json_count(out, "y_sampling", channel->y_sampling);
        json_bool(out, "perceptually_linear", channel->perceptually_linear);
        if (stats != NULL) {
            write_stats(out, &stats->channels[i]);
        }
        json_end_object(out);
    }
    json_end_array(out);
}

static void write_layers(text *out, const part_facts *part)
{
    const hexr_channel_list channels = hexr_header_channels(part->header);
    json_array(out, "layers");
    for (size_t i = 0; i < part->layer_count; i++) {
        const hexr_layer *layer = &part->layers[i];
        json_object(out, NULL);
        json_string(out, "name", layer->name);
        json_string(out, "kind", hexr_layer_kind_name(layer->kind));
        json_array(out, "channels");
        for (uint32_t k = 0; k < layer->channel_count; k++) {
            json_string(out, NULL, channels.items[layer->channels[k]].name);
        }
        json_end_array(out);
        json_end_object(out);
    }
    json_end_array(out);
}

static void write_attributes(text *out, const hexr_header *header)
{
    json_object(out, "attributes");
    for (size_t i = 0; i < hexr_header_attribute_count(header); i++) {
        const hexr_attribute *attribute = hexr_header_attribute(header, i);
        json_object(out, attribute->name);
        json_string(out, "type", hexr_attribute_type_name(attribute));
        write_attribute_json(out, attribute);
        json_end_object(out);
    }
    json_end_object(out);
}

void write_part_json(text *out, const part_facts *part)
{
    const hexr_layout *layout = hexr_header_layout(part->header);
    json_object(out, NULL);
    json_string(out, "name", hexr_header_string(part->header, "name"));
    write_box_json(out, "data_window", layout->data_window);
    write_box_json(out, "display_window", layout->display_window);
    json_string(out, "compression",
                part->is_exr ? hexr_compression_describe(layout->compression)->name : NULL);
    json_string(out, "line_order", part->is_exr ? line_order_name(layout->line_order) : NULL);
    json_bool(out, "deep", layout->deep);
    if (layout->deep && part->stats != NULL) {
        json_count(out, "max_samples", part->stats->most_samples);
    }
    write_tiling_json(out, "tiles", layout->tiling);
    write_levels(out, part->header);
    json_string(out, "colorspace", part->colorspace);
    write_channels_json(out, "channels", hexr_header_channels(part->header), part->stats);
    write_layers(out, part);
    write_attributes(out, part->header);
    json_end_object(out);
}
