/* Reading DDS textures of plain texels. */
#include "formats/texture/read.h"
#include "formats/dds/dds.h"

enum { HAS_ALPHA = 0x1, IS_RGB = 0x40, IS_GREY = 0x20000 }; /* in the format's flags */
enum { VOLUME = 0x200000, DIMENSION_3D = 4 };

#define NAMED(a, b, c, d, name)                                                                    \
    {                                                                                              \
        HX_FOUR_CC(a, b, c, d), HX_FOUR_CC(a, b, c, d), name                                       \
    }

static hexr_status find_by_number(uint32_t number, bool dxgi, hx_texture *texture,
                                  hexr_error *error)
{
    static const hx_block_range new_blocks[] = {
        {70, 72, "BC1"}, {73, 75, "BC2"},  {76, 78, "BC3"}, {79, 81, "BC4"},
        {82, 84, "BC5"}, {94, 96, "BC6H"}, {97, 99, "BC7"}, {133, 187, "ASTC"}};
    static const hx_block_range old_blocks[] = {
        NAMED('D', 'X', 'T', '1', "BC1 (DXT1)"), NAMED('D', 'X', 'T', '2', "BC2 (DXT2)"),
        NAMED('D', 'X', 'T', '3', "BC2 (DXT3)"), NAMED('D', 'X', 'T', '4', "BC3 (DXT4)"),
        NAMED('D', 'X', 'T', '5', "BC3 (DXT5)"), NAMED('R', 'X', 'G', 'B', "BC3 (RXGB)"),
        NAMED('A', 'T', 'I', '1', "BC4 (ATI1)"), NAMED('A', 'T', 'I', '2', "BC5 (ATI2)"),
        NAMED('B', 'C', '4', 'U', "BC4"),        NAMED('B', 'C', '4', 'S', "BC4"),
        NAMED('B', 'C', '5', 'U', "BC5"),        NAMED('B', 'C', '5', 'S', "BC5"),
        NAMED('E', 'T', 'C', '1', "ETC1")};
    for (const hx_texel *texel = hx_texels; texel->order != NULL && number != 0; texel++) {
        if ((dxgi ? texel->dxgi : texel->direct3d_9) == number) {
            texture->texel = texel;
            return HEXR_OK;
        }
    }
    return dxgi ? hx_refuse_texels("DXGI", number, new_blocks, HX_COUNT(new_blocks), error)
                : hx_refuse_texels("Direct3D", number, old_blocks, HX_COUNT(old_blocks), error);
}

/* The mask of a component in an integer texel; 0 if there is none. */
static uint64_t mask_of(const hx_texel *texel, char component)
{
    const char *letter = strchr(texel->order, component);
    const size_t bits = 8 * hx_sample_size(texel->sample);
    return letter != NULL ? ((UINT64_C(1) << bits) - 1) << (bits * (size_t)(letter - texel->order))
                          : 0;
}

/* Files from before Direct3D 10 say where each component lies. Those of 8 bits are sRGB. */
static hexr_status find_by_masks(const uint32_t *words, hx_texture *texture, hexr_error *error)
{
    const uint32_t flags = words[HX_DDS_FORMAT_FLAGS];
    const uint32_t *masks = words + HX_DDS_MASKS;
    const uint32_t alpha = flags & HAS_ALPHA ? masks[3] : 0;
    const uint32_t as_color[] = {masks[0], masks[1], masks[2], alpha};
    const uint32_t as_grey[] = {masks[0], alpha, 0, 0};
    const uint32_t *wanted = flags & IS_GREY ? as_grey : as_color;
    if (flags & IS_GREY) {
        memcpy(texture->swizzle, alpha != 0 ? "rrrg" : "rrr1", sizeof texture->swizzle);
    }
    for (const hx_texel *texel = hx_texels; texel->order != NULL; texel++) {
        bool same = (flags & (IS_RGB | IS_GREY)) != 0 && texel->sample <= HX_SAMPLE_16 &&
                    hx_texel_size(texel) * 8 == words[HX_DDS_BITS];
        for (size_t i = 0; same && i < 4; i++) {
            same = mask_of(texel, "rgba"[i]) == wanted[i];
        }
        if (same) {
            texture->texel = texel;
            return HEXR_OK;
        }
    }
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                   "the texture's components are not whole bytes of colour, as hexr needs");
}

static hexr_status read_shape(const uint32_t *words, hx_texture *texture, hexr_error *error)
{
    const uint32_t shape = words[HX_DDS_SHAPE];
    const bool cube = (shape & HX_DDS_CUBE) || (words[HX_DDS_MISC_FLAGS] & HX_DDS_MISC_CUBE);
    if (((shape & VOLUME) || words[HX_DDS_DIMENSION] == DIMENSION_3D) && words[HX_DDS_DEPTH] > 1) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the texture is a volume, not an image");
    }
    if (words[HX_DDS_ARRAY_SIZE] > 1) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the texture is an array, not one image");
    }
    if ((shape & HX_DDS_CUBE) && (shape & HX_DDS_ALL_FACES) != HX_DDS_ALL_FACES) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the cube map lacks some of its faces");
    }
    texture->width = words[HX_DDS_WIDTH];
    texture->height = words[HX_DDS_HEIGHT];
    texture->faces = cube ? HX_CUBE_FACES : 1;
    texture->levels = HX_MAX(words[HX_DDS_LEVELS], 1U);
    return HEXR_OK;
}

static hexr_status open_dds(hx_decoder *decoder, hexr_error *error)
{
    hx_texture_input *input = hx_decoder_new_state(decoder, sizeof *input, error);
    if (input == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    decoder->close = hx_texture_close;
    hx_texture *texture = &input->texture;
    uint32_t words[HX_DDS_WORDS] = {0};
    hx_cursor header;
    HX_TRY(hx_window_exact(&decoder->window, 0, HX_DDS_OLD_WORDS * sizeof *words, &header, error));
    memcpy(words, header.at, header.left);
    const bool numbered = words[HX_DDS_FORMAT_FLAGS] & HX_DDS_HAS_FOUR_CC;
    const bool extended = numbered && words[HX_DDS_FOUR_CC] == HX_FOUR_CC('D', 'X', '1', '0');
    if (extended) {
        HX_TRY(hx_window_exact(&decoder->window, 0, sizeof words, &header, error));
        memcpy(words, header.at, header.left);
    }

    const uint32_t mode = words[HX_DDS_ALPHA_MODE] & 7;
    memcpy(texture->swizzle, mode == HX_DDS_OPAQUE ? "rgb1" : "rgba", sizeof texture->swizzle);
    const char *noted = (const char *)&words[HX_DDS_SWIZZLE];
    if (words[HX_DDS_WRITER] == HX_DDS_BY_HEXR && hx_is_swizzle(noted)) {
        memcpy(texture->swizzle, noted, sizeof texture->swizzle);
    }
    HX_TRY(numbered ? find_by_number(words[extended ? HX_DDS_DXGI_FORMAT : HX_DDS_FOUR_CC],
                                     extended, texture, error)
                    : find_by_masks(words, texture, error));
    HX_TRY(read_shape(words, texture, error));
    HX_TRY(hx_texture_open(decoder, error));
    /* Where the file does not say, integers are as in PNG and floats as in OpenEXR. */
    const bool straight = mode == HX_DDS_STRAIGHT || (mode == 0 && decoder->sample <= HX_SAMPLE_16);
    decoder->alpha = straight ? HX_ALPHA_STRAIGHT : HX_ALPHA_APART;
    if (texture->texel->srgb && !decoder->overridden) {
        hx_encoding_set_srgb(&decoder->encoding);
    }
    return hx_window_require(&decoder->window, hx_dds_place(texture, header.left), error);
}

const hx_format hx_dds_format = {.about = {.name = "dds",
                                           .title = "DDS",
                                           .extensions = HX_EXTENSIONS("dds"),
                                           .output = HEXR_OUTPUT_TEXTURE},
                                 .signatures = {HX_AT(0, "DDS ")},
                                 .open = open_dds,
                                 .convert = hx_dds_write};
