/* The inside of a header, its rules, and its form in a file. */
#ifndef HX_HEADER_H
#define HX_HEADER_H

#include "base/input.h"
#include "codec/codec.h"
#include "exr/header/attribute.h"
#include "hexr/header.h"

#define HX_MAGIC 0x01312F76U

/* The word after the magic number. */
enum {
    HX_FILE_VERSION = 2,
    HX_FILE_VERSION_MASK = 0xFF,
    HX_FILE_TILED = 0x200, /* only where there is one part, and it is flat */
    HX_FILE_LONG_NAMES = 0x400,
    HX_FILE_DEEP = 0x800,
    HX_FILE_MULTIPART = 0x1000
};

struct hexr_header {
    hexr_context context;
    hexr_layout layout;
    hexr_channel *channels; /* sorted; their names follow them in the same allocation */
    size_t channel_count;
    /* For each channel, and in that allocation too: whether a lossy codec is to keep its every
     * bit, as hx_codec.spare has granted. Setting the channels clears them. */
    bool *exact;
    uint64_t pixel_bytes; /* one sample of each channel */
    bool subsampled;
    hx_buffer attributes; /* sorted pointers to hx_attribute */
    /* Its file stated these without need, and a copy of the file does the same. */
    bool states_type, states_chunk_count;
    const hexr_header *first_part; /* of its file, if it is a reader's; a copy has none */
};

static inline hx_attribute **hx_header_attributes(const hexr_header *header)
{
    return (hx_attribute **)(void *)header->attributes.data;
}

static inline bool hx_is_tiled(const hexr_layout *layout)
{
    return layout->tiling.width > 0;
}

/* The value of the "type" attribute. */
const char *hx_part_type_name(bool deep, bool tiled);

/* A header with nothing in it, not even a valid layout. NULL means HEXR_ERROR_MEMORY. */
hexr_header *hx_header_empty(const hexr_context *context, hexr_error *error);
hexr_status hx_header_copy(const hexr_header *original, const hexr_context *context,
                           hexr_header **copy, hexr_error *error);
const hx_attribute *hx_header_find(const hexr_header *header, const char *name);

/* Adds those of the required attributes that are absent. */
hexr_status hx_header_add_defaults(hexr_header *header, hexr_error *error);

/* Whether the layout or the channels stand for the attribute of this name. */
bool hx_is_structural(const char *name, bool deep);

/* These fail with HEXR_ERROR_ARGUMENT, or for a limit. */
hexr_status hx_check_name(const char *name, const char *what, hexr_error *error);
hexr_status hx_check_layout(const hexr_layout *layout, const hexr_context *context,
                            hexr_error *error);
hexr_status hx_check_attribute(const hexr_attribute *attribute, hexr_error *error);
hexr_status hx_check_channels(const hexr_header *header, hexr_error *error);
hexr_status hx_check_depth(const hexr_header *header, bool deep, hexr_error *error);
hexr_status hx_check_shared(const hexr_header *first, const hexr_header *other, hexr_error *error);

/* What the start of a file says of one part. */
typedef struct hx_listed_part {
    hexr_header *header; /* NULL for a part of unknown type */
    uint64_t chunk_count;
} hx_listed_part;

typedef struct hx_listing {
    hx_listed_part *parts;
    uint32_t count;
    bool multipart;
    uint64_t end; /* where the offset tables start */
} hx_listing;

/* Reads all that comes before the offset tables. Free the listing even on failure. */
hexr_status hx_listing_read(hx_input *input, const hexr_context *context, hx_listing *listing,
                            hexr_error *error);
void hx_listing_free(hx_listing *listing, const hexr_context *context);

/* Appends the same. */
hexr_status hx_listing_write(const hx_listing *listing, const hexr_context *context, hx_buffer *out,
                             hexr_error *error);

#endif
