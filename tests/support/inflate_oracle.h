/* Holding the inflater against zlib. Needs no cmocka, so the fuzz target shares it. */
#ifndef INFLATE_ORACLE_H
#define INFLATE_ORACLE_H

#include "deflate/inflate.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

typedef struct zlib_stream {
    const uint8_t *bytes;
    size_t size;
    size_t inflated_size; /* as its container would claim */
} zlib_stream;

typedef enum verdict { BOTH_ACCEPT, BOTH_REFUSE, THEY_DISAGREE } verdict;

/* No more room than the inflater is promised, so that the sanitizers see any excess. */
static inline uint8_t *room_with_padding(size_t size)
{
    uint8_t *room = malloc(size + HX_PADDING);
    if (room == NULL) {
        abort();
    }
    memset(room, (int)(size % 256), size + HX_PADDING);
    return room;
}

/* Whether the stream is valid and inflates to at most *size bytes; sets *size to how many. */
static inline bool inflate_with_zlib(const uint8_t *in, size_t in_size, uint8_t *out, size_t *size)
{
    /* With no room at all, zlib would take a stream of one byte for an empty one. */
    uLongf length = (uLongf)*size + 1;
    const bool valid = uncompress(out, &length, in, (uLong)in_size) == Z_OK && length <= *size;
    *size = length;
    return valid;
}

/* Inflates the streams in one batch, and each with zlib. */
static inline verdict inflate_with_both(hx_scratch *scratch, const zlib_stream *streams,
                                        size_t count, hexr_error *error)
{
    uint8_t *inputs[HX_INFLATE_BATCH];
    hx_inflate_job jobs[HX_INFLATE_BATCH] = {0};
    for (size_t i = 0; i < count; i++) {
        inputs[i] = memcpy(room_with_padding(streams[i].size), streams[i].bytes, streams[i].size);
        jobs[i] =
            (hx_inflate_job){inputs[i], streams[i].size,
                             room_with_padding(streams[i].inflated_size), streams[i].inflated_size};
    }
    const hexr_status status = hx_inflate(scratch, jobs, count, error);

    bool valid = true;
    bool same = status == HEXR_OK;
    for (size_t i = 0; i < count; i++) {
        size_t size = jobs[i].out_size;
        uint8_t *wanted = room_with_padding(size);
        valid = valid && inflate_with_zlib(inputs[i], jobs[i].in_size, wanted, &size) &&
                size == jobs[i].out_size;
        same = same && valid && memcmp(wanted, jobs[i].out, size) == 0;
        free(wanted);
        free(jobs[i].out);
        free(inputs[i]);
    }
    if (valid) {
        return same ? BOTH_ACCEPT : THEY_DISAGREE;
    }
    return status == HEXR_ERROR_CORRUPT ? BOTH_REFUSE : THEY_DISAGREE;
}

#endif
