/* JPEG: its segments are checked and its metadata read here, and stb_image decodes it. */
#include "formats/decode/exif.h"
#include "formats/decode/stb.h"
#include "formats/jpeg/tables.h"
#include "formats/table.h"

#include <inttypes.h>

enum {
    MARKER_BASELINE = 0xC0,
    MARKER_PROGRESSIVE = 0xC2,
    MARKER_HUFFMAN = 0xC4,
    MARKER_LAST_FRAME = 0xCF,
    MARKER_RESTART = 0xD0, /* and the seven after it */
    MARKER_END = 0xD9,
    MARKER_SCAN = 0xDA,
    MARKER_QUANTIZATION = 0xDB,
    MARKER_INTERVAL = 0xDD,
    MARKER_EXIF = 0xE1,
    MARKER_ICC = 0xE2,
    MARKER_LS_FRAME = 0xF7
};

typedef struct component {
    uint8_t id, across, down, quantization;
    bool scanned;
} component;

typedef struct jpeg {
    hx_decoder *decoder;
    uint16_t width, height;
    bool progressive;
    uint8_t component_count, most_across, most_down;
    component components[4];
    uint32_t huffman_tables, quantization_tables; /* a bit for each that is defined */
    uint16_t restart_interval;

    bool has_exif;
    hx_exif exif;
    hx_cursor profile_pieces[256]; /* by their number, from 1 */

    /* The file without its metadata and stray bytes, which is what stb_image gets. */
    hx_buffer essence;
    size_t scans_end; /* in that */
} jpeg;

static hexr_status damaged(const char *what, hexr_error *error)
{
    return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the JPEG is damaged: %s", what);
}

static hexr_status read_frame(jpeg *file, uint8_t marker, hx_cursor data, hexr_error *error)
{
    const uint8_t precision = hx_take8(&data);
    if (marker > MARKER_PROGRESSIVE || precision != 8) {
        return HX_FAIL(
            error, HEXR_ERROR_UNSUPPORTED,
            "JPEG-LS and lossless, arithmetic-coded and 12-bit JPEG files are not supported");
    }
    bool sound = file->component_count == 0;
    file->progressive = marker == MARKER_PROGRESSIVE;
    file->height = hx_take16_big(&data);
    file->width = hx_take16_big(&data);
    file->component_count = hx_take8(&data);
    sound &= file->component_count == 1 || file->component_count == 3 || file->component_count == 4;
    for (size_t i = 0; sound && i < file->component_count; i++) {
        component *part = &file->components[i];
        part->id = hx_take8(&data);
        const uint8_t sampling = hx_take8(&data);
        part->across = sampling >> 4;
        part->down = sampling & 15;
        part->quantization = hx_take8(&data);
        file->most_across = HX_MAX(file->most_across, part->across);
        file->most_down = HX_MAX(file->most_down, part->down);
        sound = part->across > 0 && part->down > 0 && part->quantization < 4;
    }
    for (size_t i = 0; sound && i < file->component_count; i++) {
        sound = file->most_across % file->components[i].across == 0 &&
                file->most_down % file->components[i].down == 0;
    }
    return sound ? hx_decoder_set_size(file->decoder, file->width, file->height, error)
                 : damaged("its frame header is impossible", error);
}

static uint32_t huffman_bit(uint32_t is_ac, uint32_t slot)
{
    return is_ac < 2 && slot < 4 ? 1U << (4 * is_ac + slot) : 0;
}

static hexr_status read_huffman_tables(jpeg *file, hx_cursor data, hexr_error *error)
{
    while (data.left > 0) {
        const uint8_t place = hx_take8(&data);
        uint32_t symbols = 0;
        uint32_t used = 0; /* of the 2^16 patterns of 16 bits */
        for (uint32_t length = 1; length <= 16; length++) {
            const uint32_t count = hx_take8(&data);
            symbols += count;
            used += count << (16 - length);
        }
        if (hx_take(&data, symbols) == NULL || data.overrun || symbols > 256 || used > 1U << 16) {
            return damaged("a Huffman table is impossible", error);
        }
        file->huffman_tables |= huffman_bit(place >> 4, place & 15);
    }
    return HEXR_OK;
}

static void read_quantization_tables(jpeg *file, hx_cursor data)
{
    while (data.left > 0) {
        const uint8_t place = hx_take8(&data);
        (void)hx_take(&data, place >> 4 != 0 ? 128 : 64);
        file->quantization_tables |= 1U << (place & 15);
    }
}

/* Steps over a scan's coded data, up to the next marker that is not a restart. */
static uint64_t skip_coded_data(hx_cursor *bytes)
{
    for (uint64_t restarts = 0;;) {
        const uint8_t *mark = memchr(bytes->at, 0xFF, bytes->left);
        (void)hx_take(bytes, mark != NULL ? (size_t)(mark - bytes->at) : bytes->left);
        hx_cursor ahead = *bytes;
        while (HX_TAKE_LITERAL(&ahead, "\xff")) {
        }
        const uint8_t code = hx_take8(&ahead);
        if (ahead.overrun || (code != 0 && (code & ~7) != MARKER_RESTART)) {
            return restarts;
        }
        restarts += code != 0;
        *bytes = ahead;
    }
}

/* A scan of one component goes by its blocks; one of several, by groups of them. */
static uint64_t unit_count(const jpeg *file, const component *only)
{
    const uint64_t across = only != NULL ? only->across : 1;
    const uint64_t down = only != NULL ? only->down : 1;
    return hx_ceil_div(file->width * across, 8 * (uint64_t)file->most_across) *
           hx_ceil_div(file->height * down, 8 * (uint64_t)file->most_down);
}

static component *find_component(jpeg *file, uint8_t id)
{
    for (size_t i = 0; i < file->component_count; i++) {
        if (file->components[i].id == id) {
            return &file->components[i];
        }
    }
    return NULL;
}

static hexr_status read_scan(jpeg *file, hx_cursor header, hx_cursor *bytes, hexr_error *error)
{
    const uint8_t count = hx_take8(&header);
    hx_cursor band = hx_cursor_after(header, 2 * (uint64_t)count);
    const bool has_dc = hx_take8(&band) == 0;
    const bool has_ac = hx_take8(&band) > 0 || !file->progressive;
    const bool refines = hx_take8(&band) >> 4 != 0;
    component *part = NULL;
    for (size_t i = 0; i < count; i++) {
        part = find_component(file, hx_take8(&header));
        const uint8_t slots = hx_take8(&header);
        if (part == NULL || (file->quantization_tables >> part->quantization & 1) == 0 ||
            (has_dc && !refines && (file->huffman_tables & huffman_bit(0, slots >> 4)) == 0) ||
            (has_ac && (file->huffman_tables & huffman_bit(1, slots & 15)) == 0)) {
            return damaged("a scan uses a component or table that is not defined", error);
        }
        part->scanned |= has_dc && !refines;
    }
    if (part == NULL) {
        return damaged("a scan has no components", error);
    }
    const size_t before = bytes->left;
    const uint64_t restarts = skip_coded_data(bytes);
    const uint64_t units = unit_count(file, count == 1 ? part : NULL);
    /* The first coefficient of a block takes at least one bit. */
    if ((has_dc && units > hx_mul(before - bytes->left, 8)) ||
        (file->restart_interval > 0 && restarts < (units - 1) / file->restart_interval)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the JPEG is cut off: it has too little data for %u x %u pixels",
                       file->width, file->height);
    }
    return HEXR_OK;
}

static void read_metadata(jpeg *file, uint8_t marker, hx_cursor data)
{
    if (marker == MARKER_EXIF && !file->has_exif && HX_TAKE_LITERAL(&data, "Exif\0")) {
        file->has_exif = true;
        file->exif = hx_exif_read(hx_cursor_after(data, 1));
    } else if (marker == MARKER_ICC && HX_TAKE_LITERAL(&data, "ICC_PROFILE\0")) {
        const uint8_t number = hx_take8(&data);
        file->profile_pieces[number] = hx_cursor_after(data, 1);
    }
}

/* Webcams and video tools write frames without tables, and mean the typical ones. */
static hexr_status assume_typical_tables(jpeg *file, hexr_error *error)
{
    const hx_cursor segment = hx_jpeg_typical_tables();
    HX_TRY(read_huffman_tables(file, hx_cursor_after(segment, 4), error));
    return hx_buffer_append(&file->essence, &file->decoder->context, segment.at, segment.left,
                            error);
}

static hexr_status read_segment(jpeg *file, uint8_t marker, hx_cursor data, hx_cursor *bytes,
                                hexr_error *error)
{
    switch (marker) {
    case MARKER_HUFFMAN:
        return read_huffman_tables(file, data, error);
    case MARKER_LS_FRAME:
        return read_frame(file, marker, data, error);
    case MARKER_SCAN:
        HX_TRY(file->huffman_tables == 0 ? assume_typical_tables(file, error) : HEXR_OK);
        return read_scan(file, data, bytes, error);
    case MARKER_QUANTIZATION:
        read_quantization_tables(file, data);
        return HEXR_OK;
    case MARKER_INTERVAL:
        file->restart_interval = hx_take16_big(&data);
        return HEXR_OK;
    default:
        read_metadata(file, marker, data);
        return marker >= MARKER_BASELINE && marker <= MARKER_LAST_FRAME
                   ? read_frame(file, marker, data, error)
                   : HEXR_OK;
    }
}

/* The code of the next marker that opens a segment or ends the file; 0 if there is none. */
static uint8_t take_marker(hx_cursor *bytes)
{
    (void)skip_coded_data(bytes);
    while (HX_TAKE_LITERAL(bytes, "\xff")) {
    }
    return hx_take8(bytes);
}

static hexr_status walk(jpeg *file, hx_cursor bytes, hexr_error *error)
{
    const hexr_context *context = &file->decoder->context;
    HX_TRY(hx_buffer_reserve(&file->essence, context, hx_add(bytes.left, 64), error));
    HX_TRY(hx_buffer_append(&file->essence, context, "\xff\xd8", 2, error));
    (void)hx_take16(&bytes);
    for (uint8_t marker = take_marker(&bytes); marker != MARKER_END; marker = take_marker(&bytes)) {
        const uint8_t *start = bytes.at - 2;
        const uint16_t size = hx_take16_big(&bytes);
        const uint8_t *data = hx_take(&bytes, size >= 2 ? size - 2U : 0);
        if (bytes.overrun) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the JPEG is cut off before its end marker");
        }
        if (size < 2) {
            return damaged("a segment has an impossible size", error);
        }
        HX_TRY(read_segment(file, marker, hx_cursor_over(data, size - 2U), &bytes, error));
        if (marker != MARKER_EXIF && marker != MARKER_ICC) {
            HX_TRY(hx_buffer_append(&file->essence, context, start, (size_t)(bytes.at - start),
                                    error));
        }
        file->scans_end = marker == MARKER_SCAN ? file->essence.size : file->scans_end;
    }
    bool complete = file->component_count > 0;
    for (size_t i = 0; i < file->component_count; i++) {
        complete &= file->components[i].scanned;
    }
    return complete ? HEXR_OK : damaged("it ends before its pixels", error);
}

/* Decodes the file with `filler` after its last scan. */
static hexr_status decode(jpeg *file, uint8_t filler, uint8_t **pixels, hexr_error *error)
{
    uint8_t ending[] = {filler, filler, filler, filler, filler, filler, 0xFF, MARKER_END};
    hx_buffer *essence = &file->essence;
    essence->size = file->scans_end;
    HX_TRY(hx_buffer_append(essence, &file->decoder->context, ending, sizeof ending, error));
    return hx_stb_decode(file->decoder, hx_cursor_over(essence->data, essence->size), pixels,
                         error);
}

/* Where a scan ends early, stb_image goes on as if zeros followed, and does not say
 * so. Only the pixels of a whole scan are the same whatever follows it. */
static hexr_status load(hx_decoder *decoder, hexr_error *error)
{
    jpeg *file = decoder->state;
    uint8_t *second = NULL;
    HX_TRY(decode(file, 0x00, &decoder->pixels, error));
    const hexr_status status = decode(file, 0xB6, &second, error);
    const size_t size = (size_t)decoder->length * decoder->lines * decoder->channels;
    const bool same = status == HEXR_OK && memcmp(decoder->pixels, second, size) == 0;
    hx_free(&decoder->context, second);
    if (same || status == HEXR_ERROR_MEMORY) {
        return status;
    }
    return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the JPEG is cut off in its last scan");
}

static hexr_status set_encoding(const jpeg *file, hexr_error *error)
{
    hx_decoder *decoder = file->decoder;
    hx_encoding *encoding = &decoder->encoding;
    hx_encoding_set_srgb(encoding);
    if (file->component_count == 4) {
        hx_warn(&decoder->context, "the JPEG is CMYK and became RGB without an ICC profile, so "
                                   "colours may be off");
        return HEXR_OK;
    }
    for (size_t i = 0; i < HX_COUNT(file->profile_pieces); i++) {
        const hx_cursor piece = file->profile_pieces[i];
        HX_TRY(
            hx_buffer_append(&encoding->profile, &decoder->context, piece.at, piece.left, error));
    }
    if (encoding->profile.size > 0) {
        return hx_encoding_set_icc(encoding, hx_decoder_colors(decoder), &decoder->context, error);
    }
    if (file->exif.adobe_rgb) {
        hexr_color_space space;
        HX_TRY(hexr_color_space_find("lin_adobergb_scene", &space, error));
        hx_encoding_set(encoding, hx_response_gamma(563.0 / 256), &space.chromaticities);
    }
    return HEXR_OK;
}

static void close_jpeg(hx_decoder *decoder)
{
    jpeg *file = decoder->state;
    hx_buffer_free(&file->essence, &decoder->context);
}

static hexr_status open_jpeg(hx_decoder *decoder, hexr_error *error)
{
    jpeg *file = hx_decoder_new_state(decoder, sizeof *file, error);
    if (file == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    file->decoder = decoder;
    decoder->close = close_jpeg;
    decoder->load = load;
    hx_cursor bytes;
    HX_TRY(hx_window_view(&decoder->window, 0, UINT64_MAX, 0, &bytes, error));
    HX_TRY(walk(file, bytes, error));
    decoder->channels = file->component_count == 1 ? 1 : 3;
    decoder->orientation = file->exif.orientation;
    HX_TRY(hx_stb_check_size(decoder, error));
    return decoder->overridden ? HEXR_OK : set_encoding(file, error);
}

const hx_format hx_jpeg_format = {
    .about = {.name = "jpeg",
              .title = "JPEG",
              .extensions = HX_EXTENSIONS("jpg", "jpeg", "jpe", "jfif"),
              .output = HEXR_OUTPUT_PREVIEW},
    .signatures = {HX_AT(0, "\xff\xd8\xff")},
    .open = open_jpeg,
    .write_raster = hx_jpeg_write,
    .lacks_alpha = true};
