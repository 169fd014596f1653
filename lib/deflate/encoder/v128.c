/* The encoder's searches with 128-bit vectors. */
#include "deflate/encoder/kernels.h"

#include "base/v128.h"
#include "deflate/encoder/search/choose.h"
#include "deflate/encoder/search/options.h"
#include "deflate/encoder/search/scan.h"

#if HX_VECTORS
HX_V128 HX_INLINE hx_v128 differences(const uint8_t *at, size_t distance)
{
    return hx_v_xor(hx_v_load(at), hx_v_load(at - distance));
}

/* A mask of 32 bits for each of four granules that matches at the distance. Packing with
 * saturation halves the bytes that a granule takes, and leaves zeros only where there were. */
HX_V128 HX_INLINE hx_v128 matching_granules(const uint8_t *at, size_t distance, size_t granule)
{
    hx_v128 packed = hx_v16_pack(differences(at, distance), differences(at + 16, distance));
    if (granule == HX_GRANULE) {
        packed = hx_v16_pack(
            packed, hx_v16_pack(differences(at + 32, distance), differences(at + 48, distance)));
    }
    return hx_v32_equal(packed, hx_v_zero());
}

HX_V128 HX_INLINE const uint8_t *find_granule(const uint8_t *at, const uint8_t *end,
                                              const uint32_t *distances, size_t granule)
{
    for (; at < end; at += 4 * granule) {
        hx_v128 found = hx_v_zero();
        HX_UNROLLED
        for (size_t i = 0; i < HX_LIKELY_DISTANCES; i++) {
            found = hx_v_or(found, matching_granules(at, distances[i], granule));
        }
        if (hx_v_any(found)) {
            at += hx_trailing_zeros(hx_v8_bits(found)) * (granule / 4);
            break;
        }
    }
    return HX_MIN(at, end);
}

/* A bit for each of 32 bytes that two comparisons find equal. */
HX_V128 HX_INLINE uint32_t equal_bytes(hx_v128 front, hx_v128 other_front, hx_v128 back,
                                       hx_v128 other_back)
{
    return hx_v8_bits(hx_v8_equal(back, other_back)) << 16 |
           hx_v8_bits(hx_v8_equal(front, other_front));
}

HX_V128 HX_INLINE size_t match_length(const uint8_t *at, size_t distance, size_t most)
{
    const uint8_t *const start = at;
    for (const uint8_t *end = at + most; at < end; at += 32) {
        const uint32_t differing = ~equal_bytes(hx_v_load(at), hx_v_load(at - distance),
                                                hx_v_load(at + 16), hx_v_load(at + 16 - distance));
        if (differing != 0) {
            at += hx_trailing_zeros(differing);
            break;
        }
    }
    return HX_MIN((size_t)(at - start), most);
}

HX_V128 size_t hx_match_length_v128(const uint8_t *at, size_t distance, size_t most)
{
    return match_length(at, distance, most);
}

HX_V128 HX_INLINE size_t compare(const uint8_t *at, size_t distance, size_t most)
{
    const uint32_t equal = equal_bytes(hx_v_load(at), hx_v_load(at - distance), hx_v_load(at + 16),
                                       hx_v_load(at + 16 - distance));
    return hx_trailing_zeros(~equal | UINT64_C(1) << most);
}

HX_V128 void hx_scan_v128(const hx_segment *segment, hx_parse *parse)
{
    hx_scan(segment, parse, find_granule, compare, match_length);
}

HX_V128 void hx_choose_v128(hx_sweeper *sweeper, hx_positions block,
                            const hx_candidates *candidates)
{
    hx_choose(sweeper, block, candidates, compare);
}

HX_V128 size_t hx_list_options_v128(const hx_segment *segment, const hx_keyed_block *block,
                                    size_t first, hx_option **end)
{
    return hx_list_options(segment, block, first, end, compare);
}

HX_V128 HX_INLINE hx_v128 anchor_keys(const uint8_t *at)
{
    hx_v128 keys = hx_v_xor(hx_v_load(at), hx_v8_all(0x5A));
    keys = hx_v8_add(hx_v8_add(keys, keys), hx_v_xor(hx_v_load(at + 1), hx_v8_all(0xA7)));
    return hx_v8_add(hx_v8_add(keys, keys), hx_v_load(at + 2));
}

HX_V128 size_t hx_find_anchor_v128(const uint8_t *at)
{
    const hx_v128 front = anchor_keys(at);
    const hx_v128 back = anchor_keys(at + 16);
    const hx_v128 lower = hx_v8_min_u(front, back);
    const hx_v128 lowest = hx_v8_all(hx_v16_lowest_u(hx_v8_min_u(lower, hx_v16_right_u(lower, 8))));
    return hx_trailing_zeros(equal_bytes(front, lowest, back, lowest));
}
#endif
