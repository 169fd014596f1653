/* KTX2: a header, an index of levels, a format descriptor, keys and values, and then the levels
 * from the smallest up. Each level may be compressed as a whole, which KTX calls supercompression.
 */
#ifndef HX_KTX2_H
#define HX_KTX2_H

#include "formats/texture/texture.h"

#define HX_KTX2_SIGNATURE "\xabKTX 20\xbb\r\n\x1a\n"

/* The header's 32-bit words, by their index in the file. */
enum {
    HX_KTX2_FORMAT = 3,
    HX_KTX2_TYPE_SIZE = 4,
    HX_KTX2_WIDTH = 5,
    HX_KTX2_HEIGHT = 6,
    HX_KTX2_DEPTH = 7,
    HX_KTX2_LAYERS = 8,
    HX_KTX2_FACES = 9,
    HX_KTX2_LEVELS = 10,
    HX_KTX2_SCHEME = 11,
    HX_KTX2_DESCRIPTOR = 12, /* an offset, and in the next word a size */
    HX_KTX2_KEYS = 14,       /* likewise */
    HX_KTX2_WORDS = 20
};

enum { HX_KTX2_PLAIN = 0, HX_KTX2_ZSTD = 2, HX_KTX2_ZLIB = 3 }; /* schemes */
enum { HX_KTX2_LINEAR = 1, HX_KTX2_PREMULTIPLIED = 1 };         /* a transfer, and a flag */

/* A level's entry in the index. */
typedef struct hx_ktx2_level {
    uint64_t offset, size, plain_size;
} hx_ktx2_level;

/* The linear colour space with the primaries that the descriptor has this number for, or NULL. */
static inline const char *hx_ktx2_space(uint32_t primaries)
{
    static const char *const ids[] = {[0] = "data",
                                      [1] = "lin_rec709_scene",
                                      [4] = "lin_rec2020_scene",
                                      [5] = "lin_ciexyzd65_scene",
                                      [6] = "lin_ap0_scene",
                                      [7] = "lin_ap1_scene",
                                      [10] = "lin_p3d65_scene",
                                      [11] = "lin_adobergb_scene"};
    return primaries < HX_COUNT(ids) ? ids[primaries] : NULL;
}

#endif
