/* B44's portable kernels. Samples are numbered column by column, as a block stores them. */
#include "codec/b44/blocks.h"

#include "half/tables.h"

#include <stdlib.h>

enum { SAMPLES = HX_B44_SIDE * HX_B44_SIDE, FIELD_BITS = 6, FIELDS_AT_ONCE = 8 };

/* The sample that this one is stored as a difference from. */
static inline size_t neighbour(size_t sample)
{
    return sample < HX_B44_SIDE ? sample - 1 : sample - HX_B44_SIDE;
}

static inline size_t offset_in_row(size_t block, size_t sample)
{
    return block * HX_B44_ROW_BYTES + 2 * (sample / HX_B44_SIDE);
}

/* Infinities and NaNs become zero. */
static inline int32_t key_of(uint32_t half)
{
    const uint32_t finite = (half & HX_HALF_INFINITY) == HX_HALF_INFINITY ? 0 : half;
    return (int32_t)(finite ^ (finite >= HX_HALF_SIGN ? 0xFFFF : HX_HALF_SIGN));
}

static inline uint16_t half_of(uint16_t key)
{
    return (uint16_t)(key ^ (key >= HX_HALF_SIGN ? HX_HALF_SIGN : 0xFFFF));
}

/* Rounds each key's distance from the top to steps of 2^shift, ties to even, and
 * returns whether the differences of those fit their fields. */
static inline bool quantise(const int32_t *keys, int32_t top, unsigned shift, int32_t *steps,
                            uint32_t *fields)
{
    for (size_t i = 0; i < SAMPLES; i++) {
        const int32_t twice = 2 * (top - keys[i]);
        steps[i] = (twice + (1 << shift) - 1 + (twice >> (shift + 1) & 1)) >> (shift + 1);
    }
    uint32_t all = 0;
    fields[0] = shift;
    for (size_t i = 1; i < SAMPLES; i++) {
        fields[i] = (uint32_t)(steps[neighbour(i)] - steps[i] + HX_B44_BIAS);
        all |= fields[i];
    }
    return all >> FIELD_BITS == 0;
}

static inline uint8_t *pack_block(uint8_t *out, const int32_t *keys, hx_b44_packing how)
{
    int32_t top = keys[0];
    int32_t largest_difference = 0;
    for (size_t i = 1; i < SAMPLES; i++) {
        const int32_t difference = abs(keys[i] - keys[neighbour(i)]);
        top = HX_MAX(top, keys[i]);
        largest_difference = HX_MAX(largest_difference, difference);
    }
    if (largest_difference == 0 && how.flat_blocks) {
        *hx_b44_put_key(out, (uint32_t)top) = HX_B44_FLAT_MARK;
        return out + HX_B44_FLAT_BYTES;
    }
    int32_t steps[SAMPLES];
    uint32_t fields[SAMPLES];
    unsigned shift = hx_b44_least_shift((uint32_t)largest_difference);
    while (!quantise(keys, top, shift, steps, fields)) {
        shift++;
    }
    out = hx_b44_put_key(out, (uint32_t)(how.exact_first ? keys[0] : top - (steps[0] << shift)));
    for (size_t first = 0; first < SAMPLES; first += FIELDS_AT_ONCE) {
        uint64_t bits = 0;
        for (size_t i = 0; i < FIELDS_AT_ONCE; i++) {
            bits |= (uint64_t)fields[first + i] << (64 - FIELD_BITS * (i + 1));
        }
        hx_store64(out, hx_swap64(bits));
        out += FIELDS_AT_ONCE * FIELD_BITS / 8;
    }
    return out;
}

static uint8_t *pack(uint8_t *out, const uint8_t *end, const uint8_t *const rows[HX_B44_SIDE],
                     size_t count, hx_b44_packing how)
{
    for (size_t block = 0; block < count && out <= end; block++) {
        int32_t keys[SAMPLES];
        for (size_t i = 0; i < SAMPLES; i++) {
            keys[i] = key_of(hx_load16(rows[i % HX_B44_SIDE] + offset_in_row(block, i)));
        }
        out = pack_block(out, keys, how);
    }
    return out;
}

static inline const uint8_t *unpack_block(const uint8_t *in, uint16_t *keys)
{
    keys[0] = (uint16_t)(in[0] << 8 | in[1]);
    if (in[2] >= HX_B44_LOWEST_FLAT_MARK) {
        for (size_t i = 1; i < SAMPLES; i++) {
            keys[i] = keys[0];
        }
        return in + HX_B44_FLAT_BYTES;
    }
    const unsigned shift = in[2] >> 2;
    const uint64_t bits[2] = {hx_swap64(hx_load64(in + 2)), hx_swap64(hx_load64(in + 8))};
    for (size_t i = 1; i < SAMPLES; i++) {
        const uint64_t field =
            bits[i / FIELDS_AT_ONCE] << (i % FIELDS_AT_ONCE * FIELD_BITS) >> (64 - FIELD_BITS);
        keys[i] = (uint16_t)(keys[neighbour(i)] + ((field - HX_B44_BIAS) << shift));
    }
    return in + HX_B44_FULL_BYTES;
}

static const uint8_t *unpack(const uint8_t *in, const uint8_t *end,
                             uint8_t *const rows[HX_B44_SIDE], size_t count)
{
    for (size_t block = 0; block < count && in <= end; block++) {
        uint16_t keys[SAMPLES];
        in = unpack_block(in, keys);
        for (size_t i = 0; i < SAMPLES; i++) {
            hx_store16(rows[i % HX_B44_SIDE] + offset_in_row(block, i), half_of(keys[i]));
        }
    }
    return in;
}

void hx_b44_fill(hx_b44_kernels *table, hx_cpu level)
{
    *table = (hx_b44_kernels){pack, unpack};
    HX_IF_V128(level, table->pack = hx_b44_pack_v128);
    HX_IF_V128(level, table->unpack = hx_b44_unpack_v128);
    HX_IF_AVX2(level, table->pack = hx_b44_pack_avx2);
    HX_IF_AVX2(level, table->unpack = hx_b44_unpack_avx2);
}

HX_CHOOSE_KERNELS(b44)
