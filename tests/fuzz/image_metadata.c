/* Fuzzes format recognition, PNG chunks, JPEG segments, BMP and TGA headers, EXIF and ICC. */
#include "formats/decode/exif.h"
#include "open_image.h"

#include <zlib.h>

/* Checksums would keep nearly every mutation from reaching a chunk's parser. */
static void mend_png_checksums(uint8_t *file, size_t size)
{
    hx_cursor chunks = hx_cursor_over(file, size);
    if (!HX_TAKE_LITERAL(&chunks, "\x89PNG\r\n\x1a\n")) {
        return;
    }
    for (;;) {
        const uint64_t length = hx_add(hx_take32_big(&chunks), 4);
        const uint8_t *covered = hx_take(&chunks, length);
        if (hx_take(&chunks, 4) == NULL) {
            return;
        }
        hx_store32(file + (covered - file) + length,
                   __builtin_bswap32((uint32_t)crc32(0, covered, (uInt)length)));
    }
}

static void read_profile(const uint8_t *data, size_t size)
{
    const hexr_context context = hx_context_resolve(NULL);
    hx_encoding encoding = {0};
    if (hx_buffer_append(&encoding.profile, &context, data, size, NULL) == HEXR_OK &&
        hx_encoding_set_icc(&encoding, 3, &context, NULL) == HEXR_OK) {
        for (int i = 0; i <= 8; i++) {
            (void)hx_response_at(&encoding.responses[i % 3], i / 8.0);
        }
    }
    hx_encoding_free(&encoding, &context);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    (void)hx_exif_read(hx_cursor_over(data, size));
    read_profile(data, size);
    uint8_t *copy = size > 0 ? malloc(size) : NULL;
    if (copy != NULL) {
        mend_png_checksums(memcpy(copy, data, size), size);
        open_image(copy, size);
        free(copy);
    }
    return 0;
}
