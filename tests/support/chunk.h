/* Running a codec on one chunk, with buffers no larger than its contract promises. */
#ifndef CHUNK_H
#define CHUNK_H

#include "codec/codec.h"
#include "support/test.h"

/* Scratch memory with nothing taken. It lasts until release_scratch(). */
hx_scratch *empty_scratch(void);

/* A cmocka teardown. */
int release_scratch(void **state);

/* A copy for free(), followed by HX_PADDING bytes that are not zero. With NULL, just room. */
void *padded(const void *bytes, size_t size) __attribute__((returns_nonnull));

hx_block block_of(const hexr_channel *channels, size_t channel_count, hexr_box box);

/* Returns a payload for free(). Its size is 0 if the block is to be stored raw. */
uint8_t *encode_chunk(hexr_compression compression, const hx_block *block, const void *raw,
                      size_t *payload_size);

/* Reports to test_error. */
hexr_status decode_chunk(hexr_compression compression, const hx_block *block, const void *payload,
                         size_t payload_size, void *raw);

#endif
