// OpenEXR's side. It gets hexr's vector conversion, so that only the libraries are compared.
#include "bench/bench.h"

#include <ImfChannelList.h>
#include <ImfDeepFrameBuffer.h>
#include <ImfDeepScanLineOutputFile.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfPartType.h>
#include <ImfThreading.h>
#include <ImfTiledInputFile.h>
#include <ImfTiledOutputFile.h>
#include <OpenEXRConfig.h>

#include <algorithm>
#include <cstring>
#include <vector>

namespace
{

class Out : public Imf::OStream
{
  public:
    explicit Out(memory_file *file) : Imf::OStream("memory"), file(file)
    {
        file->size = 0;
    }

    void write(const char *from, int size) override
    {
        store_bytes(file, position, from, static_cast<size_t>(size));
        position += static_cast<size_t>(size);
    }

    uint64_t tellp() override
    {
        return position;
    }

    void seekp(uint64_t to) override
    {
        position = to;
    }

  private:
    memory_file *file;
    uint64_t position = 0;
};

// Offers every short cut that some version of OpenEXR takes.
class In : public Imf::IStream
{
  public:
    explicit In(const memory_file *file) : Imf::IStream("memory"), file(file)
    {
    }

    bool isMemoryMapped() const override
    {
        return true;
    }

    char *readMemoryMapped(int size) override
    {
        position += static_cast<size_t>(size);
        return reinterpret_cast<char *>(file->data) + position - size;
    }

    bool read(char *to, int size) override
    {
        std::memcpy(to, readMemoryMapped(size), static_cast<size_t>(size));
        return position < file->size;
    }

    uint64_t tellg() override
    {
        return position;
    }

    void seekg(uint64_t to) override
    {
        position = to;
    }

#if OPENEXR_VERSION_MAJOR * 100 + OPENEXR_VERSION_MINOR >= 303
    int64_t size() override
    {
        return static_cast<int64_t>(file->size);
    }

    bool isStatelessRead() const override
    {
        return true;
    }

    int64_t read(void *to, uint64_t size, uint64_t offset) override
    {
        size = std::min<uint64_t>(size, file->size - std::min<uint64_t>(offset, file->size));
        std::memcpy(to, file->data + offset, size);
        return static_cast<int64_t>(size);
    }
#endif

  private:
    const memory_file *file;
    uint64_t position = 0;
};

hexr_half *halves_for(const picture *image)
{
    static std::vector<hexr_half> halves;
    halves.resize(std::max(halves.size(), sample_count(image)));
    return halves.data();
}

Imf::FrameBuffer interleaved(const picture *image, Imf::PixelType type, void *samples)
{
    const size_t size = type == Imf::HALF ? 2 : 4;
    const size_t pixel = size * image->channel_count;
    Imf::FrameBuffer buffer;
    for (uint32_t c = 0; c < image->channel_count; c++) {
        buffer.insert(image->channels[c], Imf::Slice(type, static_cast<char *>(samples) + c * size,
                                                     pixel, pixel * image->width));
    }
    return buffer;
}

void read_into(const memory_file *file, const picture *image, const settings *how,
               const Imf::FrameBuffer &buffer)
{
    In stream(file);
    if (how->tile > 0) {
        Imf::TiledInputFile in(stream);
        in.setFrameBuffer(buffer);
        in.readTiles(0, in.numXTiles() - 1, 0, in.numYTiles() - 1);
    } else {
        Imf::InputFile in(stream);
        in.setFrameBuffer(buffer);
        in.readPixels(0, static_cast<int>(image->height) - 1);
    }
}

} // namespace

bool openexr_has(hexr_compression compression)
{
    return compression - 1 < Imf::NUM_COMPRESSION_METHODS;
}

const char *openexr_version(void)
{
    return OPENEXR_VERSION_STRING;
}

void set_openexr_threads(uint32_t threads)
{
    Imf::setGlobalThreadCount(threads > 1 ? static_cast<int>(threads) : 0);
}

void write_with_openexr(const picture *image, const settings *how, memory_file *file)
{
    const Imf::PixelType type = image->stored == HEXR_HALF ? Imf::HALF : Imf::FLOAT;
    void *samples = image->pixels;
    if (type == Imf::HALF) {
        samples = halves_for(image);
        narrow_for_peer(halves_for(image), image->pixels, sample_count(image));
    }
    Imf::Header header(static_cast<int>(image->width), static_cast<int>(image->height));
    header.compression() = static_cast<Imf::Compression>(how->compression - 1);
    for (uint32_t c = 0; c < image->channel_count; c++) {
        header.channels().insert(image->channels[c], Imf::Channel(type));
    }
    Out stream(file);
    if (how->tile > 0) {
        header.setTileDescription(Imf::TileDescription(how->tile, how->tile));
        Imf::TiledOutputFile out(stream, header);
        out.setFrameBuffer(interleaved(image, type, samples));
        out.writeTiles(0, out.numXTiles() - 1, 0, out.numYTiles() - 1);
    } else {
        Imf::OutputFile out(stream, header);
        out.setFrameBuffer(interleaved(image, type, samples));
        out.writePixels(static_cast<int>(image->height));
    }
}

void write_deep_with_openexr(const deep_picture *image, void **pointers, memory_file *file)
{
    Imf::Header header(static_cast<int>(image->width), static_cast<int>(image->height));
    header.compression() = Imf::ZIPS_COMPRESSION;
    header.setType(Imf::DEEPSCANLINE);
    Imf::DeepFrameBuffer buffer;
    buffer.insertSampleCountSlice(Imf::Slice(Imf::UINT, reinterpret_cast<char *>(image->counts),
                                             sizeof(uint32_t), sizeof(uint32_t) * image->width));
    for (size_t c = 0; c < image->channel_count; c++) {
        const hexr_channel &channel = image->channels[c];
        const Imf::PixelType type = channel.type == HEXR_HALF    ? Imf::HALF
                                    : channel.type == HEXR_FLOAT ? Imf::FLOAT
                                                                 : Imf::UINT;
        header.channels().insert(channel.name, Imf::Channel(type));
        buffer.insert(
            channel.name,
            Imf::DeepSlice(
                type, reinterpret_cast<char *>(pointers + c * image->width * image->height),
                sizeof(void *), sizeof(void *) * image->width, hexr_type_size(channel.type)));
    }
    Out stream(file);
    Imf::DeepScanLineOutputFile out(stream, header);
    out.setFrameBuffer(buffer);
    out.writePixels(static_cast<int>(image->height));
}

void read_with_openexr(const memory_file *file, const picture *image, const settings *how,
                       float *pixels)
{
    read_into(file, image, how, interleaved(image, Imf::FLOAT, pixels));
}

void read_with_openexr_and_widen(const memory_file *file, const picture *image, const settings *how,
                                 float *pixels)
{
    read_into(file, image, how, interleaved(image, Imf::HALF, halves_for(image)));
    widen_for_peer(pixels, halves_for(image), sample_count(image));
}
