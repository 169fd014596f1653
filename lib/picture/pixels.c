/* A hexr_image as the channels of a part, and a reader over it. */
#include "picture/pixels.h"

#include "half/arrays.h"

#include <inttypes.h>

hexr_status hx_image_resolve(const hexr_image *given, hexr_image *image, hexr_error *error)
{
    if (given == NULL || given->pixels == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the image has no pixels");
    }
    if (given->channels < 1 || given->channels > 4) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an image has 1 to 4 channels, not %" PRIu32,
                       given->channels);
    }
    *image = *given;
    image->type = given->type != HEXR_TYPE_DEFAULT ? given->type : HEXR_FLOAT;
    if (image->type != HEXR_FLOAT && image->type != HEXR_HALF) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an image's samples are float or half");
    }
    const int64_t row =
        (int64_t)image->width * image->channels * (int64_t)hexr_type_size(image->type);
    if (image->row_stride == 0) {
        image->row_stride = (ptrdiff_t)row;
    }
    if (image->row_stride > -row && image->row_stride < row) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the row stride of %td bytes is less than a row's %" PRId64,
                       image->row_stride, row);
    }
    return HEXR_OK;
}

const char *const *hx_image_channel_names(const hexr_image *image)
{
    static const char *const grey[] = {"Y", "A"};
    static const char *const colour[] = {"R", "G", "B", "A"};
    return image->channels <= 2 ? grey : colour;
}

hexr_status hx_image_header(const hexr_image *image, const hexr_type *types,
                            hexr_compression compression, const hexr_context *context,
                            hexr_header **header, hexr_error *error)
{
    hexr_channel channels[4];
    for (uint32_t c = 0; c < image->channels; c++) {
        channels[c] = (hexr_channel){.name = hx_image_channel_names(image)[c], .type = types[c]};
    }
    const hexr_layout layout = {.data_window = {0, 0, image->width, image->height},
                                .compression = compression};
    HX_TRY(hexr_header_new(&layout, context, header, error));
    const hexr_status status = hexr_header_set_channels(*header, channels, image->channels, error);
    if (status != HEXR_OK) {
        hexr_header_free(*header);
        *header = NULL;
    }
    return status;
}

typedef struct image_source {
    hexr_context context;
    hexr_image image;
} image_source;

static hexr_status read_rows(void *user, int32_t y, uint32_t rows, float *pixels, hexr_error *error)
{
    (void)error;
    const hexr_image *image = &((const image_source *)user)->image;
    const size_t count = (size_t)image->width * image->channels;
    for (uint32_t row = 0; row < rows; row++, pixels += count) {
        const uint8_t *from = hx_image_row(image, (uint32_t)y + row);
        if (image->type == HEXR_HALF) {
            hx_widen_array(pixels, from, count);
        } else {
            memcpy(pixels, from, count * sizeof *pixels);
        }
    }
    return HEXR_OK;
}

static void close_source(void *user)
{
    image_source *source = user;
    hx_free(&source->context, source);
}

hexr_status hexr_reader_open_image(const hexr_image *image, const hexr_read_options *options,
                                   hexr_reader **reader, hexr_error *error)
{
    *reader = NULL;
    image_source own = {.context = hx_context_resolve(options != NULL ? options->context : NULL)};
    HX_TRY(hx_image_resolve(image, &own.image, error));
    const hexr_type types[] = {own.image.type, own.image.type, own.image.type, own.image.type};
    hexr_header *header = NULL;
    HX_TRY(
        hx_image_header(&own.image, types, HEXR_COMPRESSION_DEFAULT, &own.context, &header, error));
    image_source *source = hx_alloc(&own.context, 1, sizeof *source, error);
    hexr_status status = HEXR_ERROR_MEMORY;
    if (source != NULL) {
        *source = own;
        const hexr_provider provider = {.format = "memory",
                                        .channels = hx_image_channel_names(&own.image),
                                        .read = read_rows,
                                        .close = close_source,
                                        .user = source};
        status = hexr_reader_open_provider(header, &provider, options, reader, error);
    }
    hexr_header_free(header);
    return status;
}
