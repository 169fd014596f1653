// Luminance and chroma, written and read by the OpenEXR library's RGBA interface.
#include "interop/oracle.h"
#include "interop/streams.hpp"

#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>

hexr_buffer oracle_write_chroma(const hexr_half *pixels, uint32_t width, uint32_t height,
                                const hexr_chromaticities *primaries)
{
    return or_fail([&] {
        Imf::Header header(static_cast<int>(width), static_cast<int>(height));
        if (primaries != nullptr) {
            const auto point = [](const float *xy) { return Imath::V2f(xy[0], xy[1]); };
            Imf::addChromaticities(header, {point(primaries->red), point(primaries->green),
                                            point(primaries->blue), point(primaries->white)});
        }
        MemoryOut stream;
        {
            Imf::RgbaOutputFile file(stream, header, Imf::WRITE_YCA);
            file.setFrameBuffer(reinterpret_cast<const Imf::Rgba *>(pixels), 1, width);
            file.writePixels(static_cast<int>(height));
        }
        return stream.copy();
    });
}

void oracle_read_rgba(hexr_buffer bytes, hexr_half *pixels)
{
    or_fail([&] {
        MemoryIn stream(bytes);
        Imf::RgbaInputFile file(stream);
        const Imath::V2i last = file.dataWindow().max;
        file.setFrameBuffer(reinterpret_cast<Imf::Rgba *>(pixels), 1,
                            static_cast<size_t>(last.x) + 1);
        file.readPixels(0, last.y);
    });
}
