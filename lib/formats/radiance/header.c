/* A Radiance file's text: a "#?" line, variables and comments, an empty line, the size. */
#include "formats/radiance/radiance.h"

#include "formats/decode/text.h"

#include <math.h>

typedef struct parser {
    hx_decoder *decoder;
    hx_buffer *kept;
    uint64_t offset; /* of the next line */
    bool xyz, has_primaries;
    bool xyz_primaries; /* PRIMARIES says of an RGBE file what FORMAT says of an XYZE one */
    hexr_chromaticities primaries;
    double height_over_width;
} parser;

static void trim_end(hx_cursor *line)
{
    while (line->left > 0 && hx_is_space(line->at[line->left - 1])) {
        line->left--;
    }
}

/* The next line, of any length, without the white space at its end. */
static hexr_status take_line(parser *text, hx_cursor *line, hexr_error *error)
{
    hx_decoder *decoder = text->decoder;
    const uint8_t *end = NULL;
    for (uint64_t size = 128; end == NULL; size = hx_mul(line->left, 2)) {
        HX_TRY(hx_window_view(&decoder->window, text->offset, size, 4096, line, error));
        end = memchr(line->at, '\n', line->left);
        const uint64_t length = end != NULL ? (uint64_t)(end - line->at) : line->left;
        HX_TRY(HX_CHECK_LIMIT(&decoder->context, header_bytes, text->offset + length,
                              "the size of the header", error));
        if (end == NULL && line->left < size) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the file is cut off in its Radiance header");
        }
    }
    line->left = (size_t)(end - line->at);
    text->offset += line->left + 1;
    trim_end(line);
    return HEXR_OK;
}

/* Steps over "NAME=". Indented lines do not count: they describe the files that this one was
 * made from. */
static bool take_variable(hx_cursor *line, const char *name)
{
    hx_cursor rest = *line;
    if (!hx_take_if(&rest, name, strlen(name))) {
        return false;
    }
    hx_skip_spaces(&rest);
    if (!HX_TAKE_LITERAL(&rest, "=")) {
        return false;
    }
    hx_skip_spaces(&rest);
    *line = rest;
    return true;
}

static hexr_status read_format(parser *text, hx_cursor value, hexr_error *error)
{
    text->xyz = HX_TAKE_LITERAL(&value, "32-bit_rle_xyze");
    if (!text->xyz && !HX_TAKE_LITERAL(&value, "32-bit_rle_rgbe")) {
        return HX_FAIL(
            error, HEXR_ERROR_UNSUPPORTED,
            "the Radiance FORMAT \"%.*s\" is neither 32-bit_rle_rgbe nor 32-bit_rle_xyze",
            (int)HX_MIN(value.left, 40), (const char *)value.at);
    }
    return HEXR_OK;
}

static void read_primaries(parser *text, hx_cursor value)
{
    hexr_chromaticities *primaries = &text->primaries;
    float *const corners[] = {primaries->red, primaries->green, primaries->blue, primaries->white};
    bool complete = true;
    static const double xyz[] = {1, 0, 0, 1, 0, 0, 1.0 / 3, 1.0 / 3};
    text->xyz_primaries = true;
    bool stated = false; /* ImageMagick writes zeros for "unknown" */
    for (size_t i = 0; i < 8 && complete; i++) {
        double number = 0;
        complete = hx_take_decimal(&value, &number);
        corners[i / 2][i % 2] = complete ? (float)number : 0;
        text->xyz_primaries &= complete && fabs(number - xyz[i]) < 0.001;
        stated |= !complete || number != 0;
    }
    text->has_primaries = complete && hx_settle_primaries(primaries);
    if (stated && !text->has_primaries) {
        hx_warn(&text->decoder->context, "the PRIMARIES line makes no sense, and was ignored");
    }
}

static void read_aspect(parser *text, hx_cursor value)
{
    double ratio = 0;
    const double product = hx_take_decimal(&value, &ratio) ? text->height_over_width * ratio : 0;
    if (product > 1e-6 && product < 1e6) {
        text->height_over_width = product;
    } else {
        hx_warn(&text->decoder->context, "the PIXASPECT line makes no sense, and was ignored");
    }
}

static hexr_status read_variable(parser *text, hx_cursor line, hexr_error *error)
{
    const hexr_context *context = &text->decoder->context;
    (void)HX_TAKE_LITERAL(&line, "\xef\xbb\xbf");
    if (take_variable(&line, "FORMAT")) {
        return read_format(text, line, error);
    }
    if (take_variable(&line, "PRIMARIES")) {
        read_primaries(text, line);
    } else if (take_variable(&line, "PIXASPECT")) {
        read_aspect(text, line);
    } else if (line.left > 0 && !HX_TAKE_LITERAL(&line, "#?")) {
        HX_TRY(hx_buffer_append(text->kept, context, line.at, line.left, error));
        HX_TRY(hx_buffer_append(text->kept, context, "\n", 1, error));
    }
    return HEXR_OK;
}

/* One half of a size line, such as "-Y 270". Radiance's y grows upward. Gives 'X', 'Y' or 0. */
static uint8_t take_axis(hx_cursor *line, hx_orientation *orientation, uint64_t *count)
{
    hx_skip_spaces(line);
    const uint8_t sign = hx_take8(line);
    const uint8_t axis = hx_take8(line);
    if ((sign != '+' && sign != '-') || (axis != 'X' && axis != 'Y')) {
        return 0;
    }
    orientation->from_right |= axis == 'X' && sign == '-';
    orientation->from_bottom |= axis == 'Y' && sign == '+';
    return hx_take_count(line, count) ? axis : 0;
}

/* The first axis steps from scanline to scanline. */
static bool take_size(hx_cursor line, hx_orientation *orientation, uint64_t *length,
                      uint64_t *lines)
{
    *orientation = (hx_orientation){0};
    const uint8_t across = take_axis(&line, orientation, lines);
    const uint8_t along = take_axis(&line, orientation, length);
    orientation->columns = across == 'X';
    return across != 0 && along != 0 && across != along && line.left == 0;
}

bool hx_radiance_is_plausible(hx_cursor start)
{
    (void)HX_TAKE_LITERAL(&start, "\xef\xbb\xbf");
    for (const uint8_t *end; (end = memchr(start.at, '\n', start.left)) != NULL;) {
        hx_cursor line = hx_cursor_over(start.at, (size_t)(end - start.at));
        if (memchr(line.at, '\0', line.left) != NULL) {
            return false;
        }
        (void)hx_take(&start, line.left + 1);
        trim_end(&line);
        hx_orientation orientation;
        uint64_t length = 0;
        uint64_t lines = 0;
        if (take_size(line, &orientation, &length, &lines) ||
            (take_variable(&line, "FORMAT") && HX_TAKE_LITERAL(&line, "32-bit_rle_"))) {
            return true;
        }
    }
    return false;
}

/* An empty line should be the header's last, but some writers put more after one. */
static bool may_follow_empty_line(hx_cursor line)
{
    return line.left == 0 || *line.at == '#' || memchr(line.at, '=', line.left) != NULL;
}

static hexr_status read_lines(parser *text, hexr_error *error)
{
    hx_decoder *decoder = text->decoder;
    for (bool begun = false, after_empty = false;;) {
        hx_cursor line;
        uint64_t length = 0;
        uint64_t lines = 0;
        HX_TRY(take_line(text, &line, error));
        if (take_size(line, &decoder->orientation, &length, &lines)) {
            return hx_decoder_set_size(decoder, length, lines, error);
        }
        if (after_empty && !may_follow_empty_line(line)) {
            return HX_FAIL(
                error, HEXR_ERROR_CORRUPT,
                "the Radiance header ends in \"%.*s\", not in a size such as -Y 270 +X 480",
                (int)HX_MIN(line.left, 40), (const char *)line.at);
        }
        after_empty = begun && line.left == 0;
        begun |= line.left > 0;
        HX_TRY(read_variable(text, line, error));
    }
}

static hexr_status set_encoding(const parser *text, hx_encoding *encoding, hexr_error *error)
{
    if (text->xyz || text->xyz_primaries) {
        return hx_encoding_set_xyz(encoding, error);
    }
    if (text->has_primaries) {
        hx_encoding_set(encoding, hx_response_of(HEXR_TRANSFER_LINEAR), &text->primaries);
    }
    return HEXR_OK;
}

hexr_status hx_radiance_read_header(hx_decoder *decoder, hx_buffer *kept, uint64_t *end,
                                    hexr_error *error)
{
    parser text = {.decoder = decoder, .kept = kept, .height_over_width = 1};
    HX_TRY(read_lines(&text, error));
    *end = text.offset;
    decoder->channels = 3;
    decoder->sample = HX_SAMPLE_RGBE;
    decoder->pixel_aspect = (float)(1 / text.height_over_width);
    if (text.xyz && !decoder->overridden) {
        /* XYZE counts lumens and RGBE watts, at 179 to one. Exposures multiply. */
        static const char to_watts[] = "EXPOSURE=179\n";
        HX_TRY(hx_buffer_append(kept, &decoder->context, to_watts, sizeof to_watts - 1, error));
    }
    if (kept->size > 0) {
        kept->data[kept->size - 1] = '\0';
        decoder->metadata =
            (hexr_attribute){.name = HX_RADIANCE_ATTRIBUTE,
                             .type = HEXR_ATTRIBUTE_STRING,
                             .value.string = {(const char *)kept->data, kept->size - 1}};
    }
    return decoder->overridden ? HEXR_OK : set_encoding(&text, &decoder->encoding, error);
}
