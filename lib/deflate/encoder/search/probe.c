/* Estimating what a search would gain.
 *
 * Positions taken at fixed steps would rarely meet both copies of a string. So the probe samples
 * anchors: of HX_ANCHOR_SPAN positions in a row, the one whose bytes hash lowest. That depends on
 * the content, so the same ones are taken wherever a string occurs. */
#include "deflate/encoder/search/matches.h"

enum {
    TABLE_BITS = 11,
    /* A match is short if its bytes would cost no more than this as literals. */
    SHORT_MATCH_COST = 48 * HX_BIT,
    /* With many literals, a first pass takes only one anchor in so many. If it finds less than
     * this saving they are noise, and the full pass is spared. */
    MANY_LITERALS = 16384,
    SPARSE_STRIDE = 256,
    SAVING_WORTH_A_FULL_PASS = 12,
    /* The full pass takes every second span, or with fewer literals than this, every one. */
    FEW_LITERALS = 4096
};

/* Adds what the match around an anchor saves for each of its bytes. */
static void add_match(hx_prospect *sums, const hx_deflate_kernels *kernels, const hx_parse *parse,
                      const hx_counts *counts, const uint8_t *at, uint32_t distance)
{
    const uint32_t before = hx_match_before(parse->literals, at, distance, 16);
    const size_t left = parse->literal_count - (size_t)(at - parse->literals);
    const uint32_t after = (uint32_t)kernels->match_length(at, distance, HX_MIN(left, HX_COMPARED));
    const hx_match match = {before + after, distance};
    const uint32_t saving =
        (uint32_t)HX_MAX(hx_match_saving(counts->literal_costs, at - before, match), 0);
    sums->in_all += saving / match.length;
    if (match.length * counts->mean_literal_cost <= SHORT_MATCH_COST) {
        /* An anchor in a match's last two bytes does not see it, and a short one has few others. */
        sums->by_short_matches += saving / (match.length - (HX_SHORTEST_MATCH - 1));
    }
}

/* Takes one anchor in each `stride` literals. */
static hx_prospect probe(const hx_deflate_kernels *kernels, const hx_parse *parse,
                         const hx_counts *counts, size_t stride)
{
    /* Cheap literals repeat all the time by chance, and only long repeats of them count:
     * a key has 3 bytes of noise, 6 that cost four bits each, and at most 16. */
    const uint32_t key_size = HX_MIN(HX_MAX(32 * HX_BIT / counts->mean_literal_cost, 5) - 2, 16);
    const uint64_t key_mask = UINT64_MAX >> (64 - 8 * HX_MIN(key_size, 8));
    const size_t second_word = HX_MAX(key_size, 8) - 8;

    const uint8_t *literals = parse->literals;
    uint16_t table[1 << TABLE_BITS] = {0};
    hx_prospect sums = {0};
    uint32_t anchors = 0;
    for (size_t span = 0; span + HX_ANCHOR_SPAN + 16 <= parse->literal_count; span += stride) {
        const size_t position = span + kernels->find_anchor(literals + span);
        const uint8_t *at = literals + position;
        const uint64_t key = (hx_load64(at) + 2 * hx_load64(at + second_word)) & key_mask;
        uint16_t *slot = &table[hx_hash(key, TABLE_BITS)];
        const uint32_t distance = (uint16_t)(position - *slot);
        const uint8_t *earlier = at - distance;
        const uint64_t difference =
            (hx_load64(at) ^ hx_load64(earlier)) |
            (hx_load64(at + second_word) ^ hx_load64(earlier + second_word));
        if ((difference & key_mask) == 0 && distance - 1 < HX_WINDOW_SIZE) {
            add_match(&sums, kernels, parse, counts, at, distance);
        }
        *slot = (uint16_t)position;
        anchors++;
    }
    anchors = HX_MAX(anchors, 1);
    return (hx_prospect){sums.in_all * (HX_PROSPECT_BIT / HX_BIT) / anchors,
                         sums.by_short_matches * (HX_PROSPECT_BIT / HX_BIT) / anchors};
}

hx_prospect hx_probe(const hx_segment *segment, const hx_parse *parse, const hx_counts *counts)
{
    const hx_deflate_kernels *kernels = segment->kernels;
    if (parse->literal_count >= MANY_LITERALS) {
        const hx_prospect sparse = probe(kernels, parse, counts, SPARSE_STRIDE);
        if (HX_MAX(sparse.in_all, sparse.by_short_matches) < SAVING_WORTH_A_FULL_PASS) {
            return sparse;
        }
    }
    const bool few = parse->literal_count < FEW_LITERALS;
    if (segment->end - segment->start >= HX_SHORT_SEGMENT) {
        return probe(kernels, parse, counts, (few ? 1 : 2) * HX_ANCHOR_SPAN);
    }
    /* In a short segment few anchors meet, and it has time for no more. That is made up for where
     * it matters, for the long repeats of a tiled texture. */
    const uint32_t spans = few ? 1 : 4;
    hx_prospect thin = probe(kernels, parse, counts, spans * HX_ANCHOR_SPAN);
    thin.in_all += (thin.in_all - HX_MIN(thin.by_short_matches, thin.in_all)) * (few ? 1 : 3);
    return thin;
}
