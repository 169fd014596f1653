/* B44's blocks and its curve. */
#include "codec/b44/blocks.h"
#include "codec/b44/curve.h"
#include "support/chunk.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { SAMPLES = 16, ONE = 0x3C00 };

static const hexr_channel grey = {"Y", HEXR_HALF, 1, 1, false};
static const hexr_box square = {0, 0, 4, 4};

static void fill(uint16_t *halves, size_t count, uint16_t half)
{
    for (size_t i = 0; i < count; i++) {
        halves[i] = half;
    }
}

static void round_trip(hexr_compression compression, const hx_block *block, const uint16_t *halves,
                       uint16_t *back, const uint8_t *wanted, size_t wanted_size)
{
    size_t size = 0;
    uint8_t *payload = encode_chunk(compression, block, halves, &size);
    assert_int_equal(size, wanted_size);
    if (wanted != NULL) {
        assert_memory_equal(payload, wanted, size);
    }
    /* Either decoder reads both forms of block. */
    assert_ok(decode_chunk(HEXR_COMPRESSION_B44, block, payload, size, back));
    free(payload);
}

static void the_worked_examples_pack_and_unpack(void **state)
{
    (void)state;
    const hx_block block = block_of(&grey, 1, square);
    uint8_t full[] = {0xBC, 0, 2, 8, 0x20, 0x82, 8, 0x20, 0x82, 8, 0x20, 0x82, 8, 0x20};
    uint16_t halves[SAMPLES];
    uint16_t back[SAMPLES];
    fill(halves, SAMPLES, ONE);
    round_trip(HEXR_COMPRESSION_B44, &block, halves, back, full, sizeof full);
    round_trip(HEXR_COMPRESSION_B44A, &block, halves, back, (const uint8_t[]){0xBC, 0, 0xFC}, 3);
    assert_memory_equal(back, halves, sizeof halves);

    halves[SAMPLES - 1]++;
    full[sizeof full - 1]++;
    round_trip(HEXR_COMPRESSION_B44A, &block, halves, back, full, sizeof full);
    assert_memory_equal(back, halves, sizeof halves);
}

static void the_smallest_shift_that_fits_is_chosen(void **state)
{
    (void)state;
    /* The last sample's difference, and the shift. Fields reach from -32 to 31 steps. */
    static const int cases[][2] = {{31, 0},  {32, 1},  {-32, 0}, {-33, 1}, {62, 1},   {63, 2},
                                   {-65, 1}, {-66, 2}, {125, 2}, {126, 3}, {-130, 2}, {-131, 3}};
    const hx_block block = block_of(&grey, 1, square);
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        uint16_t halves[SAMPLES];
        fill(halves, SAMPLES, ONE);
        halves[SAMPLES - 1] = (uint16_t)(ONE + cases[i][0]);
        size_t size = 0;
        uint8_t *payload = encode_chunk(HEXR_COMPRESSION_B44, &block, halves, &size);
        assert_int_equal(payload[2] >> 2, cases[i][1]);
        free(payload);
    }
}

static void extremes_keep_the_largest_and_lose_the_non_finite(void **state)
{
    (void)state;
    const hx_block block = block_of(&grey, 1, square);
    uint16_t halves[SAMPLES];
    uint16_t back[SAMPLES];
    fill(halves, SAMPLES, 0xFBFF);
    halves[6] = 0x7BFF;
    round_trip(HEXR_COMPRESSION_B44, &block, halves, back, NULL, 14);
    assert_int_equal(back[6], 0x7BFF);

    fill(halves, SAMPLES, 0x7C00);
    halves[3] = 0xFC00;
    halves[9] = 0x7E01;
    round_trip(HEXR_COMPRESSION_B44A, &block, halves, back, (const uint8_t[]){0x80, 0, 0xFC}, 3);
}

static void edge_blocks_repeat_the_last_column_and_row(void **state)
{
    (void)state;
    const hx_block block = block_of(&grey, 1, (hexr_box){-7, 3, 5, 5});
    uint16_t halves[25];
    uint16_t back[25];
    for (size_t i = 0; i < 25; i++) {
        halves[i] = (uint16_t)(ONE + (i % 5 == 4) + 2 * (i / 5 == 4));
    }
    const uint8_t wanted[] = {0xBC, 0, 0xFC, 0xBC, 1, 0xFC, 0xBC, 2, 0xFC, 0xBC, 3, 0xFC};
    round_trip(HEXR_COMPRESSION_B44A, &block, halves, back, wanted, sizeof wanted);
    assert_memory_equal(back, halves, sizeof halves);
}

static void linear_channels_go_through_the_curve(void **state)
{
    (void)state;
    assert_int_equal(crc32(0, (const Bytef *)hx_b44_exponentials(), 2 * 65536), 0xD2338ACF);
    assert_int_equal(crc32(0, (const Bytef *)hx_b44_logarithms(), 2 * 65536), 0x04AB5F40);

    const hexr_channel chroma = {"RY", HEXR_HALF, 1, 1, true};
    const hx_block block = block_of(&chroma, 1, square);
    const uint16_t zeros[SAMPLES] = {0};
    uint16_t back[SAMPLES];
    round_trip(HEXR_COMPRESSION_B44A, &block, zeros, back, (const uint8_t[]){0xBC, 0, 0xFC}, 3);
    assert_memory_equal(back, zeros, sizeof zeros);
}

static void a_short_payload_names_its_channel_and_a_long_one_is_read(void **state)
{
    (void)state;
    const hexr_channel channels[] = {grey, {"Z", HEXR_FLOAT, 4, 4, false}};
    const hx_block block = block_of(channels, 2, square);
    const uint8_t payload[] = {0xBC, 0, 0x34, 1, 2, 3, 4, 5};
    uint8_t raw[2 * SAMPLES + 4];
    assert_ok(decode_chunk(HEXR_COMPRESSION_B44, &block, payload, sizeof payload, raw));
    assert_memory_equal(raw + 6, ((const uint8_t[]){0, 0x3C, 1, 2, 3, 4, 0, 0x3C}), 8);
    assert_fails(decode_chunk(HEXR_COMPRESSION_B44, &block, payload, 6, raw), HEXR_ERROR_CORRUPT,
                 "cut short in channel \"Z\"");
    assert_fails(decode_chunk(HEXR_COMPRESSION_B44, &block, payload, 2, raw), HEXR_ERROR_CORRUPT,
                 "cut short in channel \"Y\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worked_examples_pack_and_unpack),
        cmocka_unit_test(the_smallest_shift_that_fits_is_chosen),
        cmocka_unit_test(extremes_keep_the_largest_and_lose_the_non_finite),
        cmocka_unit_test(edge_blocks_repeat_the_last_column_and_row),
        cmocka_unit_test(linear_channels_go_through_the_curve),
        cmocka_unit_test(a_short_payload_names_its_channel_and_a_long_one_is_read),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
