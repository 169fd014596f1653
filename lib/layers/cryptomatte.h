/* The Cryptomattes that a header announces.
 *
 * Attributes "cryptomatte/KEY/..." describe one matte. Its IDs are in the layers that
 * "cryptomatte/KEY/name" and two more digits name. */
#ifndef HX_CRYPTOMATTE_H
#define HX_CRYPTOMATTE_H

#include "base/names.h"
#include "hexr/header.h"

typedef struct hx_matte {
    const char *name;
    size_t first, end; /* the indices of its attributes */
} hx_matte;

/* Steps from a zeroed matte through all that a header announces; false after the last. */
bool hx_next_matte(const hexr_header *header, hx_matte *matte);

/* Whether the header, or the first of its file, announces this layer, or it is such a preview. */
bool hx_is_announced_cryptomatte(const hexr_header *header, hx_name layer);

/* Whether any of a part's channels belong to the matte. */
bool hx_holds_matte(const hexr_header *header, const hx_matte *matte);

#endif
