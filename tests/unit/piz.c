/* PIZ's payload, ranks and wavelet. */
#include "base/bytes.h"
#include "codec/piz/ranks.h"
#include "codec/piz/wavelet.h"
#include "support/chunk.h"

#include <stdlib.h>

static const hexr_channel grey = {"Y", HEXR_HALF, 1, 1, false};

enum { EXAMPLE_SIZE = 474, BITMAP_AT = 4, BLOCK_SIZE_AT = 5 };

/* The 2 x 2 words 1, 1, 1, 3, worked out by hand. Their wavelet is 1, 65535, 0, 1,
 * and each of those and the run symbol has a code of two bits. */
static void spell_example(uint8_t payload[EXAMPLE_SIZE])
{
    const uint32_t header[] = {465, 0, 65536, 444, 8, 0};
    memset(payload, 0, BITMAP_AT);
    payload[BITMAP_AT] = 0x0A;
    memcpy(payload + BLOCK_SIZE_AT, header, sizeof header);
    uint8_t *table = payload + BLOCK_SIZE_AT + sizeof header;
    memset(table, 0xFF, 444); /* the longest gaps */
    memcpy(table, (const uint8_t[]){0x08, 0x2F}, 2);
    memcpy(table + 441, (const uint8_t[]){0xF1, 0x00, 0x82, 0x61}, 4);
}

static hexr_status decode_example(const uint8_t *payload, size_t size, uint16_t words[4])
{
    const hx_block block = block_of(&grey, 1, (hexr_box){0, 0, 2, 2});
    return decode_chunk(HEXR_COMPRESSION_PIZ, &block, payload, size, words);
}

static void the_worked_example_decodes(void **state)
{
    (void)state;
    uint8_t payload[EXAMPLE_SIZE];
    uint16_t words[4];
    spell_example(payload);
    assert_ok(decode_example(payload, sizeof payload, words));
    assert_memory_equal(words, ((const uint16_t[]){1, 1, 1, 3}), sizeof words);

    payload[BITMAP_AT] |= 1; /* zero's bit means nothing */
    assert_ok(decode_example(payload, sizeof payload, words));
    assert_memory_equal(words, ((const uint16_t[]){1, 1, 1, 3}), sizeof words);
}

static void ranks_beyond_the_bitmap_give_zero(void **state)
{
    (void)state;
    uint8_t payload[EXAMPLE_SIZE];
    uint16_t words[4];
    spell_example(payload);
    payload[BITMAP_AT] = 0x20;
    assert_ok(decode_example(payload, sizeof payload, words));
    assert_memory_equal(words, ((const uint16_t[]){5, 5, 5, 0}), sizeof words);
}

static void bad_payloads_are_refused_by_cause(void **state)
{
    (void)state;
    uint8_t payload[EXAMPLE_SIZE];
    uint16_t words[4];
    spell_example(payload);
    assert_fails(decode_example(payload, 3, words), HEXR_ERROR_CORRUPT, "bitmap is cut short");
    assert_fails(decode_example(payload, sizeof payload - 1, words), HEXR_ERROR_CORRUPT,
                 "Huffman block is cut short");
    hx_store16(payload + 2, 8191);
    assert_fails(decode_example(payload, sizeof payload, words), HEXR_ERROR_CORRUPT,
                 "bitmap is cut short");
    hx_store16(payload + 2, 8192);
    assert_fails(decode_example(payload, sizeof payload, words), HEXR_ERROR_CORRUPT,
                 "bitmap ends at byte 8192");
}

static void a_black_chunk_has_no_bitmap(void **state)
{
    (void)state;
    const uint16_t words[16 * 16] = {0};
    const hx_block block = block_of(&grey, 1, (hexr_box){0, 0, 16, 16});
    size_t size = 0;
    uint8_t *payload = encode_chunk(HEXR_COMPRESSION_PIZ, &block, words, &size);
    assert_int_equal(hx_load16(payload), 8191);
    assert_int_equal(hx_load16(payload + 2), 0);
    assert_int_equal(hx_load32(payload + 4), size - 8);
    free(payload);
}

static void every_value_can_have_a_rank(void **state)
{
    (void)state;
    uint16_t *words = padded(NULL, 2 * HX_WORD_VALUES);
    uint16_t *table = padded(NULL, 2 * (HX_WORD_VALUES + 2));
    uint8_t *bytes = padded(NULL, HX_BITMAP_BYTES);
    for (size_t i = 0; i < HX_WORD_VALUES; i++) {
        words[i] = (uint16_t)i;
    }
    hx_bitmap bitmap = hx_bitmap_extent(words, HX_WORD_VALUES);
    assert_int_equal(hx_rank_values(words, HX_WORD_VALUES, &bitmap, bytes, table), 65535);
    assert_memory_equal(table, words, 2 * HX_WORD_VALUES);
    assert_int_equal(bytes[0], 0xFE);

    bitmap.bytes = bytes;
    memset(table, 0, 2 * HX_WORD_VALUES);
    assert_int_equal(hx_list_values(&bitmap, table), 65535);
    assert_memory_equal(table, words, 2 * HX_WORD_VALUES);
    free(bytes);
    free(table);
    free(words);
}

/* The pair step as the format defines it, in arithmetic wider than 16 bits. */
static void defined_step(bool high_ranks, uint16_t *first, uint16_t *second)
{
    const int a = high_ranks ? *first ^ 0x8000 : (int16_t)*first;
    const int b = high_ranks ? *second : (int16_t)*second;
    *first = (uint16_t)(((a + b) >> 1) + (high_ranks && a < b ? 0x8000 : 0));
    *second = (uint16_t)(a - b);
}

static void defined_wavelet(bool high_ranks, uint16_t *words, size_t width, size_t height,
                            size_t stride)
{
    for (size_t s = 1; 2 * s <= HX_MIN(width, height); s *= 2) {
        for (size_t down = 0; down < 2; down++) {
            for (size_t j = 0; j + down < height / s; j += 1 + down) {
                for (size_t i = 0; i + 1 - down < width / s; i += 2 - down) {
                    uint16_t *point = words + (j * width + i) * s * stride;
                    defined_step(high_ranks, point, point + (down ? width : 1) * s * stride);
                }
            }
        }
    }
}

static void the_wavelet_follows_its_definition_and_inverts(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 400; round++) {
        const uint16_t highest = (const uint16_t[]){16383, 16384, 65535}[round % 3];
        const hx_raw_plane plane = {1 + random_below(&seed, 100), 1 + random_below(&seed, 70),
                                    round % 2 == 0 ? 2 : 4, NULL};
        const size_t size = hx_plane_row_bytes(&plane) * plane.height;
        uint16_t *ranks = padded(NULL, size);
        for (size_t i = 0; i < size / 2; i++) {
            ranks[i] = (uint16_t)random_below(&seed, highest + 1U);
        }
        uint16_t *wanted = padded(ranks, size);
        uint16_t *words = padded(ranks, size);
        for (size_t word = 0; word < plane.sample_size / 2; word++) {
            defined_wavelet(highest >= 16384, wanted + word, plane.width, plane.height,
                            plane.sample_size / 2);
        }
        /* What follows a plane is the next one, so that must not change either. */
        hx_wavelet_apply(hx_wavelet_for(highest, false), words, &plane);
        assert_memory_equal(words, wanted, size + HX_PADDING);
        hx_wavelet_apply(hx_wavelet_for(highest, true), words, &plane);
        assert_memory_equal(words, ranks, size + HX_PADDING);
        free(words);
        free(wanted);
        free(ranks);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worked_example_decodes),
        cmocka_unit_test(ranks_beyond_the_bitmap_give_zero),
        cmocka_unit_test(bad_payloads_are_refused_by_cause),
        cmocka_unit_test(a_black_chunk_has_no_bitmap),
        cmocka_unit_test(every_value_can_have_a_rank),
        cmocka_unit_test(the_wavelet_follows_its_definition_and_inverts),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
