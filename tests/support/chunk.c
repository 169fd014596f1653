/* Running a codec on one chunk. */
#include "support/chunk.h"

#include <stdlib.h>
#include <string.h>

static hexr_context context;
static hx_scratch scratch;

hx_scratch *empty_scratch(void)
{
    if (scratch.context == NULL) {
        context = hx_context_resolve(NULL);
        hx_scratch_init(&scratch, &context);
    }
    hx_scratch_rewind(&scratch, 0);
    return &scratch;
}

int release_scratch(void **state)
{
    (void)state;
    hx_scratch_destroy(empty_scratch());
    scratch.context = NULL;
    return 0;
}

void *padded(const void *bytes, size_t size)
{
    void *copy = memset(zeroed(size + HX_PADDING, 1), 0xA5, size + HX_PADDING);
    return bytes != NULL ? memcpy(copy, bytes, size) : copy;
}

hx_block block_of(const hexr_channel *channels, size_t channel_count, hexr_box box)
{
    hx_block block = {.channels = channels, .channel_count = channel_count, .box = box};
    for (size_t c = 0; c < channel_count; c++) {
        block.size += hx_row_bytes(&box, &channels[c]) * hx_rows(&box, &channels[c]);
    }
    return block;
}

uint8_t *encode_chunk(hexr_compression compression, const hx_block *block, const void *raw,
                      size_t *payload_size)
{
    uint8_t *copy = padded(raw, block->size);
    const hx_encode_job job = {.block = *block, .raw = copy, .payload = padded(NULL, block->size)};
    assert_ok(hx_codec_find(compression)->encode(empty_scratch(), &job, payload_size, &test_error));
    assert_true(*payload_size < block->size);
    free(copy);
    return job.payload;
}

hexr_status decode_chunk(hexr_compression compression, const hx_block *block, const void *payload,
                         size_t payload_size, void *raw)
{
    uint8_t *copy = padded(payload, payload_size);
    const hx_decode_job job = {*block, copy, payload_size, padded(NULL, block->size), NULL};
    const hexr_status status =
        hx_codec_find(compression)->decode(empty_scratch(), &job, 1, &test_error);
    memcpy(raw, job.raw, block->size);
    free(job.raw);
    free(copy);
    return status;
}
