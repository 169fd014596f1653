/* The pieces of hexr info. */
#ifndef TOOLS_INFO_H
#define TOOLS_INFO_H

#include "text/text.h"

#include <hexr/compare.h>
#include <hexr/picture.h>

/* All there is to tell of one part. */
typedef struct part_facts {
    uint32_t index;
    const hexr_header *header;
    bool is_exr;            /* otherwise the layout says nothing of how the file is stored */
    const char *colorspace; /* an ID, or NULL for primaries that have none */
    const hexr_layer *layers;
    size_t layer_count;
    const hexr_stats *stats; /* NULL without --stats */
} part_facts;

void write_part_text(text *out, const part_facts *part, size_t indent);
void write_part_json(text *out, const part_facts *part);
void write_box_json(text *out, const char *key, hexr_box box);
void write_tiling_json(text *out, const char *key, hexr_tiling tiling);
void write_channels_json(text *out, const char *key, hexr_channel_list channels,
                         const hexr_stats *stats);
void write_tiling_text(text *out, hexr_tiling tiling);

/* On one line, cut short if it is long. */
void write_attribute_text(text *out, const hexr_attribute *attribute);
/* In full, as the member "value". */
void write_attribute_json(text *out, const hexr_attribute *attribute);

const char *level_mode_name(hexr_level_mode mode);
const char *line_order_name(hexr_line_order order);

#endif
