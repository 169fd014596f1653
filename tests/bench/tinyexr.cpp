// tinyexr's side, for RGB(A) in scanline ZIP files.
#include "bench/bench.h"

#include <tinyexr.h>

#include <cstdlib>
#include <cstring>
#include <vector>

void write_with_tinyexr(const picture *image, const settings * /*how*/, memory_file *file)
{
    // It takes planes, in the file's order, which is the reverse of ours.
    static std::vector<float> samples;
    samples.resize(sample_count(image));
    const size_t count = image->channel_count;
    const size_t pixels = samples.size() / count;
    unsigned char *planes[4];
    EXRChannelInfo channels[4] = {};
    int given[4];
    int stored[4];
    for (size_t c = 0; c < count; c++) {
        for (size_t i = 0; i < pixels; i++) {
            samples[c * pixels + i] = image->pixels[i * count + count - 1 - c];
        }
        planes[c] = reinterpret_cast<unsigned char *>(&samples[c * pixels]);
        channels[c].name[0] = image->channels[count - 1 - c][0];
        given[c] = TINYEXR_PIXELTYPE_FLOAT;
        stored[c] = TINYEXR_PIXELTYPE_HALF;
    }
    EXRHeader header;
    InitEXRHeader(&header);
    header.num_channels = static_cast<int>(count);
    header.channels = channels;
    header.pixel_types = given;
    header.requested_pixel_types = stored;
    header.compression_type = TINYEXR_COMPRESSIONTYPE_ZIP;
    EXRImage planar;
    InitEXRImage(&planar);
    planar.num_channels = header.num_channels;
    planar.images = planes;
    planar.width = static_cast<int>(image->width);
    planar.height = static_cast<int>(image->height);

    unsigned char *bytes = nullptr;
    const char *cause = "";
    const size_t size = SaveEXRImageToMemory(&planar, &header, &bytes, &cause);
    if (size == 0) {
        die("tinyexr: %s", cause);
    }
    file->size = 0;
    store_bytes(file, 0, bytes, size);
    std::free(bytes);
}

void read_with_tinyexr(const memory_file *file, const picture *image, const settings * /*how*/,
                       float *pixels)
{
    float *rgba = nullptr;
    int width = 0;
    int height = 0;
    const char *cause = "";
    if (LoadEXRFromMemory(&rgba, &width, &height, file->data, file->size, &cause) !=
        TINYEXR_SUCCESS) {
        die("tinyexr: %s", cause);
    }
    for (size_t i = 0; i < static_cast<size_t>(width) * static_cast<size_t>(height); i++) {
        std::memcpy(pixels + i * image->channel_count, rgba + 4 * i,
                    image->channel_count * sizeof(float));
    }
    std::free(rgba);
}
