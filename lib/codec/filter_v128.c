/* The byte filter with 128-bit vectors. */
#include "codec/filter_v128.h"

#if HX_VECTORS
HX_V128 uint16_t hx_filter_words_v128(uint8_t *low, uint8_t *high, const uint8_t *raw, size_t words,
                                      uint16_t before)
{
    hx_v128 last = hx_v16_all(before);
    size_t i = 0;
    for (; i + 8 <= words; i += 8) {
        const hx_v128 next = hx_v_load(raw + 2 * i);
        hx_filter_8_words(low + i, high + i, next, last);
        last = next;
    }
    return hx_filter_words_portable(low + i, high + i, raw + 2 * i, words - i, hx_v16_last(last));
}

/* Adds up eight words of differences, byte by byte, and moves `carry` on by their total. */
HX_V128 HX_INLINE hx_v128 add_up(hx_v128 sums, hx_v128 *carry)
{
    sums = hx_v8_add(sums, HX_V_DELAY(sums, 2));
    sums = hx_v8_add(sums, HX_V_DELAY(sums, 4));
    sums = hx_v8_add(sums, HX_V_DELAY(sums, 8));
    const hx_v128 words = hx_v8_add(sums, *carry);
    *carry = hx_v8_add(*carry, hx_v8_look_up(sums, hx_v16_all(0x0F0E)));
    return words;
}

HX_V128 uint16_t hx_unfilter_words_v128(uint8_t *raw, const uint8_t *low, const uint8_t *high,
                                        size_t words, uint16_t before)
{
    /* The 128 in each difference cancels in every second sum. The carry takes it from the rest. */
    hx_v128 carry = hx_v_xor(hx_v16_all(before), hx_v32_all(0x8080));
    size_t i = 0;
    for (; i + 16 <= words; i += 16) {
        const hx_v128 lows = hx_v_load(low + i);
        const hx_v128 highs = hx_v_load(high + i);
        hx_v_store(raw + 2 * i, add_up(hx_v8_zip_low(lows, highs), &carry));
        hx_v_store(raw + 2 * i + 16, add_up(hx_v8_zip_high(lows, highs), &carry));
    }
    return hx_unfilter_words_portable(raw + 2 * i, low + i, high + i, words - i,
                                      hx_v16_last(carry));
}

HX_V128 uint8_t hx_filter_sum_v128(const uint8_t *differences, size_t count)
{
    /* The 128 in each byte can stay: an even number of them adds up to zero. */
    hx_v128 sums = hx_v_zero();
    const uint8_t *at = differences;
    for (; count >= 32; count -= 32, at += 32) {
        sums = hx_v8_add(sums, hx_v8_add(hx_v_load(at), hx_v_load(at + 16)));
    }
    return (uint8_t)(hx_v32_sum(hx_v16_add_pairs(hx_v8_add_pairs_u(sums))) +
                     hx_filter_sum_portable(at, count));
}
#endif
