/* The byte filter. */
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_filter_splits_and_takes_differences),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
