/* A PNG's pixels through stb_image, in a build without libpng.
 *
 * stb_image checks no sums, and shows whatever its stack held for an index past the palette. So it
 * gets a plain copy: chunks that have been checked, a full palette, and nothing it has no use for.
 */
#include "base/bits.h"
#include "formats/decode/stb.h"
#include "formats/png/chunks.h"

#include <inttypes.h>

enum { SIGNATURE_SIZE = 8, FRAME_SIZE = 12, FULL_PALETTE = 256 * 3, COLOR_TYPE_AT = 9 };
enum { GREY = 0, RGB = 2, PALETTE = 3 };

typedef struct plain_copy {
    hx_decoder *decoder;
    hx_buffer bytes;
    uint8_t color_type;
    bool has_palette, has_pixels;
} plain_copy;

/* Pads the data with zeros to `size`, and leaves the sum zero too. */
static hexr_status add_chunk(plain_copy *copy, const char *type, hx_cursor data, size_t size,
                             hexr_error *error)
{
    static const uint8_t zeros[FULL_PALETTE + 4];
    const hexr_context *context = &copy->decoder->context;
    uint8_t head[8];
    hx_store32(head, hx_swap32((uint32_t)size));
    memcpy(head + 4, type, 4);
    HX_TRY(hx_buffer_append(&copy->bytes, context, head, sizeof head, error));
    HX_TRY(hx_buffer_append(&copy->bytes, context, data.at, data.left, error));
    return hx_buffer_append(&copy->bytes, context, zeros, size - data.left + 4, error);
}

static bool is_sound_transparency(const plain_copy *copy, size_t size)
{
    return (copy->color_type == GREY && size == 2) || (copy->color_type == RGB && size == 6) ||
           (copy->has_palette && size <= FULL_PALETTE / 3);
}

static hexr_status copy_chunk(plain_copy *copy, const char *type, uint64_t offset, uint32_t size,
                              hexr_error *error)
{
    const bool is_palette = strcmp(type, "PLTE") == 0;
    const bool is_transparency = strcmp(type, "tRNS") == 0;
    /* A lower-case first letter marks a chunk that the pixels can do without. */
    const bool is_optional = (type[0] & 0x20) != 0;
    hx_cursor data;
    hexr_error damage;
    const hexr_status status = hx_png_view_chunk(copy->decoder, offset + 4, size, &data, &damage);
    if (status == HEXR_ERROR_CORRUPT && is_optional) {
        hx_warn(&copy->decoder->context, "%s, and was ignored", damage.message);
        return HEXR_OK;
    }
    if (status != HEXR_OK && error != NULL) {
        *error = damage;
    }
    if (status != HEXR_OK || (is_optional && !is_transparency)) {
        return status;
    }
    if (is_transparency && (copy->has_pixels || !is_sound_transparency(copy, size))) {
        hx_warn(&copy->decoder->context, "the PNG is irregular: its tRNS chunk was ignored");
        return HEXR_OK;
    }
    if (is_palette && copy->color_type != PALETTE) {
        return HEXR_OK;
    }
    if (is_palette && (size == 0 || size > FULL_PALETTE || size % 3 != 0 || copy->has_palette)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the PNG's palette is damaged");
    }
    if (offset == SIGNATURE_SIZE && size > COLOR_TYPE_AT) {
        copy->color_type = data.at[COLOR_TYPE_AT];
    }
    if (!is_palette && !is_transparency && strstr("IHDR IDAT IEND", type) == NULL) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the PNG has an unexpected chunk \"%s\" at byte %" PRIu64, type, offset);
    }
    copy->has_palette |= is_palette;
    copy->has_pixels |= strcmp(type, "IDAT") == 0;
    return add_chunk(copy, type, data, is_palette ? FULL_PALETTE : size, error);
}

static hexr_status copy_file(plain_copy *copy, hexr_error *error)
{
    hx_window *window = &copy->decoder->window;
    HX_TRY(hx_buffer_append(&copy->bytes, window->context, "\x89PNG\r\n\x1a\n", SIGNATURE_SIZE,
                            error));
    char type[5] = "";
    for (uint64_t offset = SIGNATURE_SIZE; strcmp(type, "IEND") != 0;) {
        hx_cursor head;
        HX_TRY(hx_window_exact(window, offset, FRAME_SIZE, &head, error));
        const uint32_t size = hx_take32_big(&head);
        hx_store32(type, hx_take32(&head));
        HX_TRY(copy_chunk(copy, type, offset, size, error));
        offset += (uint64_t)size + FRAME_SIZE;
    }
    return HEXR_OK;
}

static hexr_status load(hx_decoder *decoder, hexr_error *error)
{
    plain_copy copy = {.decoder = decoder};
    hexr_status status = copy_file(&copy, error);
    if (status == HEXR_OK) {
        status = hx_stb_decode(decoder, hx_cursor_over(copy.bytes.data, copy.bytes.size),
                               &decoder->pixels, error);
    }
    hx_buffer_free(&copy.bytes, &decoder->context);
    return status;
}

hexr_status hx_png_open(hx_decoder *decoder, hexr_error *error)
{
    bool interlaced = false;
    HX_TRY(hx_png_read_chunks(decoder, &interlaced, error));
    decoder->load = load;
    return hx_stb_check_size(decoder, error);
}
