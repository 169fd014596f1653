/* The byte filter, and the kernels that move lines between pixels and chunks. */
#include "exr/rows.h"
#include "codec/filter.h"
#include "support/test.h"

#include <stdlib.h>

static uint8_t *random_bytes(size_t size, uint64_t *seed)
{
    uint8_t *bytes = zeroed(size, 1);
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)random_bits(seed);
    }
    return bytes;
}

static void the_filter_splits_and_takes_differences(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t size = 2; size < 300; size += 2) {
        uint8_t *raw = random_bytes(size, &seed);
        uint8_t *filtered = zeroed(size, 1);
        uint8_t *back = zeroed(size, 1);
        hx_filter(filtered, raw, size);
        assert_int_equal(filtered[0], raw[0]);
        for (size_t i = 1; i < size; i++) {
            const size_t here = 2 * i % size + 2 * i / size;
            const size_t before = 2 * (i - 1) % size + 2 * (i - 1) / size;
            assert_int_equal(filtered[i], (uint8_t)(raw[here] - raw[before] + 128));
        }
        hx_unfilter(back, filtered, size);
        assert_memory_equal(back, raw, size);
        free(raw);
        free(filtered);
        free(back);
    }
}

/* Ordinary values, so that the vector code does the work; now and then one that it must pass on. */
static uint8_t *random_samples(hexr_type type, size_t count, uint64_t *seed)
{
    uint8_t *bytes = random_bytes(count * hexr_type_size(type), seed);
    const bool special = random_below(seed, 4) == 0;
    for (size_t i = 0; i < count && !special; i++) {
        const float value = (random_unit(seed) - 0.5F) * 1000;
        if (type == HEXR_HALF) {
            hx_store16(bytes + 2 * i, hexr_float_to_half(value));
        } else {
            hx_store32(bytes + 4 * i, hx_float_bits(value));
        }
    }
    return bytes;
}

static hx_row_format random_format(uint64_t *seed)
{
    hx_row_format format = {
        .components = 1 + random_below(seed, 4),
        .memory_type = (hexr_type)(1 + random_below(seed, 5) % 3),
        .file_type = (hexr_type)(1 + random_below(seed, 5) % 3),
        .how = {random_below(seed, 2) == 0, random_below(seed, 2) == 0},
    };
    const uint32_t skipped = random_below(seed, 3) == 0 ? random_below(seed, 9) : 0;
    format.stride = (ptrdiff_t)((format.components + skipped) * hexr_type_size(format.memory_type));
    return format;
}

static void packing_is_the_same_on_every_instruction_set(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (size_t round = 0; round < 5000; round++) {
        hx_row_format format = random_format(&seed);
        const size_t count = 1 + random_below(&seed, round % 50 == 0 ? 1500 : 70);
        const size_t row = count * hexr_type_size(format.file_type);
        const size_t size = row * format.components;
        const bool filtered = round % 2 == 0;
        uint8_t *pixels = random_samples(
            format.memory_type, count * (size_t)format.stride / hexr_type_size(format.memory_type),
            &seed);
        uint8_t *blocks[2];
        hx_packed_rows out[2];
        hx_tally tallies[2] = {{0}, {0}};
        for (size_t i = 0; i < 2; i++) {
            blocks[i] = zeroed(size, 1);
            out[i].high = filtered ? size / 2 : 0;
            for (size_t c = 0; c < format.components; c++) {
                out[i].rows[c] = blocks[i] + (c * row >> filtered);
                format.tallies[c] = &tallies[i];
            }
            (i == 0 ? hx_pack_portable : HX_BEST(hx_pack))(&format, pixels, count, &out[i]);
        }
        assert_memory_equal(blocks[0], blocks[1], size);
        assert_true(!filtered || memcmp(out[0].last, out[1].last, 2 * format.components) == 0);
        assert_true(tallies[0].count == tallies[1].count && tallies[0].peak == tallies[1].peak);
        free(pixels);
        free(blocks[0]);
        free(blocks[1]);
    }
}

static void unpacking_is_the_same_on_every_instruction_set(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (size_t round = 0; round < 5000; round++) {
        const hx_row_format format = random_format(&seed);
        const size_t count = 1 + random_below(&seed, 70);
        const size_t size = count * (size_t)format.stride;
        uint8_t *block = random_samples(format.file_type, count * format.components, &seed);
        const uint8_t *rows[HX_MOST_COMPONENTS] = {NULL};
        for (size_t c = 0; c < format.components; c++) {
            rows[c] = block + c * count * hexr_type_size(format.file_type);
        }
        uint8_t *portable = zeroed(size, 1);
        uint8_t *best = zeroed(size, 1);
        hx_unpack_portable(&format, rows, count, portable);
        HX_BEST(hx_unpack)(&format, rows, count, best);
        assert_memory_equal(portable, best, size);
        free(block);
        free(portable);
        free(best);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_filter_splits_and_takes_differences),
        cmocka_unit_test(packing_is_the_same_on_every_instruction_set),
        cmocka_unit_test(unpacking_is_the_same_on_every_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
