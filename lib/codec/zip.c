/* ZIP and ZIPS, which differ only in the lines of a chunk: the filtered block as a zlib stream. */
#include "codec/codec.h"
#include "deflate/deflate.h"
#include "deflate/inflate.h"

_Static_assert(HX_INFLATE_BATCH <= HX_LARGEST_BATCH, "the container must have room for a batch");

/* The filter puts the even bytes before the odd ones, so within either plane a
 * row is half as long as in the raw block. A sample most resembles those of the
 * channel before it and of the line above it. */
static hx_deflate_hints hints_for(const hx_block *block)
{
    size_t line_bytes = 0;
    for (size_t i = 0; i < block->channel_count; i++) {
        line_bytes += hx_row_bytes(&block->box, &block->channels[i]);
    }
    /* The last channel stands for all: alpha, often of a kind of its own, sorts first. */
    const size_t row_bytes = hx_row_bytes(&block->box, &block->channels[block->channel_count - 1]);
    return (hx_deflate_hints){.split = block->size / 2,
                              .distances = {row_bytes / 2, line_bytes / 2}};
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                          hexr_error *error)
{
    const hx_deflate_hints hints = hints_for(&job->block);
    return hx_deflate(scratch, job->effort, &hints, job->raw, job->block.size, job->payload,
                      job->block.size - 1, payload_size, error);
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
