/* The description of one part of a file: its layout, channels and attributes.
 *
 * Pointers that a header returns last until it is changed or freed. Any number
 * of threads may read a header that none changes. */
#ifndef HEXR_HEADER_H
#define HEXR_HEADER_H

#include "hexr/attribute.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hexr_header hexr_header;

/* How a part's pixels are arranged. Only the data window's size is required. */
typedef struct hexr_layout {
    hexr_box data_window;    /* the pixels that exist */
    hexr_box display_window; /* the frame around them; default: the data window */
    hexr_compression compression;
    hexr_line_order line_order;
    hexr_tiling tiling; /* default: scanlines */
    bool deep;          /* any number of samples in each pixel */
    uint64_t reserved[4];
} hexr_layout;

/* A header without channels, and with the attributes that every part needs. */
HEXR_API hexr_status hexr_header_new(const hexr_layout *layout, const hexr_context *context,
                                     hexr_header **header, hexr_error *error);
/* The copy has the original's context. */
HEXR_API hexr_status hexr_header_copy(const hexr_header *original, hexr_header **copy,
                                      hexr_error *error);
HEXR_API void hexr_header_free(hexr_header *header);

/* The layout with its defaults filled in. */
HEXR_API const hexr_layout *hexr_header_layout(const hexr_header *header);
HEXR_API hexr_status hexr_header_set_layout(hexr_header *header, const hexr_layout *layout,
                                            hexr_error *error);

/* The channels in the file's order, which is ascending by name. */
HEXR_API hexr_channel_list hexr_header_channels(const hexr_header *header);
/* NULL if there is none of that name. */
HEXR_API const hexr_channel *hexr_header_find_channel(const hexr_header *header, const char *name);
/* Replaces the channels by copies of these, which may come in any order. */
HEXR_API hexr_status hexr_header_set_channels(hexr_header *header, const hexr_channel *channels,
                                              size_t count, hexr_error *error);

/* Attributes, ascending by name. Those that the layout and the channels stand
 * for are not among them and cannot be set: channels, chunkCount, compression,
 * dataWindow, displayWindow, lineOrder, tiles, type, and a deep part's version. */
HEXR_API size_t hexr_header_attribute_count(const hexr_header *header);
/* NULL past the end. */
HEXR_API const hexr_attribute *hexr_header_attribute(const hexr_header *header, size_t index);
/* NULL if there is none of that name. */
HEXR_API const hexr_attribute *hexr_header_find(const hexr_header *header, const char *name);
/* The text of a string attribute, such as a part's "name" or "view"; else NULL. */
HEXR_API const char *hexr_header_string(const hexr_header *header, const char *name);

/* The value of an int, float, double or rational attribute; else `fallback`. */
HEXR_API double hexr_header_number(const hexr_header *header, const char *name, double fallback);

/* Adds a copy of the attribute, in place of any of the same name. */
HEXR_API hexr_status hexr_header_set(hexr_header *header, const hexr_attribute *attribute,
                                     hexr_error *error);
HEXR_API hexr_status hexr_header_set_string(hexr_header *header, const char *name, const char *text,
                                            hexr_error *error);
HEXR_API hexr_status hexr_header_set_int(hexr_header *header, const char *name, int32_t value,
                                         hexr_error *error);
HEXR_API hexr_status hexr_header_set_float(hexr_header *header, const char *name, float value,
                                           hexr_error *error);
/* Returns whether there was one. Required attributes are then written with their defaults. */
HEXR_API bool hexr_header_remove(hexr_header *header, const char *name);

/* A rectangle in one level of one part. Zero is all of the first part's first level. */
typedef struct hexr_region {
    uint32_t part;
    uint32_t level_x, level_y; /* equal in a mipmap */
    /* In the data window's coordinates; every level starts at that window's
     * corner. Width 0 stands for all columns and height 0 for all rows, so skip
     * a box that you computed and found empty. */
    hexr_box box;
} hexr_region;

/* How many levels the part has: 1 unless it is a mipmap or a ripmap. */
HEXR_API uint32_t hexr_header_level_count(const hexr_header *header);

/* The whole of a level, counted in the file's order, with `part` left at 0.
 * Past the end the box is all zero. */
HEXR_API hexr_region hexr_header_level(const hexr_header *header, uint32_t index);

/* The height of the part's chunks. Bands that start and end at multiples of it,
 * counted from the top of the data window, move fastest. */
HEXR_API uint32_t hexr_header_chunk_height(const hexr_header *header);

#ifdef __cplusplus
}
#endif
#endif
