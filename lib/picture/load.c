/* Loading the picture in a file in one call. */
#include "picture/picture.h"

hexr_status hexr_load_reader(hexr_reader *reader, const hexr_load_options *options,
                             hexr_image *image, hexr_error *error)
{
    const hexr_load_options given = options != NULL ? *options : (hexr_load_options){0};
    *image = (hexr_image){0};
    hexr_image result = {.type = given.type != HEXR_TYPE_DEFAULT ? given.type : HEXR_FLOAT};
    if (result.type != HEXR_FLOAT && result.type != HEXR_HALF) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an image is loaded as float or half");
    }
    if (given.channels > 4) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "an image has 1 to 4 channels, not %lu",
                       (unsigned long)given.channels);
    }
    const hexr_picture_options choice = {
        .part = given.part, .layer = given.layer, .edit = given.edit};
    hexr_picture *picture = NULL;
    HX_TRY(hexr_picture_open(reader, &choice, &picture, error));
    result.width = picture->info.data_window.width;
    result.height = picture->info.data_window.height;
    result.channels = given.channels != 0 ? given.channels : picture->channels[3] != NULL ? 4 : 3;
    const uint64_t row_size =
        (uint64_t)result.width * result.channels * hexr_type_size(result.type);
    result.row_stride = (ptrdiff_t)row_size;
    result.pixels = hx_alloc(picture->context, result.height, row_size, error);
    const hexr_status status =
        result.pixels != NULL ? hx_picture_store(picture, 0, &result, error) : HEXR_ERROR_MEMORY;
    if (status == HEXR_OK) {
        *image = result;
    } else {
        hx_free(picture->context, result.pixels);
    }
    hexr_picture_close(picture);
    return status;
}

hexr_status hexr_load(hexr_source source, const hexr_load_options *options, hexr_image *image,
                      hexr_error *error)
{
    *image = (hexr_image){0};
    hexr_reader *reader = NULL;
    HX_TRY(hexr_reader_open(source, options != NULL ? &options->read : NULL, &reader, error));
    const hexr_status status = hexr_load_reader(reader, options, image, error);
    hexr_reader_close(reader);
    return status;
}
