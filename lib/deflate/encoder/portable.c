/* The encoder's inner loops in plain C, and their table. */
#include "deflate/encoder/kernels.h"
#include "deflate/encoder/sequences.h"

static const uint8_t *find_granule(const uint8_t *at, const uint8_t *end, const uint32_t *distances)
{
    for (; at < end; at += HX_GRANULE) {
        bool found = false;
        HX_UNROLLED
        for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
            const uint8_t *before = at - distances[i];
            found |= ((hx_load64(at) ^ hx_load64(before)) |
                      (hx_load64(at + 8) ^ hx_load64(before + 8))) == 0;
        }
        if (found) {
            return at;
        }
    }
    return end;
}

static size_t match_length(const uint8_t *at, size_t distance, size_t most)
{
    size_t length = 0;
    for (; length < most; length += 8) {
        const uint64_t difference = hx_load64(at + length) ^ hx_load64(at + length - distance);
        if (difference != 0) {
            length += hx_trailing_zeros(difference) / 8;
            break;
        }
    }
    return HX_MIN(length, most);
}

static hx_match best_match(const uint8_t *at, const uint16_t *distances, size_t most)
{
    int32_t best = INT32_MIN;
    for (size_t i = 0; i < HX_CANDIDATES; i++) {
        const int32_t score = hx_match_score(match_length(at, distances[i], most), distances[i]);
        best = HX_MAX(best, score);
    }
    return hx_scored_match(best);
}

static size_t find_anchor(const uint8_t *at)
{
    int16_t lowest = INT16_MAX;
    for (int i = 0; i < HX_ANCHOR_SPAN; i++) {
        const int16_t placed = (int16_t)(hx_anchor_key(at + i) * HX_ANCHOR_SPAN + i);
        lowest = HX_MIN(lowest, placed);
    }
    return (size_t)lowest % HX_ANCHOR_SPAN;
}

static void put_sequences(hx_bits *bits, const hx_code *code, const hx_parse *parse)
{
    hx_put_sequences(bits, code, parse, hx_put_literals, code);
}

void hx_deflate_fill(hx_deflate_kernels *table, hx_cpu level)
{
    *table =
        (hx_deflate_kernels){find_granule, match_length, best_match, find_anchor, put_sequences};
    HX_IF_V128(level, table->find_granule = hx_find_granule_v128);
    HX_IF_V128(level, table->match_length = hx_match_length_v128);
    HX_IF_V128(level, table->best_match = hx_best_match_v128);
    HX_IF_V128(level, table->find_anchor = hx_find_anchor_v128);
    HX_IF_AVX2(level, table->find_granule = hx_find_granule_avx2);
    HX_IF_AVX2(level, table->match_length = hx_match_length_avx2);
    HX_IF_AVX2(level, table->best_match = hx_best_match_avx2);
    HX_IF_AVX2(level, table->find_anchor = hx_find_anchor_avx2);
    HX_IF_AVX2(level, table->put_sequences = hx_put_sequences_avx2);
}

HX_CHOOSE_KERNELS(deflate)
