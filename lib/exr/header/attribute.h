/* One attribute, kept both as the file has it and as a typed value. */
#ifndef HX_ATTRIBUTE_H
#define HX_ATTRIBUTE_H

#include "base/buffer.h"
#include "hexr/attribute.h"

#define HX_LONGEST_NAME 255
#define HX_LONGEST_SHORT_NAME 31

/* One allocation holds this and all that it points at. */
typedef struct hx_attribute {
    hexr_attribute view;
    const char *type_name;
    const uint8_t *bytes;
    size_t size;
    size_t arrival; /* its place in a header that is being read */
} hx_attribute;

/* Decodes a value as it stands in a file; HEXR_ERROR_CORRUPT if it breaks its type's rules. */
hexr_status hx_attribute_decode(const hexr_context *context, const char *name,
                                const char *type_name, const uint8_t *bytes, size_t size,
                                hx_attribute **attribute, hexr_error *error);

/* Appends the value's bytes, without the name, type and size that go before them. */
hexr_status hx_attribute_encode(const hexr_context *context, const hexr_attribute *attribute,
                                hx_buffer *out, hexr_error *error);

/* The size of a type whose value is the same bytes in memory as in a file; else 0. */
size_t hx_attribute_plain_size(hexr_attribute_type type);

/* The last byte of a tile description: the level mode, and above it the rounding. */
static inline bool hx_is_tile_mode(uint8_t mode)
{
    return (mode & 15) <= HEXR_LEVELS_RIPMAP && mode >> 4 <= 1;
}

/* A sample type's code in a channel list, and back; HEXR_TYPE_DEFAULT for an unknown code. */
static inline uint32_t hx_type_code(hexr_type type)
{
    return type == HEXR_UINT ? 0 : (uint32_t)type;
}

static inline hexr_type hx_type_of_code(uint32_t code)
{
    if (code > HEXR_FLOAT) {
        return HEXR_TYPE_DEFAULT;
    }
    return code == 0 ? HEXR_UINT : (hexr_type)code;
}

#endif
