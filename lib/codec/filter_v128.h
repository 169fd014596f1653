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
#endif

#endif
