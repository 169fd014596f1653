/* Fuzzes the decoder of COMPRESSION, alone and in a batch, which must agree. */
#include "shapes.h"

#include <stdlib.h>
#include <string.h>

#ifndef SHAPE_OF
#define SHAPE_OF shape_of
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size <= SHAPE_BYTES || size - SHAPE_BYTES >= SHAPE_OF(data).size) {
        return 0;
    }
    const hx_codec *codec = hx_codec_find(COMPRESSION);
    const hx_block block = SHAPE_OF(data);
    uint8_t *payload = padded(data + SHAPE_BYTES, size - SHAPE_BYTES);
    uint8_t *alone = padded(NULL, block.size);
    const hexr_status status =
        codec->decode(empty_scratch(),
                      &(hx_decode_job){block, payload, size - SHAPE_BYTES, alone, NULL}, 1, NULL);
    require(status == HEXR_OK || status == HEXR_ERROR_CORRUPT || status == HEXR_ERROR_UNSUPPORTED);

    const size_t count = 1 + data[0] / SHAPE_CHANNEL_SETS % codec->batch;
    hx_decode_job jobs[HX_LARGEST_BATCH];
    for (size_t i = 0; i < count; i++) {
        jobs[i] =
            (hx_decode_job){block, payload, size - SHAPE_BYTES, padded(NULL, block.size), NULL};
        /* Bytes that a decoder leaves unwritten then differ. */
        memset(jobs[i].raw, (int)i, block.size);
    }
    require(codec->decode(empty_scratch(), jobs, count, NULL) == status);
    for (size_t i = 0; i < count; i++) {
        require(status != HEXR_OK || memcmp(jobs[i].raw, alone, block.size) == 0);
        free(jobs[i].raw);
    }
    free(alone);
    free(payload);
    return 0;
}
