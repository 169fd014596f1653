/* PXR24's byte layout and its rounding of floats. */
#include "base/bytes.h"
#include "codec/pxr24/rows.h"
#include "support/chunk.h"

#include <stdlib.h>
#include <zlib.h>

static const hexr_channel depth = {"Z", HEXR_FLOAT, 1, 1, false};

static hexr_status decode_runs(const hx_block *block, const uint8_t *runs, size_t size, void *raw)
{
    uint8_t stream[256];
    uLongf stream_size = sizeof stream;
    assert_int_equal(compress(stream, &stream_size, runs, size), Z_OK);
    return decode_chunk(HEXR_COMPRESSION_PXR24, block, stream, stream_size, raw);
}

static void the_worked_example_splits_and_decodes(void **state)
{
    (void)state;
    const float samples[] = {1.0F, 1.5F};
    const uint8_t wanted[] = {0x3F, 0x00, 0x80, 0x40, 0x00, 0x00};
    uint8_t runs[sizeof wanted];
    hx_pxr24_kernels portable;
    hx_pxr24_fill(&portable, HX_CPU_PORTABLE);
    portable.split(runs, (const uint8_t *)samples, 2, HEXR_FLOAT);
    assert_memory_equal(runs, wanted, sizeof wanted);

    const hx_block block = block_of(&depth, 1, (hexr_box){0, 0, 2, 1});
    float back[2];
    assert_ok(decode_runs(&block, wanted, sizeof wanted, back));
    assert_memory_equal(back, samples, sizeof samples);
}

static void rows_follow_the_raw_block_and_restart(void **state)
{
    (void)state;
    const hexr_channel channels[] = {{"a", HEXR_HALF, 1, 1, false}, {"b", HEXR_UINT, 2, 2, false}};
    const hx_block block = block_of(channels, 2, (hexr_box){-2, -3, 2, 2});
    const uint8_t runs[] = {0x12, 0xFF, 0x34, 0xFF, 0x56, 0x01, 0x78, 0x00, 1, 2, 3, 4};
    const uint16_t wanted[] = {0x1234, 0x1233, 0x5678, 0x5778, 0x0304, 0x0102};
    uint16_t raw[HX_COUNT(wanted)];
    assert_ok(decode_runs(&block, runs, sizeof runs, raw));
    assert_memory_equal(raw, wanted, sizeof wanted);
    assert_fails(decode_runs(&block, runs, sizeof runs - 1, raw), HEXR_ERROR_CORRUPT,
                 "fewer bytes");
}

/* As in OpenEXR 4.0. The other chunks of the batch have no surplus. */
static void bytes_after_the_last_row_are_checked_and_ignored(void **state)
{
    (void)state;
    enum { WIDTH = 50, COUNT = 3 };
    const hx_block block = block_of(&depth, 1, (hexr_box){0, 0, WIDTH, 1});
    const hx_codec *codec = hx_codec_find(HEXR_COMPRESSION_PXR24);
    for (size_t surplus = 1; surplus <= block.size; surplus += 50 - surplus % 50) {
        uint8_t streams[COUNT][64 + HX_PADDING] = {0};
        uint32_t raws[COUNT][WIDTH + HX_PADDING / 4];
        hx_decode_job jobs[COUNT];
        for (size_t i = 0; i < COUNT; i++) {
            uint8_t runs[8 * WIDTH] = {(uint8_t)(0x40 + i)};
            memset(runs + 3 * WIDTH, 0xEE, surplus);
            uLongf size = 64;
            assert_int_equal(compress(streams[i], &size, runs, 3 * WIDTH + i % 2 * surplus), Z_OK);
            jobs[i] = (hx_decode_job){block, streams[i], size, (uint8_t *)raws[i], NULL};
        }
        assert_ok(codec->decode(empty_scratch(), jobs, COUNT, &test_error));
        for (size_t i = 0; i < COUNT * WIDTH; i++) {
            assert_int_equal(raws[i / WIDTH][i % WIDTH], (0x40 + i / WIDTH) << 24);
        }
        streams[1][jobs[1].payload_size - 1] ^= 1;
        assert_fails(codec->decode(empty_scratch(), jobs, COUNT, &test_error), HEXR_ERROR_CORRUPT,
                     "Adler-32");
    }
    const uint8_t too_many[7 * WIDTH + 1] = {0};
    float raw[WIDTH];
    assert_fails(decode_runs(&block, too_many, sizeof too_many, raw), HEXR_ERROR_CORRUPT,
                 "more bytes");
}

static void floats_round_to_24_bits_and_keep_their_kind(void **state)
{
    (void)state;
    static const uint32_t cases[][2] = {
        {0x3F80007F, 0x3F800000}, {0x3F800080, 0x3F800100}, {0x3F800180, 0x3F800200},
        {0x3FFFFF80, 0x40000000}, {0x0000007F, 0x00000000}, {0x00000080, 0x00000100},
        {0x7F7FFF7F, 0x7F7FFF00}, {0x7F7FFF80, 0x7F7FFF00}, {0x7F7FFFFF, 0x7F7FFF00},
        {0x7F800000, 0x7F800000}, {0x7F800001, 0x7F800100}, {0x7F8000FF, 0x7F800100},
        {0x7F800280, 0x7F800200}, {0x7FFFFFFF, 0x7FFFFF00},
    };
    uint32_t samples[200];
    uint32_t wanted[HX_COUNT(samples)];
    for (uint32_t i = 0; i < HX_COUNT(samples); i++) {
        samples[i] = cases[i / 2 % HX_COUNT(cases)][0] | i << 31;
        wanted[i] = cases[i / 2 % HX_COUNT(cases)][1] | i << 31;
    }
    const hx_block block = block_of(&depth, 1, (hexr_box){0, 0, HX_COUNT(samples), 1});
    size_t size = 0;
    uint8_t *payload = encode_chunk(HEXR_COMPRESSION_PXR24, &block, samples, &size);
    assert_ok(decode_chunk(HEXR_COMPRESSION_PXR24, &block, payload, size, samples));
    assert_memory_equal(samples, wanted, sizeof wanted);
    free(payload);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worked_example_splits_and_decodes),
        cmocka_unit_test(rows_follow_the_raw_block_and_restart),
        cmocka_unit_test(bytes_after_the_last_row_are_checked_and_ignored),
        cmocka_unit_test(floats_round_to_24_bits_and_keep_their_kind),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
