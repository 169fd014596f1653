/* Writing DDS textures, with Direct3D 10's header, which can say what alpha is. */
#include "formats/texture/write.h"
#include "formats/dds/dds.h"

enum { HAS_SIZE_AND_FORMAT = 0x100F, HAS_LEVELS = 0x20000 };          /* flags */
enum { IS_TEXTURE = 0x1000, IS_COMPLEX = 0x8, IS_MIPMAP = 0x400000 }; /* caps */
enum { DIMENSION_2D = 3, ALPHA_IS_DATA = 4 };

/* DDS has no tags, and floats are taken for linear Rec.709. */
static bool states(const hexr_color_space *space)
{
    const hexr_color_space scene = {.chromaticities = space->chromaticities,
                                    .transfer = space->transfer};
    const char *id = hexr_color_space_id(&scene);
    return space->data || (id != NULL && strcmp(id, "lin_rec709_scene") == 0);
}

static hexr_status begin(hx_texture_output *job, hexr_error *error)
{
    hx_texture *texture = &job->texture;
    const bool cube = texture->faces > 1;
    const bool mipmap = texture->levels > 1;
    const uint32_t alpha_mode = job->space.data ? ALPHA_IS_DATA : HX_DDS_PREMULTIPLIED;
    const uint32_t words[HX_DDS_WORDS] = {
        [HX_DDS_MAGIC] = HX_FOUR_CC('D', 'D', 'S', ' '),
        [HX_DDS_HEADER_SIZE] = 124,
        [HX_DDS_FLAGS] = HAS_SIZE_AND_FORMAT | (mipmap ? HAS_LEVELS : 0),
        [HX_DDS_HEIGHT] = texture->height,
        [HX_DDS_WIDTH] = texture->width,
        [HX_DDS_PITCH] = (uint32_t)(texture->width * hx_texel_size(texture->texel)),
        [HX_DDS_LEVELS] = texture->levels,
        [HX_DDS_WRITER] = HX_DDS_BY_HEXR,
        [HX_DDS_SWIZZLE] = hx_load32(texture->swizzle),
        [HX_DDS_FORMAT_SIZE] = 32,
        [HX_DDS_FORMAT_FLAGS] = HX_DDS_HAS_FOUR_CC,
        [HX_DDS_FOUR_CC] = HX_FOUR_CC('D', 'X', '1', '0'),
        [HX_DDS_CAPS] = IS_TEXTURE | (cube || mipmap ? IS_COMPLEX : 0) | (mipmap ? IS_MIPMAP : 0),
        [HX_DDS_SHAPE] = cube ? HX_DDS_CUBE | HX_DDS_ALL_FACES : 0,
        [HX_DDS_DXGI_FORMAT] = texture->texel->dxgi,
        [HX_DDS_DIMENSION] = DIMENSION_2D,
        [HX_DDS_MISC_FLAGS] = cube ? HX_DDS_MISC_CUBE : 0,
        [HX_DDS_ARRAY_SIZE] = 1,
        [HX_DDS_ALPHA_MODE] = texture->swizzle[3] == '1' ? HX_DDS_OPAQUE : alpha_mode,
    };
    hx_output_expect(job->output, hx_dds_place(texture, sizeof words));
    return hx_output_append(job->output, words, sizeof words, error);
}

hexr_status hx_dds_write(hexr_reader *reader, hexr_sink sink, const hexr_convert_options *options,
                         hexr_report **report, hexr_error *error)
{
    static const hx_container dds = {.title = "DDS", .states = states, .begin = begin};
    return hx_texture_write(&dds, reader, sink, options, report, error);
}
