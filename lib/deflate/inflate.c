/* Reading zlib streams: their frames and block headers, one stream at a time. The
 * symbols in between are decoded for all the streams together. */
#include "deflate/inflate.h"

#include "deflate/adler32.h"
#include "deflate/inflater/dynamic.h"
#include "deflate/inflater/lanes.h"

_Static_assert(HX_INFLATE_BATCH <= HX_LANES, "each stream needs a lane");

typedef struct stream {
    hx_lane lane;          /* first, so that a lane leads back to its stream */
    const uint8_t *summed; /* how far `adler` covers the output */
    size_t slack;          /* how far the output may end before the lane's does */
    uint32_t adler;
    bool in_last_block, finished;
    hx_tables dynamic_tables;
} stream;

static const char ends_early[] = "ends early";
static const char too_long[] = "inflates to more bytes than it should";

/* The steps below return NULL, or what is wrong with the stream. */

static const char *read_header(hx_bit_reader *reader)
{
    enum { DEFLATE = 8, LARGEST_WINDOW = 7, PRESET_DICTIONARY = 0x20 };

    const uint8_t *header = hx_read_bytes(reader, HX_ZLIB_HEADER_SIZE);
    if (header == NULL) {
        return ends_early;
    }
    if ((header[0] * 256 + header[1]) % 31 != 0 || header[0] % 16 != DEFLATE ||
        header[0] / 16 > LARGEST_WINDOW) {
        return "has an invalid header";
    }
    return header[1] & PRESET_DICTIONARY ? "needs a preset dictionary" : NULL;
}

static const char *copy_stored_block(hx_lane *lane)
{
    const uint8_t *header = hx_read_bytes(&lane->reader, 4);
    if (header == NULL) {
        return ends_early;
    }
    const uint16_t size = hx_load16(header);
    if ((size ^ hx_load16(header + 2)) != UINT16_MAX) {
        return "has a stored block whose two lengths disagree";
    }
    const uint8_t *bytes = hx_read_bytes(&lane->reader, size);
    if (bytes == NULL) {
        return ends_early;
    }
    if (size > lane->out_end - lane->out) {
        return too_long;
    }
    memcpy(lane->out, bytes, size);
    lane->out += size;
    return NULL;
}

static const char *start_dynamic_block(hx_lane *lane, hx_tables *tables)
{
    lane->tables = tables;
    const char *fault =
        hx_read_dynamic_codes(&lane->reader, &tables->litlen_code, &tables->distance_code);
    if (fault == NULL) {
        hx_build_tables(tables, (size_t)(lane->out_end - lane->out));
    }
    return fault;
}

static const char *read_trailer(stream *s)
{
    const uint8_t *trailer = hx_read_bytes(&s->lane.reader, HX_ZLIB_TRAILER_SIZE);
    if (trailer == NULL) {
        return ends_early;
    }
    if ((size_t)(s->lane.out_end - s->lane.out) > s->slack) {
        return "inflates to fewer bytes than it should";
    }
    s->finished = true;
    return hx_swap32(hx_load32(trailer)) != s->adler ? "fails its Adler-32 check" : NULL;
}

/* From between two blocks, goes on to the symbols of a Huffman block or to the stream's end. */
static const char *find_symbols(stream *s)
{
    hx_lane *lane = &s->lane;
    const char *fault = NULL;
    while (fault == NULL && !hx_bits_overrun(&lane->reader)) {
        /* Block by block, while the bytes are in cache. */
        s->adler = hx_adler32(s->adler, s->summed, (size_t)(lane->out - s->summed));
        s->summed = lane->out;
        if (s->in_last_block) {
            return read_trailer(s);
        }
        s->in_last_block = hx_read_bits(&lane->reader, 1);
        switch (hx_read_bits(&lane->reader, 2)) {
        case HX_BLOCK_STORED:
            fault = copy_stored_block(lane);
            break;
        case HX_BLOCK_FIXED:
            lane->tables = hx_fixed_tables();
            return NULL;
        case HX_BLOCK_DYNAMIC:
            return start_dynamic_block(lane, &s->dynamic_tables);
        default:
            return "has a block of an unknown type";
        }
    }
    return fault;
}

/* Takes a stream that has just started or stopped as far as it can go alone. */
static hexr_status advance(stream *s, hexr_error *error)
{
    const char *fault = s->lane.fault;
    if (fault == NULL) {
        fault = s->lane.out > s->lane.out_end ? too_long : find_symbols(s);
    }
    /* Whatever was made of the padding, the cause is that it was reached. */
    if (hx_bits_overrun(&s->lane.reader)) {
        fault = ends_early;
    }
    return fault == NULL ? HEXR_OK
                         : HX_FAIL(error, HEXR_ERROR_CORRUPT, "the zlib stream %s", fault);
}

static hexr_status start(stream *s, const hx_inflate_job *job, size_t slack, hexr_error *error)
{
    hx_lane *lane = &s->lane;
    lane->reader = (hx_bit_reader){.bytes = job->in, .at = 0, .end = (uint64_t)job->in_size * 8};
    lane->out_start = lane->out = job->out;
    lane->out_end = job->out + job->out_size;
    lane->fault = read_header(&lane->reader);
    s->summed = job->out;
    s->slack = slack;
    s->adler = HX_ADLER32_START;
    s->in_last_block = s->finished = false;
    return advance(s, error);
}

static hexr_status inflate_all(stream *streams, const hx_inflate_job *jobs, size_t count,
                               size_t slack, hexr_error *error)
{
    hx_lane *lanes[HX_INFLATE_BATCH];
    size_t running = 0;
    for (size_t i = 0; i < count; i++) {
        HX_TRY(start(&streams[i], &jobs[i], slack, error));
        if (!streams[i].finished) {
            lanes[running++] = &streams[i].lane;
        }
    }
    hx_run_lanes_fn *const run_lanes = hx_inflate_best()->run_lanes;
    while (running > 0) {
        const size_t stopped = run_lanes(lanes, running);
        stream *s = (stream *)lanes[stopped];
        HX_TRY(advance(s, error));
        if (s->finished) {
            lanes[stopped] = lanes[--running];
        }
    }
    return HEXR_OK;
}

static hexr_status inflate_batch(hx_scratch *scratch, const hx_inflate_job *jobs, size_t count,
                                 size_t slack, hexr_error *error)
{
    const size_t mark = hx_scratch_mark(scratch);
    stream *streams = hx_scratch_take(scratch, count, sizeof *streams, error);
    const hexr_status status =
        streams != NULL ? inflate_all(streams, jobs, count, slack, error) : HEXR_ERROR_MEMORY;
    hx_scratch_rewind(scratch, mark);
    return status;
}

hexr_status hx_inflate(hx_scratch *scratch, const hx_inflate_job *jobs, size_t count,
                       hexr_error *error)
{
    return inflate_batch(scratch, jobs, count, 0, error);
}

hexr_status hx_inflate_at_least(hx_scratch *scratch, const hx_inflate_job *job, size_t least,
                                hexr_error *error)
{
    return inflate_batch(scratch, job, 1, job->out_size - least, error);
}
