/* The names and sizes of attribute and sample types. */
#include "exr/header/attribute.h"

#include <string.h>

static const struct {
    const char *name;
    size_t plain_size;
} types[] = {
    [HEXR_ATTRIBUTE_INT] = {"int", 4},
    [HEXR_ATTRIBUTE_FLOAT] = {"float", 4},
    [HEXR_ATTRIBUTE_DOUBLE] = {"double", 8},
    [HEXR_ATTRIBUTE_V2I] = {"v2i", 8},
    [HEXR_ATTRIBUTE_V2F] = {"v2f", 8},
    [HEXR_ATTRIBUTE_V2D] = {"v2d", 16},
    [HEXR_ATTRIBUTE_V3I] = {"v3i", 12},
    [HEXR_ATTRIBUTE_V3F] = {"v3f", 12},
    [HEXR_ATTRIBUTE_V3D] = {"v3d", 24},
    [HEXR_ATTRIBUTE_BOX2I] = {"box2i", 16},
    [HEXR_ATTRIBUTE_BOX2F] = {"box2f", 16},
    [HEXR_ATTRIBUTE_M33F] = {"m33f", 36},
    [HEXR_ATTRIBUTE_M33D] = {"m33d", 72},
    [HEXR_ATTRIBUTE_M44F] = {"m44f", 64},
    [HEXR_ATTRIBUTE_M44D] = {"m44d", 128},
    [HEXR_ATTRIBUTE_RATIONAL] = {"rational", 8},
    [HEXR_ATTRIBUTE_STRING] = {"string", 0},
    [HEXR_ATTRIBUTE_STRING_VECTOR] = {"stringvector", 0},
    [HEXR_ATTRIBUTE_FLOAT_VECTOR] = {"floatvector", 0},
    [HEXR_ATTRIBUTE_BYTES] = {"bytes", 0},
    [HEXR_ATTRIBUTE_PREVIEW] = {"preview", 0},
    [HEXR_ATTRIBUTE_CHROMATICITIES] = {"chromaticities", 32},
    [HEXR_ATTRIBUTE_COMPRESSION] = {"compression", 1},
    [HEXR_ATTRIBUTE_LINE_ORDER] = {"lineOrder", 1},
    [HEXR_ATTRIBUTE_ENVMAP] = {"envmap", 1},
    [HEXR_ATTRIBUTE_DEEP_IMAGE_STATE] = {"deepImageState", 1},
    [HEXR_ATTRIBUTE_TILE_DESCRIPTION] = {"tiledesc", 0},
    [HEXR_ATTRIBUTE_KEYCODE] = {"keycode", 28},
    [HEXR_ATTRIBUTE_TIMECODE] = {"timecode", 8},
    [HEXR_ATTRIBUTE_CHANNEL_LIST] = {"chlist", 0},
};

size_t hx_attribute_plain_size(hexr_attribute_type type)
{
    return (size_t)type < HX_COUNT(types) ? types[type].plain_size : 0;
}

const char *hexr_attribute_type_name(const hexr_attribute *attribute)
{
    if (attribute->type == HEXR_ATTRIBUTE_OPAQUE) {
        return attribute->value.opaque.type_name;
    }
    return (size_t)attribute->type < HX_COUNT(types) ? types[attribute->type].name : NULL;
}

hexr_attribute_type hexr_attribute_type_from_name(const char *type_name)
{
    for (size_t type = 1; type < HX_COUNT(types); type++) {
        if (strcmp(types[type].name, type_name) == 0) {
            return (hexr_attribute_type)type;
        }
    }
    return HEXR_ATTRIBUTE_OPAQUE;
}

const char *hexr_type_name(hexr_type type)
{
    static const char *const names[] = {NULL, "half", "float", "uint"};
    return (size_t)type < HX_COUNT(names) ? names[type] : NULL;
}
