/* Writing KTX2 textures. */
#include "formats/ktx2/compress.h"
#include "formats/ktx2/ktx2.h"

#include <stdio.h>

/* In the descriptor. */
enum { VERSION = 2, MODEL_RGBA = 1, BLOCK_SIZE = 24, SAMPLE_SIZE = 16 };
enum { CHANNEL_ALPHA = 15, IS_LINEAR = 0x10, IS_SIGNED = 0x40, IS_FLOAT = 0x80 };

/* All that comes before the levels. */
typedef struct preamble {
    uint8_t bytes[2048];
    uint32_t size;
} preamble;

static void add_word(preamble *file, uint32_t word)
{
    hx_store32(file->bytes + file->size, word);
    file->size += sizeof word;
}

static void add_descriptor(preamble *file, const hx_texture_output *job)
{
    const hx_texel *texel = job->texture.texel;
    const uint32_t count = (uint32_t)strlen(texel->order);
    const uint32_t bits = 8 * (uint32_t)hx_sample_size(texel->sample);
    const uint32_t flags =
        job->texture.swizzle[3] == 'a' && !job->space.data ? HX_KTX2_PREMULTIPLIED : 0;
    hx_ktx2_colors colors;
    (void)hx_ktx2_number_space(&job->space, &colors);
    add_word(file, 4 + BLOCK_SIZE + count * SAMPLE_SIZE);
    add_word(file, 0); /* Khronos's basic kind of block */
    add_word(file, VERSION | (BLOCK_SIZE + count * SAMPLE_SIZE) << 16);
    add_word(file, MODEL_RGBA | (uint32_t)colors.primaries << 8 | (uint32_t)colors.transfer << 16 |
                       flags << 24);
    add_word(file, 0); /* one texel to a block */
    add_word(file, count * bits / 8);
    add_word(file, 0); /* no further planes */
    const uint32_t alpha = CHANNEL_ALPHA | (colors.transfer > HX_KTX2_LINEAR ? IS_LINEAR : 0);
    for (uint32_t i = 0; i < count; i++) {
        add_word(file,
                 i * bits | (bits - 1) << 16 | ((i < 3 ? i : alpha) | IS_SIGNED | IS_FLOAT) << 24);
        add_word(file, 0); /* its position */
        add_word(file, hx_float_bits(-1));
        add_word(file, hx_float_bits(1));
    }
}

static void add_key(preamble *file, const char *key, const char *value)
{
    const int length =
        snprintf((char *)file->bytes + file->size + 4, 64, "%s%c%.32s", key, '\0', value);
    add_word(file, (uint32_t)length + 1);
    file->size += ((uint32_t)length + 4) & ~3U;
}

/* They must be in order. */
static void add_keys(preamble *file, const hx_texture *texture)
{
    char text[32] = "";
    add_key(file, "KTXorientation", "rd");
    if (memcmp(memcpy(text, texture->swizzle, 4), "rgba", 4) != 0) {
        add_key(file, "KTXswizzle", text);
    }
    (void)snprintf(text, sizeof text, "hexr %s", hexr_version());
    add_key(file, "KTXwriter", text);
}

/* Sets the places too. Compressed levels must be finished. */
static hexr_status write_preamble(hx_texture_output *job, hexr_error *error)
{
    hx_texture *texture = &job->texture;
    uint32_t words[HX_KTX2_WORDS] = {
        [HX_KTX2_FORMAT] = texture->texel->vulkan,
        [HX_KTX2_TYPE_SIZE] = (uint32_t)hx_sample_size(texture->texel->sample),
        [HX_KTX2_WIDTH] = texture->width,
        [HX_KTX2_HEIGHT] = texture->height,
        [HX_KTX2_FACES] = texture->faces,
        [HX_KTX2_LEVELS] = texture->levels,
        [HX_KTX2_SCHEME] = job->compressed ? HX_KTX2_ZSTD : HX_KTX2_PLAIN,
        [HX_KTX2_DESCRIPTOR] = (uint32_t)(sizeof words + texture->levels * sizeof(hx_ktx2_level))};
    preamble file = {.size = words[HX_KTX2_DESCRIPTOR]};
    add_descriptor(&file, job);
    words[HX_KTX2_DESCRIPTOR + 1] = file.size - words[HX_KTX2_DESCRIPTOR];
    words[HX_KTX2_KEYS] = file.size;
    add_keys(&file, texture);
    words[HX_KTX2_KEYS + 1] = file.size - words[HX_KTX2_KEYS];
    memcpy(words, HX_KTX2_SIGNATURE, sizeof HX_KTX2_SIGNATURE - 1);
    memcpy(file.bytes, words, sizeof words);

    const uint64_t alignment = job->compressed ? 1 : HX_MAX(hx_texel_size(texture->texel), 4);
    uint64_t end = file.size;
    for (uint32_t i = texture->levels; i-- > 0;) {
        hx_ktx2_level level = {.offset = hx_ceil_div(end, alignment) * alignment,
                               .plain_size = hx_face_size(texture, i) * texture->faces};
        level.size = job->compressed ? hx_compressor_size(job, i) : level.plain_size;
        memcpy(file.bytes + sizeof words + i * sizeof level, &level, sizeof level);
        texture->places[i].offset = level.offset;
        end = level.offset + level.size;
    }
    hx_output_expect(job->output, end);
    return hx_output_append(job->output, file.bytes, file.size, error);
}

static hexr_status begin(hx_texture_output *job, hexr_error *error)
{
    hx_texture *texture = &job->texture;
    for (uint32_t i = 0; i < texture->levels; i++) {
        texture->places[i].face_step = hx_face_size(texture, i);
    }
    if (job->compressed) {
        return hx_compressor_open(job, error);
    }
    HX_TRY(write_preamble(job, error));
    static const uint8_t zeros[16] = {0};
    uint64_t end = hx_output_size(job->output);
    for (uint32_t i = texture->levels; i-- > 0;) {
        const uint64_t padding = texture->places[i].offset - end;
        HX_TRY(padding > 0 ? hx_output_patch(job->output, end, zeros, (size_t)padding, error)
                           : HEXR_OK);
        end += padding + texture->places[i].face_step * texture->faces;
    }
    return HEXR_OK;
}

static hexr_status end(hx_texture_output *job, hexr_error *error)
{
    HX_TRY(write_preamble(job, error));
    for (uint32_t i = job->texture.levels; i-- > 0;) {
        HX_TRY(hx_compressor_append(job, i, error));
    }
    return HEXR_OK;
}

static bool states(const hexr_color_space *space)
{
    hx_ktx2_colors colors;
    return hx_ktx2_number_space(space, &colors);
}

hexr_status hx_ktx2_write(hexr_reader *reader, hexr_sink sink, const hexr_convert_options *options,
                          hexr_report **report, hexr_error *error)
{
    static const hx_container ktx2 = {.title = "KTX2",
                                      .states = states,
                                      .begin = begin,
                                      .compress = hx_compressor_put,
                                      .end = end,
                                      .close = hx_compressor_close};
    return hx_texture_write(&ktx2, reader, sink, options, report, error);
}
