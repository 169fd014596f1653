/* Fuzzes ZSTD, flat and deep. An input is a payload, or else what its frame is to hold, since
 * few changes to a frame leave it whole. What decodes must come back from the encoder. */
#include "shapes.h"

#include "base/bytes.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The first byte holds the set of channels, and above that these two bits. */
enum { CONTENT = 1, DEEP = 2, PREFIX = 24, FRAME_HEADER = 9 };

/* Wraps bytes in a prefix and a frame of one stored block. */
static uint8_t *wrap(const uint8_t *content, size_t *size, bool differences)
{
    uint8_t *payload = padded(NULL, PREFIX + FRAME_HEADER + *size);
    memcpy(payload, "zstd-exr\2\0\0\0\0\0\0", 16);
    payload[12] = differences;
    hx_store64(payload + 16, FRAME_HEADER + *size);
    memcpy(payload + PREFIX, "\x28\xB5\x2F\xFD\0\x38", 7);
    hx_store32(payload + PREFIX + 6, (uint32_t)*size << 3 | 1);
    memcpy(payload + PREFIX + FRAME_HEADER, content, *size);
    *size += PREFIX + FRAME_HEADER;
    return payload;
}

/* Gives each row from 0 to 15 samples, and the block their size unless `honest` is false. */
static uint8_t *make_deep(hx_block *block, uint64_t seed, bool honest)
{
    const size_t row_bytes = (size_t)block->box.width * 4;
    uint8_t *table = zeroed(block->box.height, row_bytes);
    size_t size = 0;
    for (size_t row = 0; row < block->box.height; row++) {
        const uint32_t samples = random_below(&seed, 16);
        hx_store32(table + (row + 1) * row_bytes - 4, samples);
        for (size_t c = 0; c < block->channel_count; c++) {
            size += samples * hexr_type_size(block->channels[c].type);
        }
    }
    block->deep = true;
    block->sample_table = table;
    block->size = honest && size > 0 ? size : block->size;
    return table;
}

static void check_round_trip(const hx_block *block, const uint8_t *raw)
{
    size_t size = 0;
    uint8_t *payload = encode_chunk(HEXR_COMPRESSION_ZSTD, block, raw, &size);
    uint8_t *back = padded(NULL, block->size);
    require(size == 0 || (decode_chunk(HEXR_COMPRESSION_ZSTD, block, payload, size, back) == 0 &&
                          memcmp(back, raw, block->size) == 0));
    free(back);
    free(payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size <= SHAPE_BYTES) {
        return 0;
    }
    const uint32_t mode = data[0] / SHAPE_CHANNEL_SETS;
    hx_block block = shape_of(data);
    uint8_t *table = mode & DEEP ? make_deep(&block, data[1], mode < 32) : NULL;
    size -= SHAPE_BYTES;
    uint8_t *payload = mode & CONTENT ? wrap(data + SHAPE_BYTES, &size, mode & 4)
                                      : padded(data + SHAPE_BYTES, size);
    uint8_t *raw = padded(NULL, block.size);
    const hexr_status status = block.size > 0
                                   ? decode_chunk(HEXR_COMPRESSION_ZSTD, &block, payload, size, raw)
                                   : HEXR_ERROR_CORRUPT;
    require(status == HEXR_OK || status == HEXR_ERROR_CORRUPT || status == HEXR_ERROR_UNSUPPORTED);
    if (status == HEXR_OK) {
        check_round_trip(&block, raw);
    }
    free(raw);
    free(payload);
    free(table);
    return 0;
}
