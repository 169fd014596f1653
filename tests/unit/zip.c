/* ZIP and ZIPS payloads are plain zlib streams of the filtered block. */
#include "support/byte_kinds.h"
#include "support/chunk.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const hexr_compression compressions[] = {HEXR_COMPRESSION_ZIP, HEXR_COMPRESSION_ZIPS};
static const hexr_channel channels[] = {{"A", HEXR_HALF, 1, 1, false},
                                        {"Z", HEXR_FLOAT, 1, 1, false},
                                        {"far", HEXR_UINT, 500, 1, false}};

static void zlib_reads_what_is_written_and_writes_what_is_read(void **state)
{
    (void)state;
    for (size_t i = 0; i < 6; i++) {
        /* The third channel has no sample in this box. */
        const hx_block block = block_of(channels, 1 + i / 2, (hexr_box){1, 0, 301, 3});
        uint8_t *filtered = bytes_of_kind(BYTES_NARROW, block.size, i);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zlib_reads_what_is_written_and_writes_what_is_read),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
