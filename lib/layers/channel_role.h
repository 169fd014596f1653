/* What a channel holds, going by the names that renderers and compositors use. */
#ifndef HX_CHANNEL_ROLE_H
#define HX_CHANNEL_ROLE_H

#include "hexr/picture.h"
#include "layers/channel_name.h"

/* The evidence is the channel's name and type, its neighbours in the layer, and
 * the header's part name, Cryptomatte attributes and colorInteropID.
 *
 * HEXR_LAYER_ALPHA is the alpha of a colour layer, or a matte. The fourth channel
 * of a data layer has that layer's kind, and a uint channel is always an ID. A
 * name that says nothing is colour. */
hexr_layer_kind hx_channel_role(const hexr_header *header, const hexr_channel *channel);

/* Not light or coverage, so not for lossy compression. */
static inline bool hx_role_is_data(hexr_layer_kind role)
{
    return role != HEXR_LAYER_COLOR && role != HEXR_LAYER_ALPHA;
}

/* Half's 11 bits would ruin it, or might. Unit vectors survive them. */
static inline bool hx_role_needs_float(hexr_layer_kind role)
{
    return hx_role_is_data(role) && role != HEXR_LAYER_NORMAL;
}

/* The name of a channel's layer or, if it is in none but a view, of its part. */
hx_name hx_layer_or_part(const hexr_header *header, const char *channel_name);

/* The start of a string attribute, which may be of any length; empty if there is none. */
hx_name hx_short_string(const hexr_header *header, const char *attribute);

bool hx_is_view(const hexr_header *header, hx_name name);
size_t hx_count_final_digits(hx_name name);

/* The last component of a layer's or a part's name that is neither a view nor the number of
 * a copy: "Depth" for "ViewLayer.Depth.001.left". Empty if there is none. */
hx_name hx_label_of(const hexr_header *header, hx_name name);

#endif
