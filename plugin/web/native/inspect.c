/* Describing a file's parts and layers. */
#include "web.h"

/* The value of a type of fixed size is the bytes of the union, which src/attributes.ts reads. */
static void put_value(const hexr_attribute *from)
{
    switch (from->type) {
    case HEXR_ATTRIBUTE_STRING:
        js_put_bytes("value", from->value.string.text, from->value.string.length);
        break;
    case HEXR_ATTRIBUTE_STRING_VECTOR:
        js_begin("value", true);
        for (size_t i = 0; i < from->value.string_vector.count; i++) {
            js_put_text(NULL, from->value.string_vector.items[i].text);
        }
        js_end();
        break;
    case HEXR_ATTRIBUTE_FLOAT_VECTOR:
        js_put_bytes("value", from->value.float_vector.items,
                     sizeof(float) * from->value.float_vector.count);
        break;
    case HEXR_ATTRIBUTE_BYTES:
        js_put_bytes("value", from->value.bytes.data, from->value.bytes.size);
        break;
    case HEXR_ATTRIBUTE_OPAQUE:
        js_put_bytes("value", from->value.opaque.data, from->value.opaque.size);
        break;
    case HEXR_ATTRIBUTE_PREVIEW:
    case HEXR_ATTRIBUTE_CHANNEL_LIST:
    case HEXR_ATTRIBUTE_TILE_DESCRIPTION:
        js_put_text("value", NULL);
        break;
    default:
        js_put_bytes("value", &from->value, sizeof from->value);
    }
}

static void put_attributes(const hexr_header *header)
{
    js_begin("attributes", false);
    for (size_t i = 0; i < hexr_header_attribute_count(header); i++) {
        const hexr_attribute *attribute = hexr_header_attribute(header, i);
        js_begin(attribute->name, false);
        js_put_text("type", hexr_attribute_type_name(attribute));
        put_value(attribute);
        js_end();
    }
    js_end();
}

static void put_channels(hexr_channel_list channels)
{
    js_begin("channels", true);
    for (size_t i = 0; i < channels.count; i++) {
        js_begin(NULL, false);
        js_put_text("name", channels.items[i].name);
        js_put_text("type", hexr_type_name(channels.items[i].type));
        js_put_number("xSampling", channels.items[i].x_sampling);
        js_put_number("ySampling", channels.items[i].y_sampling);
        js_end();
    }
    js_end();
}

static void put_part(const hexr_reader *reader, uint32_t part)
{
    const hexr_header *header = hexr_reader_header(reader, part);
    const hexr_layout *layout = hexr_header_layout(header);
    const hexr_compression_info *compression = hexr_compression_describe(layout->compression);
    const hexr_color_space space = hexr_reader_color_space(reader, part);
    js_begin(NULL, false);
    js_put_text("name", hexr_header_string(header, "name"));
    put_box("dataWindow", layout->data_window);
    put_box("displayWindow", layout->display_window);
    js_put_text("compression", compression != NULL ? compression->name : "unknown");
    if (layout->tiling.width > 0) {
        js_begin("tile", false);
        js_put_number("width", layout->tiling.width);
        js_put_number("height", layout->tiling.height);
        js_end();
    } else {
        js_put_text("tile", NULL);
    }
    js_put_number("levels", hexr_header_level_count(header));
    js_put_flag("deep", layout->deep);
    js_put_text("colorSpace", hexr_color_space_id(&space));
    put_channels(hexr_header_channels(header));
    put_attributes(header);
    js_end();
}

static hexr_status inspect(hexr_reader *reader, hexr_error *error)
{
    js_begin("parts", true);
    for (uint32_t i = 0; i < hexr_reader_part_count(reader); i++) {
        put_part(reader, i);
    }
    js_end();
    js_put_flag("complete", hexr_reader_missing(reader, NULL, 0) == 0);

    hexr_layer *layers = NULL;
    size_t count = 0;
    TRY(hexr_reader_layers(reader, &layers, &count, error));
    js_begin("layers", true);
    for (size_t i = 0; i < count; i++) {
        put_layer(NULL, reader, &layers[i]);
    }
    js_end();
    hexr_free(hexr_reader_context(reader), layers);
    return HEXR_OK;
}

const hexr_error *web_inspect(void)
{
    return with_reader(inspect);
}
