/* The PXR24 compression: one zlib stream of the block's rows, each split into runs of bytes. */
#include "codec/codec.h"
#include "codec/predict.h"
#include "codec/pxr24/rows.h"
#include "deflate/deflate.h"
#include "deflate/inflate.h"

typedef enum direction { SPLIT, JOIN } direction;

static size_t split_row_bytes(const hx_block *block, const hexr_channel *channel)
{
    return hx_columns(&block->box, channel) * hx_pxr24_sample_size(channel->type);
}

static size_t split_size(const hx_block *block)
{
    size_t size = 0;
    for (size_t c = 0; c < block->channel_count; c++) {
        const hexr_channel *channel = &block->channels[c];
        size += split_row_bytes(block, channel) * hx_rows(&block->box, channel);
    }
    return size;
}

static void convert_rows(const hx_block *block, direction way, uint8_t *to, const uint8_t *from)
{
    hx_pxr24_row_fn *const kernel = way == SPLIT ? hx_pxr24_best()->split : hx_pxr24_best()->join;
    for (uint32_t line = 0; line < block->box.height; line++) {
        const int32_t y = (int32_t)(block->box.y + (int64_t)line);
        for (size_t c = 0; c < block->channel_count; c++) {
            const hexr_channel *channel = &block->channels[c];
            const size_t width = hx_has_line(channel, y) ? hx_columns(&block->box, channel) : 0;
            const size_t joined = width * hexr_type_size(channel->type);
            const size_t split = width * hx_pxr24_sample_size(channel->type);
            kernel(to, from, width, channel->type);
            to += way == SPLIT ? split : joined;
            from += way == SPLIT ? joined : split;
        }
    }
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                          hexr_error *error)
{
    const hx_block *block = &job->block;
    const size_t size = split_size(block);
    uint8_t *runs = hx_scratch_take(scratch, size, 1, error);
    if (runs == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    convert_rows(block, SPLIT, runs, job->raw);
    /* The last channel is a colour even where the first is alpha. */
    const hexr_channel *last = &block->channels[block->channel_count - 1];
    const hx_deflate_hints hints = {
        .distances = {split_row_bytes(block, last), size / block->box.height}, .mixed = true};
    return hx_deflate(scratch, job->effort, &hints, runs, size, job->payload, block->size - 1,
                      payload_size, error);
}

static hexr_status decode_exact(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                                hexr_error *error)
{
    hx_inflate_job streams[HX_INFLATE_BATCH] = {0};
    for (size_t i = 0; i < count; i++) {
        /* The next chunk's output is free until this one is joined; using it
         * keeps a batch in nearly half the memory. */
        const size_t size = split_size(&jobs[i].block);
        const bool borrow = i + 1 < count && jobs[i + 1].block.size >= size;
        uint8_t *runs = borrow ? jobs[i + 1].raw : hx_scratch_take(scratch, size, 1, error);
        if (runs == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        streams[i] = (hx_inflate_job){jobs[i].payload, jobs[i].payload_size, runs, size};
    }
    HX_TRY(hx_inflate(scratch, streams, count, error));
    for (size_t i = 0; i < count; i++) {
        convert_rows(&jobs[i].block, JOIN, jobs[i].raw, streams[i].out);
    }
    return HEXR_OK;
}

/* OpenEXR ignores bytes after the last row. They are inflated all the same, for the
 * checksum covers them, and so a raw block's worth is all that is allowed. */
static hexr_status decode_with_surplus(hx_scratch *scratch, const hx_decode_job *job,
                                       hexr_error *error)
{
    const size_t size = split_size(&job->block);
    const size_t room = size + job->block.size;
    const hx_inflate_job stream = {job->payload, job->payload_size,
                                   hx_scratch_take(scratch, room, 1, error), room};
    if (stream.out == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(hx_inflate_at_least(scratch, &stream, size, error));
    convert_rows(&job->block, JOIN, job->raw, stream.out);
    return HEXR_OK;
}

static hexr_status decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                          hexr_error *error)
{
    const size_t mark = hx_scratch_mark(scratch);
    hexr_error first_error = {0}; /* kept from the caller, as the second try may succeed */
    const hexr_status status = decode_exact(scratch, jobs, count, &first_error);
    if (status != HEXR_ERROR_CORRUPT) {
        if (status != HEXR_OK && error != NULL) {
            *error = first_error;
        }
        return status;
    }
    for (size_t i = 0; i < count; i++) {
        hx_scratch_rewind(scratch, mark);
        HX_TRY(decode_with_surplus(scratch, &jobs[i], error));
    }
    return HEXR_OK;
}

static hx_loss loss(const hexr_channel *channel)
{
    return channel->type == HEXR_FLOAT ? HX_LOSS_PRECISION : HX_LOSS_NONE;
}

const hx_codec hx_pxr24_codec = {
    .info = {.name = "pxr24", .lines = 16, .supported = true, .lossy = true},
    .greatest_ratio = HX_INFLATE_RATIO * 4 / 3, /* a float is stored in three bytes */
    .batch = HX_INFLATE_BATCH,
    .loss = loss,
    .predict = hx_predict_pxr24,
    .encode = encode,
    .decode = decode,
};
