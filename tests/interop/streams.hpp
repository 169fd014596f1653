// OpenEXR streams over memory, and the passage from its exceptions to a failed test.
#ifndef STREAMS_HPP
#define STREAMS_HPP

#include "hexr/io.h"

#include <ImfIO.h>

#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <string>

extern "C" [[noreturn]] void stop_test(const char *reason, const char *file, int line);

class MemoryOut : public Imf::OStream
{
  public:
    MemoryOut() : Imf::OStream("memory")
    {
    }

    void write(const char *from, int size) override
    {
        bytes.replace(position, static_cast<size_t>(size), from, static_cast<size_t>(size));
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

    hexr_buffer copy() const
    {
        void *data = std::memcpy(std::malloc(bytes.size() + 1), bytes.c_str(), bytes.size() + 1);
        return {static_cast<uint8_t *>(data), bytes.size()};
    }

    std::string bytes;

  private:
    size_t position = 0;
};

class MemoryIn : public Imf::IStream
{
  public:
    explicit MemoryIn(hexr_buffer bytes) : Imf::IStream("memory"), bytes(bytes)
    {
    }

    bool read(char *to, int size) override
    {
        if (position + static_cast<size_t>(size) > bytes.size) {
            throw std::runtime_error("read past the end of the file");
        }
        std::memcpy(to, bytes.data + position, static_cast<size_t>(size));
        position += static_cast<size_t>(size);
        return position < bytes.size;
    }

    uint64_t tellg() override
    {
        return position;
    }

    void seekg(uint64_t to) override
    {
        position = to;
    }

  private:
    hexr_buffer bytes;
    size_t position = 0;
};

template <typename Work> auto or_fail(Work work)
{
    static std::string reason;
    try {
        return work();
    } catch (const std::exception &failure) {
        reason = std::string("OpenEXR: ") + failure.what();
    }
    stop_test(reason.c_str(), __FILE__, __LINE__);
}

#endif
