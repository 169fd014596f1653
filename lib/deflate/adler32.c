/* Adler-32: the portable kernel, the choice of kernel, and joining two checksums.
 *
 * The low half is 1 plus the sum of the bytes, and the high half is the sum of
 * the low half after each byte. */
#include "deflate/adler32.h"

#include "base/compiler.h"

enum { LANES = 16 };

uint32_t hx_adler32_portable(uint32_t adler, const uint8_t *data, size_t size)
{
    uint64_t low = adler & 0xFFFF;
    uint64_t high = adler >> 16;
    while (size >= LANES) {
        /* Sums kept by column do not wait for each other, and compilers vectorise them. */
        const size_t run = HX_MIN(size, HX_ADLER32_RUN) / LANES * LANES;
        uint32_t sums[LANES] = {0};
        uint32_t earlier_sums[LANES] = {0};
        for (const uint8_t *end = data + run; data < end; data += LANES) {
            for (size_t i = 0; i < LANES; i++) {
                earlier_sums[i] += sums[i];
                sums[i] += data[i];
            }
        }
        high += low * run;
        for (size_t i = 0; i < LANES; i++) {
            low += sums[i];
            high += (uint64_t)earlier_sums[i] * LANES + sums[i] * (LANES - i);
        }
        low %= HX_ADLER32_MODULUS;
        high %= HX_ADLER32_MODULUS;
        size -= run;
    }
    for (size_t i = 0; i < size; i++) {
        low += data[i];
        high += low;
    }
    return (uint32_t)(high % HX_ADLER32_MODULUS << 16 | low % HX_ADLER32_MODULUS);
}

void hx_adler32_fill(hx_adler32_kernels *table, hx_cpu level)
{
    *table = (hx_adler32_kernels){hx_adler32_portable};
    HX_IF_V128(level, table->sum = hx_adler32_v128);
    HX_IF_AVX2(level, table->sum = hx_adler32_avx2);
}

HX_CHOOSE_KERNELS(adler32)

uint32_t hx_adler32(uint32_t adler, const uint8_t *data, size_t size)
{
    return hx_adler32_best()->sum(adler, data, size);
}

uint32_t hx_adler32_combine(uint32_t first, uint32_t second, uint64_t second_size)
{
    /* The second piece was summed from 1, where it should have started from the first's sum. */
    const uint64_t head_start = (first & 0xFFFF) + HX_ADLER32_MODULUS - 1;
    const uint64_t low = head_start + (second & 0xFFFF);
    const uint64_t high =
        (first >> 16) + (second >> 16) + head_start * (second_size % HX_ADLER32_MODULUS);
    return (uint32_t)(high % HX_ADLER32_MODULUS << 16 | low % HX_ADLER32_MODULUS);
}
