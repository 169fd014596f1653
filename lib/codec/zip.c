/* ZIP and ZIPS, which differ only in the lines of a chunk: the filtered block as a zlib stream. */
#include "codec/codec.h"
#include "deflate/deflate.h"
#include "deflate/inflate.h"

#include <string.h>

_Static_assert(HX_INFLATE_BATCH <= HX_LARGEST_BATCH, "the container must have room for a batch");

/* The filter puts the even bytes before the odd ones, so within either plane a
 * row is half as long as in the raw block. A sample most resembles those of the
 * channel before it and of the line above it. */
static hx_deflate_hints hints_for(const hx_block *block)
{
    size_t line_bytes = 0;
    /* Deep samples come as plain words, and nearly always hold a depth. */
    bool wide = block->deep;
    for (size_t i = 0; i < block->channel_count; i++) {
        line_bytes += hx_row_bytes(&block->box, &block->channels[i]);
        wide |= block->channels[i].type != HEXR_HALF;
    }
    /* The last channel stands for all: alpha, often of a kind of its own, sorts first. */
    const size_t row_bytes = hx_row_bytes(&block->box, &block->channels[block->channel_count - 1]);
    return (hx_deflate_hints){.split = block->size / 2,
                              .distances = {row_bytes / 2, line_bytes / 2},
                              .mixed = block->deep,
                              .wide = wide};
}

/* Puts an empty stored block after the stream's header. Returns the new size, or 0 if it does not
 * fit. */
static size_t lengthen(uint8_t *stream, size_t size, size_t capacity)
{
    static const uint8_t empty[] = {0, 0, 0, 0xFF, 0xFF};
    if (size + sizeof empty > capacity) {
        return 0;
    }
    uint8_t *blocks = stream + sizeof hx_zlib_header;
    memmove(blocks + sizeof empty, blocks, size - sizeof hx_zlib_header);
    memcpy(blocks, empty, sizeof empty);
    return size + sizeof empty;
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                          hexr_error *error)
{
    const hx_deflate_hints hints = hints_for(&job->block);
    const size_t capacity = job->block.size - 1 + job->slack;
    HX_TRY(hx_deflate(scratch, job->effort, &hints, job->raw, job->block.size, job->payload,
                      capacity, payload_size, error));
    if (*payload_size == job->block.size) {
        *payload_size = lengthen(job->payload, *payload_size, capacity);
    }
    return HEXR_OK;
}

static hexr_status decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                          hexr_error *error)
{
    hx_inflate_job streams[HX_INFLATE_BATCH];
    for (size_t i = 0; i < count; i++) {
        streams[i] = (hx_inflate_job){.in = jobs[i].payload,
                                      .in_size = jobs[i].payload_size,
                                      .out = jobs[i].raw,
                                      .out_size = jobs[i].block.size};
    }
    return hx_inflate(scratch, streams, count, error);
}

const hx_codec hx_zips_codec = {
    .info = {.name = "zips", .lines = 1, .supported = true, .deep = true},
    .greatest_ratio = HX_INFLATE_RATIO,
    .batch = HX_INFLATE_BATCH,
    .filtered = true,
    .encode = encode,
    .decode = decode,
};

const hx_codec hx_zip_codec = {
    .info = {.name = "zip", .lines = 16, .supported = true},
    .greatest_ratio = HX_INFLATE_RATIO,
    .batch = HX_INFLATE_BATCH,
    .filtered = true,
    .encode = encode,
    .decode = decode,
};
