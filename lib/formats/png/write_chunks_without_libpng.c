/* The PNG container in a build without libpng. The bytes are the same as libpng's. */
#include "base/bits.h"
#include "base/bytes.h"
#include "formats/png/write_chunks.h"

#include <zlib.h>

static void store_numbers(uint8_t *bytes, const uint32_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        hx_store32(bytes + 4 * i, hx_swap32(numbers[i]));
    }
}

static hexr_status write_chunk(hx_png_file *file, const char *name, const uint8_t *bytes,
                               size_t size)
{
    if (size > INT32_MAX) {
        return HX_FAIL(file->error, HEXR_ERROR_UNSUPPORTED, "a row is too long for a PNG");
    }
    uint8_t head[8];
    uint8_t sum[4];
    hx_store32(head, hx_swap32((uint32_t)size));
    memcpy(head + 4, name, 4);
    hx_store32(sum, hx_swap32((uint32_t)crc32(crc32(0, head + 4, 4), bytes, (uInt)size)));
    HX_TRY(hx_output_append(file->output, head, sizeof head, file->error));
    HX_TRY(hx_output_append(file->output, bytes, size, file->error));
    return hx_output_append(file->output, sum, sizeof sum, file->error);
}

/* The sRGB chunk, between the two that the standard gives for decoders that do not know it. */
static hexr_status tag_as_srgb(hx_png_file *file)
{
    static const uint32_t gamma = 45455;
    static const uint32_t corners[] = {31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000};
    static const uint8_t perceptual = 0;
    uint8_t bytes[sizeof corners];
    store_numbers(bytes, &gamma, 1);
    HX_TRY(write_chunk(file, "gAMA", bytes, sizeof gamma));
    HX_TRY(write_chunk(file, "sRGB", &perceptual, 1));
    store_numbers(bytes, corners, HX_COUNT(corners));
    return write_chunk(file, "cHRM", bytes, sizeof corners);
}

hexr_status hx_png_begin(hx_png_file *file, hexr_sink sink, const hexr_raster *format,
                         const hexr_context *context, hexr_error *error)
{
    enum { RGB = 2, RGB_ALPHA = 6 };
    *file = (hx_png_file){.context = context, .error = error};
    HX_TRY(hx_output_open(sink, HX_OUTPUT_APPEND, context, &file->output, error));
    HX_TRY(hx_output_append(file->output, "\x89PNG\r\n\x1a\n", 8, error));
    uint8_t header[13] = {[8] = (uint8_t)format->depth, format->channels == 4 ? RGB_ALPHA : RGB};
    store_numbers(header, (const uint32_t[]){format->width, format->height}, 2);
    HX_TRY(write_chunk(file, "IHDR", header, sizeof header));
    if (format->encoding == HEXR_ENCODING_PQ) {
        return write_chunk(file, "cICP", hx_png_pq_tag, sizeof hx_png_pq_tag);
    }
    return format->encoding == HEXR_ENCODING_SRGB ? tag_as_srgb(file) : HEXR_OK;
}

hexr_status hx_png_add_data(hx_png_file *file, const uint8_t *bytes, size_t size)
{
    return write_chunk(file, "IDAT", bytes, size);
}

hexr_status hx_png_end(hx_png_file *file)
{
    HX_TRY(write_chunk(file, "IEND", (const uint8_t *)"", 0));
    return hx_output_commit(file->output, file->error);
}

void hx_png_close(hx_png_file *file)
{
    hx_output_close(file->output);
}
