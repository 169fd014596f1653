/* Writing zlib streams. */
#include "deflate/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

size_t hx_deflate_bound(size_t size)
{
    return size + size / 1000 + 64;
}

hexr_status hx_deflate(hx_scratch *scratch, hexr_effort effort, const hx_deflate_hints *hints,
                       const uint8_t *in, size_t size, uint8_t *out, size_t capacity,
                       size_t *out_size, hexr_error *error)
{
    (void)scratch;
    (void)hints;
    uLongf length = (uLongf)capacity;
    const int result =
        compress2(out, &length, in, (uLong)size, effort == HEXR_EFFORT_SMALL ? 9 : 1);
    *out_size = result == Z_OK ? length : 0;
    return result == Z_MEM_ERROR ? HX_FAIL(error, HEXR_ERROR_MEMORY, "out of memory") : HEXR_OK;
}

hexr_status hx_deflate_piece(hx_scratch *scratch, hexr_effort effort, const hx_deflate_hints *hints,
                             const uint8_t *in, size_t size, bool last, uint8_t *out,
                             size_t *out_size, hexr_error *error)
{
    (void)scratch;
    (void)hints;
    z_stream stream = {.next_in = in, .avail_in = (uInt)size};
    stream.next_out = out;
    stream.avail_out = (uInt)hx_deflate_bound(size);
    if (deflateInit2(&stream, effort == HEXR_EFFORT_SMALL ? 9 : 1, Z_DEFLATED, -15, 8, 0) != Z_OK) {
        return HX_FAIL(error, HEXR_ERROR_MEMORY, "out of memory");
    }
    deflate(&stream, last ? Z_FINISH : Z_SYNC_FLUSH);
    *out_size = stream.total_out;
    deflateEnd(&stream);
    return HEXR_OK;
}
