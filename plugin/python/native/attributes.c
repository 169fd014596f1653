/* Attributes as (name, type, content). The content of a type of fixed size is the bytes of its
 * C value, which _attributes.py packs and unpacks. */
#include "native.h"

#include <string.h>

static PyObject *bytes_of(const void *data, size_t size)
{
    return PyBytes_FromStringAndSize(data, (Py_ssize_t)size);
}

static PyObject *bytes_of_string(const void *strings, size_t i)
{
    const hexr_string *string = (const hexr_string *)strings + i;
    return bytes_of(string->text, string->length);
}

static PyObject *tuple_of_channel(const void *channels, size_t i)
{
    const hexr_channel *channel = (const hexr_channel *)channels + i;
    return Py_BuildValue("NsIIi", text_of(channel->name), hexr_type_name(channel->type),
                         channel->x_sampling, channel->y_sampling, channel->perceptually_linear);
}

PyObject *list_of_channels(hexr_channel_list channels)
{
    return list_of(channels.items, channels.count, tuple_of_channel);
}

static PyObject *content_of(const hexr_attribute *from)
{
    const hexr_preview *preview = &from->value.preview;
    switch (from->type) {
    case HEXR_ATTRIBUTE_OPAQUE:
        return bytes_of(from->value.opaque.data, from->value.opaque.size);
    case HEXR_ATTRIBUTE_STRING:
        return bytes_of_string(&from->value.string, 0);
    case HEXR_ATTRIBUTE_STRING_VECTOR:
        return list_of(from->value.string_vector.items, from->value.string_vector.count,
                       bytes_of_string);
    case HEXR_ATTRIBUTE_FLOAT_VECTOR:
        return bytes_of(from->value.float_vector.items,
                        from->value.float_vector.count * sizeof(float));
    case HEXR_ATTRIBUTE_BYTES:
        return Py_BuildValue("NN", bytes_of_string(&from->value.bytes.hint, 0),
                             bytes_of(from->value.bytes.data, from->value.bytes.size));
    case HEXR_ATTRIBUTE_PREVIEW:
        return Py_BuildValue("IIN", preview->width, preview->height,
                             bytes_of(preview->rgba, (size_t)preview->width * preview->height * 4));
    case HEXR_ATTRIBUTE_CHANNEL_LIST:
        return list_of_channels(from->value.channel_list);
    default:
        return bytes_of(&from->value, sizeof from->value);
    }
}

static PyObject *tuple_of_attribute(const void *header, size_t i)
{
    const hexr_attribute *attribute = hexr_header_attribute(header, i);
    return Py_BuildValue("NNN", text_of(attribute->name),
                         text_of(hexr_attribute_type_name(attribute)), content_of(attribute));
}

PyObject *list_of_attributes(const hexr_header *header)
{
    return list_of(header, hexr_header_attribute_count(header), tuple_of_attribute);
}

/* For "O&": a bytes object as a hexr_string. */
static int as_string(PyObject *bytes, void *string)
{
    char *text = NULL;
    Py_ssize_t length = 0;
    const bool valid = PyBytes_AsStringAndSize(bytes, &text, &length) == 0;
    *(hexr_string *)string = (hexr_string){text, (size_t)length};
    return valid;
}

static bool keep_strings(PyObject *kept, PyObject *list, hexr_string_vector *out)
{
    PyObject *items = keep_items(kept, list, &out->count);
    hexr_string *strings = items != NULL ? keep_zeros(kept, out->count, sizeof *strings) : NULL;
    out->items = strings;
    for (size_t i = 0; strings != NULL && i < out->count; i++) {
        if (!as_string(PyTuple_GetItem(items, (Py_ssize_t)i), &strings[i])) {
            return false;
        }
    }
    return strings != NULL;
}

static bool keep_channels(PyObject *kept, PyObject *list, hexr_channel_list *out)
{
    PyObject *items = keep_items(kept, list, &out->count);
    hexr_channel *channels = items != NULL ? keep_zeros(kept, out->count, sizeof *channels) : NULL;
    out->items = channels;
    for (size_t i = 0; channels != NULL && i < out->count; i++) {
        PyObject *name = NULL;
        int linear = 0;
        if (!PyArg_ParseTuple(PyTuple_GetItem(items, (Py_ssize_t)i), "OO&IIp", &name, as_type,
                              &channels[i].type, &channels[i].x_sampling, &channels[i].y_sampling,
                              &linear)) {
            return false;
        }
        channels[i].perceptually_linear = linear != 0;
        channels[i].name = keep_text(kept, name);
        if (channels[i].name == NULL) {
            return false;
        }
    }
    return channels != NULL;
}

static bool keep_content(PyObject *kept, const char *type, PyObject *content, hexr_attribute *out)
{
    hexr_string data = {0};
    bool valid = false;
    out->type = hexr_attribute_type_from_name(type);
    switch (out->type) {
    case HEXR_ATTRIBUTE_OPAQUE:
        valid = as_string(content, &data);
        out->value.opaque = (hexr_opaque){type, (const uint8_t *)data.text, data.length};
        return valid;
    case HEXR_ATTRIBUTE_STRING:
        return as_string(content, &out->value.string);
    case HEXR_ATTRIBUTE_STRING_VECTOR:
        return keep_strings(kept, content, &out->value.string_vector);
    case HEXR_ATTRIBUTE_FLOAT_VECTOR:
        valid = as_string(content, &data);
        out->value.float_vector =
            (hexr_float_vector){(const void *)data.text, data.length / sizeof(float)};
        return valid;
    case HEXR_ATTRIBUTE_BYTES:
        valid =
            PyArg_ParseTuple(content, "O&O&", as_string, &out->value.bytes.hint, as_string, &data);
        out->value.bytes.data = (const uint8_t *)data.text;
        out->value.bytes.size = data.length;
        return valid;
    case HEXR_ATTRIBUTE_PREVIEW:
        valid = PyArg_ParseTuple(content, "IIO&", &out->value.preview.width,
                                 &out->value.preview.height, as_string, &data);
        out->value.preview.rgba = (const uint8_t *)data.text;
        return valid;
    case HEXR_ATTRIBUTE_CHANNEL_LIST:
        return keep_channels(kept, content, &out->value.channel_list);
    default:
        if (!as_string(content, &data)) {
            return false;
        }
        memcpy(&out->value, data.text, Py_MIN(data.length, sizeof out->value));
        return true;
    }
}

bool keep_attributes(PyObject *kept, PyObject *list, const hexr_attribute **items, size_t *count)
{
    PyObject *tuples = keep_items(kept, list, count);
    hexr_attribute *all = tuples != NULL ? keep_zeros(kept, *count, sizeof *all) : NULL;
    *items = all;
    for (size_t i = 0; all != NULL && i < *count; i++) {
        PyObject *name = NULL;
        PyObject *type = NULL;
        PyObject *content = NULL;
        if (!PyArg_ParseTuple(PyTuple_GetItem(tuples, (Py_ssize_t)i), "OOO", &name, &type,
                              &content)) {
            return false;
        }
        all[i].name = keep_text(kept, name);
        const char *type_name = all[i].name != NULL ? keep_text(kept, type) : NULL;
        if (type_name == NULL || !keep_content(kept, type_name, content, &all[i])) {
            return false;
        }
    }
    return all != NULL;
}
