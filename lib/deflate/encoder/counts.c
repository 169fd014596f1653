/* Counting symbols. Counting a literal takes as long as writing it, so they are sampled. */
#include "deflate/encoder/counts.h"

#include "deflate/encoder/code.h"

enum {
    GROUP = 8,  /* literals in a row that are sampled together */
    TABLES = 4, /* so that a repeated byte does not wait for its own last increment */
    ROUNDS = 4  /* of sampling, where each byte needs a count of its own */
};

typedef struct tally {
    uint16_t tables[TABLES][256];
    size_t total;
} tally;

static void add_groups(tally *seen, const uint8_t *literals, size_t count, size_t first,
                       size_t stride)
{
    for (size_t at = first; at + GROUP <= count; at += stride) {
        for (size_t i = 0; i < GROUP; i++) {
            seen->tables[i % TABLES][literals[at + i]]++;
        }
        seen->total += GROUP;
    }
}

static void sum_tables(uint32_t *counts, const tally *seen)
{
    for (size_t byte = 0; byte < 256; byte++) {
        uint32_t sum = 0;
        for (size_t table = 0; table < TABLES; table++) {
            sum += seen->tables[table][byte];
        }
        counts[byte] = sum;
    }
}

/* Treating n bytes as equally likely wastes about this many bits on them: the
 * chi-square statistic, less what chance alone adds to it, over 2 ln 2. */
HX_INLINE int64_t waste_if_uniform(const uint32_t *counts, size_t n)
{
    uint32_t total = 0;
    uint32_t equal_pairs = 0;
    for (size_t i = 0; i < n; i++) {
        total += counts[i];
        equal_pairs += counts[i] * (counts[i] - 1);
    }
    return total > 1 ? ((int64_t)(n * equal_pairs / (total - 1)) - (int64_t)total) * 18 / 25 : 0;
}

/* Judges counts of `seen` literals that stand for `total`. */
static void classify(hx_counts *counts, size_t seen, size_t total)
{
    /* 1% of noise, and what a simpler code saves in the header. */
    const int64_t tolerated = (int64_t)(seen / 12 + 400 * seen / HX_MAX(total, 1));
    counts->noise = waste_if_uniform(counts->litlen, 256) < tolerated;
    int64_t waste = 0;
    for (size_t band = 0; band < HX_BANDS && !counts->noise; band++) {
        if (!hx_is_central(band)) {
            waste += waste_if_uniform(counts->litlen + band * HX_BAND, HX_BAND);
        }
    }
    counts->banded = waste < tolerated;
}

static void count_all_literals(hx_counts *counts, const hx_parse *parse)
{
    tally seen = {0};
    add_groups(&seen, parse->literals, parse->literal_count, 0, GROUP);
    for (size_t i = seen.total; i < parse->literal_count; i++) {
        seen.tables[0][parse->literals[i]]++;
    }
    sum_tables(counts->litlen, &seen);
    classify(counts, parse->literal_count, parse->literal_count);
    for (size_t byte = 0; byte < 256; byte++) {
        counts->litlen[byte] *= HX_ONCE;
    }
}

static void sample_literals(hx_counts *counts, const hx_parse *parse, size_t samples)
{
    /* An odd stride does not fall in step with pixels or with rows of a round size. */
    const size_t stride = parse->literal_count * GROUP / samples | 1;
    tally seen = {0};
    add_groups(&seen, parse->literals, parse->literal_count, 0, stride);
    sum_tables(counts->litlen, &seen);
    classify(counts, seen.total, parse->literal_count);
    if (!counts->banded) {
        const size_t rounds = HX_MIN(stride / GROUP, ROUNDS);
        for (size_t round = 1; round < rounds; round++) {
            add_groups(&seen, parse->literals, parse->literal_count, stride * round / rounds,
                       stride);
        }
        sum_tables(counts->litlen, &seen);
    }
    /* A byte that no sample showed may still occur, so it must have a code. */
    const uint32_t scale = (uint32_t)(parse->literal_count * HX_ONCE * 16 / seen.total);
    const uint32_t least = (uint32_t)(parse->literal_count * HX_ONCE >> HX_LONGEST_LITLEN) + 1;
    for (size_t byte = 0; byte < 256; byte++) {
        counts->litlen[byte] = HX_MAX(counts->litlen[byte] * scale / 16, least);
    }
}

/* The bits of a float rise with its logarithm, never more than a tenth of a bit off. */
static int32_t logarithm(uint32_t count)
{
    return (int32_t)(hx_float_bits((float)(int32_t)count) / ((1U << 23) / HX_BIT));
}

static void price_literals(hx_counts *counts, const hx_parse *parse)
{
    const int32_t of_all =
        logarithm((uint32_t)(parse->literal_count + parse->sequence_count + 1) * HX_ONCE);
    uint32_t total = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        const int32_t entropy = of_all - logarithm(counts->litlen[byte]);
        const int32_t cost = HX_MIN(HX_MAX(entropy, HX_BIT), HX_LONGEST_LITLEN * HX_BIT);
        counts->literal_costs[byte] = (uint8_t)cost;
        total += counts->litlen[byte] * (uint32_t)cost;
    }
    counts->mean_literal_cost =
        HX_MAX(total / HX_ONCE / (uint32_t)HX_MAX(parse->literal_count, 1), HX_BIT);
}

void hx_count_matches(hx_counts *counts, const hx_parse *parse)
{
    uint32_t *lengths = counts->litlen + HX_FIRST_LENGTH_SYMBOL;
    memset(lengths, 0, HX_LENGTH_SYMBOLS * sizeof *lengths);
    memset(counts->distances, 0, sizeof counts->distances);
    size_t extra_bits = 0;
    for (size_t i = 0; i < parse->sequence_count; i++) {
        const hx_symbol length = hx_length_symbol(parse->sequences[i].length);
        const hx_symbol distance = hx_distance_symbol(parse->sequences[i].distance);
        const uint32_t weight = parse->sequences[i].times * HX_ONCE;
        lengths[length.index] += weight;
        counts->distances[distance.index] += weight;
        extra_bits += weight * (length.extra_bits + distance.extra_bits);
    }
    counts->litlen[HX_END_OF_BLOCK] = HX_ONCE;
    counts->extra_bits = extra_bits;
}

void hx_count_literals(hx_counts *counts, const hx_parse *parse, size_t samples)
{
    if (samples < HX_MOST_SAMPLES) {
        samples = HX_MIN(samples, 384 + parse->literal_count / 16);
    }
    if (parse->literal_count < 2 * samples) {
        count_all_literals(counts, parse);
    } else {
        sample_literals(counts, parse, samples);
    }
    price_literals(counts, parse);
}
