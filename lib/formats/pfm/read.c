/* PFM: "PF" (RGB), "Pf" (grey) or "PF4" (RGBA), a width, a height and a scale, one byte
 * of white space, then rows of floats from the bottom up. A negative scale means little-endian. */
#include "formats/table.h"

#include "formats/decode/text.h"

#include <inttypes.h>
#include <math.h>

/* The most that a header may take, comments included. */
enum { HEADER_SIZE = 1 << 12 };

static hexr_status read_line(hx_decoder *decoder, uint32_t line, uint8_t *stored, hexr_error *error)
{
    const uint64_t *start = decoder->state;
    const size_t size = decoder->length * hx_decoder_pixel_size(decoder);
    return hx_input_read(decoder->window.input, *start + (uint64_t)line * size, stored, size,
                         error);
}

static hx_cursor *skip_comments(hx_cursor *text)
{
    for (hx_skip_spaces(text); HX_TAKE_LITERAL(text, "#"); hx_skip_spaces(text)) {
        while (text->left > 0 && *text->at != '\n') {
            (void)hx_take8(text);
        }
    }
    return text;
}

/* The first pixel may look like white space, so a longer line ending counts only when
 * the other lines end in CR LF too, or when the file has the bytes to spare. */
static size_t separator_size(hx_cursor text, bool crlf, uint64_t spare)
{
    hx_cursor rest = text;
    while (HX_TAKE_LITERAL(&rest, " ") || HX_TAKE_LITERAL(&rest, "\t")) {
    }
    const bool carriage = HX_TAKE_LITERAL(&rest, "\r");
    const size_t size = HX_TAKE_LITERAL(&rest, "\n") ? text.left - rest.left : 1;
    return size <= spare || (crlf && carriage) ? size : 1;
}

static hexr_status locate_pixels(hx_decoder *decoder, hx_cursor header, hx_cursor rest,
                                 uint64_t *start, hexr_error *error)
{
    const uint64_t total = hx_input_size(decoder->window.input);
    const uint64_t size =
        hx_mul(hx_mul(decoder->length, decoder->lines), hx_decoder_pixel_size(decoder));
    const size_t text_size = (size_t)(rest.at - header.at);
    const uint8_t *first_end = memchr(header.at, '\n', text_size);
    const bool crlf = first_end != NULL && first_end[-1] == '\r';
    *start = text_size + separator_size(rest, crlf, total - text_size - size);
    HX_TRY(hx_window_require(&decoder->window, hx_add(*start, size), error));
    if (*start + size < total) {
        hx_warn(&decoder->context, "%" PRIu64 " bytes after the last row were ignored",
                total - *start - size);
    }
    return HEXR_OK;
}

static hexr_status open_pfm(hx_decoder *decoder, hexr_error *error)
{
    hx_cursor header;
    HX_TRY(hx_window_view(&decoder->window, 0, HEADER_SIZE, 0, &header, error));
    header.left = HX_MIN(header.left, HEADER_SIZE);
    hx_cursor text = hx_cursor_after(header, 1);
    decoder->channels = hx_take8(&text) == 'f' ? 1 : 3;
    decoder->channels += HX_TAKE_LITERAL(&text, "4");

    uint64_t width = 0;
    uint64_t height = 0;
    double scale = 0;
    if (!hx_take_count(skip_comments(&text), &width) ||
        !hx_take_count(skip_comments(&text), &height) ||
        !hx_take_decimal(skip_comments(&text), &scale) || scale == 0 || text.left == 0 ||
        !hx_is_space(*text.at)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the PFM header is %s: it needs a width, a height and a scale that is not 0",
                       text.left == 0 ? "cut off" : "damaged");
    }
    decoder->sample = scale < 0 ? HX_SAMPLE_FLOAT : HX_SAMPLE_FLOAT_BIG;
    decoder->alpha = HX_ALPHA_APART;
    decoder->orientation.from_bottom = true;
    decoder->read_line = read_line;
    HX_TRY(hx_decoder_set_size(decoder, width, height, error));

    /* Programs disagree on whether the scale multiplies or divides, and most ignore it. */
    if (fabs(scale) != 1) {
        decoder->metadata = (hexr_attribute){
            .name = "pfmScale", .type = HEXR_ATTRIBUTE_FLOAT, .value.floats = {(float)fabs(scale)}};
    }
    uint64_t *start = hx_decoder_new_state(decoder, sizeof *start, error);
    return start != NULL ? locate_pixels(decoder, header, text, start, error) : HEXR_ERROR_MEMORY;
}

static bool is_plausible(hx_cursor start)
{
    return (HX_TAKE_LITERAL(&start, "PF4") || HX_TAKE_LITERAL(&start, "PF") ||
            HX_TAKE_LITERAL(&start, "Pf")) &&
           hx_is_space(hx_take8(&start));
}

const hx_format hx_pfm_format = {.about = {.name = "pfm",
                                           .title = "PFM",
                                           .extensions = HX_EXTENSIONS("pfm"),
                                           .output = HEXR_OUTPUT_LAYER},
                                 .is_plausible = is_plausible,
                                 .open = open_pfm,
                                 .export_layer = hexr_export_pfm};
