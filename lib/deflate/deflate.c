/* Writing zlib streams: the frame around the encoder's blocks. */
#include "deflate/deflate.h"

#include "base/bytes.h"
#include "deflate/adler32.h"
#include "deflate/encoder/encoder.h"
#include "deflate/format.h"

size_t hx_deflate_bound(size_t size)
{
    return size + size / 1000 + 64;
}

static hx_piece piece_of(const uint8_t *in, size_t size, const hx_deflate_hints *hints, bool last)
{
    return (hx_piece){in, size, hints != NULL ? *hints : (hx_deflate_hints){0}, last};
}

hexr_status hx_deflate(hx_scratch *scratch, hexr_effort effort, const hx_deflate_hints *hints,
                       const uint8_t *in, size_t size, uint8_t *out, size_t capacity,
                       size_t *out_size, hexr_error *error)
{
    const size_t frame = HX_ZLIB_HEADER_SIZE + HX_ZLIB_TRAILER_SIZE;
    *out_size = 0;
    if (capacity <= frame) {
        return HEXR_OK;
    }
    const hx_piece piece = piece_of(in, size, hints, true);
    uint8_t *blocks = out + HX_ZLIB_HEADER_SIZE;
    size_t blocks_size = 0;
    HX_TRY(hx_encode_piece(scratch, effort, &piece, blocks, capacity - frame, &blocks_size, error));
    if (blocks_size > 0) {
        memcpy(out, hx_zlib_header, HX_ZLIB_HEADER_SIZE);
        hx_store32(blocks + blocks_size, hx_swap32(hx_adler32(HX_ADLER32_START, in, size)));
        *out_size = blocks_size + frame;
    }
    return HEXR_OK;
}

hexr_status hx_deflate_piece(hx_scratch *scratch, hexr_effort effort, const hx_deflate_hints *hints,
                             const uint8_t *in, size_t size, bool last, uint8_t *out,
                             size_t *out_size, hexr_error *error)
{
    const hx_piece piece = piece_of(in, size, hints, last);
    return hx_encode_piece(scratch, effort, &piece, out, hx_deflate_bound(size), out_size, error);
}
