/* The predictions of lossy compressions, against what their encoders and decoders do. */
#include "support/chunk.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 203, HEIGHT = 15, COUNT = WIDTH * HEIGHT };

/* Returns how many bytes the compression changed. */
static size_t check_prediction(hexr_compression compression, hexr_channel channel, void *samples)
{
    const hx_block block = block_of(&channel, 1, (hexr_box){0, 0, WIDTH, HEIGHT});
    size_t size = 0;
    uint8_t *payload = encode_chunk(compression, &block, samples, &size);
    uint8_t *decoded = zeroed(block.size, 1);
    assert_ok(decode_chunk(compression, &block, payload, size, decoded));
    size_t changed = 0;
    for (size_t i = 0; i < block.size; i++) {
        changed += decoded[i] != ((const uint8_t *)samples)[i];
    }
    hx_codec_find(compression)->predict(&channel, (hx_sample_grid){samples, WIDTH, HEIGHT, WIDTH});
    assert_memory_equal(samples, decoded, block.size);
    free(decoded);
    free(payload);
    return changed;
}

static void b44_is_predicted_at_every_contrast(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 17 * 4; round++) {
        static uint16_t halves[COUNT];
        const uint32_t base = random_below(&seed, 0x7000);
        for (size_t i = 0; i < COUNT; i++) {
            halves[i] = (uint16_t)(base + random_below(&seed, 1U << round / 4));
        }
        const size_t changed =
            check_prediction(round % 2 ? HEXR_COMPRESSION_B44 : HEXR_COMPRESSION_B44A,
                             (hexr_channel){"Y", HEXR_HALF, 1, 1, round % 4 >= 2}, halves);
        assert_true(changed > 0 || round < 7 * 4);
    }
}

static void pxr24_is_predicted_at_every_edge(void **state)
{
    (void)state;
    static const uint32_t edges[] = {0x7F7FFF80, 0xFF7FFFFF, 0x7F800000, 0x7F800001,
                                     0xFF8000FF, 0x7FFFFFFF, 0x3F80007F, 0x3F800080};
    static uint32_t floats[COUNT];
    uint64_t seed = 2;
    for (size_t i = 0; i < COUNT; i++) {
        floats[i] = random_bits(&seed);
    }
    memcpy(floats, edges, sizeof edges);
    const hexr_channel depth = {"Z", HEXR_FLOAT, 1, 1, false};
    assert_true(check_prediction(HEXR_COMPRESSION_PXR24, depth, floats) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(b44_is_predicted_at_every_contrast),
        cmocka_unit_test(pxr24_is_predicted_at_every_edge),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
