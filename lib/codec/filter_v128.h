/* The byte filter on words that are in a 128-bit vector, for passes that merge it with more. */
#ifndef HX_FILTER_V128_H
#define HX_FILTER_V128_H

#include "base/v128.h"
#include "codec/filter.h"

#if HX_VECTORS
/* Only the last word of `before` matters. */
HX_V128 HX_INLINE void hx_filter_8_words(uint8_t *low, uint8_t *high, hx_v128 words, hx_v128 before)
{
    const hx_v128 differences =
        hx_v_xor(hx_v8_sub(words, HX_V_WINDOW(before, words, 14)), hx_v8_all(128));
    const hx_v128 planes =
        hx_v8_look_up(differences, HX_V8(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15));
    hx_v_store_low(low, planes);
    hx_v_store_high(high, planes);
}

/* What hx_unfilter_8_words() carries along: the word before, in every lane. The 128 in each
 * difference cancels in every second running sum, and the carry takes it from the rest. */
HX_V128 HX_INLINE hx_v128 hx_carry_of_8(uint16_t before)
{
    return hx_v_xor(hx_v16_all(before), hx_v32_all(0x8080));
}

/* Adds up eight words of differences, byte by byte, and moves `carry` on by their total. */
HX_V128 HX_INLINE hx_v128 hx_unfilter_8_words(hx_v128 sums, hx_v128 *carry)
{
    sums = hx_v8_add(sums, HX_V_DELAY(sums, 2));
    sums = hx_v8_add(sums, HX_V_DELAY(sums, 4));
    sums = hx_v8_add(sums, HX_V_DELAY(sums, 8));
    const hx_v128 words = hx_v8_add(sums, *carry);
    *carry = hx_v8_add(*carry, hx_v8_look_up(sums, hx_v16_all(0x0F0E)));
    return words;
}

/* The last of so many words, whose differences have been added into the eight words of `sums`. */
HX_V128 HX_INLINE uint16_t hx_word_after(hx_v128 sums, size_t words, uint16_t before)
{
    /* An even number of 128s adds up to zero. */
    hx_v128 carry = hx_v16_all(before ^ (uint32_t)(words % 2) * 0x8080);
    return hx_v16_last(hx_unfilter_8_words(sums, &carry));
}
#endif

#endif
