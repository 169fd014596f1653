/* From an attribute's bytes to its typed value. */
#include "exr/header/attribute.h"

#include "base/bytes.h"

#include <inttypes.h>

/* The room behind an attribute for its arrays and strings. A value is decoded
 * twice: without a base to measure this room, and then to fill it. */
typedef struct room {
    uint8_t *base;
    uint64_t used;
} room;

static void *claim(room *space, uint64_t size)
{
    void *start = space->base != NULL ? space->base + space->used : NULL;
    space->used += (size + 7) / 8 * 8;
    return start;
}

/* Copies bytes, and ends them with a NUL. */
static const void *keep(room *space, const void *bytes, size_t size)
{
    uint8_t *copy = claim(space, (uint64_t)size + 1);
    if (copy != NULL) {
        if (size > 0) {
            memcpy(copy, bytes, size);
        }
        copy[size] = '\0';
    }
    return copy;
}

static hexr_string take_string(hx_cursor *cursor, room *space)
{
    const uint32_t length = hx_take32(cursor);
    const uint8_t *text = hx_take(cursor, length);
    return text != NULL ? (hexr_string){keep(space, text, length), length} : (hexr_string){0};
}

static hexr_string_vector take_strings(hx_cursor *cursor, room *space)
{
    size_t count = 0;
    for (hx_cursor ahead = *cursor; ahead.left > 0; count++) {
        (void)hx_take(&ahead, hx_take32(&ahead));
    }
    hexr_string *items = claim(space, hx_mul(count, sizeof *items));
    for (size_t i = 0; i < count; i++) {
        const hexr_string item = take_string(cursor, space);
        if (items != NULL) {
            items[i] = item;
        }
    }
    return (hexr_string_vector){items, count};
}

/* Returns false at the empty name that ends the list. */
static bool take_channel(hx_cursor *cursor, hexr_channel *channel)
{
    channel->name = hx_take_text(cursor);
    if (channel->name == NULL || channel->name[0] == '\0') {
        return false;
    }
    channel->type = hx_type_of_code(hx_take32(cursor));
    channel->perceptually_linear = (hx_take32(cursor) & 0xFF) != 0;
    channel->x_sampling = hx_take32(cursor);
    channel->y_sampling = hx_take32(cursor);
    return !cursor->overrun;
}

static hexr_status take_channels(hx_cursor *cursor, room *space, hexr_channel_list *list,
                                 hexr_error *error)
{
    hexr_channel channel;
    size_t count = 0;
    for (hx_cursor ahead = *cursor; take_channel(&ahead, &channel);) {
        count++;
    }
    hexr_channel *items = claim(space, hx_mul(count, sizeof *items));
    for (size_t i = 0; take_channel(cursor, &channel); i++) {
        if (channel.type == HEXR_TYPE_DEFAULT) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "channel \"%s\" has an unknown sample type",
                           channel.name);
        }
        if ((int32_t)channel.x_sampling < 1 || (int32_t)channel.y_sampling < 1) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "channel \"%s\" has a sampling below 1",
                           channel.name);
        }
        if (items != NULL) {
            items[i] = channel;
        }
    }
    *list = (hexr_channel_list){items, count};
    return HEXR_OK;
}

static hexr_status take_tiling(hx_cursor *cursor, hexr_tiling *tiling, hexr_error *error)
{
    tiling->width = hx_take32(cursor);
    tiling->height = hx_take32(cursor);
    const uint8_t mode = hx_take8(cursor);
    if (!hx_is_tile_mode(mode)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "its level mode 0x%02x is unknown", mode);
    }
    tiling->levels = (hexr_level_mode)(mode & 15);
    tiling->round_up = mode >> 4 != 0;
    return HEXR_OK;
}

static hexr_status check_keycode(const uint8_t *bytes, hexr_error *error)
{
    static const int32_t ranges[7][2] = {{0, 99},  {0, 99}, {0, 999999}, {0, 9999},
                                         {0, 119}, {1, 15}, {20, 120}};
    for (size_t i = 0; i < HX_COUNT(ranges); i++) {
        const int32_t field = (int32_t)hx_load32(bytes + 4 * i);
        if (field < ranges[i][0] || field > ranges[i][1]) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "field %zu of the key code is outside %" PRId32 " to %" PRId32, i + 1,
                           ranges[i][0], ranges[i][1]);
        }
    }
    return HEXR_OK;
}

static hexr_status take_plain(hx_cursor *cursor, hexr_attribute *view, hexr_error *error)
{
    const size_t size = hx_attribute_plain_size(view->type);
    const uint8_t *bytes = hx_take(cursor, size);
    if (bytes == NULL) {
        return HEXR_OK;
    }
    memcpy(&view->value, bytes, size);
    return view->type == HEXR_ATTRIBUTE_KEYCODE ? check_keycode(bytes, error) : HEXR_OK;
}

/* Values point into the cursor's bytes where they can: those are aligned, and end in a NUL. */
static hexr_status take_value(hx_cursor *cursor, const char *type_name, room *space,
                              hexr_attribute *view, hexr_error *error)
{
    const size_t size = cursor->left;
    switch (view->type) {
    case HEXR_ATTRIBUTE_OPAQUE:
        view->value.opaque = (hexr_opaque){type_name, hx_take(cursor, size), size};
        return HEXR_OK;
    case HEXR_ATTRIBUTE_STRING:
        view->value.string = (hexr_string){(const char *)hx_take(cursor, size), size};
        return HEXR_OK;
    case HEXR_ATTRIBUTE_STRING_VECTOR:
        view->value.string_vector = take_strings(cursor, space);
        return HEXR_OK;
    case HEXR_ATTRIBUTE_FLOAT_VECTOR: {
        const void *floats = hx_take(cursor, size / 4 * 4);
        view->value.float_vector = (hexr_float_vector){space->base ? floats : NULL, size / 4};
        return HEXR_OK;
    }
    case HEXR_ATTRIBUTE_BYTES:
        view->value.bytes.hint = take_string(cursor, space);
        view->value.bytes.size = cursor->left;
        view->value.bytes.data = hx_take(cursor, cursor->left);
        return HEXR_OK;
    case HEXR_ATTRIBUTE_PREVIEW: {
        hexr_preview *preview = &view->value.preview;
        preview->width = hx_take32(cursor);
        preview->height = hx_take32(cursor);
        preview->rgba = hx_take(cursor, hx_mul(hx_mul(preview->width, preview->height), 4));
        return HEXR_OK;
    }
    case HEXR_ATTRIBUTE_TILE_DESCRIPTION:
        return take_tiling(cursor, &view->value.tiling, error);
    case HEXR_ATTRIBUTE_CHANNEL_LIST:
        return take_channels(cursor, space, &view->value.channel_list, error);
    default:
        return take_plain(cursor, view, error);
    }
}

static hexr_status decode(hx_attribute *attribute, room *space, hexr_error *error)
{
    const char *name = keep(space, attribute->view.name, strlen(attribute->view.name));
    const char *type_name = keep(space, attribute->type_name, strlen(attribute->type_name));
    const uint8_t *bytes = keep(space, attribute->bytes, attribute->size);
    if (space->base != NULL) {
        attribute->view.name = name;
        attribute->type_name = type_name;
        attribute->bytes = bytes;
    }
    hx_cursor cursor = hx_cursor_over(attribute->bytes, attribute->size);
    HX_TRY(take_value(&cursor, attribute->type_name, space, &attribute->view, error));
    if (cursor.overrun || cursor.left > 0) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "%zu bytes is the wrong size for this %s",
                       attribute->size, attribute->type_name);
    }
    return HEXR_OK;
}

hexr_status hx_attribute_decode(const hexr_context *context, const char *name,
                                const char *type_name, const uint8_t *bytes, size_t size,
                                hx_attribute **attribute, hexr_error *error)
{
    hx_attribute draft = {
        .view = {.name = name, .type = hexr_attribute_type_from_name(type_name)},
        .type_name = type_name,
        .bytes = size > 0 ? bytes : (const uint8_t *)"",
        .size = size,
    };
    room space = {.used = sizeof draft};
    const hexr_status status = decode(&draft, &space, error);
    if (status != HEXR_OK) {
        hx_error_prefix(error, "attribute \"%s\"", name);
        return status;
    }
    hx_attribute *kept = hx_alloc(context, space.used, 1, error);
    if (kept == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *kept = draft;
    space = (room){.base = (uint8_t *)kept, .used = sizeof draft};
    *attribute = kept;
    return decode(kept, &space, error);
}
