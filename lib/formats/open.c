/* hexr_open(): a reader for any format, chosen by content. */
#include "formats/table.h"

#include <inttypes.h>

hexr_status hx_decoder_set_size(hx_decoder *decoder, uint64_t length, uint64_t lines,
                                hexr_error *error)
{
    const uint64_t width = decoder->orientation.columns ? lines : length;
    const uint64_t height = decoder->orientation.columns ? length : lines;
    HX_TRY(hx_check_image_size(&decoder->context, width, height, error));
    if (width == 0 || height == 0 || width > INT32_MAX || height > INT32_MAX) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the image has the impossible size %" PRIu64 " x %" PRIu64, width, height);
    }
    decoder->length = decoder->full_length = (uint32_t)length;
    decoder->lines = decoder->full_lines = (uint32_t)lines;
    return HEXR_OK;
}

void *hx_decoder_new_state(hx_decoder *decoder, size_t size, hexr_error *error)
{
    decoder->state = hx_alloc_zero(&decoder->context, 1, size, error);
    return decoder->state;
}

static void close_decoder(void *user)
{
    hx_decoder *decoder = user;
    const hexr_context context = decoder->context;
    if (decoder->close != NULL) {
        decoder->close(decoder);
    }
    hx_free(&context, decoder->state);
    hx_free(&context, decoder->pixels);
    hx_free(&context, decoder->line);
    hx_free(&context, decoder->tables);
    hx_encoding_free(&decoder->encoding, &context);
    hx_buffer_free(&decoder->window.held, &context);
    hx_input_close(decoder->window.input);
    hx_free(&context, decoder);
}

static const char *const *channel_names(const hx_decoder *decoder)
{
    static const char *const grey[] = {"Y", "A"};
    static const char *const color[] = {"R", "G", "B", "A"};
    return hx_decoder_colors(decoder) == 1 ? grey : color;
}

static hexr_status describe(const hx_decoder *decoder, hexr_header **header, hexr_error *error)
{
    const hexr_tiling mipmap = {.width = 64, .height = 64, .levels = HEXR_LEVELS_MIPMAP};
    const hexr_layout layout = {
        .data_window = {0, 0, hx_decoder_width(decoder), hx_decoder_height(decoder)},
        .tiling = decoder->mipmap ? mipmap : (hexr_tiling){0}};
    HX_TRY(hexr_header_new(&layout, &decoder->context, header, error));

    const bool halves = decoder->sample == HX_SAMPLE_HALF && hx_samples_are_light(decoder);
    hexr_channel channels[4];
    for (uint32_t i = 0; i < decoder->channels; i++) {
        channels[i] = (hexr_channel){.name = channel_names(decoder)[i],
                                     .type = halves ? HEXR_HALF : HEXR_FLOAT};
    }
    HX_TRY(hexr_header_set_channels(*header, channels, decoder->channels, error));

    if (decoder->cube) {
        const hexr_attribute cube = {
            .name = "envmap", .type = HEXR_ATTRIBUTE_ENVMAP, .value.code = 1};
        HX_TRY(hexr_header_set(*header, &cube, error));
        HX_TRY(hexr_header_set_int(*header, "envmapTexelCenters", 1, error));
    }
    if (decoder->encoding.known) {
        HX_TRY(hexr_header_set_color_space(*header, &decoder->encoding.space, error));
    }
    /* These are the bounds that OpenEXR sets. */
    if (decoder->pixel_aspect > 1e-6F && decoder->pixel_aspect < 1e6F) {
        const hexr_attribute aspect = {.name = "pixelAspectRatio",
                                       .type = HEXR_ATTRIBUTE_FLOAT,
                                       .value.floats = {decoder->pixel_aspect}};
        HX_TRY(hexr_header_set(*header, &aspect, error));
    }
    return decoder->metadata.name != NULL ? hexr_header_set(*header, &decoder->metadata, error)
                                          : HEXR_OK;
}

/* Takes over the decoder, whatever the outcome. */
static hexr_status open_provider(hx_decoder *decoder, const hx_format *format,
                                 const hexr_read_options *options, hexr_reader **reader,
                                 hexr_error *error)
{
    hexr_header *header = NULL;
    hexr_status status = format->open(decoder, error);
    if (status == HEXR_OK) {
        status = describe(decoder, &header, error);
    }
    if (status == HEXR_OK) {
        const hexr_provider provider = {.format = format->about.name,
                                        .channels = channel_names(decoder),
                                        .read_level = hx_decoder_read,
                                        .close = close_decoder,
                                        .user = decoder};
        status = hexr_reader_open_provider(header, &provider, options, reader, error);
    } else {
        close_decoder(decoder);
    }
    hexr_header_free(header);
    return status;
}

/* Takes over the decoder too, and keeps only its input. */
static hexr_status open_exr(hx_decoder *decoder, const hexr_open_options *options,
                            hexr_reader **reader, hexr_error *error)
{
    const hexr_source source = hx_input_hand_over(decoder->window.input);
    decoder->window.input = NULL;
    close_decoder(decoder);
    HX_TRY(hexr_reader_open(source, &options->read, reader, error));
    const hexr_status status =
        options->color_space != NULL
            ? hexr_reader_set_color_space(*reader, options->color_space, error)
            : HEXR_OK;
    if (status != HEXR_OK) {
        hexr_reader_close(*reader);
        *reader = NULL;
    }
    return status;
}

static hexr_status identify(hx_decoder *decoder, hexr_source source, const char *color_space,
                            const hx_format **format, hexr_error *error)
{
    HX_TRY(hx_input_open_start(source, &decoder->context, &decoder->window.input, error));
    if (color_space != NULL) {
        hexr_color_space space;
        HX_TRY(hexr_color_space_find(color_space, &space, error));
        hx_encoding_set_space(&decoder->encoding, &space);
        decoder->overridden = true;
    }
    hx_cursor start;
    HX_TRY(hx_window_view(&decoder->window, 0, HX_SNIFF_SIZE, 0, &start, error));
    HX_TRY(hx_sniff(start, format, error));
    /* OpenEXR's reader decides for itself how much of a stream it needs. */
    return (*format)->open != NULL ? hx_input_extend(decoder->window.input, UINT64_MAX, error)
                                   : HEXR_OK;
}

hexr_status hexr_open(hexr_source source, const hexr_open_options *options, hexr_reader **reader,
                      hexr_error *error)
{
    *reader = NULL;
    hexr_open_options given = options != NULL ? *options : (hexr_open_options){0};
    given.read.name = given.read.name != NULL ? given.read.name : source.path;
    const hexr_context context = hx_context_resolve(given.read.context);
    hx_decoder *decoder = hx_alloc_zero(&context, 1, sizeof *decoder, error);
    if (decoder == NULL) {
        hx_source_close(&source);
        return HEXR_ERROR_MEMORY;
    }
    decoder->context = context;
    decoder->window.context = &decoder->context;

    const hx_format *format = NULL;
    const hexr_status status = identify(decoder, source, given.color_space, &format, error);
    if (status != HEXR_OK) {
        close_decoder(decoder);
        return status;
    }
    return format->open != NULL ? open_provider(decoder, format, &given.read, reader, error)
                                : open_exr(decoder, &given, reader, error);
}
