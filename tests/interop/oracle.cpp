// Models written and read by the OpenEXR library.
#include "interop/oracle.h"
#include "interop/streams.hpp"

#include <ImfChannelList.h>
#include <ImfDeepFrameBuffer.h>
#include <ImfDeepScanLineInputPart.h>
#include <ImfDeepScanLineOutputPart.h>
#include <ImfDeepTiledInputPart.h>
#include <ImfDeepTiledOutputPart.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfTiledInputPart.h>
#include <ImfTiledOutputPart.h>

#include <vector>

namespace
{

Imath::Box2i to_box(const hexr_box &box)
{
    return {{box.x, box.y}, {box.x + int(box.width) - 1, box.y + int(box.height) - 1}};
}

hexr_box from_box(const Imath::Box2i &box)
{
    return {box.min.x, box.min.y, uint32_t(box.size().x + 1), uint32_t(box.size().y + 1)};
}

Imf::PixelType to_type(hexr_type type)
{
    return type == HEXR_UINT ? Imf::UINT : Imf::PixelType(type);
}

Imf::Header to_header(const model_part &part)
{
    const hexr_layout &layout = part.layout;
    const hexr_tiling &tiling = layout.tiling;
    Imf::Header header(to_box(layout.display_window), to_box(layout.data_window));
    header.compression() = Imf::Compression(layout.compression - 1);
    header.lineOrder() = Imf::LineOrder(layout.line_order);
    header.setType(layout.deep ? Imf::DEEPSCANLINE : Imf::SCANLINEIMAGE);
    if (tiling.width > 0) {
        header.setType(layout.deep ? Imf::DEEPTILE : Imf::TILEDIMAGE);
        header.setTileDescription({tiling.width, tiling.height, Imf::LevelMode(tiling.levels),
                                   tiling.round_up ? Imf::ROUND_UP : Imf::ROUND_DOWN});
    }
    if (part.name[0] != '\0') {
        header.setName(part.name);
    }
    for (size_t c = 0; c < part.channel_count; c++) {
        const hexr_channel &each = part.channels[c];
        header.channels().insert(each.name,
                                 Imf::Channel(to_type(each.type), int(each.x_sampling),
                                              int(each.y_sampling), each.perceptually_linear));
    }
    return header;
}

model_part *add_part(model &file, const Imf::Header &header)
{
    hexr_layout layout = {};
    layout.data_window = from_box(header.dataWindow());
    layout.display_window = from_box(header.displayWindow());
    layout.compression = hexr_compression(header.compression() + 1);
    layout.line_order = hexr_line_order(header.lineOrder());
    layout.deep = Imf::isDeepData(header.type());
    if (Imf::isTiled(header.type())) {
        const Imf::TileDescription &tiles = header.tileDescription();
        layout.tiling = {tiles.xSize, tiles.ySize, hexr_level_mode(tiles.mode),
                         tiles.roundingMode == Imf::ROUND_UP};
    }
    model_part *part =
        model_add_part(&file, header.hasName() ? header.name().c_str() : "", &layout);
    for (auto at = header.channels().begin(); at != header.channels().end(); ++at) {
        const Imf::Channel &each = at.channel();
        model_add_channel(part,
                          {at.name(), each.type == Imf::UINT ? HEXR_UINT : hexr_type(each.type),
                           uint32_t(each.xSampling), uint32_t(each.ySampling), each.pLinear});
    }
    return part;
}

Imf::FrameBuffer flat_buffer(const model_part &part, const model_level &level)
{
    Imf::FrameBuffer buffer;
    for (size_t c = 0; c < part.channel_count; c++) {
        const hexr_channel &each = part.channels[c];
        const size_t size = hexr_type_size(each.type);
        buffer.insert(each.name,
                      Imf::Slice::Make(to_type(each.type), level.samples[c], to_box(level.box),
                                       size, size * (level.box.width / each.x_sampling),
                                       int(each.x_sampling), int(each.y_sampling)));
    }
    return buffer;
}

// OpenEXR wants a pointer to the samples of each pixel of each channel.
class DeepBuffer
{
  public:
    DeepBuffer(const model_part &part, const model_level &level)
        : part(part), level(level), pixels(size_t(level.box.width) * level.box.height),
          pointers(pixels * part.channel_count)
    {
        const Imath::Box2i box = to_box(level.box);
        const size_t width = level.box.width;
        buffer.insertSampleCountSlice(Imf::Slice::Make(Imf::UINT, level.counts, box));
        for (size_t c = 0; c < part.channel_count; c++) {
            const hexr_type type = part.channels[c].type;
            char *origin = Imf::Slice::Make(Imf::UINT, &pointers[c * pixels], box, sizeof(char *),
                                            sizeof(char *) * width)
                               .base;
            buffer.insert(part.channels[c].name,
                          Imf::DeepSlice(to_type(type), origin, sizeof(char *),
                                         sizeof(char *) * width, hexr_type_size(type)));
        }
    }

    const Imf::DeepFrameBuffer &point_at_samples()
    {
        for (size_t c = 0; c < part.channel_count; c++) {
            uint8_t *next = level.samples[c];
            for (size_t i = 0; i < pixels; i++) {
                pointers[c * pixels + i] = next;
                next += level.counts[i] * hexr_type_size(part.channels[c].type);
            }
        }
        return buffer;
    }

    Imf::DeepFrameBuffer buffer;

  private:
    const model_part &part;
    const model_level &level;
    size_t pixels;
    std::vector<uint8_t *> pointers;
};

template <typename Part> void write_tiles(Part &out, const model_level &level)
{
    const int x = int(level.x);
    const int y = int(level.y);
    out.writeTiles(0, out.numXTiles(x) - 1, 0, out.numYTiles(y) - 1, x, y);
}

void write_level(Imf::MultiPartOutputFile &file, int number, const model_part &part,
                 const model_level &level)
{
    const bool tiled = part.layout.tiling.width > 0;
    if (part.layout.deep && tiled) {
        DeepBuffer deep(part, level);
        Imf::DeepTiledOutputPart out(file, number);
        out.setFrameBuffer(deep.point_at_samples());
        write_tiles(out, level);
    } else if (part.layout.deep) {
        DeepBuffer deep(part, level);
        Imf::DeepScanLineOutputPart out(file, number);
        out.setFrameBuffer(deep.point_at_samples());
        out.writePixels(int(level.box.height));
    } else if (tiled) {
        Imf::TiledOutputPart out(file, number);
        out.setFrameBuffer(flat_buffer(part, level));
        write_tiles(out, level);
    } else {
        Imf::OutputPart out(file, number);
        out.setFrameBuffer(flat_buffer(part, level));
        out.writePixels(int(level.box.height));
    }
}

// Calls read(level, last column, last row) for each level.
template <typename Part, typename Read> void for_levels(Part &in, model_part *part, Read read)
{
    for (int y = 0; y < in.numYLevels(); y++) {
        for (int x = 0; x < in.numXLevels(); x++) {
            if (in.levelMode() == Imf::RIPMAP_LEVELS || x == y) {
                read(*model_add_level(part, uint32_t(x), uint32_t(y),
                                      from_box(in.dataWindowForLevel(x, y))),
                     in.numXTiles(x) - 1, in.numYTiles(y) - 1);
            }
        }
    }
}

void read_tiled(Imf::MultiPartInputFile &file, int number, model_part *part)
{
    if (part->layout.deep) {
        Imf::DeepTiledInputPart in(file, number);
        for_levels(in, part, [&](model_level &level, int column, int row) {
            DeepBuffer deep(*part, level);
            in.setFrameBuffer(deep.buffer);
            in.readPixelSampleCounts(0, column, 0, row, int(level.x), int(level.y));
            model_allocate_samples(part, &level);
            deep.point_at_samples();
            in.readTiles(0, column, 0, row, int(level.x), int(level.y));
        });
        return;
    }
    Imf::TiledInputPart in(file, number);
    for_levels(in, part, [&](model_level &level, int column, int row) {
        model_allocate_samples(part, &level);
        in.setFrameBuffer(flat_buffer(*part, level));
        in.readTiles(0, column, 0, row, int(level.x), int(level.y));
    });
}

void read_scanlines(Imf::MultiPartInputFile &file, int number, model_part *part)
{
    model_level &level = *model_add_level(part, 0, 0, part->layout.data_window);
    const Imath::Box2i box = to_box(level.box);
    if (part->layout.deep) {
        Imf::DeepScanLineInputPart in(file, number);
        DeepBuffer deep(*part, level);
        in.setFrameBuffer(deep.buffer);
        in.readPixelSampleCounts(box.min.y, box.max.y);
        model_allocate_samples(part, &level);
        deep.point_at_samples();
        in.readPixels(box.min.y, box.max.y);
        return;
    }
    Imf::InputPart in(file, number);
    model_allocate_samples(part, &level);
    in.setFrameBuffer(flat_buffer(*part, level));
    in.readPixels(box.min.y, box.max.y);
}

} // namespace

hexr_buffer oracle_write(const model *file)
{
    return or_fail([&] {
        MemoryOut stream;
        std::vector<Imf::Header> headers;
        for (uint32_t p = 0; p < file->part_count; p++) {
            headers.push_back(to_header(file->parts[p]));
        }
        {
            Imf::MultiPartOutputFile out(stream, headers.data(), int(headers.size()));
            for (uint32_t p = 0; p < file->part_count; p++) {
                for (size_t l = 0; l < file->parts[p].level_count; l++) {
                    write_level(out, int(p), file->parts[p], file->parts[p].levels[l]);
                }
            }
        }
        return stream.copy();
    });
}

model oracle_read(hexr_buffer bytes)
{
    return or_fail([&] {
        MemoryIn stream(bytes);
        Imf::MultiPartInputFile in(stream);
        model file = {};
        for (int p = 0; p < in.parts(); p++) {
            model_part *part = add_part(file, in.header(p));
            (part->layout.tiling.width > 0 ? read_tiled : read_scanlines)(in, p, part);
        }
        return file;
    });
}
