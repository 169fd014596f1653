/* libpng's side of writing a PNG. It reports failure by longjmp, which stays inside this file. */
#include "formats/png/write_chunks.h"

#include <png.h>

static png_voidp allocate(png_structp png, png_alloc_size_t size)
{
    hx_png_file *file = png_get_mem_ptr(png);
    void *memory = hx_alloc(file->context, size, 1, file->error);
    file->status = memory == NULL ? HEXR_ERROR_MEMORY : file->status;
    return memory;
}

static void release(png_structp png, png_voidp memory)
{
    const hx_png_file *file = png_get_mem_ptr(png);
    hx_free(file->context, memory);
}

static void fail(png_structp png, png_const_charp message)
{
    hx_png_file *file = png_get_error_ptr(png);
    if (file->status == HEXR_OK) {
        file->status = HX_FAIL(file->error, HEXR_ERROR_UNSUPPORTED, "libpng: %s", message);
    }
    png_longjmp(png, 1);
}

/* libpng would print it, and none of its warnings concern chunks as plain as these. */
static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libpng sets the signature. */
static void append(png_structp png, png_bytep bytes, size_t size)
{
    hx_png_file *file = png_get_io_ptr(png);
    file->status = hx_output_append(file->output, bytes, size, file->error);
    if (file->status != HEXR_OK) {
        png_longjmp(png, 1);
    }
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static hexr_status write_chunk(hx_png_file *file, const char *name, const uint8_t *bytes,
                               size_t size)
{
    if (setjmp(png_jmpbuf(file->png)) != 0) {
        return file->status;
    }
    png_write_chunk(file->png, (png_const_bytep)name, bytes, size);
    return HEXR_OK;
}

static hexr_status write_header(hx_png_file *file, const hexr_raster *format)
{
    if (setjmp(png_jmpbuf(file->png)) != 0) {
        return file->status;
    }
    png_set_write_fn(file->png, file, append, flush_nothing);
    png_set_user_limits(file->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(file->png, file->info, format->width, format->height, (int)format->depth,
                 format->channels == 4 ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (format->encoding == HEXR_ENCODING_SRGB) {
        png_set_sRGB_gAMA_and_cHRM(file->png, file->info, PNG_sRGB_INTENT_PERCEPTUAL);
    }
    png_write_info(file->png, file->info);
    return HEXR_OK;
}

hexr_status hx_png_begin(hx_png_file *file, hexr_sink sink, const hexr_raster *format,
                         const hexr_context *context, hexr_error *error)
{
    *file = (hx_png_file){.context = context, .error = error};
    HX_TRY(hx_output_open(sink, HX_OUTPUT_APPEND, context, &file->output, error));
    file->png = png_create_write_struct_2(PNG_LIBPNG_VER_STRING, file, fail, ignore_warning, file,
                                          allocate, release);
    file->info = png_create_info_struct(file->png);
    if (file->info == NULL) {
        return file->status != HEXR_OK ? file->status
                                       : HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                                                 "this version of libpng is incompatible");
    }
    HX_TRY(write_header(file, format));
    return format->encoding == HEXR_ENCODING_PQ
               ? write_chunk(file, "cICP", hx_png_pq_tag, sizeof hx_png_pq_tag)
               : HEXR_OK;
}

hexr_status hx_png_add_data(hx_png_file *file, const uint8_t *bytes, size_t size)
{
    return write_chunk(file, "IDAT", bytes, size);
}

hexr_status hx_png_end(hx_png_file *file)
{
    /* png_write_end() refuses a file whose rows did not pass through libpng. */
    HX_TRY(write_chunk(file, "IEND", NULL, 0));
    return hx_output_commit(file->output, file->error);
}

void hx_png_close(hx_png_file *file)
{
    png_destroy_write_struct(&file->png, &file->info);
    hx_output_close(file->output);
}
