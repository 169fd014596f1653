/* A TIFF's pixels, through libtiff: a band of strips or tiles at a time. */
#include "formats/tiff/tiff.h"

#include <inttypes.h>

enum {
    /* A strip that decodes to more is read line by line, which is slower but needs no room. */
    LARGEST_STRIP = 1 << 21,
    /* No compression does better, even on one flat colour. */
    BEST_RATIO = 1 << 16
};

static uint32_t plane_count(const hx_tiff *file)
{
    return file->planar ? file->used_count : 1;
}

static uint8_t *block_at(const hx_tiff *file, uint32_t plane, uint32_t column)
{
    return file->band +
           ((size_t)plane * file->blocks_across + column) * file->band_height * file->row_size;
}

/* The file's number for a block, which check_blocks() has shown to fit. */
static uint32_t block_index(const hx_tiff *file, uint32_t plane, uint32_t row, uint32_t column)
{
    const uint32_t sample = file->planar ? file->used[plane] : 0;
    return (sample * file->blocks_down + row) * file->blocks_across + column;
}

static hexr_status read_blocks(hx_tiff *file, uint32_t plane, uint32_t band, hexr_error *error)
{
    TIFF *tiff = file->handles[0].tiff;
    const uint32_t left = file->decoder->lines - band * file->block_height;
    const uint32_t rows = file->tiled ? file->block_height : HX_MIN(file->block_height, left);
    const tmsize_t size = (tmsize_t)(rows * file->row_size);
    file->decoding = true;
    for (uint32_t column = 0; column < file->blocks_across; column++) {
        const tmsize_t got =
            (file->tiled ? file->lib.TIFFReadEncodedTile : file->lib.TIFFReadEncodedStrip)(
                tiff, block_index(file, plane, band, column), block_at(file, plane, column), size);
        HX_TRY(hx_tiff_outcome(file, got == size, error));
    }
    return HEXR_OK;
}

/* A compressed strip can be entered only at its top, and each handle is in one at a time. */
static hexr_status read_singly(hx_tiff *file, uint32_t plane, uint32_t line, hexr_error *error)
{
    hx_tiff_handle *handle = &file->handles[plane];
    if (handle->tiff == NULL) {
        HX_TRY(hx_tiff_open_handle(file, handle, error));
    }
    const uint32_t top = line - line % file->block_height;
    const uint32_t first = handle->next_line > line ? top : HX_MAX(top, handle->next_line);
    handle->next_line = UINT32_MAX;
    file->decoding = true;
    for (uint32_t each = first; each <= line; each++) {
        const int result = file->lib.TIFFReadScanline(handle->tiff, block_at(file, plane, 0), each,
                                                      file->planar ? file->used[plane] : 0);
        HX_TRY(hx_tiff_outcome(file, result == 1, error));
    }
    handle->next_line = line + 1;
    return HEXR_OK;
}

static hexr_status read_band(hx_tiff *file, uint32_t band, hexr_error *error)
{
    if (file->band == NULL) {
        file->band =
            hx_alloc_zero(&file->decoder->context, hx_mul(plane_count(file), file->blocks_across),
                          hx_mul(file->band_height, file->row_size), error);
        if (file->band == NULL) {
            return HEXR_ERROR_MEMORY;
        }
    }
    file->band_index = UINT32_MAX;
    for (uint32_t plane = 0; plane < plane_count(file); plane++) {
        HX_TRY((file->decoder->sequential ? read_singly : read_blocks)(file, plane, band, error));
    }
    file->band_index = band;
    return HEXR_OK;
}

static hexr_status read_line(hx_decoder *decoder, uint32_t line, uint8_t *stored, hexr_error *error)
{
    hx_tiff *file = decoder->state;
    if (line / file->band_height != file->band_index) {
        HX_TRY(read_band(file, line / file->band_height, error));
    }
    for (uint32_t column = 0; column < file->blocks_across; column++) {
        const uint8_t *rows[HX_TIFF_MOST_SAMPLES];
        for (uint32_t i = 0; i < file->used_count; i++) {
            rows[i] = block_at(file, file->planar ? i : 0, column) +
                      line % file->band_height * file->row_size;
        }
        const uint32_t x = column * file->block_width;
        hx_tiff_unpack(file, rows, HX_MIN(file->block_width, decoder->length - x),
                       stored + x * hx_decoder_pixel_size(decoder));
    }
    return HEXR_OK;
}

/* libtiff turns YCbCr that is not JPEG's into RGB only for a whole image, as 8-bit RGBA. */
static hexr_status load_as_rgb(hx_decoder *decoder, hexr_error *error)
{
    hx_tiff *file = decoder->state;
    const uint64_t count = hx_mul(decoder->length, decoder->lines);
    uint32_t *rgba = hx_alloc_zero(&decoder->context, count, sizeof *rgba, error);
    if (rgba == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    decoder->pixels = (uint8_t *)rgba;
    file->decoding = file->compression != COMPRESSION_OJPEG; /* which always earns a warning */
    const int done = file->lib.TIFFReadRGBAImageOriented(
        file->handles[0].tiff, decoder->length, decoder->lines, rgba, file->orientation, 1);
    for (size_t i = 0; i < count; i++) {
        memmove(decoder->pixels + 3 * i, rgba + i, 3);
    }
    return hx_tiff_outcome(file, done, error);
}

static hexr_status check_blocks(const hx_tiff *file, uint64_t decoded_size, hexr_error *error)
{
    const hx_decoder *decoder = file->decoder;
    TIFF *tiff = file->handles[0].tiff;
    const uint64_t count = hx_mul(hx_mul(file->blocks_across, file->blocks_down),
                                  file->planar ? file->samples_per_pixel : 1);
    const uint64_t size = hx_input_size(decoder->window.input);
    /* Subsampling spares up to two thirds. */
    const uint64_t plain_ratio = file->photometric == PHOTOMETRIC_YCBCR ? 3 : 1;
    const uint64_t ratio = file->compression == COMPRESSION_NONE ? plain_ratio : BEST_RATIO;
    if (count > HX_MIN(size, UINT32_MAX) || decoded_size > hx_mul(size, ratio)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the TIFF is cut off: it has too little data for %" PRIu32 " x %" PRIu32
                       " pixels",
                       decoder->length, decoder->lines);
    }
    /* Old JPEG files may keep their data elsewhere. */
    for (uint32_t i = 0; i < count && file->compression != COMPRESSION_OJPEG; i++) {
        const uint64_t bytes = file->lib.TIFFGetStrileByteCount(tiff, i);
        if (bytes == 0) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the TIFF lacks %s %" PRIu32 " of %" PRIu64,
                           file->tiled ? "tile" : "strip", i + 1, count);
        }
        HX_TRY(hx_window_require(&decoder->window,
                                 hx_add(file->lib.TIFFGetStrileOffset(tiff, i), bytes), error));
    }
    return HEXR_OK;
}

static hexr_status measure_blocks(hx_tiff *file, hexr_error *error)
{
    const hx_decoder *decoder = file->decoder;
    TIFF *tiff = file->handles[0].tiff;
    file->tiled = file->lib.TIFFIsTiled(tiff);
    file->planar = hx_tiff_short(file->handles, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
    if (file->tiled) {
        (void)file->lib.TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &file->block_width);
        (void)file->lib.TIFFGetField(tiff, TIFFTAG_TILELENGTH, &file->block_height);
    } else {
        (void)file->lib.TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &file->block_height);
        file->block_width = decoder->length;
        file->block_height = HX_MIN(file->block_height, decoder->lines);
    }
    uint32_t depth = 1;
    (void)file->lib.TIFFGetField(tiff, TIFFTAG_IMAGEDEPTH, &depth);
    if (depth > 1) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the TIFF is a volume, not an image");
    }
    if (file->block_width == 0 || file->block_height == 0) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the TIFF's strips or tiles have no size");
    }
    file->blocks_across = (uint32_t)hx_ceil_div(decoder->length, file->block_width);
    file->blocks_down = (uint32_t)hx_ceil_div(decoder->lines, file->block_height);

    const uint64_t row_samples =
        hx_mul(file->block_width, file->planar ? 1 : file->samples_per_pixel);
    const uint64_t row_size = hx_ceil_div(hx_mul(row_samples, file->bits), 8);
    const uint64_t rows =
        file->tiled ? hx_mul(file->blocks_down, file->block_height) : decoder->lines;
    HX_TRY(HX_CHECK_LIMIT(&decoder->context, memory, row_size, "the size of a row", error));
    file->row_size = (size_t)HX_MIN(row_size, SIZE_MAX);
    return check_blocks(file, hx_mul(hx_mul(rows, file->blocks_across), row_size), error);
}

static void close_tiff(hx_decoder *decoder)
{
    hx_tiff *file = decoder->state;
    for (size_t i = 0; i < HX_COUNT(file->handles); i++) {
        hx_tiff_close_handle(&file->handles[i]);
    }
    hx_free(&decoder->context, file->band);
}

hexr_status hx_tiff_open(hx_decoder *decoder, hexr_error *error)
{
    hx_tiff *file = hx_decoder_new_state(decoder, sizeof *file, error);
    if (file == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    file->decoder = decoder;
    file->band_index = UINT32_MAX;
    decoder->close = close_tiff;
    HX_TRY(hx_tiff_load_library(file, error));
    HX_TRY(hx_tiff_open_handle(file, file->handles, error));
    HX_TRY(hx_tiff_read_tags(file, error));
    HX_TRY(measure_blocks(file, error));
    HX_TRY(hx_tiff_outcome(file, true, error));
    if (file->photometric == PHOTOMETRIC_YCBCR &&
        (file->compression != COMPRESSION_JPEG || file->planar)) {
        decoder->load = load_as_rgb;
        return decoder->sample == HX_SAMPLE_8 && decoder->channels == 3
                   ? HEXR_OK
                   : HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                             "of YCbCr TIFF files, hexr reads only those of three 8-bit samples");
    }
    TIFF *tiff = file->handles[0].tiff;
    if (file->row_size !=
        (file->tiled ? file->lib.TIFFTileRowSize64 : file->lib.TIFFScanlineSize64)(tiff)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the TIFF's tags contradict each other");
    }
    decoder->read_line = read_line;
    /* These two decode only whole strips. */
    decoder->sequential = !file->tiled && file->compression != COMPRESSION_JBIG &&
                          file->compression != COMPRESSION_WEBP &&
                          hx_mul(file->row_size, file->block_height) > LARGEST_STRIP;
    file->band_height = decoder->sequential ? 1 : file->block_height;
    return HEXR_OK;
}
