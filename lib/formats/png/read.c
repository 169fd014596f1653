/* A PNG's pixels, through libpng: a row at a time unless they are interlaced. */
#include "formats/png/chunks.h"

#include <png.h>

typedef struct png_file {
    hx_decoder *decoder;
    png_structp png; /* NULL before a pass over the image, and after it */
    png_infop info;
    uint64_t offset;
    uint32_t line; /* the next that libpng gives */
    int passes;
    bool warned;
    hexr_error failure; /* the first one; libpng's callbacks cannot return it */
} png_file;

static void on_error(png_structp png, const char *message)
{
    png_file *file = png_get_error_ptr(png);
    if (file->failure.status == HEXR_OK) {
        hx_error_set(&file->failure, HEXR_ERROR_CORRUPT, "the PNG is damaged: %s", message);
    }
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
    png_file *file = png_get_error_ptr(png);
    if (file->failure.status == HEXR_OK && !file->warned) {
        hx_warn(&file->decoder->context, "the PNG is irregular: %s", message);
        file->warned = true;
    }
}

static void *allocate(png_structp png, png_alloc_size_t size)
{
    png_file *file = png_get_mem_ptr(png);
    return hx_alloc(&file->decoder->context, size, 1, &file->failure);
}

static void release(png_structp png, void *memory)
{
    const png_file *file = png_get_mem_ptr(png);
    hx_free(&file->decoder->context, memory);
}

static void read_bytes(png_structp png, png_bytep bytes, size_t size)
{
    png_file *file = png_get_io_ptr(png);
    hx_cursor view;
    if (hx_window_view(&file->decoder->window, file->offset, size, HX_READ_AHEAD / 4, &view,
                       &file->failure) != HEXR_OK ||
        view.left < size) {
        png_error(png, "it is cut off");
    }
    memcpy(bytes, view.at, size);
    file->offset += size;
}

static void stop(hx_decoder *decoder)
{
    png_file *file = decoder->state;
    png_destroy_read_struct(&file->png, &file->info, NULL);
}

/* Has libpng deliver 8 or 16-bit grey or RGB, with any transparency as alpha. */
static void start(png_file *file)
{
    const hx_decoder *decoder = file->decoder;
    png_structp png = file->png;
    file->offset = 0;
    file->line = 0;
    file->info = png_create_info_struct(png);
    if (file->info == NULL) {
        png_error(png, "out of memory");
    }
    png_set_read_fn(png, file, read_bytes);
    png_set_user_limits(png, INT32_MAX, INT32_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, file->info);
    png_set_expand(png);
    png_set_swap(png);
    if (decoder->channels > hx_decoder_colors(decoder)) {
        png_set_add_alpha(png, UINT16_MAX, PNG_FILLER_AFTER); /* should libpng refuse the tRNS */
    }
    file->passes = png_set_interlace_handling(png);
    png_read_update_info(png, file->info);
    if (png_get_rowbytes(png, file->info) != decoder->length * hx_decoder_pixel_size(decoder) ||
        png_get_image_height(png, file->info) != decoder->lines ||
        (file->passes > 1) != (decoder->load != NULL)) {
        png_error(png, "its header contradicts itself");
    }
}

/* Reads on to the end of line `last`, moving `step` bytes for each line. */
static void advance(png_file *file, uint32_t last, uint8_t *stored, size_t step)
{
    if (file->info == NULL) {
        start(file);
    }
    for (int pass = 0; pass < file->passes; pass++) {
        for (size_t line = file->line; line <= last; line++) {
            png_read_row(file->png, stored + line * step, NULL);
        }
    }
    file->line = last + 1;
    if (file->line == file->decoder->lines) {
        png_read_end(file->png, NULL); /* which checks the last chunk of pixels */
    }
}

static void advance_or_fail(png_file *file, uint32_t last, uint8_t *stored, size_t step)
{
    /* NOLINTNEXTLINE(cert-err52-cpp): libpng reports errors in no other way */
    if (setjmp(png_jmpbuf(file->png)) == 0) {
        advance(file, last, stored, step);
    }
}

static hexr_status read_lines(hx_decoder *decoder, uint32_t last, uint8_t *stored, size_t step,
                              hexr_error *error)
{
    png_file *file = decoder->state;
    file->failure.status = HEXR_OK;
    if (file->png == NULL || last < file->line) {
        stop(decoder);
        file->png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, file, on_error, on_warning,
                                             file, allocate, release);
    }
    if (file->png != NULL) {
        advance_or_fail(file, last, stored, step);
    } else if (file->failure.status == HEXR_OK) {
        hx_error_set(&file->failure, HEXR_ERROR_UNSUPPORTED, "libpng is not of a usable version");
    }
    if (file->failure.status != HEXR_OK || file->line == decoder->lines) {
        stop(decoder);
    }
    if (file->failure.status != HEXR_OK && error != NULL) {
        *error = file->failure;
    }
    return file->failure.status;
}

static hexr_status read_line(hx_decoder *decoder, uint32_t line, uint8_t *stored, hexr_error *error)
{
    return read_lines(decoder, line, stored, 0, error);
}

static hexr_status load(hx_decoder *decoder, hexr_error *error)
{
    const size_t size = decoder->length * hx_decoder_pixel_size(decoder);
    decoder->pixels = hx_alloc(&decoder->context, decoder->lines, size, error);
    return decoder->pixels != NULL
               ? read_lines(decoder, decoder->lines - 1, decoder->pixels, size, error)
               : HEXR_ERROR_MEMORY;
}

hexr_status hx_png_open(hx_decoder *decoder, hexr_error *error)
{
    bool interlaced = false;
    HX_TRY(hx_png_read_chunks(decoder, &interlaced, error));
    png_file *file = hx_decoder_new_state(decoder, sizeof *file, error);
    if (file == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    file->decoder = decoder;
    decoder->close = stop;
    decoder->sequential = true;
    if (interlaced) {
        decoder->load = load;
    } else {
        decoder->read_line = read_line;
    }
    return HEXR_OK;
}
