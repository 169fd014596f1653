/* Adler-32, held against zlib's. */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "deflate/adler32.h"
#include "support/test.h"

enum { SIZE = 40000 };

static uint8_t *random_bytes(void)
{
    uint64_t seed = 1;
    uint8_t *data = zeroed(SIZE, 1);
    for (size_t i = 0; i < SIZE; i++) {
        data[i] = (uint8_t)random_bits(&seed);
    }
    return data;
}

static void check_kernels(uint32_t start, const uint8_t *data, size_t size)
{
    const uLong wanted = adler32(start, data, (uInt)size);
    assert_int_equal(hx_adler32(start, data, size), wanted);
}

static void any_length_and_alignment_agrees_with_zlib(void **state)
{
    (void)state;
    uint8_t *data = random_bytes();
    for (size_t size = 0; size < SIZE; size += 1 + size / 100) {
        check_kernels(HX_ADLER32_START, data + SIZE - size, size);
    }
    free(data);
}

static void the_largest_sums_do_not_overflow(void **state)
{
    (void)state;
    uint8_t *data = zeroed(SIZE, 1);
    memset(data, 0xFF, SIZE);
    check_kernels(0xFFF0FFF0, data, SIZE);
    free(data);
}

static void checksums_of_pieces_combine(void **state)
{
    (void)state;
    uint8_t *data = random_bytes();
    for (size_t cut = 0; cut <= SIZE; cut += SIZE / 40) {
        const uint32_t first = hx_adler32(HX_ADLER32_START, data, cut);
        const uint32_t second = hx_adler32(HX_ADLER32_START, data + cut, SIZE - cut);
        assert_int_equal(hx_adler32_combine(first, second, SIZE - cut), adler32(1, data, SIZE));
    }
    assert_int_equal(hx_adler32_combine(0xFFF00000, 0x1234FFF0, INT32_MAX),
                     adler32_combine(0xFFF00000, 0x1234FFF0, INT32_MAX));
    free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_length_and_alignment_agrees_with_zlib),
        cmocka_unit_test(the_largest_sums_do_not_overflow),
        cmocka_unit_test(checksums_of_pieces_combine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
