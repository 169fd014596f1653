/* Colour spaces: naming them, finding the one a file is in, and moving between them. */
#ifndef HEXR_COLOR_H
#define HEXR_COLOR_H

#include "hexr/reader.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How stored values stand to light. */
typedef enum hexr_transfer {
    HEXR_TRANSFER_LINEAR = 0,
    HEXR_TRANSFER_SRGB = 1,
    HEXR_TRANSFER_GAMMA_18 = 2,
    HEXR_TRANSFER_GAMMA_22 = 3,
    HEXR_TRANSFER_GAMMA_24 = 4,
    HEXR_TRANSFER_GAMMA_26 = 5,
    HEXR_TRANSFER_SRGB_EXTENDED = 6, /* the sRGB curve, on a display that goes past 1 */
    HEXR_TRANSFER_ADOBE_RGB = 7,     /* a gamma of 563/256 */
    HEXR_TRANSFER_DCDM = 8,          /* SMPTE ST 428-1: a gamma of 2.6, with headroom above 1 */
    HEXR_TRANSFER_PQ = 9,            /* SMPTE ST 2084, with 1.0 at 203 cd/m^2 */
    HEXR_TRANSFER_HLG = 10,          /* ITU-R BT.2100, with 1.0 at a signal of 0.75 */
    HEXR_TRANSFER_ACESCCT = 11,
    HEXR_TRANSFER_ACESCC = 12
} hexr_transfer;

typedef enum hexr_image_state {
    HEXR_SCENE_REFERRED = 0,  /* light in a scene, which needs a tone curve to be shown */
    HEXR_DISPLAY_REFERRED = 1 /* light from a screen: it is already graded */
} hexr_image_state;

typedef struct hexr_color_space {
    /* Red (1,0), green (0,1) and blue (0,0) stand for CIE XYZ values. */
    hexr_chromaticities chromaticities;
    hexr_transfer transfer;
    bool data; /* the values are not colours, and are left alone */
    hexr_image_state state;
    uint32_t reserved_half;
    uint64_t reserved[2];
} hexr_color_space;

/* The Color Interop IDs that hexr knows, such as "lin_rec709_scene",
 * "srgb_p3d65_display" and "data". NULL past the end. */
HEXR_API const char *hexr_color_space_known(size_t index);

/* The space with that ID. Case and punctuation do not matter, "_scene" may be left
 * out, and one namespace such as "studio:" is passed over. "linear", "srgb", "aces",
 * "xyz" and the names in the usual OpenColorIO configs, such as "ACES - ACEScg", are
 * understood. Anything else fails with HEXR_ERROR_ARGUMENT and a message that lists
 * the choices. */
HEXR_API hexr_status hexr_color_space_find(const char *id, hexr_color_space *space,
                                           hexr_error *error);

/* The ID of a space, or NULL if its primaries have none. */
HEXR_API const char *hexr_color_space_id(const hexr_color_space *space);

/* The space that a part is in. The first of these decides: the part's own
 * colorInteropID if that is "data", or the first part's "data" if it has none;
 * then, from the first part, acesImageContainer, colorInteropID (the part's own,
 * if the first has none or is "data") and chromaticities; then a renderer's own
 * tag, such as arnold/color_space; else linear Rec.709.
 * Unrecognised names and impossible chromaticities are passed over with a warning. */
HEXR_API hexr_color_space hexr_reader_color_space(const hexr_reader *reader, uint32_t part);

/* Says what a reader's pixels are, whatever the file says, by changing the tags
 * in its headers; no sample changes. A part that calls itself "data" among others
 * that do not stays so. A file of luminance and chroma keeps its chromaticities,
 * which say how to get RGB from them. Call it before anything else takes the
 * reader. Fails as hexr_color_space_find() does, or for lack of memory. */
HEXR_API hexr_status hexr_reader_set_color_space(hexr_reader *reader, const char *id,
                                                 hexr_error *error);

/* Tags a header with a space: its ID if it has one, and its chromaticities
 * unless they are Rec.709's. Tags that say otherwise, renderers' own included, are
 * removed, and a NULL space removes them all. Fails for lack of memory, or if the
 * space has a transfer but no ID, which no tag can express. */
HEXR_API hexr_status hexr_header_set_color_space(hexr_header *header, const hexr_color_space *space,
                                                 hexr_error *error);

/* Stores, row by row, the matrix that takes linear RGB from one set of primaries
 * to another; NULL stands for Rec.709. White is adapted by the Bradford method,
 * except to and from XYZ. Fails if the primaries do not span a colour space. */
HEXR_API hexr_status hexr_color_matrix(const hexr_chromaticities *from,
                                       const hexr_chromaticities *to, float matrix[9],
                                       hexr_error *error);

/* Turns encoded values into linear ones, in place. Negative values mirror
 * positive ones, except in ACEScct and ACEScc; NaN and infinity stay. HLG comes
 * out as the camera's light, since a display's depends on all three colours. */
HEXR_API void hexr_transfer_decode(hexr_transfer transfer, float *values, size_t count);

/* The inverse of hexr_transfer_decode(). Nothing is clipped at 1. */
HEXR_API void hexr_transfer_encode(hexr_transfer transfer, float *values, size_t count);

#ifdef __cplusplus
}
#endif
#endif
