/* The named, typed values that a header carries. */
#ifndef HEXR_ATTRIBUTE_H
#define HEXR_ATTRIBUTE_H

#include "hexr/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Beside each type stands the member of hexr_attribute.value that holds it. A type
 * that is opaque now stays so in later releases. */
typedef enum hexr_attribute_type {
    HEXR_ATTRIBUTE_OPAQUE = 0,            /* opaque: any type not listed here */
    HEXR_ATTRIBUTE_INT = 1,               /* ints[0] */
    HEXR_ATTRIBUTE_FLOAT = 2,             /* floats[0] */
    HEXR_ATTRIBUTE_DOUBLE = 3,            /* doubles[0] */
    HEXR_ATTRIBUTE_V2I = 4,               /* ints */
    HEXR_ATTRIBUTE_V2F = 5,               /* floats */
    HEXR_ATTRIBUTE_V2D = 6,               /* doubles */
    HEXR_ATTRIBUTE_V3I = 7,               /* ints */
    HEXR_ATTRIBUTE_V3F = 8,               /* floats */
    HEXR_ATTRIBUTE_V3D = 9,               /* doubles */
    HEXR_ATTRIBUTE_BOX2I = 10,            /* ints: least x and y, then greatest x and y */
    HEXR_ATTRIBUTE_BOX2F = 11,            /* floats, likewise */
    HEXR_ATTRIBUTE_M33F = 12,             /* floats, row by row */
    HEXR_ATTRIBUTE_M33D = 13,             /* doubles, row by row */
    HEXR_ATTRIBUTE_M44F = 14,             /* floats, row by row */
    HEXR_ATTRIBUTE_M44D = 15,             /* doubles, row by row */
    HEXR_ATTRIBUTE_RATIONAL = 16,         /* rational */
    HEXR_ATTRIBUTE_STRING = 17,           /* string */
    HEXR_ATTRIBUTE_STRING_VECTOR = 18,    /* string_vector */
    HEXR_ATTRIBUTE_FLOAT_VECTOR = 19,     /* float_vector */
    HEXR_ATTRIBUTE_BYTES = 20,            /* bytes */
    HEXR_ATTRIBUTE_PREVIEW = 21,          /* preview */
    HEXR_ATTRIBUTE_CHROMATICITIES = 22,   /* chromaticities */
    HEXR_ATTRIBUTE_COMPRESSION = 23,      /* code: a hexr_compression minus one */
    HEXR_ATTRIBUTE_LINE_ORDER = 24,       /* code: a hexr_line_order */
    HEXR_ATTRIBUTE_ENVMAP = 25,           /* code: 0 latitude-longitude, 1 cube */
    HEXR_ATTRIBUTE_DEEP_IMAGE_STATE = 26, /* code: bit 0 sorted, bit 1 non-overlapping */
    HEXR_ATTRIBUTE_TILE_DESCRIPTION = 27, /* tiling */
    HEXR_ATTRIBUTE_KEYCODE = 28,          /* keycode */
    HEXR_ATTRIBUTE_TIMECODE = 29,         /* timecode */
    HEXR_ATTRIBUTE_CHANNEL_LIST = 30      /* channel_list */
} hexr_attribute_type;

/* Text from a header ends in a NUL that `length` does not count, and may hold
 * any bytes. In text given to a header, length 0 stands for strlen(text),
 * so give an empty piece of a longer text as NULL. */
typedef struct hexr_string {
    const char *text;
    size_t length;
} hexr_string;

typedef struct hexr_rational {
    int32_t numerator;
    uint32_t denominator;
} hexr_rational;

typedef struct hexr_string_vector {
    const hexr_string *items;
    size_t count;
} hexr_string_vector;

typedef struct hexr_float_vector {
    const float *items;
    size_t count;
} hexr_float_vector;

typedef struct hexr_channel_list {
    const hexr_channel *items;
    size_t count;
} hexr_channel_list;

typedef struct hexr_bytes {
    hexr_string hint; /* what the data is, in the writer's own words */
    const uint8_t *data;
    size_t size;
} hexr_bytes;

typedef struct hexr_opaque {
    const char *type_name;
    const uint8_t *data;
    size_t size;
} hexr_opaque;

typedef struct hexr_preview {
    uint32_t width, height;
    const uint8_t *rgba; /* top row first */
} hexr_preview;

typedef struct hexr_keycode {
    int32_t maker, film_type, prefix, count;
    int32_t perforation_offset, perforations_per_frame, perforations_per_count;
} hexr_keycode;

/* SMPTE 12M. In `time`, as BCD: frame in bits 0-5, seconds 8-14, minutes 16-22,
 * hours 24-29. Bit 6 marks drop-frame counting. */
typedef struct hexr_timecode {
    uint32_t time, user_bits;
} hexr_timecode;

typedef struct hexr_attribute {
    const char *name;
    hexr_attribute_type type;
    union {
        double doubles[16];
        float floats[16];
        int32_t ints[4];
        uint8_t code;
        hexr_rational rational;
        hexr_string string;
        hexr_string_vector string_vector;
        hexr_float_vector float_vector;
        hexr_channel_list channel_list;
        hexr_bytes bytes;
        hexr_opaque opaque;
        hexr_preview preview;
        hexr_chromaticities chromaticities;
        hexr_tiling tiling;
        hexr_keycode keycode;
        hexr_timecode timecode;
    } value;
} hexr_attribute;

/* The attribute's type as the file spells it, such as "v2f". */
HEXR_API const char *hexr_attribute_type_name(const hexr_attribute *attribute);

/* The type with that spelling; HEXR_ATTRIBUTE_OPAQUE if there is none. */
HEXR_API hexr_attribute_type hexr_attribute_type_from_name(const char *type_name);

#ifdef __cplusplus
}
#endif
#endif
