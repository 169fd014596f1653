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

static void the_vector_kernels_equal_the_portable_ones(void **state)
{
    (void)state;
    if (!hx_cpu_has_avx2()) {
        skip();
    }
#if HX_X86
    enum { BLOCKS = 8, WIDTH = 4 * BLOCKS, ROOM = BLOCKS * HX_B44_FULL_BYTES };
    uint64_t seed = 1;
    for (size_t round = 0; round < 2000; round++) {
        uint16_t halves[2][4 * WIDTH];
        uint8_t *rows[2][4];
        const uint32_t base = random_bits(&seed);
        const uint32_t range = 1U << random_below(&seed, 17);
        for (size_t i = 0; i < 4 * WIDTH; i++) {
            halves[0][i] = (uint16_t)(base + random_below(&seed, range));
        }
        for (size_t y = 0; y < 8; y++) {
            rows[y / 4][y % 4] = (uint8_t *)&halves[y / 4][y % 4 * WIDTH];
        }
        const uint8_t *const from[] = {rows[0][0], rows[0][1], rows[0][2], rows[0][3]};
        const hx_b44_packing how = {round % 2 == 0, round % 4 < 2};
        uint8_t a[ROOM + HX_PADDING] = {0};
        uint8_t b[ROOM + HX_PADDING];
        const ptrdiff_t size = hx_b44_pack_portable(a, a + ROOM, from, BLOCKS, how) - a;
        assert_int_equal(hx_b44_pack_avx2(b, b + ROOM, from, BLOCKS, how) - b, size);
        assert_memory_equal(a, b, (size_t)size);

        a[random_below(&seed, ROOM)] = (uint8_t)random_bits(&seed);
        assert_ptr_equal(hx_b44_unpack_portable(a, a + ROOM, rows[0], BLOCKS),
                         hx_b44_unpack_avx2(a, a + ROOM, rows[1], BLOCKS));
        assert_memory_equal(halves[0], halves[1], sizeof halves[0]);
    }
#endif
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
        cmocka_unit_test(the_vector_kernels_equal_the_portable_ones),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
