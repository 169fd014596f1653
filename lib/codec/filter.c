/* The byte filter: portable code, and the choice of kernel. */
#include "codec/filter.h"

#include "base/bytes.h"

/* Written without a carried variable, so that compilers vectorise it. */
uint16_t hx_filter_words_portable(uint8_t *restrict low, uint8_t *restrict high,
                                  const uint8_t *restrict raw, size_t words, uint16_t before)
{
    if (words == 0) {
        return before;
    }
    low[0] = (uint8_t)(raw[0] - before + 128);
    high[0] = (uint8_t)(raw[1] - (before >> 8) + 128);
    for (size_t i = 1; i < words; i++) {
        low[i] = (uint8_t)(raw[2 * i] - raw[2 * i - 2] + 128);
        high[i] = (uint8_t)(raw[2 * i + 1] - raw[2 * i - 1] + 128);
    }
    return hx_load16(raw + 2 * words - 2);
}

uint16_t hx_unfilter_words_portable(uint8_t *raw, const uint8_t *low, const uint8_t *high,
                                    size_t words, uint16_t before)
{
    uint8_t low_byte = (uint8_t)before;
    uint8_t high_byte = (uint8_t)(before >> 8);
    for (size_t i = 0; i < words; i++) {
        low_byte = (uint8_t)(low_byte + (low[i] ^ 128));
        high_byte = (uint8_t)(high_byte + (high[i] ^ 128));
        raw[2 * i] = low_byte;
        raw[2 * i + 1] = high_byte;
    }
    return (uint16_t)(high_byte << 8 | low_byte);
}

uint16_t hx_skip_words_portable(const uint8_t *low, const uint8_t *high, size_t words,
                                uint16_t before)
{
    uint8_t low_byte = (uint8_t)before;
    uint8_t high_byte = (uint8_t)(before >> 8);
    for (size_t i = 0; i < words; i++) {
        low_byte = (uint8_t)(low_byte + (low[i] ^ 128));
        high_byte = (uint8_t)(high_byte + (high[i] ^ 128));
    }
    return (uint16_t)(high_byte << 8 | low_byte);
}

void hx_filter_fill(hx_filter_kernels *table, hx_cpu level)
{
    *table = (hx_filter_kernels){hx_filter_words_portable, hx_unfilter_words_portable,
                                 hx_skip_words_portable};
    HX_IF_V128(level, table->filter = hx_filter_words_v128);
    HX_IF_V128(level, table->unfilter = hx_unfilter_words_v128);
    HX_IF_V128(level, table->skip_words = hx_skip_words_v128);
    HX_IF_AVX2(level, table->filter = hx_filter_words_avx2);
    HX_IF_AVX2(level, table->unfilter = hx_unfilter_words_avx2);
    HX_IF_AVX2(level, table->skip_words = hx_skip_words_avx2);
}

HX_CHOOSE_KERNELS(filter)

uint16_t hx_filter_words(uint8_t *low, uint8_t *high, const uint8_t *raw, size_t words,
                         uint16_t before)
{
    return hx_filter_best()->filter(low, high, raw, words, before);
}

uint16_t hx_unfilter_words(uint8_t *raw, const uint8_t *low, const uint8_t *high, size_t words,
                           uint16_t before)
{
    return hx_filter_best()->unfilter(raw, low, high, words, before);
}

uint16_t hx_unfilter_seed(const uint8_t *filtered, size_t size)
{
    /* The last low byte is the sum of all their differences. The kernel adds up two stretches
     * side by side, so it gets a half each. */
    const size_t count = size / 2;
    const uint16_t start = count % 2 == 0 ? 128 : filtered[count - 1];
    const uint16_t sums =
        hx_filter_best()->skip_words(filtered, filtered + count / 2, count / 2, start);
    return hx_filter_seed((uint8_t)(sums + (sums >> 8)));
}

void hx_filter(uint8_t *filtered, const uint8_t *raw, size_t size)
{
    if (size > 0) {
        (void)hx_filter_words(filtered, filtered + size / 2, raw, size / 2,
                              hx_filter_seed(raw[size - 2]));
    }
}

void hx_unfilter(uint8_t *raw, const uint8_t *filtered, size_t size)
{
    (void)hx_unfilter_words(raw, filtered, filtered + size / 2, size / 2,
                            hx_unfilter_seed(filtered, size));
}
