/* KTX2: a header, an index of levels, a format descriptor, keys and values, and then the levels
 * from the smallest up. Each level may be compressed as a whole, which KTX calls supercompression.
 */
#ifndef HX_KTX2_H
#define HX_KTX2_H

#include "formats/table.h"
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

/* The descriptor's numbers for a colour space. */
typedef struct hx_ktx2_colors {
    uint8_t primaries, transfer;
} hx_ktx2_colors;

/* Both store the nearest that there is, and return whether it is exact. */
bool hx_ktx2_find_space(hx_ktx2_colors colors, hexr_color_space *space);
bool hx_ktx2_number_space(const hexr_color_space *space, hx_ktx2_colors *colors);

hx_converter hx_ktx2_write;

#endif
