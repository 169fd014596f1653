/* What a conversion will write: the parts, their headers and where their samples come from. */
#ifndef HX_PLAN_H
#define HX_PLAN_H

#include "hexr/convert.h"
#include "stream/edit.h"

/* In the last two each part is one layer as a plain image, and a file of its own. */
typedef enum hx_product { HX_ONE_FILE, HX_FILE_PER_LAYER, HX_ONE_LAYER } hx_product;

/* Three of a part's channels that make a colour. */
typedef struct hx_color {
    hx_triple triple;
    bool chroma; /* they are read as luminance and chroma, and stored as RGB */
} hx_color;

/* The values of one channel that are outside half's finite range. */
typedef struct hx_extremes {
    bool wanted;
    uint64_t non_finite, too_large;
    float peak; /* the largest magnitude of those that are too large */
} hx_extremes;

typedef struct hx_feed hx_feed;

/* One part of the output. */
typedef struct hx_part_plan {
    uint32_t index, input_index;
    const hexr_header *input;
    hexr_header *output;
    hx_feed *feed;
    size_t channel_count;
    /* The chosen channels, in the output's order: as they are read, and as they are stored.
     * One that only completes a plain image is read without a name. */
    hexr_channel *held, *stored;
    hexr_channel_report *reports;
    hx_extremes *extremes;       /* by channel, for the pass in hand */
    struct hx_suspect *suspects; /* by channel; NULL if none were looked for */
    bool flattened;
    bool adds_levels;

    /* Known only where edits or plain images need them. */
    hx_color *colors;
    size_t color_count;
    const char *unmixable; /* a channel of colour that is neither grey nor among those */
    bool is_xyz; /* that channel, or a plain image, is CIE XYZ, and only old names say so */

    /* Of a plain image. */
    const char *layer_name; /* safe in a path, and the report's */
    hexr_layer_kind kind;
} hx_part_plan;

/* The reading of one part of the input, for all the output's parts that come from it. */
struct hx_feed {
    hx_part_plan *parts;
    uint32_t part_count;
    hexr_channel *channels; /* their `held`, one part after another */
    size_t channel_count;
    hx_triple *chroma;
    size_t chroma_count;
    bool enlarges;     /* it brings channels to full size, and chroma to RGB */
    bool drops_levels; /* it reads only the first */
    hx_editing editing;
    hexr_layout layout; /* of its parts, but for their compression */
};

/* An arena, as is the report. */
typedef struct hx_plan {
    hexr_reader *reader;
    const hexr_context *context;
    hexr_convert_options options;
    hexr_edit_options edit;
    hx_product product;
    hx_part_plan *parts;
    uint32_t part_count;
    hx_feed *feeds;
    uint32_t feed_count;
    bool last_pass;      /* over the input is the next */
    hexr_report *report; /* freed with the plan, unless it is set to NULL */
} hx_plan;

/* Checks the options and the chosen parts. It reads pixels only for an automatic crop. */
hexr_status hx_plan_new(hexr_reader *reader, const hexr_convert_options *options,
                        hx_product product, hx_plan **plan, hexr_error *error);
void hx_plan_free(hx_plan *plan);

/* For a channel that is not read, one of its layer stands in. */
const hexr_channel *hx_plan_input_channel(const hx_part_plan *part, size_t index);

static inline const hx_codec *hx_plan_codec(const hx_part_plan *part)
{
    return hx_codec_find(hexr_header_layout(part->output)->compression);
}

/* Gives the output header and the reports the types that are now in part->stored. */
hexr_status hx_plan_apply_types(const hx_part_plan *part, hexr_error *error);

static inline bool hx_plan_seeks_smallest(const hx_plan *plan)
{
    return plan->options.compression == HEXR_COMPRESSION_SMALLEST &&
           !plan->options.keep_compression && plan->product != HX_ONE_LAYER;
}

/* smallest.c: tries the lossless compressions on each part, and plans the best. */
hexr_status hx_choose_smallest(const hx_plan *plan, hexr_error *error);

hexr_write_options hx_plan_write_options(const hx_plan *plan, const hexr_context *context,
                                         hexr_overflow overflow);

/* The steps of hx_plan_new() that have files of their own, in their order. */

/* select.c: lists the parts, with the input's channels in `held`. */
hexr_status hx_plan_select(hx_plan *plan, hexr_error *error);
/* layers.c: makes a part of each layer if the product wants that, and names the stored channels. */
hexr_status hx_plan_layers(hx_plan *plan, hexr_error *error);
/* file_names.c: `layers` has one for each part. */
hexr_status hx_plan_file_names(hx_plan *plan, const hexr_layer *layers, hexr_error *error);
/* feeds.c */
hexr_status hx_plan_feeds(hx_plan *plan, hexr_error *error);
/* attributes.c, and for each part edited_attributes.c */
hexr_status hx_plan_attributes(hx_plan *plan, hexr_error *error);
hexr_status hx_mend_edited(const hx_plan *plan, const hx_part_plan *part, hexr_error *error);

#endif
