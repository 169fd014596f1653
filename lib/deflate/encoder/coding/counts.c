/* Counting symbols. Counting a literal takes as long as writing it, so they are sampled. */
#include "deflate/encoder/coding/counts.h"

enum {
    GROUP = 8,  /* literals in a row that are sampled together */
    TABLES = 4, /* so that a repeated byte does not wait for its own last increment */
    ROUNDS = 4, /* of sampling, where each byte needs a count of its own */
    DEAREST_LITERAL = 14 * HX_BIT
};

/* Counts a group at every `stride` bytes from `first`. */
static void add_groups(hx_counts *counts, const uint8_t *literals, size_t first, size_t stride)
{
    int16_t tables[TABLES][256] = {0};
    uint32_t seen = 0;
    for (size_t at = first; at + GROUP <= counts->literal_count; at += stride, seen += GROUP) {
        HX_UNROLLED
        for (size_t i = 0; i < GROUP; i++) {
            tables[i % TABLES][literals[at + i]]++;
        }
    }
    for (size_t byte = 0; byte < 256; byte++) {
        int16_t sum = counts->literals[byte];
        for (size_t table = 0; table < TABLES; table++) {
            sum = (int16_t)(sum + tables[table][byte]);
        }
        counts->literals[byte] = sum;
    }
    counts->seen += seen;
}

/* Treating n bytes as equally likely wastes about this many bits on them: the chi-square statistic,
 * less what chance alone adds to it, over 2 ln 2. Takes the sums of their counts and squares. */
HX_INLINE int32_t waste_if_uniform(int32_t total, int32_t squares, int32_t n)
{
    const float waste =
        (float)n * (float)(squares - total) / (float)HX_MAX(total - 1, 1) - (float)total;
    return total > 1 ? (int32_t)(waste * 0.72F) : 0;
}

static void classify(hx_counts *counts)
{
    int32_t squares[HX_BANDS];
    for (size_t band = 0; band < HX_BANDS; band++) {
        int16_t total = 0;
        int32_t sum = 0;
        const int16_t *own = counts->literals + band * HX_BAND;
        HX_ROLLED
        for (size_t i = 0; i < HX_BAND; i++) {
            total = (int16_t)(total + own[i]);
            sum += own[i] * own[i];
        }
        counts->bands[band] = total;
        squares[band] = sum;
    }
    int32_t waste = 0;
    int32_t all_squares = 0;
    for (int32_t band = 0; band < HX_BANDS; band++) {
        const int32_t own = waste_if_uniform(counts->bands[band], squares[band], HX_BAND);
        waste += (uint32_t)(band - HX_CENTRAL_BAND) < 2 ? 0 : own;
        all_squares += squares[band];
    }
    /* A simpler code may waste 1% of a byte of noise, and the bits that its header saves. */
    const int32_t tolerated =
        (int32_t)(counts->seen / 12 + 400 * counts->seen / HX_MAX(counts->literal_count, 1));
    counts->noise = waste_if_uniform((int32_t)counts->seen, all_squares, 256) < tolerated;
    counts->banded = counts->noise || waste < tolerated;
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

void hx_count_matches(hx_counts *counts, const hx_parse *parse, size_t samples)
{
    /* A symbol that a sample misses may still occur, so then each starts from one. */
    const uint32_t stride = (uint32_t)(parse->sequence_count / samples) | 1;
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        counts->lengths[i] = stride > 1;
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        counts->distances[i] = stride > 1;
    }
    for (size_t i = 0; i < parse->sequence_count; i += stride) {
        const hx_sequence sequence = parse->sequences[i];
        counts->lengths[hx_length_symbol(sequence.length)] += sequence.times * stride;
        counts->distances[hx_distance_symbol(sequence.distance)] += sequence.times * stride;
    }
    counts->match_count = 0;
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        counts->match_count += counts->distances[i];
    }
}

/* A symbol that has not occurred counts as half a one. */
static uint16_t cost_of_share(uint32_t count, uint32_t total)
{
    return (uint16_t)HX_MAX(logarithm((int32_t)(2 * total)) - logarithm((int32_t)(2 * count + 1)),
                            HX_BIT);
}

static void add_extra_bits(hx_match_costs *costs, const uint16_t *by_length_symbol)
{
    for (size_t length = HX_SHORTEST_MATCH; length <= HX_LONGEST_MATCH; length++) {
        const size_t symbol = hx_length_symbol(length);
        costs->lengths[length] =
            (uint16_t)(by_length_symbol[symbol] + hx_length_extra_bits[symbol] * HX_BIT);
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        costs->distances[i] = (uint16_t)(costs->distances[i] + hx_distance_extra_bits[i] * HX_BIT);
    }
}

void hx_price_matches(hx_match_costs *costs, const hx_counts *counts)
{
    /* As if half of the distances had occurred once more, for a parse with few matches. */
    const uint32_t matches = counts->match_count + HX_DISTANCE_SYMBOLS / 2;
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        costs->distances[i] = cost_of_share(counts->distances[i], matches);
    }
    uint16_t lengths[HX_LENGTH_SYMBOLS];
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        lengths[i] = cost_of_share(counts->lengths[i], counts->literal_count + matches);
    }
    add_extra_bits(costs, lengths);
}

void hx_guess_match_costs(hx_match_costs *costs)
{
    uint16_t lengths[HX_LENGTH_SYMBOLS];
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        lengths[i] = 7 * HX_BIT;
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        costs->distances[i] = 4 * HX_BIT;
    }
    add_extra_bits(costs, lengths);
}

size_t hx_sum_over_literals(const hx_counts *counts, const uint8_t *values)
{
    int32_t sum = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        sum += counts->literals[byte] * (int16_t)values[byte];
    }
    return (size_t)((uint64_t)sum * counts->literal_count / HX_MAX(counts->seen, 1));
}
