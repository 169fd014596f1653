/* Making and changing a header. */
#include "exr/header/header.h"

#include <stdlib.h>
#include <string.h>

hexr_header *hx_header_empty(const hexr_context *context, hexr_error *error)
{
    hexr_header *header = hx_alloc(context, 1, sizeof *header, error);
    if (header != NULL) {
        *header = (hexr_header){.context = *context};
    }
    return header;
}

void hexr_header_free(hexr_header *header)
{
    if (header == NULL) {
        return;
    }
    for (size_t i = 0; i < hexr_header_attribute_count(header); i++) {
        hx_free(&header->context, hx_header_attributes(header)[i]);
    }
    hx_buffer_free(&header->attributes, &header->context);
    hx_free(&header->context, header->channels);
    hx_free(&header->context, header);
}

/* Hands over a header whose making went well, and frees any other. */
static hexr_status deliver(hexr_status status, hexr_header *made, hexr_header **header)
{
    if (status != HEXR_OK) {
        hexr_header_free(made);
        made = NULL;
    }
    *header = made;
    return status;
}

hexr_status hexr_header_new(const hexr_layout *layout, const hexr_context *context,
                            hexr_header **header, hexr_error *error)
{
    const hexr_context resolved = hx_context_resolve(context);
    hexr_header *made = hx_header_empty(&resolved, error);
    hexr_status status = made ? hexr_header_set_layout(made, layout, error) : HEXR_ERROR_MEMORY;
    if (status == HEXR_OK) {
        status = hx_header_add_defaults(made, error);
    }
    return deliver(status, made, header);
}

const hexr_layout *hexr_header_layout(const hexr_header *header)
{
    return &header->layout;
}

hexr_status hexr_header_set_layout(hexr_header *header, const hexr_layout *layout,
                                   hexr_error *error)
{
    hexr_layout full = layout != NULL ? *layout : (hexr_layout){0};
    if (full.display_window.width == 0 && full.display_window.height == 0) {
        full.display_window = full.data_window;
    }
    if (full.compression == HEXR_COMPRESSION_DEFAULT) {
        full.compression = full.deep ? HEXR_COMPRESSION_ZIPS : HEXR_COMPRESSION_ZIP;
    }
    HX_TRY(hx_check_layout(&full, &header->context, error));
    header->layout = full;
    if (full.deep) {
        (void)hexr_header_remove(header, "version");
    }
    return HEXR_OK;
}

/* Channels */

static int compare_channels(const void *a, const void *b)
{
    return strcmp(((const hexr_channel *)a)->name, ((const hexr_channel *)b)->name);
}

hexr_channel_list hexr_header_channels(const hexr_header *header)
{
    return (hexr_channel_list){header->channels, header->channel_count};
}

const hexr_channel *hexr_header_find_channel(const hexr_header *header, const char *name)
{
    const hexr_channel key = {.name = name};
    if (name == NULL || header->channel_count == 0) {
        return NULL;
    }
    return bsearch(&key, header->channels, header->channel_count, sizeof key, compare_channels);
}

static void copy_sorted(hexr_channel *copies, const hexr_channel *channels, size_t count)
{
    char *names = (char *)(copies + count);
    for (size_t i = 0; i < count; i++) {
        const size_t size = strlen(channels[i].name) + 1;
        copies[i] = channels[i];
        copies[i].name = memcpy(names, channels[i].name, size);
        copies[i].x_sampling = HX_MAX(channels[i].x_sampling, 1);
        copies[i].y_sampling = HX_MAX(channels[i].y_sampling, 1);
        names += size;
    }
    qsort(copies, count, sizeof *copies, compare_channels);
}

hexr_status hexr_header_set_channels(hexr_header *header, const hexr_channel *channels,
                                     size_t count, hexr_error *error)
{
    HX_TRY(HX_CHECK_LIMIT(&header->context, channels, count, "the number of channels", error));
    uint64_t size = hx_mul(count, sizeof *channels);
    for (size_t i = 0; i < count; i++) {
        HX_TRY(hx_check_name(channels[i].name, "a channel's name", error));
        if (hexr_type_size(channels[i].type) == 0) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "channel \"%s\" is not half, float or uint",
                           channels[i].name);
        }
        size += strlen(channels[i].name) + 1;
    }
    hexr_channel *copies = hx_alloc_zero(&header->context, size + count * sizeof(bool), 1, error);
    if (copies == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    copy_sorted(copies, channels, count);
    for (size_t i = 1; i < count; i++) {
        if (compare_channels(&copies[i - 1], &copies[i]) == 0) {
            hx_error_set(error, HEXR_ERROR_ARGUMENT, "two channels are named \"%s\"",
                         copies[i].name);
            hx_free(&header->context, copies);
            return HEXR_ERROR_ARGUMENT;
        }
    }
    hx_free(&header->context, header->channels);
    header->channels = copies;
    header->exact = (bool *)((char *)copies + size);
    header->channel_count = count;
    header->pixel_bytes = 0;
    header->subsampled = false;
    for (size_t i = 0; i < count; i++) {
        header->pixel_bytes += hexr_type_size(copies[i].type);
        header->subsampled |= copies[i].x_sampling > 1 || copies[i].y_sampling > 1;
    }
    return HEXR_OK;
}

/* Attributes */

size_t hexr_header_attribute_count(const hexr_header *header)
{
    return header->attributes.size / sizeof(hx_attribute *);
}

const hexr_attribute *hexr_header_attribute(const hexr_header *header, size_t index)
{
    return index < hexr_header_attribute_count(header) ? &hx_header_attributes(header)[index]->view
                                                       : NULL;
}

/* Stores where the name is or belongs, and returns whether it is there. */
static bool locate(const hexr_header *header, const char *name, size_t *index)
{
    size_t low = 0;
    for (size_t high = hexr_header_attribute_count(header); low < high;) {
        *index = low + (high - low) / 2;
        const int order = strcmp(hx_header_attributes(header)[*index]->view.name, name);
        if (order == 0) {
            return true;
        }
        if (order < 0) {
            low = *index + 1;
        } else {
            high = *index;
        }
    }
    *index = low;
    return false;
}

const hx_attribute *hx_header_find(const hexr_header *header, const char *name)
{
    size_t index = 0;
    return name != NULL && locate(header, name, &index) ? hx_header_attributes(header)[index]
                                                        : NULL;
}

const hexr_attribute *hexr_header_find(const hexr_header *header, const char *name)
{
    const hx_attribute *found = hx_header_find(header, name);
    return found != NULL ? &found->view : NULL;
}

const char *hexr_header_string(const hexr_header *header, const char *name)
{
    const hexr_attribute *found = hexr_header_find(header, name);
    return found != NULL && found->type == HEXR_ATTRIBUTE_STRING ? found->value.string.text : NULL;
}

double hexr_header_number(const hexr_header *header, const char *name, double fallback)
{
    const hexr_attribute *found = hexr_header_find(header, name);
    switch (found != NULL ? found->type : HEXR_ATTRIBUTE_OPAQUE) {
    case HEXR_ATTRIBUTE_INT:
        return found->value.ints[0];
    case HEXR_ATTRIBUTE_FLOAT:
        return (double)found->value.floats[0];
    case HEXR_ATTRIBUTE_DOUBLE:
        return found->value.doubles[0];
    case HEXR_ATTRIBUTE_RATIONAL:
        return found->value.rational.numerator / (double)found->value.rational.denominator;
    default:
        return fallback;
    }
}

static hexr_status insert(hexr_header *header, const char *name, const char *type_name,
                          const uint8_t *bytes, size_t size, hexr_error *error)
{
    const hexr_context *context = &header->context;
    hx_buffer *list = &header->attributes;
    hx_attribute *made = NULL;
    HX_TRY(hx_buffer_reserve(list, context, list->size + sizeof(hx_attribute *), error));
    HX_TRY(hx_attribute_decode(context, name, type_name, bytes, size, &made, error));
    if (hx_check_attribute(&made->view, error) != HEXR_OK) {
        hx_free(context, made);
        return HEXR_ERROR_ARGUMENT;
    }
    hx_attribute **all = hx_header_attributes(header);
    size_t index = 0;
    if (locate(header, name, &index)) {
        hx_free(context, all[index]);
    } else {
        memmove(all + index + 1, all + index, list->size - index * sizeof(hx_attribute *));
        list->size += sizeof(hx_attribute *);
    }
    all[index] = made;
    return HEXR_OK;
}

hexr_status hexr_header_set(hexr_header *header, const hexr_attribute *attribute, hexr_error *error)
{
    const char *type_name = hexr_attribute_type_name(attribute);
    HX_TRY(hx_check_name(attribute->name, "an attribute's name", error));
    HX_TRY(hx_check_name(type_name, "an attribute's type", error));
    if (hx_is_structural(attribute->name, header->layout.deep)) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "attribute \"%s\" follows from the layout and channels, and cannot be set",
                       attribute->name);
    }
    hx_buffer bytes = {0};
    hexr_status status = hx_attribute_encode(&header->context, attribute, &bytes, error);
    if (status == HEXR_OK) {
        status = insert(header, attribute->name, type_name, bytes.data, bytes.size, error);
    } else {
        hx_error_prefix(error, "attribute \"%s\"", attribute->name);
    }
    hx_buffer_free(&bytes, &header->context);
    return hx_error_recast(error, status, HEXR_ERROR_CORRUPT, HEXR_ERROR_ARGUMENT);
}

hexr_status hexr_header_set_string(hexr_header *header, const char *name, const char *text,
                                   hexr_error *error)
{
    const hexr_attribute attribute = {name, HEXR_ATTRIBUTE_STRING, {.string = {text, 0}}};
    return hexr_header_set(header, &attribute, error);
}

hexr_status hexr_header_set_int(hexr_header *header, const char *name, int32_t value,
                                hexr_error *error)
{
    const hexr_attribute attribute = {name, HEXR_ATTRIBUTE_INT, {.ints = {value}}};
    return hexr_header_set(header, &attribute, error);
}

hexr_status hexr_header_set_float(hexr_header *header, const char *name, float value,
                                  hexr_error *error)
{
    const hexr_attribute attribute = {name, HEXR_ATTRIBUTE_FLOAT, {.floats = {value}}};
    return hexr_header_set(header, &attribute, error);
}

bool hexr_header_remove(hexr_header *header, const char *name)
{
    size_t index = 0;
    if (name == NULL || !locate(header, name, &index)) {
        return false;
    }
    hx_attribute **all = hx_header_attributes(header);
    hx_free(&header->context, all[index]);
    header->attributes.size -= sizeof(hx_attribute *);
    memmove(all + index, all + index + 1, header->attributes.size - index * sizeof(hx_attribute *));
    return true;
}

hexr_status hx_header_add_defaults(hexr_header *header, hexr_error *error)
{
    static const hexr_attribute defaults[] = {
        {"pixelAspectRatio", HEXR_ATTRIBUTE_FLOAT, {.floats = {1}}},
        {"screenWindowCenter", HEXR_ATTRIBUTE_V2F, {.floats = {0, 0}}},
        {"screenWindowWidth", HEXR_ATTRIBUTE_FLOAT, {.floats = {1}}},
    };
    for (size_t i = 0; i < HX_COUNT(defaults); i++) {
        if (hx_header_find(header, defaults[i].name) == NULL) {
            HX_TRY(hexr_header_set(header, &defaults[i], error));
        }
    }
    return HEXR_OK;
}

/* Copies */

static hexr_status copy_into(hexr_header *copy, const hexr_header *original, hexr_error *error)
{
    copy->layout = original->layout;
    copy->states_type = original->states_type;
    copy->states_chunk_count = original->states_chunk_count;
    for (size_t i = 0; i < hexr_header_attribute_count(original); i++) {
        const hx_attribute *each = hx_header_attributes(original)[i];
        HX_TRY(insert(copy, each->view.name, each->type_name, each->bytes, each->size, error));
    }
    HX_TRY(hexr_header_set_channels(copy, original->channels, original->channel_count, error));
    for (size_t i = 0; i < original->channel_count; i++) {
        copy->exact[i] = original->exact[i];
    }
    return HEXR_OK;
}

hexr_status hx_header_copy(const hexr_header *original, const hexr_context *context,
                           hexr_header **copy, hexr_error *error)
{
    hexr_header *made = hx_header_empty(context, error);
    if (made == NULL) {
        return deliver(HEXR_ERROR_MEMORY, made, copy);
    }
    /* The original has passed the limits of its own context. */
    made->context.limits = original->context.limits;
    return deliver(copy_into(made, original, error), made, copy);
}

hexr_status hexr_header_copy(const hexr_header *original, hexr_header **copy, hexr_error *error)
{
    return hx_header_copy(original, &original->context, copy, error);
}
