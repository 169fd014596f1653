/* KTX2 and DDS files put together by hand, and the directions that cube maps stand for. */
#ifndef TEST_TEXTURES_H
#define TEST_TEXTURES_H

#include "images.h"

typedef struct ktx2_spec {
    uint32_t format, width, height, faces, level_count;
    uint32_t scheme; /* 0, or 2 for a raw Zstandard block, or 3 for zlib */
    uint8_t primaries, transfer, flags;
    const char *key, *value; /* may be NULL */
    const bytes *levels;     /* the largest first */
} ktx2_spec;

bytes make_ktx2(ktx2_spec spec);

typedef struct dds_spec {
    uint32_t width, height, level_count;
    bool cube;
    uint32_t dxgi, alpha_mode; /* or else a four_cc, or else the rest */
    uint32_t four_cc;
    uint32_t flags, bits, masks[4];
} dds_spec;

/* It stops where the texels begin. */
bytes start_dds(dds_spec spec);

/* Where a texel's centre lies on the cube from -1 to 1, by Vulkan's table of face selection. */
void gpu_direction(uint32_t face, uint32_t x, uint32_t y, uint32_t side, float direction[3]);

/* The same for a pixel of a stack of faces, by OpenEXR's drawing of them, with X then mirrored
 * to make the axes the GPU's. */
void stack_direction(uint32_t x, uint32_t y, uint32_t side, float direction[3]);

/* Reads R, G and B of a level into memory for free(). */
float *read_level(hexr_reader *reader, uint32_t level);

#endif
