/* TGA: an 18-byte header, an ID, a palette, pixels that may be run-coded, and perhaps a footer. */
#include "formats/decode/stb.h"
#include "formats/table.h"

enum {
    HEADER_SIZE = 18,
    FOOTER_SIZE = 26,
    KIND_MAPPED = 1,
    KIND_COLOR = 2,
    KIND_GREY = 3,
    KIND_RUNS = 8, /* added to one of those */
    FROM_RIGHT = 0x10,
    FROM_TOP = 0x20
};

/* What the fourth channel is, according to the extension area. */
enum { ALPHA_UNSTATED = -1, ALPHA_STRAIGHT = 3, ALPHA_PREMULTIPLIED = 4, ALPHA_OFFSET = 494 };

typedef struct tga {
    uint8_t id_size, has_palette, kind, entry_bits, pixel_bits, descriptor;
    uint16_t first_entry, entry_count, width, height;
    bool runs;
    int alpha;
    hx_cursor palette, pixels; /* in the decoder's window, which does not move again */
} tga;

static bool is_color_depth(uint8_t bits)
{
    return bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

static bool take_header(hx_cursor *bytes, tga *file)
{
    file->id_size = hx_take8(bytes);
    file->has_palette = hx_take8(bytes);
    const uint8_t kind = hx_take8(bytes);
    file->kind = kind & (uint8_t)~KIND_RUNS;
    file->runs = kind & KIND_RUNS;
    file->first_entry = hx_take16(bytes);
    file->entry_count = hx_take16(bytes);
    file->entry_bits = hx_take8(bytes);
    (void)hx_take32(bytes); /* where on a screen */
    file->width = hx_take16(bytes);
    file->height = hx_take16(bytes);
    file->pixel_bits = hx_take8(bytes);
    file->descriptor = hx_take8(bytes);

    const bool narrow = file->pixel_bits == 8 || file->pixel_bits == 16;
    return !bytes->overrun && file->width > 0 && file->height > 0 && file->has_palette <= 1 &&
           file->descriptor >> 6 == 0 &&
           ((file->kind == KIND_COLOR && is_color_depth(file->pixel_bits)) ||
            (file->kind == KIND_GREY && narrow) ||
            (file->kind == KIND_MAPPED && narrow && file->has_palette &&
             is_color_depth(file->entry_bits)));
}

static bool is_plausible(hx_cursor start)
{
    tga file;
    return take_header(&start, &file);
}

static size_t whole_bytes(uint8_t bits)
{
    return (bits + 7U) / 8;
}

static bool are_in_palette(const tga *file, hx_cursor indices)
{
    while (indices.left > 0) {
        const uint32_t index = file->pixel_bits == 8 ? hx_take8(&indices) : hx_take16(&indices);
        if (index - file->first_entry >= file->entry_count) {
            return false;
        }
    }
    return true;
}

/* A packet is a count less one, with its top bit set if one pixel stands for them all. */
static hexr_status take_pixels(tga *file, hx_cursor *bytes, hexr_error *error)
{
    const uint8_t *start = bytes->at;
    for (uint64_t left = (uint64_t)file->width * file->height; left > 0;) {
        const uint8_t packet = file->runs ? hx_take8(bytes) : 0;
        const uint64_t count = file->runs ? HX_MIN((packet & 127U) + 1, left) : left;
        const uint64_t size = (packet > 127 ? 1 : count) * whole_bytes(file->pixel_bits);
        const uint8_t *values = hx_take(bytes, size);
        if (bytes->overrun) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the TGA is cut off: it has too little data for %u x %u pixels",
                           file->width, file->height);
        }
        if (file->kind == KIND_MAPPED &&
            !are_in_palette(file, hx_cursor_over(values, (size_t)size))) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the TGA uses a colour that its palette lacks");
        }
        left -= count;
    }
    file->pixels = hx_cursor_over(start, (size_t)(bytes->at - start));
    return HEXR_OK;
}

static int stated_alpha(hx_cursor whole)
{
    hx_cursor footer = hx_cursor_after(whole, whole.left - HX_MIN(whole.left, FOOTER_SIZE));
    const uint32_t extension = hx_take32(&footer);
    (void)hx_take32(&footer);
    hx_cursor field = hx_cursor_after(whole, hx_add(extension, ALPHA_OFFSET));
    return HX_TAKE_LITERAL(&footer, "TRUEVISION-XFILE") && extension > 0 && field.left > 0
               ? hx_take8(&field)
               : ALPHA_UNSTATED;
}

/* The same image as stb_image reads it best: no ID, no idle palette, entries counted
 * from 0, and lines left in their stored order. */
static hexr_status restate(const hx_decoder *decoder, hx_buffer *plain, hexr_error *error)
{
    const tga *file = decoder->state;
    const bool mapped = file->kind == KIND_MAPPED;
    const size_t gap = mapped ? file->first_entry * whole_bytes(file->entry_bits) : 0;
    const size_t size = HEADER_SIZE + gap;
    HX_TRY(hx_buffer_reserve(plain, &decoder->context,
                             hx_add(size, hx_add(file->palette.left, file->pixels.left)), error));
    uint8_t *header = memset(plain->data, 0, size);
    plain->size = size;
    header[2] = file->runs ? file->kind | KIND_RUNS : file->kind;
    hx_store16(header + 12, file->width);
    hx_store16(header + 14, file->height);
    header[16] = file->pixel_bits;
    header[17] = FROM_TOP;
    if (mapped) {
        header[1] = 1;
        hx_store16(header + 5, (uint16_t)(file->first_entry + file->entry_count));
        header[7] = file->entry_bits;
        HX_TRY(hx_buffer_append(plain, &decoder->context, file->palette.at, file->palette.left,
                                error));
    }
    return hx_buffer_append(plain, &decoder->context, file->pixels.at, file->pixels.left, error);
}

/* TGA multiplies the encoded values, and linear light must be multiplied instead. */
static void divide_by_alpha(hx_decoder *decoder)
{
    const uint32_t colors = hx_decoder_colors(decoder);
    uint8_t *pixel = decoder->pixels;
    for (size_t left = (size_t)decoder->length * decoder->lines; left > 0; left--) {
        const uint32_t alpha = pixel[colors];
        for (uint32_t i = 0; alpha > 0 && i < colors; i++) {
            pixel[i] = (uint8_t)HX_MIN((pixel[i] * 255U + alpha / 2) / alpha, 255);
        }
        pixel += colors + 1;
    }
}

static hexr_status load(hx_decoder *decoder, hexr_error *error)
{
    const tga *file = decoder->state;
    hx_buffer plain = {0};
    hexr_status status = restate(decoder, &plain, error);
    if (status == HEXR_OK) {
        status =
            hx_stb_decode(decoder, hx_cursor_over(plain.data, plain.size), &decoder->pixels, error);
    }
    hx_buffer_free(&plain, &decoder->context);
    if (status != HEXR_OK || decoder->channels % 2 != 0 || decoder->encoding.space.data) {
        return status;
    }
    if (file->alpha == ALPHA_PREMULTIPLIED) {
        divide_by_alpha(decoder);
    } else if (file->alpha != ALPHA_STRAIGHT) {
        hx_ignore_empty_alpha(decoder);
    }
    return HEXR_OK;
}

static hexr_status open_tga(hx_decoder *decoder, hexr_error *error)
{
    tga *file = hx_decoder_new_state(decoder, sizeof *file, error);
    if (file == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_cursor bytes;
    HX_TRY(hx_window_view(&decoder->window, 0, UINT64_MAX, 0, &bytes, error));
    file->alpha = stated_alpha(bytes);
    if (!take_header(&bytes, file) ||
        (file->kind == KIND_MAPPED && file->first_entry + file->entry_count > UINT16_MAX)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the TGA header is damaged");
    }
    HX_TRY(hx_decoder_set_size(decoder, file->width, file->height, error));
    (void)hx_take(&bytes, file->id_size);
    const size_t palette_size =
        file->has_palette * whole_bytes(file->entry_bits) * file->entry_count;
    file->palette = hx_cursor_over(hx_take(&bytes, palette_size), palette_size);
    HX_TRY(take_pixels(file, &bytes, error));

    const uint8_t bits = file->kind == KIND_MAPPED ? file->entry_bits : file->pixel_bits;
    if (file->kind == KIND_GREY) {
        decoder->channels = bits / 8U;
    } else {
        decoder->channels = bits == 32 ? 4 : 3;
        if (bits == 16 && (file->descriptor & 15) != 0) {
            hx_warn(&decoder->context, "the one bit of alpha in a 16-bit TGA is not read");
        }
    }
    decoder->orientation.from_right = file->descriptor & FROM_RIGHT;
    decoder->orientation.from_bottom = !(file->descriptor & FROM_TOP);
    decoder->load = load;
    if (!decoder->overridden) {
        hx_encoding_set_srgb(&decoder->encoding);
    }
    return hx_stb_check_size(decoder, error);
}

const hx_format hx_tga_format = {
    .about = {.name = "tga", .title = "TGA", .extensions = HX_EXTENSIONS("tga")},
    .is_plausible = is_plausible,
    .open = open_tga};
