// Attributes as the OpenEXR library writes and sees them.
#include "interop/oracle.h"
#include "interop/streams.hpp"

#include <ImfChannelListAttribute.h>
#include <ImfCompressionAttribute.h>
#include <ImfDoubleAttribute.h>
#include <ImfFloatVectorAttribute.h>
#include <ImfFrameBuffer.h>
#include <ImfLineOrderAttribute.h>
#include <ImfMultiPartInputFile.h>
#include <ImfOutputFile.h>
#include <ImfPartType.h>
#include <ImfPreviewImageAttribute.h>
#include <ImfStandardAttributes.h>
#include <ImfTileDescriptionAttribute.h>

#include <ImfIntAttribute.h>

char *oracle_attributes(hexr_buffer bytes)
{
    return or_fail([&] {
        MemoryIn stream(bytes);
        const Imf::MultiPartInputFile in(stream);
        std::string text;
        for (int p = 0; p < in.parts(); p++) {
            const Imf::Header &header = in.header(p);
            for (auto at = header.begin(); at != header.end(); ++at) {
                // A tile size left over in a scanline part means nothing, and hexr drops it.
                if (at.name() == std::string("tiles") && !Imf::isTiled(header.type())) {
                    continue;
                }
                MemoryOut value;
                at.attribute().writeValueTo(value, 2);
                text += std::to_string(p) + " " + at.name() + " " + at.attribute().typeName();
                for (const char byte : value.bytes) {
                    text += " " + std::to_string(static_cast<uint8_t>(byte));
                }
                text += "\n";
            }
        }
        return strdup(text.c_str());
    });
}

namespace
{

template <typename Value> void add(Imf::Header &header, const Value &value)
{
    const Imf::TypedAttribute<Value> attribute(value);
    header.insert(std::string("my ") + attribute.typeName(), attribute);
}

// Holds 1, 2, 3 and so on, row by row.
template <typename Matrix> Matrix counting()
{
    Matrix matrix;
    for (unsigned i = 0; i < Matrix::dimensions() * Matrix::dimensions(); i++) {
        matrix.getValue()[i] = static_cast<typename Matrix::BaseType>(i + 1);
    }
    return matrix;
}

void add_numbers(Imf::Header &header)
{
    add(header, 1);
    add(header, 1.0F);
    add(header, 1.0);
    add(header, Imath::V2i(1, 2));
    add(header, Imath::V2f(1, 2));
    add(header, Imath::V2d(1, 2));
    add(header, Imath::V3i(1, 2, 3));
    add(header, Imath::V3f(1, 2, 3));
    add(header, Imath::V3d(1, 2, 3));
    add(header, Imath::Box2i({1, 2}, {3, 4}));
    add(header, Imath::Box2f({1, 2}, {3, 4}));
    add(header, counting<Imath::M33f>());
    add(header, counting<Imath::M33d>());
    add(header, counting<Imath::M44f>());
    add(header, counting<Imath::M44d>());
}

} // namespace

hexr_buffer oracle_write_all_attributes(void)
{
    return or_fail([] {
        Imf::Header header(1, 1);
        header.channels().insert("Y", Imf::Channel());
        add_numbers(header);
        add(header, Imf::Rational(-24000, 1001));
        add(header, std::string("a\0b", 3));
        add(header, Imf::StringVector{"left", "", "right"});
        add(header, Imf::FloatVector{0.5F, -2});
        const Imf::PreviewRgba pixels[] = {{1, 2, 3, 4}, {5, 6, 7, 8}};
        add(header, Imf::PreviewImage(2, 1, pixels));
        add(header, Imf::Chromaticities({1, 2}, {3, 4}, {5, 6}, {7, 8}));
        add(header, Imf::PIZ_COMPRESSION);
        add(header, Imf::DECREASING_Y);
        add(header, Imf::ENVMAP_CUBE);
        add(header, Imf::DIS_TIDY);
        add(header, Imf::TileDescription(8, 4, Imf::RIPMAP_LEVELS, Imf::ROUND_UP));
        add(header, Imf::KeyCode(1, 2, 3, 4, 5, 6, 70));
        add(header, Imf::TimeCode(12, 34, 56, 23, true, false, false, false, false, false, 1, 2));
        Imf::ChannelList channels;
        channels.insert("id", Imf::Channel(Imf::UINT, 2, 3, true));
        add(header, channels);

        MemoryOut stream;
        {
            Imf::OutputFile out(stream, header);
            uint16_t sample = 0;
            Imf::FrameBuffer buffer;
            buffer.insert("Y", Imf::Slice::Make(Imf::HALF, &sample, header.dataWindow()));
            out.setFrameBuffer(buffer);
            out.writePixels(1);
        }
        return stream.copy();
    });
}
