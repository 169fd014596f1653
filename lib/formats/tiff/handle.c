/* libtiff's handles: their bytes come from the decoder's input, and their complaints go to it. */
#include "formats/tiff/tiff.h"

#include <stdio.h>

HX_TIFF_FUNCTIONS(HX_AS_CHECK)

/* How many thumbnails and masks may come before the image. */
enum { MOST_SKIPPED = 64 };

static tmsize_t read_bytes(thandle_t user, void *bytes, tmsize_t wanted)
{
    hx_tiff_handle *handle = user;
    hx_tiff *file = handle->file;
    const hx_window *window = &file->decoder->window;
    const uint64_t end = hx_add(handle->offset, (uint64_t)wanted);
    if (!file->decoding && end > hx_input_size(window->input)) {
        return 0; /* libtiff knows whether it can do without the tag */
    }
    if (hx_window_require(window, end, &file->failure) != HEXR_OK ||
        hx_input_read(window->input, handle->offset, bytes, (size_t)wanted, &file->failure) !=
            HEXR_OK) {
        return 0;
    }
    handle->offset = end;
    return wanted;
}

static tmsize_t write_nothing(thandle_t user, void *bytes, tmsize_t size)
{
    (void)user, (void)bytes, (void)size;
    return 0;
}

static toff_t file_size(thandle_t user)
{
    const hx_tiff_handle *handle = user;
    return hx_input_size(handle->file->decoder->window.input);
}

static toff_t seek(thandle_t user, toff_t offset, int origin)
{
    hx_tiff_handle *handle = user;
    if (origin != SEEK_CUR) {
        handle->offset = origin == SEEK_END ? file_size(user) : 0;
    }
    handle->offset += offset;
    return handle->offset;
}

static int close_nothing(thandle_t user)
{
    (void)user;
    return 0;
}

HX_PRINTF(4, 0)
static int on_error(TIFF *tiff, void *user, const char *source, const char *format, va_list values)
{
    (void)tiff, (void)source;
    hx_tiff *file = user;
    if (file->complaint[0] == '\0') {
        (void)vsnprintf(file->complaint, sizeof file->complaint, format, values);
    }
    return 1;
}

/* Most warnings about tags concern private ones, which do not matter here. Among the pixels, a
 * warning may be all that libjpeg has to say of damage. */
HX_PRINTF(4, 0)
static int on_warning(TIFF *tiff, void *user, const char *source, const char *format,
                      va_list values)
{
    (void)tiff, (void)source;
    hx_tiff *file = user;
    char text[sizeof file->complaint] = "";
    (void)vsnprintf(text, sizeof text, format, values);
    if (!file->warned && file->failure.status == HEXR_OK &&
        (file->decoding || strstr(text, "IO error") != NULL)) {
        hx_warn(&file->decoder->context, "the TIFF is irregular: %s", text);
        file->warned = true;
    }
    return 1;
}

hexr_status hx_tiff_outcome(hx_tiff *file, bool succeeded, hexr_error *error)
{
    /* libtiff complains of tags that it then does without, and of pixels that it then makes up. */
    const bool complained = file->complaint[0] != '\0';
    if (file->failure.status == HEXR_OK && (!succeeded || (file->decoding && complained))) {
        hx_error_set(&file->failure, HEXR_ERROR_CORRUPT, "the TIFF is damaged: %s",
                     complained ? file->complaint : "libtiff gives no reason");
    }
    const hexr_status status = file->failure.status;
    if (status != HEXR_OK && error != NULL) {
        *error = file->failure;
    }
    file->failure.status = HEXR_OK;
    file->complaint[0] = '\0';
    return status;
}

hexr_status hx_tiff_load_library(hx_tiff *file, hexr_error *error)
{
    static const char *const names[] = {HX_TIFF_FUNCTIONS(HX_AS_NAME)};
    return hx_load_library(HX_TIFF_FILE, "reading TIFF", names, HX_COUNT(names), &file->lib, error);
}

uint16_t hx_tiff_short(const hx_tiff_handle *handle, uint32_t tag, uint16_t absent)
{
    uint16_t value = 0;
    return handle->file->lib.TIFFGetFieldDefaulted(handle->tiff, tag, &value) ? value : absent;
}

static bool skip_thumbnails(const hx_tiff *file, TIFF *tiff)
{
    for (int skipped = 0; skipped < MOST_SKIPPED && !file->lib.TIFFLastDirectory(tiff); skipped++) {
        uint32_t kind = 0;
        (void)file->lib.TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
        if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0) {
            return true;
        }
        if (!file->lib.TIFFReadDirectory(tiff)) {
            return false;
        }
    }
    return true;
}

static void choose_delivery(const hx_tiff *file, const hx_tiff_handle *handle)
{
    const uint16_t compression = hx_tiff_short(handle, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24) {
        (void)file->lib.TIFFSetField(handle->tiff, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    } else if (compression == COMPRESSION_JPEG) {
        (void)file->lib.TIFFSetField(handle->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    }
}

hexr_status hx_tiff_open_handle(hx_tiff *file, hx_tiff_handle *handle, hexr_error *error)
{
    *handle = (hx_tiff_handle){.file = file};
    TIFFOpenOptions *options = file->lib.TIFFOpenOptionsAlloc();
    if (options == NULL) {
        return HX_FAIL(error, HEXR_ERROR_MEMORY, "out of memory");
    }
    const uint64_t most = HX_MIN(file->decoder->context.limits.memory, (uint64_t)PTRDIFF_MAX);
    file->lib.TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)most);
    file->lib.TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, file);
    file->lib.TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, file);
    file->decoding = false;
    handle->tiff = file->lib.TIFFClientOpenExt("the file", "rm", handle, read_bytes, write_nothing,
                                               seek, close_nothing, file_size, NULL, NULL, options);
    file->lib.TIFFOpenOptionsFree(options);
    const bool found = handle->tiff != NULL && skip_thumbnails(file, handle->tiff);
    if (found) {
        choose_delivery(file, handle);
    }
    const hexr_status status = hx_tiff_outcome(file, found, error);
    if (status != HEXR_OK) {
        hx_tiff_close_handle(handle);
    }
    return status;
}

void hx_tiff_close_handle(hx_tiff_handle *handle)
{
    if (handle->tiff != NULL) {
        handle->file->lib.TIFFClose(handle->tiff);
        handle->tiff = NULL;
    }
}
