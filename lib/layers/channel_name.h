/* Taking the name of a channel apart into a layer and a component. */
#ifndef HX_CHANNEL_NAME_H
#define HX_CHANNEL_NAME_H

#include "base/names.h"
#include "hexr/header.h"

/* The base names that make a channel one component of something larger. */
typedef enum hx_component {
    HX_RED,
    HX_GREEN,
    HX_BLUE,
    HX_ALPHA,
    HX_X,
    HX_Y, /* also luminance */
    HX_Z,
    HX_W,
    HX_U,
    HX_V,
    HX_RY,
    HX_BY,
    HX_NO_COMPONENT
} hx_component;

typedef struct hx_channel_name {
    hx_name layer; /* the start of the name; empty if it is in none */
    hx_component component;
    bool joined; /* no dot parts the two */
} hx_channel_name;

/* The last dot parts a layer from a component, which may be in brackets: "Refraction.[red]".
 * "SurfaceR" and "flow_x" need no dot, provided that the header has their siblings. */
hx_channel_name hx_parse_channel(const hexr_header *header, const char *name);

/* Whether the header has a channel that is the first `kept` bytes of `name` and then `ending`. */
bool hx_has_sibling(const hexr_header *header, const char *name, size_t kept, const char *ending);

#endif
