/* Reading a texture as an image in OpenEXR's layout: a mipmap, with a cube's faces stacked. */
#ifndef HX_TEXTURE_READ_H
#define HX_TEXTURE_READ_H

#include "formats/texture/texture.h"

/* A format's state starts with this. */
typedef struct hx_texture_input {
    hx_texture texture;
    /* For levels that are compressed: points at the bytes from `offset` in the decoder's level,
     * which reach at least to the end of that row. */
    hexr_status (*view)(hx_decoder *decoder, uint64_t offset, const uint8_t **bytes,
                        hexr_error *error);
    char sources[5]; /* for each of the decoder's channels, its letter of the swizzle */
    uint8_t *row;
} hx_texture_input;

/* Checks the texture's sizes, but for its places, and describes it in the decoder. */
hexr_status hx_texture_open(hx_decoder *decoder, hexr_error *error);
void hx_texture_close(hx_decoder *decoder);

/* A range of numbers that an API has for one block compression. */
typedef struct hx_block_range {
    uint32_t first, last;
    const char *name;
} hx_block_range;

/* Refuses texels that hexr cannot read, by name if they are among these. */
hexr_status hx_refuse_texels(const char *api, uint32_t number, const hx_block_range *ranges,
                             size_t count, hexr_error *error);

#endif
