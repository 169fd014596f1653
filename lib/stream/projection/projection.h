/* Environment maps: from lat-long to cube and back, to another size, and into levels.
 *
 * Each texel is the mean of the source over its solid angle, so that a small sun keeps its energy
 * wherever it lies, and texels that share a direction are equal. IDs, encoded colour, NaN and
 * infinity are treated as by the resampler. */
#ifndef HX_PROJECTION_H
#define HX_PROJECTION_H

#include "stream/projection/map.h"
#include "stream/stream.h"

/* Who takes the result, which decides where its texels lie. */
typedef enum hx_audience {
    HX_FOR_ANYONE,  /* it has no tag: a lat-long map is centred, and a cube is as in OpenEXR */
    HX_FOR_OPENEXR, /* on the edges */
    HX_FOR_GPU      /* centred */
} hx_audience;

typedef struct hx_projection {
    hx_map from, to;
    bool keeps_pixels;   /* of the first level, and the windows */
    bool follows_levels; /* each is made from the input's own, which an artist may have blurred */
    bool picks;          /* all channels, and not only IDs */
    hexr_transfer transfer;
} hx_projection;

/* request.c: the kind of map that an attribute declares, if it is that attribute. */
hexr_envmap hx_envmap_of(const hexr_attribute *attribute);

/* The map that a header's attributes declare. Its width is 0 if there is none. */
hx_map hx_tagged_map(const hexr_header *header);

/* Works out the maps for a stream of this layout. `tagged` is what it is declared to be. */
hexr_status hx_plan_projection(const hx_stream *stream, const hx_map *tagged,
                               const hexr_edit_options *options, hx_audience audience,
                               hx_projection *how, hexr_error *error);

/* stage.c: as those of stages.h. The channels are float or uint, and of full size. */
hexr_status hx_add_projection(hx_stream **stream, const hx_projection *how, hexr_error *error);

/* Gives that stage the levels of a mipmap. */
void hx_projection_add_levels(hx_stream *stage, const hexr_tiling *tiling);

#endif
