/* The Imlib2 loader and saver. Imlib2's pixels are ARGB words: B, G, R, A in memory. */
#include "common/viewer.h"

#include <Imlib2_Loader.h>

/* Rows between two reports of progress. */
enum { BAND_ROWS = 64 };

/* LOAD_FAIL means "not mine", and sends Imlib2 on to its other loaders. */
static int result_of(hexr_status status)
{
    switch (status) {
    case HEXR_OK:
        return LOAD_SUCCESS;
    case HEXR_ERROR_FORMAT:
        return LOAD_FAIL;
    case HEXR_ERROR_MEMORY:
        return LOAD_OOM;
    case HEXR_ERROR_IO:
        return LOAD_BADFILE;
    default:
        return LOAD_BADIMAGE;
    }
}

static int read_pixels(ImlibImage *image, viewer *view)
{
    if (__imlib_AllocateData(image) == NULL) {
        return LOAD_OOM;
    }
    const size_t width = (size_t)image->w;
    for (int y = 0; y < image->h; y = (int)view->rows_done) {
        const hexr_status status =
            viewer_read(view, BAND_ROWS, (uint8_t *)image->data, width * sizeof *image->data, NULL);
        if (status != HEXR_OK) {
            return result_of(status);
        }
        const int rows = (int)view->rows_done - y;
        uint32_t *band = image->data + (size_t)y * width;
        for (size_t i = 0; i < (size_t)rows * width; i++) {
            band[i] = (band[i] & 0xFF00FF00) | (band[i] & 0xFF) << 16 | (band[i] >> 16 & 0xFF);
        }
        if (image->lc != NULL && __imlib_LoadProgressRows(image, y, rows) != 0) {
            /* Imlib2 keeps such an image, so the rest must not be whatever the heap held. */
            memset(band + (size_t)rows * width, 0,
                   (size_t)(image->h - y - rows) * width * sizeof *band);
            return LOAD_BREAK;
        }
    }
    return LOAD_SUCCESS;
}

static int show(ImlibImage *image, viewer *view, bool with_pixels)
{
    if (image->frame > 1) {
        return LOAD_BADFRAME;
    }
    image->w = (int)view->report->raster.width;
    image->h = (int)view->report->raster.height;
    image->has_alpha = (char)view->report->picture.layer.has_alpha;
    return with_pixels ? read_pixels(image, view) : LOAD_SUCCESS;
}

/* Imlib2 first asks without `with_pixels`, to learn the size cheaply. */
static int load(ImlibImage *image, int with_pixels)
{
    /* What is longer than Imlib2 can hold is shrunk to fit. */
    const hexr_tonemap_options options = {.channels = 4, .size = X_MAX_DIM};
    const hexr_source source = hexr_from_memory(image->fi->fdata, (size_t)image->fi->fsize);
    viewer view;
    const hexr_status status = viewer_open(&view, source, false, &options, NULL);
    const int result = status == HEXR_OK ? show(image, &view, with_pixels != 0) : result_of(status);
    viewer_close(&view);
    return result;
}

static int save(ImlibImage *image)
{
    const viewer_pixels pixels = {.bytes = (const uint8_t *)image->data,
                                  .width = (uint32_t)image->w,
                                  .height = (uint32_t)image->h,
                                  .pixel_size = sizeof *image->data,
                                  .row_stride = (size_t)image->w * sizeof *image->data,
                                  .blue_first = true,
                                  .has_alpha = image->has_alpha != 0};
    /* Imlib2 1.10 leaves opening the file to the saver; a later one may hand over a stream. */
    const hexr_sink sink =
        image->fi->fp != NULL ? viewer_to_stream(image->fi->fp) : hexr_to_file(image->fi->name);
    hexr_error failure;
    const hexr_status status = viewer_save(sink, &pixels, HEXR_COMPRESSION_DEFAULT, &failure);
    if (status == HEXR_OK && image->lc != NULL) {
        (void)__imlib_LoadProgressRows(image, 0, image->h);
    }
    return result_of(status);
}

static const char *const extensions[] = {"exr"};

IMLIB_LOADER(extensions, load, save);
