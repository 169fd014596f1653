/* Reading KTX2 textures of plain texels, which may be supercompressed. */
#include "formats/texture/read.h"
#include "formats/ktx2/expand.h"

#include <inttypes.h>

/* Zstandard stores 128 KiB of one byte in four, and zlib does far worse. */
enum { BEST_RATIO = 1 << 15 };

typedef struct ktx2 {
    hx_texture_input input;
    uint32_t scheme;
    hx_ktx2_level index[HX_MOST_LEVELS];

    /* The piece of a compressed level that is at hand. */
    hx_expander *expander; /* at the end of it; NULL if there is none */
    uint32_t level;
    uint64_t start;
    hx_buffer piece;
} ktx2;

static void stop(ktx2 *file)
{
    hx_expander_close(file->expander);
    file->expander = NULL;
}

/* A piece is a cube's face, whose rows may be wanted backward, or else some rows. A level is
 * started over for its first piece. Any other way back would take quadratic time, so the whole
 * level is then held. */
static hexr_status fetch(hx_decoder *decoder, uint64_t offset, hexr_error *error)
{
    ktx2 *file = decoder->state;
    const hx_texture *texture = &file->input.texture;
    const hx_ktx2_level *level = &file->index[decoder->level];
    const uint64_t row = decoder->length * hx_texel_size(texture->texel);
    uint64_t size = decoder->cube ? hx_face_size(texture, decoder->level)
                                  : hx_ceil_div(HX_READ_AHEAD, row) * row;
    const bool same = file->expander != NULL && file->level == decoder->level;
    if (!same || offset < file->start) {
        size = same && offset >= (decoder->cube ? 2 : 1) * size ? level->plain_size : size;
        stop(file);
        file->level = decoder->level;
        file->start = 0;
        file->piece.size = 0;
        HX_TRY(hx_expander_open(file->scheme, &decoder->window, level, &file->expander, error));
    }
    while (offset - file->start >= file->piece.size) {
        file->start += file->piece.size;
        file->piece.size = 0;
        size = HX_MIN(size, level->plain_size - file->start);
        HX_TRY(hx_buffer_reserve(&file->piece, &decoder->context, size, error));
        HX_TRY(hx_expander_read(file->expander, file->piece.data, (size_t)size, error));
        file->piece.size = (size_t)size;
    }
    return HEXR_OK;
}

static hexr_status view(hx_decoder *decoder, uint64_t offset, const uint8_t **bytes,
                        hexr_error *error)
{
    ktx2 *file = decoder->state;
    const hexr_status status = fetch(decoder, offset, error);
    if (status != HEXR_OK) {
        stop(file);
        return status;
    }
    *bytes = file->piece.data + (offset - file->start);
    return HEXR_OK;
}

static hexr_status read_format(const uint32_t *words, ktx2 *file, hexr_error *error)
{
    static const hx_block_range blocks[] = {{0, 0, "Basis Universal (ETC1S or UASTC)"},
                                            {131, 134, "BC1"},
                                            {135, 136, "BC2"},
                                            {137, 138, "BC3"},
                                            {139, 140, "BC4"},
                                            {141, 142, "BC5"},
                                            {143, 144, "BC6H"},
                                            {145, 146, "BC7"},
                                            {147, 152, "ETC2"},
                                            {153, 156, "EAC"},
                                            {157, 184, "ASTC"},
                                            {1000054000, 1000054007, "PVRTC"},
                                            {1000066000, 1000066013, "ASTC HDR"},
                                            {1000288000, 1000288029, "ASTC"}};
    const uint32_t number = words[HX_KTX2_FORMAT];
    const hx_texel *texel = hx_texels;
    while (texel->order != NULL && (texel->vulkan != number || number == 0)) {
        texel++;
    }
    if (texel->order == NULL) {
        return hx_refuse_texels("Vulkan", number, blocks, HX_COUNT(blocks), error);
    }
    file->scheme = words[HX_KTX2_SCHEME];
    if (file->scheme != HX_KTX2_PLAIN && file->scheme != HX_KTX2_ZSTD &&
        file->scheme != HX_KTX2_ZLIB) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "the texture has supercompression %" PRIu32 ", which hexr does not read",
                       file->scheme);
    }
    if (words[HX_KTX2_DEPTH] > 1 || words[HX_KTX2_LAYERS] > 1) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the texture is %s",
                       words[HX_KTX2_DEPTH] > 1 ? "a volume, not an image"
                                                : "an array, not one image");
    }
    file->input.view = file->scheme != HX_KTX2_PLAIN ? view : NULL;
    file->input.texture = (hx_texture){.texel = texel,
                                       .width = words[HX_KTX2_WIDTH],
                                       .height = HX_MAX(words[HX_KTX2_HEIGHT], 1U),
                                       .faces = words[HX_KTX2_FACES],
                                       .levels = HX_MAX(words[HX_KTX2_LEVELS], 1U),
                                       .swizzle = {'r', 'g', 'b', 'a'}};
    return HEXR_OK;
}

static hexr_status read_key(hx_decoder *decoder, hx_cursor pair, hexr_error *error)
{
    hx_texture *texture = &((ktx2 *)decoder->state)->input.texture;
    if (HX_TAKE_LITERAL(&pair, "KTXorientation\0") && texture->faces == 1) {
        decoder->orientation.from_right = hx_take8(&pair) == 'l';
        decoder->orientation.from_bottom = hx_take8(&pair) == 'u';
    } else if (HX_TAKE_LITERAL(&pair, "KTXswizzle\0")) {
        if (pair.left < sizeof texture->swizzle || !hx_is_swizzle((const char *)pair.at)) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the texture's swizzle is damaged");
        }
        memcpy(texture->swizzle, pair.at, sizeof texture->swizzle);
    }
    return HEXR_OK;
}

static hexr_status read_keys(hx_decoder *decoder, const uint32_t *place, hexr_error *error)
{
    HX_TRY(
        HX_CHECK_LIMIT(&decoder->context, header_bytes, place[1], "the size of the header", error));
    hx_cursor keys;
    HX_TRY(hx_window_exact(&decoder->window, place[0], place[1], &keys, error));
    while (keys.left > 0) {
        const uint32_t size = hx_take32(&keys);
        const uint8_t *pair = hx_take(&keys, size);
        if (keys.overrun) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the texture's keys and values are damaged");
        }
        HX_TRY(read_key(decoder, hx_cursor_over(pair, size), error));
        (void)hx_take(&keys, HX_MIN((4 - size % 4) % 4, keys.left));
    }
    return HEXR_OK;
}

/* After its size and two words, a descriptor has a byte each for the model, the primaries, the
 * transfer and flags. */
static hexr_status read_descriptor(hx_decoder *decoder, uint32_t offset, hexr_error *error)
{
    hx_cursor bytes;
    HX_TRY(hx_window_exact(&decoder->window, (uint64_t)offset + 13, 3, &bytes, error));
    const hx_ktx2_colors colors = {bytes.at[0], bytes.at[1]};
    decoder->alpha = bytes.at[2] & HX_KTX2_PREMULTIPLIED ? HX_ALPHA_APART : HX_ALPHA_STRAIGHT;
    if (decoder->overridden) {
        return HEXR_OK;
    }
    hexr_color_space space;
    if (!hx_ktx2_find_space(colors, &space)) {
        hx_warn(&decoder->context, "the texture's primaries or transfer are unknown to hexr, so "
                                   "colours may be off");
    }
    hx_encoding_set_space(&decoder->encoding, &space);
    return HEXR_OK;
}

static hexr_status read_index(hx_decoder *decoder, hexr_error *error)
{
    ktx2 *file = decoder->state;
    hx_texture *texture = &file->input.texture;
    hx_cursor index;
    HX_TRY(hx_window_exact(&decoder->window, HX_KTX2_WORDS * sizeof(uint32_t),
                           texture->levels * sizeof *file->index, &index, error));
    memcpy(file->index, index.at, index.left);
    for (uint32_t i = 0; i < texture->levels; i++) {
        const hx_ktx2_level *level = &file->index[i];
        texture->places[i].offset = level->offset;
        texture->places[i].face_step = hx_face_size(texture, i);
        const uint64_t size = hx_mul(texture->places[i].face_step, texture->faces);
        if (file->scheme == HX_KTX2_PLAIN
                ? level->size != size
                : level->plain_size != size || size > hx_mul(level->size, BEST_RATIO)) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "level %" PRIu32 " of the texture has the wrong size for its texels", i);
        }
        HX_TRY(hx_window_require(&decoder->window, hx_add(level->offset, level->size), error));
    }
    return HEXR_OK;
}

static void close_ktx2(hx_decoder *decoder)
{
    ktx2 *file = decoder->state;
    stop(file);
    hx_buffer_free(&file->piece, &decoder->context);
    hx_texture_close(decoder);
}

static hexr_status open_ktx2(hx_decoder *decoder, hexr_error *error)
{
    ktx2 *file = hx_decoder_new_state(decoder, sizeof *file, error);
    if (file == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    decoder->close = close_ktx2;
    uint32_t words[HX_KTX2_WORDS];
    hx_cursor header;
    HX_TRY(hx_window_exact(&decoder->window, 0, sizeof words, &header, error));
    memcpy(words, header.at, sizeof words);
    HX_TRY(read_format(words, file, error));
    HX_TRY(read_keys(decoder, &words[HX_KTX2_KEYS], error));
    HX_TRY(hx_texture_open(decoder, error));
    HX_TRY(read_descriptor(decoder, words[HX_KTX2_DESCRIPTOR], error));
    return read_index(decoder, error);
}

const hx_format hx_ktx2_format = {.about = {.name = "ktx2",
                                            .title = "KTX2",
                                            .extensions = HX_EXTENSIONS("ktx2"),
                                            .output = HEXR_OUTPUT_TEXTURE},
                                  .signatures = {HX_AT(0, HX_KTX2_SIGNATURE)},
                                  .open = open_ktx2,
                                  .convert = hx_ktx2_write};
