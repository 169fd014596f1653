/* Writing a raster, or a picture as it is tone-mapped, in a format for screens. */
#include "formats/raster.h"

#include "formats/table.h"

enum { USUAL_QUALITY = 90, BEST_QUALITY = 100 };

hexr_status hx_raster_take(hx_raster_source *source, uint32_t rows, const uint8_t **pixels,
                           hexr_error *error)
{
    const hexr_raster *raster = &source->raster;
    const ptrdiff_t top = source->rows_done;
    source->rows_done += rows;
    if (source->tonemapper == NULL) {
        *pixels = (const uint8_t *)raster->pixels + top * raster->row_stride;
        return hx_progress(&source->context, source->rows_done, raster->height, error);
    }
    if (source->band == NULL) {
        source->band = hx_alloc(&source->context, rows, (uint64_t)raster->row_stride, error);
    }
    *pixels = source->band;
    return source->band != NULL
               ? hexr_tonemapper_read(source->tonemapper, rows, source->band, 0, error)
               : HEXR_ERROR_MEMORY;
}

static hexr_status find_writer(const char *name, uint32_t quality, const hx_format **format,
                               hexr_error *error)
{
    HX_TRY(hx_format_named(name, format, error));
    if ((*format)->write_raster == NULL) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "hexr writes no previews as %s",
                       (*format)->about.title);
    }
    return quality <= BEST_QUALITY
               ? HEXR_OK
               : HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the quality must be from 1 to 100");
}

static hexr_status write_raster(const hx_format *format, hx_raster_source *source, hexr_sink sink,
                                hexr_error *error)
{
    hexr_raster *raster = &source->raster;
    raster->depth = raster->depth != 0 ? raster->depth : 8;
    if (raster->width == 0 || raster->height == 0 ||
        (raster->channels != 3 && raster->channels != 4) ||
        (raster->depth != 8 && raster->depth != 16) ||
        (unsigned)raster->encoding > HEXR_ENCODING_DATA) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "a raster needs a size, 3 or 4 channels, 8 or 16 bits and a known encoding");
    }
    HX_TRY(hx_check_image_size(&source->context, raster->width, raster->height, error));
    if (raster->row_stride == 0 || source->tonemapper != NULL) {
        raster->row_stride =
            (ptrdiff_t)raster->width * (ptrdiff_t)(raster->channels * raster->depth / 8);
    }
    source->quality = source->quality != 0 ? source->quality : USUAL_QUALITY;
    const hexr_status status = format->write_raster(source, sink, error);
    hx_free(&source->context, source->band);
    return status;
}

hexr_status hexr_save_raster_as(const char *format, hexr_sink sink, const hexr_raster *raster,
                                uint32_t quality, const hexr_context *context, hexr_error *error)
{
    const hx_format *found = NULL;
    HX_TRY(find_writer(format, quality, &found, error));
    if (raster == NULL || raster->pixels == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the raster has no pixels");
    }
    hx_raster_source source = {
        .context = hx_context_resolve(context), .raster = *raster, .quality = quality};
    return write_raster(found, &source, sink, error);
}

hexr_status hexr_tonemap_as(const char *format, hexr_reader *reader, hexr_sink sink,
                            const hexr_tonemap_options *options, uint32_t quality,
                            hexr_tonemap_report *report, hexr_error *error)
{
    const hx_format *found = NULL;
    HX_TRY(find_writer(format, quality, &found, error));
    hexr_tonemap_options given = options != NULL ? *options : (hexr_tonemap_options){0};
    given.channels = given.channels == 0 && found->lacks_alpha ? 3 : given.channels;
    hx_raster_source source = {.context = hx_context_resolve(hexr_reader_context(reader)),
                               .quality = quality};
    HX_TRY(hexr_tonemapper_open(reader, &given, &source.tonemapper, error));
    source.raster = hexr_tonemapper_report(source.tonemapper)->raster;
    const hexr_status status = write_raster(found, &source, sink, error);
    if (status == HEXR_OK && report != NULL) {
        *report = *hexr_tonemapper_report(source.tonemapper);
    }
    hexr_tonemapper_close(source.tonemapper);
    return status;
}

hexr_status hexr_save_png(hexr_sink sink, const hexr_raster *raster, const hexr_context *context,
                          hexr_error *error)
{
    return hexr_save_raster_as("png", sink, raster, 0, context, error);
}

hexr_status hexr_tonemap_png(hexr_reader *reader, hexr_sink sink,
                             const hexr_tonemap_options *options, hexr_tonemap_report *report,
                             hexr_error *error)
{
    return hexr_tonemap_as("png", reader, sink, options, 0, report, error);
}
