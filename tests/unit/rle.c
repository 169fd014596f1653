/* Run-length packets. */
#include "codec/rle.h"
#include "support/chunk.h"

#include <stdlib.h>
#include <string.h>

enum { ROOM = 1024 };

static void the_worked_example_packs_and_unpacks(void **state)
{
    (void)state;
    const uint8_t bytes[8 + HX_PADDING] = {0x00, 0x80, 0x80, 0x80, 0xBC, 0x80, 0x80, 0x80};
    const uint8_t packets[8 + HX_PADDING] = {0xFF, 0x00, 0x02, 0x80, 0xFF, 0xBC, 0x02, 0x80};
    uint8_t out[8 + HX_PADDING];
    assert_int_equal(hx_rle_pack(bytes, 8, out, 7), 0);
    assert_int_equal(hx_rle_pack(bytes, 8, out, 8), 8);
    assert_memory_equal(out, packets, 8);
    assert_ok(hx_rle_unpack(packets, 8, out, 8, &test_error));
    assert_memory_equal(out, bytes, 8);
}

static void a_literal_packet_may_hold_128_bytes(void **state)
{
    (void)state;
    uint8_t packet[129 + HX_PADDING] = {0};
    uint8_t out[128 + HX_PADDING];
    for (size_t i = 0; i < 129; i++) {
        packet[i] = (uint8_t)(128 - i);
    }
    assert_ok(hx_rle_unpack(packet, 129, out, 128, &test_error));
    assert_memory_equal(out, packet + 1, 128);
}

/* OpenEXR's split into packets, a byte at a time. */
static size_t pack_plainly(const uint8_t *in, size_t size, uint8_t *out)
{
    size_t made = 0;
    for (size_t at = 0, length = 0; at < size; at += length) {
        const uint8_t *next = in + at;
        for (length = 0; at + length < size && length < 127; length++, next++) {
            if (at + length + 2 < size && next[0] == next[1] && next[0] == next[2]) {
                break;
            }
        }
        if (length > 0) {
            out[made] = (uint8_t)(256 - length);
            memcpy(out + made + 1, in + at, length);
            made += 1 + length;
            continue;
        }
        while (at + length < size && length < 128 && next[length] == next[0]) {
            length++;
        }
        out[made++] = (uint8_t)(length - 1);
        out[made++] = next[0];
    }
    return made;
}

static void packets_are_split_as_openexr_splits_them(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 2000; round++) {
        uint8_t bytes[ROOM + HX_PADDING] = {0};
        const size_t size = 1 + random_below(&seed, ROOM);
        const uint32_t changes = 1U << random_below(&seed, 9); /* in 256 bytes */
        const uint32_t values = round % 2 == 0 ? 3 : 256;
        for (size_t i = 1; i < sizeof bytes; i++) {
            const bool change = random_below(&seed, 256) < changes;
            bytes[i] = change ? (uint8_t)random_below(&seed, values) : bytes[i - 1];
        }
        uint8_t wanted[2 * ROOM];
        const size_t packed_size = pack_plainly(bytes, size, wanted);
        uint8_t *packed = padded(NULL, hx_rle_bound(size));
        uint8_t *back = padded(NULL, size);
        assert_int_equal(hx_rle_pack(bytes, size, packed, hx_rle_bound(size)), packed_size);
        assert_memory_equal(packed, wanted, packed_size);
        assert_ok(hx_rle_unpack(packed, packed_size, back, size, &test_error));
        assert_memory_equal(back, bytes, size);
        free(back);
        free(packed);
    }
}

static void bad_packets_are_refused_by_cause(void **state)
{
    (void)state;
    const uint8_t packets[5 + HX_PADDING] = {0x03, 9, 0xFE, 1, 2};
    uint8_t out[7 + HX_PADDING];
    assert_fails(hx_rle_unpack(packets, 1, out, 6, &test_error), HEXR_ERROR_CORRUPT, "cut short");
    assert_fails(hx_rle_unpack(packets, 4, out, 6, &test_error), HEXR_ERROR_CORRUPT, "cut short");
    assert_fails(hx_rle_unpack(packets, 5, out, 3, &test_error), HEXR_ERROR_CORRUPT, "more than 3");
    assert_fails(hx_rle_unpack(packets, 5, out, 5, &test_error), HEXR_ERROR_CORRUPT, "more than 5");
    assert_fails(hx_rle_unpack(packets, 5, out, 7, &test_error), HEXR_ERROR_CORRUPT, "only 6 of 7");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worked_example_packs_and_unpacks),
        cmocka_unit_test(a_literal_packet_may_hold_128_bytes),
        cmocka_unit_test(packets_are_split_as_openexr_splits_them),
        cmocka_unit_test(bad_packets_are_refused_by_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
