/* The encoder's inner loops in plain C, and their table. */
#include "deflate/encoder/coding/sequences.h"
#include "deflate/encoder/search/choose.h"
#include "deflate/encoder/search/look_up.h"
#include "deflate/encoder/search/options.h"
#include "deflate/encoder/search/scan.h"

HX_INLINE const uint8_t *find_granule(const uint8_t *at, const uint8_t *end,
                                      const uint32_t *distances, size_t granule)
{
    for (; at < end; at += granule) {
        bool found = false;
        HX_UNROLLED
        for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
            const uint8_t *before = at - distances[i];
            found |= ((hx_load64(at) ^ hx_load64(before)) |
                      (hx_load64(at + granule - 8) ^ hx_load64(before + granule - 8))) == 0;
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

static void scan(const hx_segment *segment, hx_parse *parse)
{
    hx_scan(segment, parse, find_granule, match_length, match_length);
}

static size_t look_up(hx_key_table table, hx_positions block, hx_candidates *candidates)
{
    return hx_look_up(table, block, candidates);
}

static void choose(hx_sweeper *sweeper, hx_positions block, const hx_candidates *candidates)
{
    hx_choose(sweeper, block, candidates, match_length);
}

static size_t list_options(const hx_segment *segment, const hx_keyed_block *block, size_t first,
                           hx_option **end)
{
    return hx_list_options(segment, block, first, end, match_length);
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
    *table = (hx_deflate_kernels){scan,         match_length, look_up,      choose,
                                  list_options, find_anchor,  put_sequences};
    HX_IF_V128(level, table->scan = hx_scan_v128);
    HX_IF_V128(level, table->match_length = hx_match_length_v128);
    HX_IF_V128(level, table->choose = hx_choose_v128);
    HX_IF_V128(level, table->list_options = hx_list_options_v128);
    HX_IF_V128(level, table->find_anchor = hx_find_anchor_v128);
    HX_IF_AVX2(level, table->scan = hx_scan_avx2);
    HX_IF_AVX2(level, table->match_length = hx_match_length_avx2);
    HX_IF_AVX2(level, table->look_up = hx_look_up_avx2);
    HX_IF_AVX2(level, table->choose = hx_choose_avx2);
    HX_IF_AVX2(level, table->list_options = hx_list_options_avx2);
    HX_IF_AVX2(level, table->find_anchor = hx_find_anchor_avx2);
    HX_IF_AVX2(level, table->put_sequences = hx_put_sequences_avx2);
    HX_IF_AVX512(level, table->put_sequences = hx_put_sequences_avx512);
}

HX_CHOOSE_KERNELS(deflate)
