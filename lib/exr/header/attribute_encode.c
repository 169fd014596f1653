/* From an attribute's typed value to its bytes. */
#include "exr/header/attribute.h"

#include <string.h>

/* Keeps its first failure, so that a value can be put together and checked once. */
typedef struct encoder {
    const hexr_context *context;
    hx_buffer *out;
    hexr_error *error;
    hexr_status status;
} encoder;

static void put(encoder *to, const void *bytes, uint64_t size)
{
    if (to->status != HEXR_OK) {
        return;
    }
    if (size > INT32_MAX || (bytes == NULL && size > 0)) {
        to->status = HX_FAIL(to->error, HEXR_ERROR_ARGUMENT, "the value is %s",
                             bytes == NULL ? "NULL" : "larger than 2 GiB");
        return;
    }
    to->status = hx_buffer_append(to->out, to->context, bytes, (size_t)size, to->error);
}

static void put32(encoder *to, uint32_t value)
{
    put(to, &value, sizeof value);
}

static size_t length_of(const hexr_string *string)
{
    return string->length == 0 && string->text != NULL ? strlen(string->text) : string->length;
}

static void put_counted(encoder *to, const hexr_string *string)
{
    put32(to, (uint32_t)length_of(string));
    put(to, string->text, length_of(string));
}

static void put_channels(encoder *to, const hexr_channel_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const hexr_channel *channel = &list->items[i];
        put(to, channel->name, channel->name != NULL ? strlen(channel->name) + 1 : 1);
        put32(to, hexr_type_size(channel->type) > 0 ? hx_type_code(channel->type) : UINT32_MAX);
        put32(to, channel->perceptually_linear);
        put32(to, HX_MAX(channel->x_sampling, 1));
        put32(to, HX_MAX(channel->y_sampling, 1));
    }
    put(to, "", 1);
}

static void put_tiling(encoder *to, const hexr_tiling *tiling)
{
    const uint8_t mode = (uint8_t)((uint32_t)tiling->levels | (tiling->round_up ? 0x10U : 0));
    put32(to, tiling->width);
    put32(to, tiling->height);
    put(to, &mode, 1);
}

static void put_preview(encoder *to, const hexr_preview *preview)
{
    put32(to, preview->width);
    put32(to, preview->height);
    put(to, preview->rgba, hx_mul(hx_mul(preview->width, preview->height), 4));
}

hexr_status hx_attribute_encode(const hexr_context *context, const hexr_attribute *attribute,
                                hx_buffer *out, hexr_error *error)
{
    encoder to = {context, out, error, HEXR_OK};
    switch (attribute->type) {
    case HEXR_ATTRIBUTE_OPAQUE:
        put(&to, attribute->value.opaque.data, attribute->value.opaque.size);
        break;
    case HEXR_ATTRIBUTE_STRING:
        put(&to, attribute->value.string.text, length_of(&attribute->value.string));
        break;
    case HEXR_ATTRIBUTE_STRING_VECTOR:
        for (size_t i = 0; i < attribute->value.string_vector.count; i++) {
            put_counted(&to, &attribute->value.string_vector.items[i]);
        }
        break;
    case HEXR_ATTRIBUTE_FLOAT_VECTOR:
        put(&to, attribute->value.float_vector.items,
            hx_mul(attribute->value.float_vector.count, sizeof(float)));
        break;
    case HEXR_ATTRIBUTE_BYTES:
        put_counted(&to, &attribute->value.bytes.hint);
        put(&to, attribute->value.bytes.data, attribute->value.bytes.size);
        break;
    case HEXR_ATTRIBUTE_PREVIEW:
        put_preview(&to, &attribute->value.preview);
        break;
    case HEXR_ATTRIBUTE_TILE_DESCRIPTION:
        put_tiling(&to, &attribute->value.tiling);
        break;
    case HEXR_ATTRIBUTE_CHANNEL_LIST:
        put_channels(&to, &attribute->value.channel_list);
        break;
    default:
        put(&to, &attribute->value, hx_attribute_plain_size(attribute->type));
    }
    return to.status;
}
