/* What the targets for the formats other than OpenEXR share. */
#ifndef FUZZ_OPEN_IMAGE_H
#define FUZZ_OPEN_IMAGE_H

#include "hexr/formats.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline bool copy_bytes(void *user, uint64_t offset, void *bytes, size_t size)
{
    memcpy(bytes, *(const uint8_t *const *)user + offset, size);
    return true;
}

/* The samples of the first channel, or NULL if they cannot be read. Release them with free(). */
static inline float *read_first_channel(hexr_source source, size_t *count)
{
    static const hexr_context context = {
        .limits = {.pixels = 1 << 18, .header_bytes = 1 << 20, .memory = 1 << 26}, .threads = 1};
    const hexr_open_options options = {.read.context = &context};
    hexr_reader *reader = NULL;
    if (hexr_open(source, &options, &reader, NULL) != HEXR_OK) {
        return NULL;
    }
    const hexr_header *header = hexr_reader_header(reader, 0);
    const hexr_box window = hexr_header_layout(header)->data_window;
    *count = (size_t)window.width * window.height;
    float *samples = calloc(*count, sizeof *samples);
    if (samples != NULL && strcmp(hexr_reader_format(reader), "exr") != 0) {
        const hexr_read_slice slice = {.channel = hexr_header_channels(header).items[0].name,
                                       .type = HEXR_FLOAT,
                                       .data = samples};
        hexr_status status = HEXR_OK;
        for (uint32_t level = hexr_header_level_count(header); level-- > 0 && status == HEXR_OK;) {
            const hexr_region region = hexr_header_level(header, level);
            status = hexr_reader_read(reader, &region, &slice, 1, NULL);
        }
        if (status != HEXR_OK) {
            free(samples);
            samples = NULL;
        }
    }
    hexr_reader_close(reader);
    return samples;
}

/* Reads a file where it lies and again through a callback, as if from a disk. What
 * both ways can read must be the same. */
static inline void open_image(const uint8_t *data, size_t size)
{
    size_t count = 0;
    float *direct = read_first_channel(hexr_from_memory(data, size), &count);
    float *buffered = read_first_channel(hexr_from_callback(copy_bytes, &data, size), &count);
    if (direct != NULL && buffered != NULL &&
        memcmp((const void *)direct, (const void *)buffered, count * sizeof *direct) != 0) {
        abort();
    }
    free(direct);
    free(buffered);
}

#endif
