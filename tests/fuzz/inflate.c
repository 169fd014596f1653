/* The inflater must accept and refuse what zlib does, and give the same bytes.
 *
 * An input is tried as a zlib stream as it is. Since few mutations keep a checksum
 * right, it is also cut into a batch of deflate streams that get a proper frame. */
#include "support/inflate_oracle.h"

#include "deflate/format.h"

enum { MOST_BYTES = 1 << 18 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void compare(const zlib_stream *streams, size_t count)
{
    const hexr_context context = hx_context_resolve(NULL);
    hx_scratch scratch;
    hx_scratch_init(&scratch, &context);
    if (inflate_with_both(&scratch, streams, count, NULL) == THEY_DISAGREE) {
        abort();
    }
    hx_scratch_destroy(&scratch);
}

/* Puts a header before deflate data, and a checksum where zlib finds that it ends.
 * `room` takes the result, which claims as many bytes as zlib gets out of it. */
static zlib_stream frame(const uint8_t *data, size_t size, uint8_t *room)
{
    static uint8_t inflated[MOST_BYTES];
    room[0] = 0x78;
    room[1] = 0x01;
    uint8_t *body = memcpy(room + HX_ZLIB_HEADER_SIZE, data, size);
    z_stream z = {
        .next_in = body, .avail_in = (uInt)size, .next_out = inflated, .avail_out = MOST_BYTES};
    if (inflateInit2(&z, -MAX_WBITS) != Z_OK) {
        abort();
    }
    const size_t end = inflate(&z, Z_FINISH) == Z_STREAM_END ? z.total_in : size;
    const uLong adler = adler32(1, inflated, (uInt)z.total_out);
    for (size_t i = 0; i < HX_ZLIB_TRAILER_SIZE; i++) {
        body[end + i] = (uint8_t)(adler >> (24 - 8 * i));
    }
    const zlib_stream framed = {room, HX_ZLIB_HEADER_SIZE + end + HX_ZLIB_TRAILER_SIZE,
                                z.total_out};
    inflateEnd(&z);
    return framed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < HX_ZLIB_HEADER_SIZE) {
        return 0;
    }
    /* Each stream starts where the one before it ended, or else repeats the first. */
    uint8_t *rooms[HX_INFLATE_BATCH];
    zlib_stream streams[HX_INFLATE_BATCH];
    size_t start = 0;
    for (size_t i = 0; i < HX_INFLATE_BATCH; i++) {
        rooms[i] = room_with_padding(size);
        start = start + HX_ZLIB_HEADER_SIZE < size ? start : 0;
        const size_t body = start + HX_ZLIB_HEADER_SIZE;
        streams[i] = frame(data + body, size - body, rooms[i]);
        start += streams[i].size;
    }

    compare(&(zlib_stream){data, size, streams[0].inflated_size}, 1);
    compare(streams, 1 + size % HX_INFLATE_BATCH);
    /* A container may claim any size. */
    streams[0].inflated_size = streams[0].inflated_size * data[1] / 128;
    compare(streams, 1 + data[0] % HX_INFLATE_BATCH);

    for (size_t i = 0; i < HX_INFLATE_BATCH; i++) {
        free(rooms[i]);
    }
    return 0;
}
