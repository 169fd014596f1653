/* What KTX2 and DDS have in common: levels and faces of plain texels, in the GPU's order.
 *
 * A GPU's cube is left-handed and OpenEXR's right-handed. With X mirrored, the middle of a
 * panorama is +Z in both, and each face looks the same from inside. So the two X faces trade
 * places, the two Y faces are turned by half a circle, and none is mirrored. */
#ifndef HX_TEXTURE_H
#define HX_TEXTURE_H

#include "formats/decode/decoder.h"

enum { HX_CUBE_FACES = 6, HX_MOST_LEVELS = 32 };

/* From OpenEXR's number for a face to the GPU's, and back. */
static inline uint32_t hx_other_face(uint32_t face)
{
    return face < 2 ? 1 - face : face;
}

static inline bool hx_face_is_turned(uint32_t face)
{
    return face == 2 || face == 3;
}

typedef enum hx_packing {
    HX_PACKING_NONE,
    HX_PACKING_SMALL_FLOATS,   /* of 11, 11 and 10 bits */
    HX_PACKING_SHARED_EXPONENT /* 9 bits for each colour, and 5 for all */
} hx_packing;

typedef struct hx_texel {
    uint32_t vulkan, dxgi, direct3d_9; /* its number in each API, or 0 */
    const char *order;                 /* of its components, such as "bgra"; 'x' is idle */
    hx_sample sample;                  /* of a component, once it is unpacked */
    bool srgb;
    hx_packing packing;
} hx_texel;

/* The kinds that hexr reads. It ends with one that has no `order`. */
extern const hx_texel hx_texels[];

size_t hx_texel_size(const hx_texel *texel);

typedef struct hx_texture {
    const hx_texel *texel;
    uint32_t width, height; /* of a face of the first level */
    uint32_t faces, levels;
    /* For red, green, blue and alpha, the component that a shader is to get, or '0' or '1'. */
    char swizzle[4];
    struct {
        uint64_t offset;    /* in the file */
        uint64_t face_step; /* from one face to the next */
    } places[HX_MOST_LEVELS];
} hx_texture;

static inline uint32_t hx_level_side(uint32_t side, uint32_t level)
{
    return HX_MAX(side >> level, 1U);
}

/* How many levels lead down to one texel. */
static inline uint32_t hx_texture_most_levels(const hx_texture *texture)
{
    return hx_highest_bit(texture->width | texture->height | 1) + 1;
}

static inline uint64_t hx_face_size(const hx_texture *texture, uint32_t level)
{
    return hx_mul(
        hx_mul(hx_level_side(texture->width, level), hx_level_side(texture->height, level)),
        hx_texel_size(texture->texel));
}

HX_INLINE void hx_copy_components(uint8_t *to, ptrdiff_t to_step, const uint8_t *from,
                                  ptrdiff_t from_step, uint32_t count, size_t size)
{
    for (ptrdiff_t x = 0; x < (ptrdiff_t)count; x++) {
        memcpy(to + x * to_step, from + x * from_step, size);
    }
}

/* Whether four letters are a swizzle. */
static inline bool hx_is_swizzle(const char *letters)
{
    const char text[] = {letters[0], letters[1], letters[2], letters[3], '\0'};
    return strspn(text, "rgba01") == 4;
}

/* Makes the decoder's stored pixels of `count` texels, taking them from the right if `backward`.
 * `sources` has a letter of the swizzle for each channel. */
void hx_texels_unpack(const hx_texel *texel, const char *sources, const uint8_t *texels,
                      uint32_t count, bool backward, uint8_t *stored);

#endif
