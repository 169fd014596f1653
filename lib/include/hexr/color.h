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
    HEXR_TRANSFER_GAMMA_24 = 4
} hexr_transfer;

typedef struct hexr_color_space {
    /* Red (1,0), green (0,1) and blue (0,0) stand for CIE XYZ values. */
    hexr_chromaticities chromaticities;
    hexr_transfer transfer;
    bool data; /* the values are not colours, and are left alone */
    uint64_t reserved[3];
} hexr_color_space;

/* The Color Interop IDs that hexr knows, such as "lin_rec709_scene",
 * "srgb_p3d65_scene" and "data". NULL past the end. */
HEXR_API const char *hexr_color_space_known(size_t index);

/* The space with that ID. Case does not matter, "_scene" may be left out, and
 * "linear", "srgb", "acescg", "aces" and "xyz" are understood. Anything else
 * fails with HEXR_ERROR_ARGUMENT and a message that lists the choices. */
HEXR_API hexr_status hexr_color_space_find(const char *id, hexr_color_space *space,
                                           hexr_error *error);

/* The ID of a space, or NULL if its primaries have none. */
HEXR_API const char *hexr_color_space_id(const hexr_color_space *space);

/* The space that a part is in. The first of these decides: the part's own
 * colorInteropID if that is "data"; then, from the first part,
 * acesImageContainer, colorInteropID (the part's own, if the first has none or
 * is "data") and chromaticities; else linear Rec.709.
 * An unrecognised ID and impossible chromaticities are passed over with a warning. */
HEXR_API hexr_color_space hexr_reader_color_space(const hexr_reader *reader, uint32_t part);

/* Says what a reader's pixels are, whatever the file says, by changing the tags
 * in its headers; no sample changes. A part that calls itself "data" among others
 * that do not stays so. Call it before anything else takes the reader. Fails as
 * hexr_color_space_find() does, or for lack of memory. */
HEXR_API hexr_status hexr_reader_set_color_space(hexr_reader *reader, const char *id,
                                                 hexr_error *error);

/* Tags a header with a space: its ID if it has one, and its chromaticities
 * unless they are Rec.709's. Tags that say otherwise are removed, and a NULL
 * space removes them all. Fails for lack of memory, or if the space has both a
 * transfer and primaries without an ID, which no tag can express. */
HEXR_API hexr_status hexr_header_set_color_space(hexr_header *header, const hexr_color_space *space,
                                                 hexr_error *error);

/* Stores, row by row, the matrix that takes linear RGB from one set of primaries
 * to another; NULL stands for Rec.709. White is adapted by the Bradford method,
 * except to and from XYZ. Fails if the primaries do not span a colour space. */
HEXR_API hexr_status hexr_color_matrix(const hexr_chromaticities *from,
                                       const hexr_chromaticities *to, float matrix[9],
                                       hexr_error *error);

/* Turns encoded values into linear ones, in place. Negative values mirror
 * positive ones; NaN and infinity stay. */
HEXR_API void hexr_transfer_decode(hexr_transfer transfer, float *values, size_t count);

#ifdef __cplusplus
}
#endif
#endif
