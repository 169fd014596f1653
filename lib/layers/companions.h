/* The channels without which the samples of a deep one cannot be composited. */
#ifndef HX_COMPANIONS_H
#define HX_COMPANIONS_H

#include "hexr/header.h"

/* R, G and B have the alphas AR, AG and AB where those exist, and all else has A. The
 * channel's own layer is searched first, and then each that encloses it. NULL for none. */
const hexr_channel *hx_alpha_of(const hexr_header *header, const char *channel_name);

/* Z, or failing that the Z of some layer, and the ZBack beside it. Either may be NULL. */
typedef struct hx_depths {
    const hexr_channel *front, *back;
} hx_depths;

hx_depths hx_depths_of(const hexr_header *header);

#endif
