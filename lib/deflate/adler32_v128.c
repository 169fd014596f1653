/* Adler-32 with 128-bit vectors. */
#include "deflate/adler32.h"

#include "base/v128.h"

#if HX_VECTORS
enum { VECTORS = 4, STEP = 16 * VECTORS };

HX_V128 uint32_t hx_adler32_v128(uint32_t adler, const uint8_t *data, size_t size)
{
    /* Within a step, a byte enters the high half 64 to 1 times. Taking 32 off these
     * weights lets the products of all its vectors be added in 16 bits. */
    const hx_v128 first_weights =
        HX_V8(32, 31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17);
    while (size >= STEP) {
        const size_t run = HX_MIN(size, HX_ADLER32_RUN) / STEP * STEP;
        hx_v128 sums = hx_v_zero();
        hx_v128 earlier_sums = hx_v_zero();
        hx_v128 weighted = hx_v_zero();
        for (const uint8_t *end = data + run; data < end; data += STEP) {
            hx_prefetch_ahead(data, STEP);
            hx_v128 pairs = hx_v_zero();
            hx_v128 products = hx_v_zero();
            HX_UNROLLED
            for (uint32_t i = 0; i < VECTORS; i++) {
                const hx_v128 bytes = hx_v_load(data + 16 * i);
                const hx_v128 weights = hx_v8_sub(first_weights, hx_v8_all(16 * i));
                pairs = hx_v16_add(pairs, hx_v8_add_pairs_u(bytes));
                products = hx_v16_add(products, hx_v8_dot(bytes, weights));
            }
            weighted = hx_v32_add(weighted, hx_v16_add_pairs(products));
            earlier_sums = hx_v32_add(earlier_sums, sums);
            sums = hx_v32_add(sums, hx_v16_add_pairs(pairs));
        }
        const int64_t sum = hx_v32_sum(sums);
        const int64_t sum_of_sums =
            STEP * (int64_t)hx_v32_sum(earlier_sums) + 32 * sum + (int32_t)hx_v32_sum(weighted);
        const int64_t low = adler & 0xFFFF;
        const int64_t high = (adler >> 16) + low * (int64_t)run + sum_of_sums;
        adler = (uint32_t)(high % HX_ADLER32_MODULUS << 16 | (low + sum) % HX_ADLER32_MODULUS);
        size -= run;
    }
    return hx_adler32_portable(adler, data, size);
}
#endif
