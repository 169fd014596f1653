/* From a texture's levels and faces to the lines of an image. */
#include "formats/texture/read.h"

#include <inttypes.h>

static hexr_status view_row(hx_decoder *decoder, uint32_t face, uint32_t y, const uint8_t **bytes,
                            hexr_error *error)
{
    hx_texture_input *input = decoder->state;
    const hx_texture *texture = &input->texture;
    const size_t size = decoder->length * hx_texel_size(texture->texel);
    const uint64_t offset = face * texture->places[decoder->level].face_step + (uint64_t)y * size;
    if (input->view != NULL) {
        return input->view(decoder, offset, bytes, error);
    }
    if (input->row == NULL) {
        input->row =
            hx_alloc(&decoder->context, texture->width, hx_texel_size(texture->texel), error);
    }
    *bytes = input->row;
    return input->row != NULL ? hx_input_read(decoder->window.input,
                                              texture->places[decoder->level].offset + offset,
                                              input->row, size, error)
                              : HEXR_ERROR_MEMORY;
}

static hexr_status read_line(hx_decoder *decoder, uint32_t line, uint8_t *stored, hexr_error *error)
{
    const hx_texture_input *input = decoder->state;
    const hx_texture *texture = &input->texture;
    const uint32_t height = hx_level_side(texture->height, decoder->level);
    const uint32_t face = line / height;
    /* Halving a stack of faces leaves rows, and at last whole levels, that belong to no face. */
    if (face >= texture->faces || decoder->level >= texture->levels) {
        memset(stored, 0, decoder->length * hx_decoder_pixel_size(decoder));
        return HEXR_OK;
    }
    const bool turned = hx_face_is_turned(face);
    const uint8_t *texels = NULL;
    HX_TRY(view_row(decoder, decoder->cube ? hx_other_face(face) : 0,
                    turned ? height - 1 - line % height : line % height, &texels, error));
    hx_texels_unpack(texture->texel, input->sources, texels, decoder->length, turned, stored);
    return HEXR_OK;
}

/* Leaves out what a shader would get as a mere default or copy. */
static void choose_channels(hx_decoder *decoder, hx_texture_input *input)
{
    char shown[4];
    for (size_t i = 0; i < 4; i++) {
        const char letter = input->texture.swizzle[i];
        const bool present = letter == '1' || strchr(input->texture.texel->order, letter) != NULL;
        shown[i] = letter;
        if (!present) {
            shown[i] = letter == 'a' ? '1' : '0';
        }
    }
    const bool alpha = shown[3] != '1';
    const bool grey = (shown[0] == shown[1] && shown[0] == shown[2]) ||
                      (shown[1] == '0' && shown[2] == '0' && !alpha);
    decoder->red_green = !grey && shown[2] == '0' && !alpha;
    const size_t colors = grey ? 1 : 3U - decoder->red_green;
    memcpy(input->sources, shown, colors);
    if (alpha) {
        input->sources[colors] = shown[3];
    }
    decoder->channels = (uint32_t)strlen(input->sources);
}

hexr_status hx_texture_open(hx_decoder *decoder, hexr_error *error)
{
    hx_texture_input *input = decoder->state;
    const hx_texture *texture = &input->texture;
    decoder->cube = texture->faces == HX_CUBE_FACES;
    if (texture->faces != 1 && (!decoder->cube || texture->width != texture->height)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the texture's faces do not make a cube");
    }
    HX_TRY(hx_decoder_set_size(decoder, texture->width, hx_mul(texture->height, texture->faces),
                               error));
    const uint32_t most = hx_texture_most_levels(texture);
    if (texture->levels > most) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the texture claims %" PRIu32 " levels, where its size allows %" PRIu32,
                       texture->levels, most);
    }
    decoder->mipmap = texture->levels > 1 && texture->levels == most;
    if (texture->levels > 1 && !decoder->mipmap) {
        hx_warn(&decoder->context,
                "the texture has only %" PRIu32 " of its %" PRIu32
                " levels, so just the first was read",
                texture->levels, most);
    }
    decoder->sample = texture->texel->sample;
    decoder->read_line = read_line;
    choose_channels(decoder, input);
    return HEXR_OK;
}

void hx_texture_close(hx_decoder *decoder)
{
    const hx_texture_input *input = decoder->state;
    hx_free(&decoder->context, input->row);
}

hexr_status hx_refuse_texels(const char *api, uint32_t number, const hx_block_range *ranges,
                             size_t count, hexr_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (number >= ranges[i].first && number <= ranges[i].last) {
            return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                           "the texture is block-compressed as %s; hexr reads only plain texels",
                           ranges[i].name);
        }
    }
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                   "the texture has %s format %" PRIu32 ", which hexr does not read", api, number);
}
