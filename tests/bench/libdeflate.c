/* libdeflate alone at level 4, which is most of what OpenEXR does to write a ZIP file. */
#include "bench/bench.h"
#include "codec/filter.h"

#include <libdeflate.h>
#include <stdlib.h>

enum { CHUNK_LINES = 16 };

double time_libdeflate(const picture *image, size_t *size)
{
    const size_t line = (size_t)image->width * image->channel_count;
    hexr_half *raw = allocate(CHUNK_LINES * line * sizeof *raw);
    uint8_t *filtered = allocate(CHUNK_LINES * line * sizeof *raw);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(4);
    double seconds = 0;
    *size = 0;
    for (uint32_t top = 0; top < image->height; top += CHUNK_LINES) {
        const size_t lines = image->height - top < CHUNK_LINES ? image->height - top : CHUNK_LINES;
        for (size_t i = 0; i < lines * line; i++) {
            const size_t component = image->channel_count - 1 - i % line / image->width;
            const size_t pixel = (top + i / line) * image->width + i % image->width;
            raw[i] = hexr_float_to_half(image->pixels[pixel * image->channel_count + component]);
        }
        const size_t bytes = lines * line * sizeof *raw;
        hx_filter(filtered, (const uint8_t *)raw, bytes);
        const double started = now();
        const size_t packed = libdeflate_zlib_compress(compressor, filtered, bytes, raw, bytes);
        seconds += now() - started;
        *size += packed > 0 ? packed : bytes;
    }
    libdeflate_free_compressor(compressor);
    free(raw);
    free(filtered);
    return seconds;
}
