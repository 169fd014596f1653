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

HX_V128 uint16_t hx_unfilter_words_v128(uint8_t *raw, const uint8_t *low, const uint8_t *high,
                                        size_t words, uint16_t before)
{
    hx_v128 carry = hx_carry_of_8(before);
    size_t i = 0;
    for (; i + 16 <= words; i += 16) {
        const hx_v128 lows = hx_v_load(low + i);
        const hx_v128 highs = hx_v_load(high + i);
        hx_v_store(raw + 2 * i, hx_unfilter_8_words(hx_v8_zip_low(lows, highs), &carry));
        hx_v_store(raw + 2 * i + 16, hx_unfilter_8_words(hx_v8_zip_high(lows, highs), &carry));
    }
    return hx_unfilter_words_portable(raw + 2 * i, low + i, high + i, words - i,
                                      hx_v16_last(carry));
}

HX_V128 uint16_t hx_skip_words_v128(const uint8_t *low, const uint8_t *high, size_t words,
                                    uint16_t before)
{
    enum { STEP = 16 };
    if (words < STEP) {
        return hx_skip_words_portable(low, high, words, before);
    }
    /* The first step takes only the bytes that leave the rest a whole number of steps. */
    const uint32_t first = words % STEP;
    const hx_v128 mask = hx_v8_greater(hx_v8_all(first),
                                       HX_V8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    hx_v128 lows = hx_v_and(mask, hx_v_load(low));
    hx_v128 highs = hx_v_and(mask, hx_v_load(high));
    for (size_t i = first; i < words; i += STEP) {
        lows = hx_v8_add(lows, hx_v_load(low + i));
        highs = hx_v8_add(highs, hx_v_load(high + i));
    }
    return hx_word_after(hx_v8_add(hx_v8_zip_low(lows, highs), hx_v8_zip_high(lows, highs)), words,
                         before);
}
#endif
