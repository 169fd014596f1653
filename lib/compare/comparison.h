/* The state that the steps of a comparison share. Arrays of two hold the first
 * image and the second. */
#ifndef HX_COMPARISON_H
#define HX_COMPARISON_H

#include "base/buffer.h"
#include "compare/heat_map.h"
#include "hexr/compare.h"
#include "stream/stream.h"

typedef struct hx_comparison {
    hexr_diff diff; /* first, so that this whole arena is the caller's result */
    hexr_context context;
    hexr_diff_options options;
    hexr_reader *readers[2];
    bool same_format;
    bool several_parts;
    hx_buffer channels;  /* of hexr_channel_diff */
    hx_buffer structure; /* of hexr_structure_diff */
    hx_heat_map *heat_map;
    bool heat_map_is_final; /* it shows a difference */
} hx_comparison;

/* Two parts, and the channels of theirs that are compared. An arena. */
typedef struct hx_pair {
    uint32_t parts[2];
    const hexr_header *headers[2];
    hexr_picture *pictures[2]; /* NULL if channels are matched by name */
    hexr_channel *channels[2]; /* under the names that results have */
    hx_stream *streams[2];     /* of those channels */
    size_t channel_count;
    hexr_box boxes[2]; /* of one size, which is zero if nothing overlaps */
    bool deep;
} hx_pair;

static inline const char *hx_side_name(size_t side)
{
    return side == 0 ? "first" : "second";
}

static inline const char *hx_part_name(const hexr_reader *reader, uint32_t part)
{
    return hexr_header_string(hexr_reader_header(reader, part), "name");
}

/* Says which image a failure is about, and returns the status. */
hexr_status hx_blame_side(size_t side, hexr_status status, hexr_error *error);

/* Records a difference in structure. `pair` is NULL for one between whole files. */
hexr_status hx_note(hx_comparison *self, const hx_pair *pair, const char *kind, bool significant,
                    hexr_error *error, const char *format, ...) HX_PRINTF(6, 7);

/* Makes partners[side][part] the part of the other image, or HX_UNPAIRED. `counts` are
 * the numbers of parts, and the lists belong to the comparison. */
#define HX_UNPAIRED UINT32_MAX
hexr_status hx_pair_parts(hx_comparison *self, const uint32_t counts[2], uint32_t *partners[2],
                          hexr_error *error);

/* Notes how two headers differ in all but their channels, and sets pair->boxes and pair->deep. */
hexr_status hx_compare_headers(hx_comparison *self, hx_pair *pair, hexr_error *error);

/* Chooses the channels of a pair and opens their streams, and notes what is left over. */
hexr_status hx_match_channels(hx_comparison *self, hx_pair *pair, hexr_error *error);

/* Fills in one result for each channel of the pair. `heat_map` may be NULL. */
hexr_status hx_compare_samples(hx_comparison *self, const hx_pair *pair, hexr_channel_diff *results,
                               hx_heat_map *heat_map, hexr_error *error);

#endif
