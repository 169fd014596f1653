/* BMP. Its many headers, and its run codings, are restated as the one form that all
 * versions of stb_image read correctly: a 108-byte header, a full palette and plain rows. */
#include "formats/decode/stb.h"
#include "formats/table.h"

#include <inttypes.h>

enum {
    FILE_HEADER = 14,
    CORE_HEADER = 12, /* the sizes of the headers that may follow it */
    INFO_HEADER = 40,
    ALPHA_HEADER = 56,
    OS2_HEADER = 64,
    V4_HEADER = 108,
    V5_HEADER = 124,
    PALETTE_SIZE = 256 * 4
};

enum { PLAIN = 0, RUNS_8 = 1, RUNS_4 = 2, MASKS = 3, ALPHA_MASKS = 6 };

typedef struct bmp {
    uint32_t header_size, compression;
    uint16_t bits;
    uint32_t masks[4];
    uint8_t palette[PALETTE_SIZE];
    hx_cursor pixels; /* in the decoder's window, which does not move again */
} bmp;

static bool has_runs(const bmp *file)
{
    return file->compression == RUNS_8 || file->compression == RUNS_4;
}

static uint64_t row_size(uint32_t width, uint32_t bits)
{
    return hx_ceil_div((uint64_t)width * bits, 32) * 4;
}

/* A pair of bytes is a count and a value; or 0 and then 0 to end the row, 1 to end the
 * image, 2 for a move, or the number of plain pixels that follow. What is passed over
 * keeps entry 0. Stores one byte for each pixel, or only checks if `rows` is NULL. */
static hexr_status expand_runs(const hx_decoder *decoder, uint8_t *rows, hexr_error *error)
{
    const bmp *file = decoder->state;
    const bool nibbles = file->compression == RUNS_4;
    hx_cursor bytes = file->pixels;
    for (uint64_t x = 0, y = 0; y < decoder->lines && !bytes.overrun;) {
        const uint8_t repeats = hx_take8(&bytes);
        const uint8_t code = hx_take8(&bytes);
        if (repeats == 0 && code < 3) {
            x = code == 2 ? x + hx_take8(&bytes) : 0;
            y = code == 1 ? decoder->lines : y + (code == 2 ? hx_take8(&bytes) : 1);
            continue;
        }
        const uint32_t count = repeats > 0 ? repeats : code;
        const uint8_t *values =
            repeats > 0 ? &code : hx_take(&bytes, hx_ceil_div(count, nibbles ? 4 : 2) * 2);
        for (uint32_t i = 0; rows != NULL && values != NULL && i < count && x + i < decoder->length;
             i++) {
            const uint8_t value = values[repeats > 0 ? 0 : i >> nibbles];
            rows[y * row_size(decoder->length, 8) + x + i] =
                (uint8_t)(nibbles ? (i % 2 == 0 ? value >> 4 : value & 15) : value);
        }
        x += count;
    }
    return bytes.overrun ? HX_FAIL(error, HEXR_ERROR_CORRUPT, "the BMP is cut off in its pixels")
                         : HEXR_OK;
}

static hexr_status load(hx_decoder *decoder, hexr_error *error)
{
    const bmp *file = decoder->state;
    const uint16_t bits = has_runs(file) ? 8 : file->bits;
    const size_t start = FILE_HEADER + V4_HEADER + (bits <= 8 ? PALETTE_SIZE : 0);
    const uint64_t size = row_size(decoder->length, bits) * decoder->lines;
    uint8_t *plain = hx_alloc_zero(&decoder->context, start + size, 1, error);
    if (plain == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const bool masked = bits == 16 || bits == 32;
    const uint32_t header[] = {V4_HEADER, decoder->length, -decoder->lines,
                               1 | (uint32_t)bits << 16, masked ? MASKS : PLAIN};
    plain[0] = 'B';
    plain[1] = 'M';
    hx_store32(plain + FILE_HEADER - 4, (uint32_t)start);
    memcpy(plain + FILE_HEADER, header, sizeof header);
    memcpy(plain + FILE_HEADER + INFO_HEADER, file->masks, sizeof file->masks);
    memcpy(plain + FILE_HEADER + V4_HEADER, file->palette, start - FILE_HEADER - V4_HEADER);

    hexr_status status = HEXR_OK;
    if (has_runs(file)) {
        status = expand_runs(decoder, plain + start, error);
    } else {
        memcpy(plain + start, file->pixels.at, (size_t)HX_MIN(size, file->pixels.left));
    }
    if (status == HEXR_OK) {
        status = hx_stb_decode(decoder, hx_cursor_over(plain, start + (size_t)size),
                               &decoder->pixels, error);
    }
    hx_free(&decoder->context, plain);
    if (status == HEXR_OK && decoder->channels == 4 && file->compression == PLAIN) {
        hx_ignore_empty_alpha(decoder);
    }
    return status;
}

static hexr_status read_size(hx_decoder *decoder, hx_cursor header, hexr_error *error)
{
    bmp *file = decoder->state;
    file->header_size = hx_take32(&header);
    const bool core = file->header_size == CORE_HEADER;
    const uint32_t width = core ? hx_take16(&header) : hx_take32(&header);
    const int64_t height = core ? hx_take16(&header) : (int32_t)hx_take32(&header);
    (void)hx_take16(&header);
    file->bits = hx_take16(&header);
    file->compression = file->header_size >= INFO_HEADER ? hx_take32(&header) : PLAIN;
    if (header.overrun || file->header_size < CORE_HEADER || file->header_size > V5_HEADER) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the BMP header is %s",
                       header.overrun ? "cut off" : "damaged");
    }
    decoder->orientation.from_bottom = height > 0;
    return hx_decoder_set_size(decoder, width, (uint64_t)(height < 0 ? -height : height), error);
}

/* Masks lie at the same place whether they are part of the header or follow it. */
static bool read_masks(bmp *file, hx_cursor header)
{
    static const uint32_t usual[][4] = {{0x7C00, 0x03E0, 0x001F, 0},
                                        {0xFF0000, 0x00FF00, 0x0000FF, 0xFF000000}};
    if (file->compression == PLAIN) {
        memcpy(file->masks, usual[file->bits == 32], sizeof file->masks);
        return true;
    }
    hx_cursor masks = hx_cursor_after(header, INFO_HEADER);
    const size_t count =
        file->compression == ALPHA_MASKS || file->header_size >= ALPHA_HEADER ? 4 : 3;
    bool usable = (file->compression == MASKS || file->compression == ALPHA_MASKS) &&
                  file->header_size != OS2_HEADER;
    for (size_t i = 0; i < count; i++) {
        file->masks[i] = hx_take32(&masks);
        usable &= hx_count_ones(file->masks[i]) <= 8;
    }
    return usable;
}

static void read_palette(bmp *file, hx_cursor entries)
{
    const size_t entry_size = file->header_size == CORE_HEADER ? 3 : 4;
    for (size_t i = 0; i < 256 && entries.left >= entry_size; i++) {
        memcpy(file->palette + 4 * i, entries.at, 3);
        (void)hx_take(&entries, entry_size);
    }
}

static hexr_status read_layout(bmp *file, hx_cursor header, hexr_error *error)
{
    const uint16_t bits = file->bits;
    bool usable = false;
    if (bits == 16 || bits == 32) {
        usable = read_masks(file, header);
    } else if (has_runs(file)) {
        usable = bits == (file->compression == RUNS_8 ? 8 : 4);
    } else {
        usable = file->compression == PLAIN && (bits == 1 || bits == 4 || bits == 8 || bits == 24);
    }
    if (!usable) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "this kind of BMP, with %u bits a pixel and compression %" PRIu32
                       ", is not supported",
                       bits, file->compression);
    }
    read_palette(file, hx_cursor_after(header, file->header_size));
    return HEXR_OK;
}

static hexr_status check_pixels(const hx_decoder *decoder, uint32_t start, hexr_error *error)
{
    const bmp *file = decoder->state;
    if (!has_runs(file)) {
        /* Some writers leave the last row unpadded. */
        const uint64_t size =
            hx_add(hx_mul(row_size(decoder->length, file->bits), decoder->lines - 1),
                   hx_ceil_div((uint64_t)decoder->length * file->bits, 8));
        return hx_window_require(&decoder->window, hx_add(start, size), error);
    }
    /* Two bytes hold at most 255 pixels; any more were passed over, not stored. */
    if (hx_mul(decoder->length, decoder->lines) > hx_add(hx_mul(file->pixels.left, 128), 1 << 20)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the BMP has far too little data for %" PRIu32 " x %" PRIu32 " pixels",
                       decoder->length, decoder->lines);
    }
    return expand_runs(decoder, NULL, error);
}

static hexr_status set_encoding(hx_decoder *decoder, hx_cursor header, hexr_error *error)
{
    const bmp *file = decoder->state;
    hx_encoding *encoding = &decoder->encoding;
    hx_encoding_set_srgb(encoding);
    hx_cursor kind = hx_cursor_after(header, ALPHA_HEADER);
    if (file->header_size != V5_HEADER || !HX_TAKE_LITERAL(&kind, "DEBM")) {
        return HEXR_OK;
    }
    hx_cursor place = hx_cursor_after(header, V4_HEADER + 4);
    const hx_cursor profile = hx_cursor_after(header, hx_take32(&place));
    const size_t size = hx_take32(&place);
    HX_TRY(hx_buffer_append(&encoding->profile, &decoder->context, profile.at,
                            HX_MIN(size, profile.left), error));
    return hx_encoding_set_icc(encoding, 3, &decoder->context, error);
}

static hexr_status open_bmp(hx_decoder *decoder, hexr_error *error)
{
    bmp *file = hx_decoder_new_state(decoder, sizeof *file, error);
    if (file == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_cursor whole;
    HX_TRY(hx_window_view(&decoder->window, 0, UINT64_MAX, 0, &whole, error));
    hx_cursor header = hx_cursor_after(whole, FILE_HEADER - 4);
    const uint32_t start = hx_take32(&header);
    HX_TRY(read_size(decoder, header, error));
    if (start < FILE_HEADER + file->header_size) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the BMP's pixels start inside its header");
    }
    HX_TRY(hx_window_require(&decoder->window, start, error));
    HX_TRY(read_layout(file, hx_cursor_over(header.at, start - FILE_HEADER), error));
    file->pixels = hx_cursor_after(whole, start);
    HX_TRY(check_pixels(decoder, start, error));
    HX_TRY(hx_stb_check_size(decoder, error));
    decoder->channels = file->masks[3] != 0 ? 4 : 3;
    decoder->load = load;
    return decoder->overridden ? HEXR_OK : set_encoding(decoder, header, error);
}

const hx_format hx_bmp_format = {
    .about = {.name = "bmp", .title = "BMP", .extensions = HX_EXTENSIONS("bmp")},
    .signatures = {HX_AT(0, "BM")},
    .open = open_bmp};
