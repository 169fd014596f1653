/* zlib must give back what the encoder took, and what lies past the input must change nothing.
 *
 * The first bytes choose the effort and the hints. The rest is the data, which may be repeated with
 * changes, so that short inputs reach the window's edge and several segments. */
#include "deflate/deflate.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { SETTINGS = 6, MOST_BYTES = 40000 };

static uint8_t *room_for(size_t size)
{
    uint8_t *room = malloc(size + HX_PADDING);
    if (room == NULL) {
        abort();
    }
    return room;
}

/* Returns the stream's size, or 0 if it does not fit. */
static size_t deflate_before(uint8_t padding, hexr_effort effort, const hx_deflate_hints *hints,
                             uint8_t *in, size_t size, uint8_t *out, size_t capacity)
{
    memset(in + size, padding, HX_PADDING);
    const hexr_context context = hx_context_resolve(NULL);
    hx_scratch scratch;
    hx_scratch_init(&scratch, &context);
    size_t written = 0;
    hexr_error error;
    if (hx_deflate(&scratch, effort, hints, in, size, out, capacity, &written, &error) != HEXR_OK) {
        abort();
    }
    hx_scratch_destroy(&scratch);
    return written;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size <= SETTINGS) {
        return 0;
    }
    const size_t given = size - SETTINGS;
    const size_t copies = data[1] < 240 ? 1 : 2U + data[1] % 16;
    const size_t length = given * copies < MOST_BYTES ? given * copies : MOST_BYTES;
    uint8_t *in = room_for(length);
    for (size_t i = 0; i < length; i++) {
        in[i] = (uint8_t)(data[SETTINGS + i % given] + (i % (1U + data[5]) == 1 ? i / given : 0));
    }
    const hx_deflate_hints hints = {.split = data[0] & 4 ? length / 2 : 0,
                                    .distances = {data[2], (size_t)data[3] << data[4] % 9},
                                    .mixed = data[0] & 8,
                                    .wide = data[0] & 16};
    const hexr_effort effort = (hexr_effort)(data[0] % 4 % 3);
    const bool tight = data[0] >= 224;
    const size_t capacity = tight ? length * data[5] / 256 : hx_deflate_bound(length);
    uint8_t *streams[2] = {room_for(capacity), room_for(capacity)};
    const size_t written = deflate_before(0, effort, &hints, in, length, streams[0], capacity);
    if (deflate_before(in[length - 1], effort, &hints, in, length, streams[1], capacity) !=
            written ||
        memcmp(streams[0], streams[1], written) != 0) {
        abort();
    }
    uint8_t *back = room_for(length);
    uLongf back_size = length;
    if ((written > 0 || !tight) && (uncompress(back, &back_size, streams[0], written) != Z_OK ||
                                    back_size != length || memcmp(back, in, length) != 0)) {
        abort();
    }
    free(back);
    free(streams[0]);
    free(streams[1]);
    free(in);
    return 0;
}
