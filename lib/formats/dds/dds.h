/* DDS: a header of 32-bit words, often Direct3D 10's extension to it, then each face's levels. */
#ifndef HX_DDS_H
#define HX_DDS_H

#include "formats/table.h"
#include "formats/texture/texture.h"

/* The words that matter, by their index in the file. */
enum {
    HX_DDS_MAGIC = 0,
    HX_DDS_HEADER_SIZE = 1,
    HX_DDS_FLAGS = 2,
    HX_DDS_HEIGHT = 3,
    HX_DDS_WIDTH = 4,
    HX_DDS_PITCH = 5,
    HX_DDS_DEPTH = 6,
    HX_DDS_LEVELS = 7,
    /* Of the words that are left to writers, hexr uses two, to read back the channels it wrote. */
    HX_DDS_WRITER = 8,
    HX_DDS_SWIZZLE = 9,
    HX_DDS_FORMAT_SIZE = 19,
    HX_DDS_FORMAT_FLAGS = 20,
    HX_DDS_FOUR_CC = 21,
    HX_DDS_BITS = 22,
    HX_DDS_MASKS = 23, /* of red, green, blue and alpha */
    HX_DDS_CAPS = 27,
    HX_DDS_SHAPE = 28,
    HX_DDS_OLD_WORDS = 32,
    HX_DDS_DXGI_FORMAT = 32,
    HX_DDS_DIMENSION = 33,
    HX_DDS_MISC_FLAGS = 34,
    HX_DDS_ARRAY_SIZE = 35,
    HX_DDS_ALPHA_MODE = 36,
    HX_DDS_WORDS = 37
};

#define HX_FOUR_CC(a, b, c, d)                                                                     \
    ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

#define HX_DDS_BY_HEXR HX_FOUR_CC('H', 'E', 'X', 'R')

enum { HX_DDS_HAS_FOUR_CC = 0x4 };                       /* in the format's flags */
enum { HX_DDS_CUBE = 0x200, HX_DDS_ALL_FACES = 0xFC00 }; /* in the shape */
enum { HX_DDS_MISC_CUBE = 0x4 };
enum { HX_DDS_STRAIGHT = 1, HX_DDS_PREMULTIPLIED = 2, HX_DDS_OPAQUE = 3 }; /* alpha modes */

/* Sets the places of a texture whose texels begin at `start`, and returns where they end. */
static inline uint64_t hx_dds_place(hx_texture *texture, uint64_t start)
{
    uint64_t face_step = 0;
    for (uint32_t level = 0; level < texture->levels; level++) {
        texture->places[level].offset = hx_add(start, face_step);
        face_step = hx_add(face_step, hx_face_size(texture, level));
    }
    for (uint32_t level = 0; level < texture->levels; level++) {
        texture->places[level].face_step = face_step;
    }
    return hx_add(start, hx_mul(face_step, texture->faces));
}

hx_converter hx_dds_write;

#endif
