/* What a conversion will write: the parts, their headers and where their samples come from. */
#ifndef HX_PLAN_H
#define HX_PLAN_H

#include "base/context.h"
#include "codec/codec.h"
#include "hexr/color.h"
#include "hexr/convert.h"

typedef struct hx_part_plan {
    uint32_t index, input_index;
    const hexr_header *input;
    hexr_header *output;
    size_t channel_count;
    /* The chosen channels, in the file's order: as they lie in bands, and as they are stored. */
    hexr_channel *held, *stored;
    hexr_channel_report *reports;
    bool flattened;
    bool adds_levels;
    hexr_transfer transfer; /* of its colours, if it adds levels */
} hx_part_plan;

/* An arena, as is the report. */
typedef struct hx_plan {
    hexr_reader *reader;
    const hexr_context *context;
    hexr_convert_options options;
    hx_part_plan *parts;
    uint32_t part_count;
    hexr_report *report; /* freed with the plan, unless it is set to NULL */
} hx_plan;

/* Checks the options and the chosen parts, without reading pixels. */
hexr_status hx_plan_new(hexr_reader *reader, const hexr_convert_options *options, hx_plan **plan,
                        hexr_error *error);
void hx_plan_free(hx_plan *plan);

static inline const hexr_channel *hx_plan_input_channel(const hx_part_plan *part, size_t index)
{
    return hexr_header_find_channel(part->input, part->held[index].name);
}

static inline const hx_codec *hx_plan_codec(const hx_part_plan *part)
{
    return hx_codec_find(hexr_header_layout(part->output)->compression);
}

/* Gives the output header and the reports the types that are now in part->stored. */
hexr_status hx_plan_apply_types(const hx_part_plan *part, hexr_error *error);

/* The steps of hx_plan_new() that have files of their own. The first lists the
 * parts, with the input's channels in `held`. */
hexr_status hx_plan_select(hx_plan *plan, hexr_error *error);
hexr_status hx_plan_attributes(hx_plan *plan, hexr_error *error);

#endif
