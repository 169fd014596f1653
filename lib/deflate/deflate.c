/* Writing zlib streams: their frame, and the contest of encoders that makes the smallest. */
#include "deflate/deflate.h"

#include "base/bytes.h"
#include "deflate/adler32.h"
#include "deflate/encoder/library.h"
#include "deflate/format.h"

/* Planes that are written apart lose a few bytes and the matches between them, which only
 * shows in a result as small as this. */
enum { SMALL_RESULT = 16384 };

size_t hx_deflate_bound(size_t size)
{
    return size + size / 1000 + 64;
}

/* Lets the library replace a result, which may be none, with a smaller one. */
static hexr_status challenge(hx_scratch *scratch, const hx_piece *piece, uint8_t *out,
                             size_t capacity, size_t *out_size, hexr_error *error)
{
    /* The libraries give up some bytes short of a full buffer. */
    const size_t room = hx_deflate_bound(*out_size > 0 ? *out_size : HX_MIN(capacity, piece->size));
    const size_t mark = hx_scratch_mark(scratch);
    uint8_t *other = hx_scratch_take(scratch, room, 1, error);
    size_t other_size = 0;
    const hexr_status status =
        other != NULL ? hx_library_piece(scratch, piece, other, room, &other_size, error)
                      : HEXR_ERROR_MEMORY;
    if (status == HEXR_OK && other_size > 0 &&
        other_size <= (*out_size > 0 ? *out_size : capacity)) {
        memcpy(out, other, other_size);
        *out_size = other_size;
    }
    hx_scratch_rewind(scratch, mark);
    return status;
}

static hexr_status best_of_both(hx_scratch *scratch, const hx_piece *piece, uint8_t *out,
                                size_t capacity, size_t *out_size, hexr_error *error)
{
    HX_TRY(hx_encode_piece(scratch, HEXR_EFFORT_SMALL, piece, out, capacity, out_size, error));
    return challenge(scratch, piece, out, capacity, out_size, error);
}

/* The library tends to win on the low bytes and to lose on the high, so each plane has a
 * contest of its own. */
static hexr_status write_smallest(hx_scratch *scratch, const hx_piece *piece, uint8_t *out,
                                  size_t capacity, size_t *out_size, hexr_error *error)
{
    const size_t split = piece->hints.split;
    if (split == 0 || split >= piece->size) {
        return best_of_both(scratch, piece, out, capacity, out_size, error);
    }
    const hx_piece first = {piece->in, split, piece->hints, false};
    hx_piece second = {piece->in + split, piece->size - split, piece->hints, piece->last};
    second.hints.split = second.size; /* it is one plane, not data without planes */
    size_t first_size = 0;
    size_t second_size = 0;
    HX_TRY(best_of_both(scratch, &first, out, capacity, &first_size, error));
    if (first_size > 0) {
        HX_TRY(best_of_both(scratch, &second, out + first_size, capacity - first_size, &second_size,
                            error));
    }
    *out_size = second_size > 0 ? first_size + second_size : 0;
    return *out_size < SMALL_RESULT ? challenge(scratch, piece, out, capacity, out_size, error)
                                    : HEXR_OK;
}

static hexr_status write_piece(hx_scratch *scratch, hexr_effort effort, const hx_piece *piece,
                               uint8_t *out, size_t capacity, size_t *out_size, hexr_error *error)
{
    return effort == HEXR_EFFORT_SMALL
               ? write_smallest(scratch, piece, out, capacity, out_size, error)
               : hx_encode_piece(scratch, effort, piece, out, capacity, out_size, error);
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
    HX_TRY(write_piece(scratch, effort, &piece, blocks, capacity - frame, &blocks_size, error));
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
    return write_piece(scratch, effort, &piece, out, hx_deflate_bound(size), out_size, error);
}
