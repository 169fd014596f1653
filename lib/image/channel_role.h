/* What a channel holds, going by the names that renderers and compositors use. */
#ifndef HX_CHANNEL_ROLE_H
#define HX_CHANNEL_ROLE_H

#include "hexr/picture.h"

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

/* Half's 11 bits would ruin it. Normals and other data survive them. */
static inline bool hx_role_needs_float(hexr_layer_kind role)
{
    return hx_role_is_data(role) && role != HEXR_LAYER_NORMAL && role != HEXR_LAYER_DATA;
}

#endif
