/* A Radiance file's scanlines. Each may be flat, have old runs, or hold run-coded planes. */
#include "formats/radiance/radiance.h"
#include "formats/table.h"

#include <inttypes.h>

/* Runs and plain bytes are moved in steps of this size, and so spill by less than one. */
enum { STEP = 32 };

/* What may follow the last scanline unremarked: a line ending, or padding to a disk block. */
enum { MOST_PADDING = 512 };

typedef struct radiance {
    hx_buffer kept;
    /* Only by going through a scanline does one learn where the next starts. */
    uint64_t *starts;
    uint32_t measured; /* how many scanlines have a known end */
    uint8_t *planes;
} radiance;

/* Both unpackers return whether the scanline is sound, and only measure it if `out` is NULL. */
HX_INLINE bool unpack_plane(hx_cursor *bytes, size_t length, uint8_t *out)
{
    for (size_t x = 0; x < length;) {
        const size_t code = hx_take8(bytes);
        const bool run = code > HX_RADIANCE_RUN;
        const size_t count = run ? code - HX_RADIANCE_RUN : code;
        const uint8_t *values = hx_take(bytes, run ? 1 : count);
        if (values == NULL || count == 0 || count > length - x) {
            return false;
        }
        if (out != NULL && run) {
            for (size_t i = 0; i < count; i += STEP) {
                memset(out + x + i, *values, STEP);
            }
        } else if (out != NULL && bytes->left >= STEP) {
            for (size_t i = 0; i < count; i += STEP) {
                memcpy(out + x + i, values + i, STEP);
            }
        } else if (out != NULL) {
            memcpy(out + x, values, count);
        }
        x += count;
    }
    return true;
}

/* The pixel 1, 1, 1, n repeats the one before n times; each further such pixel counts 256
 * times as much. */
static bool unpack_flat(hx_cursor *bytes, size_t length, uint8_t *out)
{
    uint32_t previous = 0;
    uint32_t shift = 0;
    for (size_t x = 0; x < length;) {
        const uint32_t pixel = hx_take32(bytes);
        const bool run = (pixel & 0xFFFFFF) == 0x010101;
        const size_t count = run ? (size_t)(pixel >> 24) << HX_MIN(shift, 24) : 1;
        if (bytes->overrun || (run && (x == 0 || shift > 24 || count > length - x))) {
            return false;
        }
        previous = run ? previous : pixel;
        shift = run ? shift + 8 : 0;
        for (size_t i = 0; out != NULL && i < count; i++) {
            hx_store32(out + 4 * (x + i), previous);
        }
        x += count;
    }
    return true;
}

static void interleave(const uint8_t *restrict planes, size_t length, uint8_t *restrict rgbe)
{
    for (size_t x = 0; x < length; x++) {
        rgbe[4 * x] = planes[x];
        rgbe[4 * x + 1] = planes[length + x];
        rgbe[4 * x + 2] = planes[2 * length + x];
        rgbe[4 * x + 3] = planes[3 * length + x];
    }
}

static bool unpack(const radiance *file, hx_cursor *from, size_t length, uint8_t *rgbe)
{
    hx_cursor bytes = *from;
    const bool marked = HX_TAKE_LITERAL(&bytes, "\2\2");
    const uint16_t stated = hx_take16_big(&bytes);
    /* Some writers code planes at lengths where Radiance would not. */
    if (!marked || stated != length) {
        const bool misfit = marked && !bytes.overrun && stated <= HX_RADIANCE_MAX_CODED &&
                            length >= HX_RADIANCE_MIN_CODED && length <= HX_RADIANCE_MAX_CODED;
        return !misfit && unpack_flat(from, length, rgbe);
    }
    bool sound = true;
    for (size_t plane = 0; plane < 4 && sound; plane++) {
        sound = rgbe != NULL ? unpack_plane(&bytes, length, file->planes + plane * length)
                             : unpack_plane(&bytes, length, NULL);
    }
    if (sound && rgbe != NULL) {
        interleave(file->planes, length, rgbe);
    }
    *from = bytes;
    return sound;
}

/* Goes through a scanline whose start is known. */
static hexr_status visit(hx_decoder *decoder, uint32_t line, uint8_t *rgbe, hexr_error *error)
{
    radiance *file = decoder->state;
    const uint64_t start = file->starts[line];
    const bool measured = line < file->measured;
    /* At worst, every byte of every plane has a count of its own. */
    const uint64_t size =
        measured ? file->starts[line + 1] - start : 4 + 8 * (uint64_t)decoder->length;
    hx_cursor bytes;
    HX_TRY(hx_window_view(&decoder->window, start, size, measured ? 0 : HX_MAX(size, HX_READ_AHEAD),
                          &bytes, error));
    const size_t before = bytes.left;
    if (!unpack(file, &bytes, decoder->length, rgbe)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the file is %s in scanline %" PRIu32 " of %" PRIu32,
                       bytes.overrun ? "cut off" : "damaged", line + 1, decoder->lines);
    }
    if (measured) {
        return HEXR_OK;
    }
    file->starts[++file->measured] = start + before - bytes.left;
    const uint64_t rest = hx_input_size(decoder->window.input) - file->starts[file->measured];
    if (file->measured == decoder->lines && rest > MOST_PADDING) {
        hx_warn(&decoder->context, "%" PRIu64 " bytes after the last scanline were ignored", rest);
    }
    return HEXR_OK;
}

static hexr_status read_plain_line(hx_decoder *decoder, uint32_t line, uint8_t *stored,
                                   hexr_error *error)
{
    const radiance *file = decoder->state;
    const size_t size = (size_t)decoder->length * 4;
    return hx_input_read(decoder->window.input, file->starts[0] + (uint64_t)line * size, stored,
                         size, error);
}

/* Writers that know nothing of runs may store the pixels that mark them: 1, 1, 1, n anywhere, and
 * 2, 2 at the start of a scanline. Old runs only ever shorten a file, so one with four bytes for
 * each pixel is plain pixels throughout, unless a scanline proves to be coded planes. */
static hexr_status is_plain(hx_decoder *decoder, bool *plain, hexr_error *error)
{
    const radiance *file = decoder->state;
    const uint64_t line_size = 4 * (uint64_t)decoder->length;
    const uint64_t end = hx_add(file->starts[0], hx_mul(line_size, decoder->lines));
    const uint64_t total = hx_input_size(decoder->window.input);
    *plain = total >= end && total - end <= MOST_PADDING;
    for (uint64_t start = file->starts[0]; *plain && start < end; start += line_size) {
        hx_cursor bytes;
        HX_TRY(hx_window_view(&decoder->window, start, 4, 0, &bytes, error));
        if (!HX_TAKE_LITERAL(&bytes, "\2\2")) {
            continue;
        }
        *plain = total == end;
        if (*plain && hx_take16_big(&bytes) == decoder->length) {
            HX_TRY(hx_window_view(&decoder->window, start, 4 + 2 * line_size, 0, &bytes, error));
            *plain = !unpack(file, &bytes, decoder->length, NULL);
        }
    }
    return HEXR_OK;
}

static hexr_status measure(hx_decoder *decoder, uint32_t lines, hexr_error *error)
{
    const radiance *file = decoder->state;
    while (file->measured < lines) {
        HX_TRY(visit(decoder, file->measured, NULL, error));
    }
    return HEXR_OK;
}

static hexr_status read_line(hx_decoder *decoder, uint32_t line, uint8_t *stored, hexr_error *error)
{
    HX_TRY(measure(decoder, line, error));
    return visit(decoder, line, stored, error);
}

static void close_radiance(hx_decoder *decoder)
{
    radiance *file = decoder->state;
    hx_buffer_free(&file->kept, &decoder->context);
    hx_free(&decoder->context, file->starts);
    hx_free(&decoder->context, file->planes);
}

/* Runs let a few bytes stand for any number of pixels. A file with less than a byte for each
 * must show that it has them all before anyone allocates for them. Even then it may not
 * outdo a flat colour some 100,000 pixels wide, which takes 12 or 16 bytes a scanline. */
static hexr_status check_claim(hx_decoder *decoder, hexr_error *error)
{
    const uint64_t size = hx_input_size(decoder->window.input);
    const uint64_t pixels = hx_mul(decoder->length, decoder->lines);
    if (size < pixels) {
        HX_TRY(measure(decoder, decoder->lines, error));
    }
    if (pixels > hx_mul(size, 8192)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the file is implausibly small for %" PRIu64 " pixels", pixels);
    }
    return HEXR_OK;
}

static hexr_status open_radiance(hx_decoder *decoder, hexr_error *error)
{
    radiance *file = hx_decoder_new_state(decoder, sizeof *file, error);
    if (file == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    decoder->close = close_radiance;
    uint64_t start = 0;
    HX_TRY(hx_radiance_read_header(decoder, &file->kept, &start, error));
    HX_TRY(hx_window_require(&decoder->window, start + 4 * (uint64_t)decoder->lines, error));

    file->starts = hx_alloc(&decoder->context, hx_add(decoder->lines, 1), sizeof start, error);
    if (file->starts == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    file->starts[0] = start;
    file->planes =
        hx_alloc(&decoder->context, HX_MIN(decoder->length, UINT16_MAX) + STEP, 4, error);
    if (file->planes == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    bool plain = false;
    HX_TRY(is_plain(decoder, &plain, error));
    decoder->read_line = plain ? read_plain_line : read_line;
    return check_claim(decoder, error);
}

const hx_format hx_radiance_format = {
    .about = {.name = "radiance",
              .title = "Radiance",
              .extensions = HX_EXTENSIONS("hdr", "pic", "rgbe", "xyze"),
              .output = HEXR_OUTPUT_LAYER},
    .signatures = {HX_AT(0, "#?"), HX_AT(0, "\xef\xbb\xbf#?")},
    .is_plausible = hx_radiance_is_plausible,
    .open = open_radiance,
    .export_layer = hexr_export_radiance};
