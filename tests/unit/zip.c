/* ZIP and ZIPS payloads are plain zlib streams of the filtered block. */
#include "support/chunk.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const hexr_compression compressions[] = {HEXR_COMPRESSION_ZIP, HEXR_COMPRESSION_ZIPS};
static const hexr_channel channels[] = {{"A", HEXR_HALF, 1, 1, false},
                                        {"Z", HEXR_FLOAT, 1, 1, false},
                                        {"far", HEXR_UINT, 500, 1, false}};

static uint8_t *make_filtered(size_t size, uint32_t spread, uint64_t *seed)
{
    uint8_t *filtered = padded(NULL, size);
    for (size_t i = 0; i < size; i++) {
        filtered[i] = (uint8_t)(128 + random_below(seed, spread));
    }
    return filtered;
}

static void zlib_reads_what_is_written_and_writes_what_is_read(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < 6; i++) {
        /* The third channel has no sample in this box. */
        const hx_block block = block_of(channels, 1 + i / 2, (hexr_box){1, 0, 301, 3});
        uint8_t *filtered = make_filtered(block.size, 5, &seed);
        uint8_t *back = padded(NULL, block.size);
        size_t size = 0;
        uint8_t *payload = encode_chunk(compressions[i % 2], &block, filtered, &size);
        uLongf length = (uLongf)block.size;
        assert_int_equal(uncompress(back, &length, payload, (uLong)size), Z_OK);
        assert_int_equal(length, block.size);
        assert_memory_equal(back, filtered, block.size);

        assert_int_equal(compress(payload, &length, filtered, (uLong)block.size), Z_OK);
        memset(back, 0, block.size);
        assert_ok(decode_chunk(compressions[i % 2], &block, payload, length, back));
        assert_memory_equal(back, filtered, block.size);
        free(payload);
        free(back);
        free(filtered);
    }
}

static void noise_is_left_to_be_stored_raw(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (uint32_t width = 1; width < 3000; width *= 3) {
        const hx_block block = block_of(channels, 1, (hexr_box){0, 0, width, 1});
        uint8_t *filtered = make_filtered(block.size, 256, &seed);
        size_t size = 1;
        free(encode_chunk(HEXR_COMPRESSION_ZIPS, &block, filtered, &size));
        assert_int_equal(size, 0);
        free(filtered);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zlib_reads_what_is_written_and_writes_what_is_read),
        cmocka_unit_test(noise_is_left_to_be_stored_raw),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
