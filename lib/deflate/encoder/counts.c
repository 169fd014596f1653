/* Counting symbols. Counting a literal takes as long as writing it, so they are sampled. */
#include "deflate/encoder/counts.h"

enum {
    GROUP = 8,  /* literals in a row that are sampled together */
    TABLES = 4, /* so that a repeated byte does not wait for its own last increment */
    ROUNDS = 4, /* of sampling, where each byte needs a count of its own */
    DEAREST_LITERAL = 14 * HX_BIT
};

/* Counts a group at every `stride` bytes from `first`. */
static void add_groups(hx_counts *counts, const uint8_t *literals, size_t first, size_t stride)
{
    uint32_t tables[TABLES][256] = {0};
    uint32_t seen = 0;
    for (size_t at = first; at + GROUP <= counts->literal_count; at += stride, seen += GROUP) {
        HX_UNROLLED
        for (size_t i = 0; i < GROUP; i++) {
            tables[i % TABLES][literals[at + i]]++;
        }
    }
    for (size_t byte = 0; byte < 256; byte++) {
        uint32_t sum = (uint32_t)counts->literals[byte];
        for (size_t table = 0; table < TABLES; table++) {
            sum += tables[table][byte];
        }
        counts->literals[byte] = (int16_t)sum;
    }
    counts->seen += seen;
}

/* Treating n bytes as equally likely wastes about this many bits on them: the
 * chi-square statistic, less what chance alone adds to it, over 2 ln 2. */
static int32_t waste_if_uniform(const int16_t *counts, size_t n)
{
    int16_t total = 0;
    int32_t squares = 0;
    for (size_t i = 0; i < n; i++) {
        total = (int16_t)(total + counts[i]);
        squares += counts[i] * counts[i];
    }
    return total > 1 ? ((int32_t)((int64_t)n * (squares - total) / (total - 1)) - total) * 18 / 25
                     : 0;
}

static void classify(hx_counts *counts)
{
    /* A simpler code may waste 1% of a byte of noise, and the bits that its header saves. */
    const int32_t tolerated =
        (int32_t)(counts->seen / 12 + 400 * counts->seen / HX_MAX(counts->literal_count, 1));
    counts->noise = waste_if_uniform(counts->literals, 256) < tolerated;
    int32_t waste = 0;
    for (size_t band = 0; band < HX_BANDS && !counts->noise; band++) {
        if (!hx_is_central(band)) {
            waste += waste_if_uniform(counts->literals + band * HX_BAND, HX_BAND);
        }
    }
    counts->banded = waste < tolerated;
}

/* The bits of a float rise with its logarithm, and are never a tenth of a bit off. */
static int16_t logarithm(int32_t count)
{
    return (int16_t)(hx_float_bits((float)count) / ((1U << 23) / HX_BIT));
}

static void price_literals(hx_counts *counts, size_t matches)
{
    /* The matches share the literals' code, and make them dearer. */
    const size_t literals = HX_MAX(counts->literal_count, 1);
    const int16_t of_all =
        logarithm((int32_t)((uint64_t)counts->seen * (literals + matches) / literals));
    for (size_t byte = 0; byte < 256; byte++) {
        const int16_t entropy = (int16_t)(of_all - logarithm(counts->literals[byte]));
        counts->literal_costs[byte] = (uint8_t)HX_MIN(HX_MAX(entropy, HX_BIT), DEAREST_LITERAL);
    }
    const size_t mean = hx_sum_over_literals(counts, counts->literal_costs) / literals;
    counts->mean_literal_cost = (uint32_t)HX_MAX(mean, HX_BIT);
}

void hx_count_literals(hx_counts *counts, const hx_parse *parse, size_t samples)
{
    const size_t count = parse->literal_count;
    memset(counts->literals, 0, sizeof counts->literals);
    counts->seen = 0;
    counts->literal_count = (uint32_t)count;
    if (count <= HX_MIN(samples + samples / 2, HX_MOST_SAMPLES)) {
        add_groups(counts, parse->literals, 0, GROUP);
        for (; counts->seen < count; counts->seen++) {
            counts->literals[parse->literals[counts->seen]]++;
        }
        classify(counts);
    } else {
        /* An odd stride does not fall in step with pixels, or with rows of a round size. */
        const size_t stride = (count * GROUP / samples + 1) | 1;
        add_groups(counts, parse->literals, 0, stride);
        classify(counts);
        const size_t rounds = HX_MIN(HX_MIN(stride / GROUP, HX_MOST_SAMPLES / samples), ROUNDS);
        for (size_t round = 1; round < rounds && !counts->banded; round++) {
            add_groups(counts, parse->literals, stride * round / rounds, stride);
        }
    }
    price_literals(counts, parse->sequence_count);
}

void hx_count_matches(hx_counts *counts, const hx_parse *parse)
{
    memset(counts->lengths, 0, sizeof counts->lengths);
    memset(counts->distances, 0, sizeof counts->distances);
    uint32_t extra_bits = 0;
    for (size_t i = 0; i < parse->sequence_count; i++) {
        const hx_sequence sequence = parse->sequences[i];
        const hx_symbol length = hx_length_symbol(sequence.length);
        const hx_symbol distance = hx_distance_symbol(sequence.distance);
        counts->lengths[length.index] += sequence.times;
        counts->distances[distance.index] += sequence.times;
        extra_bits += sequence.times * (length.extra_bits + distance.extra_bits);
    }
    counts->extra_bits = extra_bits;
}

size_t hx_sum_over_literals(const hx_counts *counts, const uint8_t *values)
{
    int32_t sum = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        sum += counts->literals[byte] * (int16_t)values[byte];
    }
    return (size_t)((uint64_t)sum * counts->literal_count / HX_MAX(counts->seen, 1));
}
