/* From hexr_edit_options to stages, in their one fixed order. */
#ifndef HX_EDIT_H
#define HX_EDIT_H

#include "stream/projection/projection.h"
#include "stream/stages.h"

/* The edits of one part, which may be added to several chains in turn. */
typedef struct hx_editing {
    hexr_edit_options options;
    hexr_color_space from, to;
    const hx_triple *colors; /* the stream's triples of red, green and blue: the owner's to set */
    size_t color_count;
    hexr_box content; /* for the automatic crop, once it is found */

    /* For environment maps, and the owner's to set too. */
    hx_map map; /* what the input is declared to be */
    hx_audience audience;
    bool wants_levels;

    /* What the stages came to. */
    bool reframes;  /* pixels have moved, or the data window has changed */
    hexr_box shown; /* the result's display window, in the input's coordinates */
    float pixel_aspect;
    bool projects; /* the last stage is this projection, which can be given levels */
    hx_projection projection;
    uint64_t repaired; /* so far, in the latest chain */
} hx_editing;

/* Checks the options, which may be NULL. `space` is the input's. */
hexr_status hx_editing_init(hx_editing *editing, const hexr_edit_options *options,
                            const hexr_color_space *space, hexr_error *error);

bool hx_edits_anything(const hexr_edit_options *options);

/* Whether samples are computed, and not only moved. The stream's channels must then be float
 * or uint. For any edit they must be of full size. */
bool hx_edits_values(const hexr_edit_options *options);

/* Whether the input is a map that may need the projection even if nothing is edited. */
bool hx_may_project(const hx_editing *editing);

/* The editing must outlive the stream, and not move. */
hexr_status hx_add_edits(hx_stream **stream, hx_editing *editing, hexr_error *error);

/* Says nothing of 0. */
void hx_warn_of_repairs(const hexr_context *context, uint64_t count);

#endif
