/* Finding the cheapest way through a segment.
 *
 * It works back from the end. Costs are counted as savings over writing literals only, so a byte
 * where no match starts needs no work. */
#include "deflate/encoder/search/path.h"

/* Savings are filled in so many at a time. */
enum { FILL = HX_PATH_MARGIN / 2 };

void hx_path_price(hx_path *path, const hx_segment *segment, const uint8_t *literal_costs,
                   const hx_match_costs *costs)
{
    int32_t *sums = path->literal_sums;
    const uint8_t *bytes = segment->start;
    const size_t size = (size_t)(segment->end - segment->start);
    int32_t sum = sums[0] = 0;
    HX_UNROLLED_BY_8
    for (size_t i = 0; i < size; i++) {
        sums[i + 1] = sum += literal_costs[bytes[i]];
    }
    path->costs = *costs;
}

HX_INLINE int32_t saving_of(const int32_t *literal_sums, const hx_match_costs *costs,
                            hx_option option)
{
    return literal_sums[option.start + option.length] - literal_sums[option.start] -
           costs->lengths[option.length] - costs->distances[hx_distance_symbol(option.distance)];
}

size_t hx_path_prune(const hx_path *path, hx_option *options, size_t count, int32_t loss)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const hx_option option = options[i];
        options[kept] = option;
        kept += saving_of(path->literal_sums, &path->costs, option) > -loss;
    }
    return kept;
}

HX_INLINE void fill_before(int32_t *end, int32_t saving)
{
    for (ptrdiff_t i = -FILL; i < 0; i++) {
        end[i] = saving;
    }
}

/* Lists the options that do better than all those after them, last first. Returns how many. */
static size_t take_improvements(const hx_path *path, size_t size, size_t option_count)
{
    const int32_t *literal_sums = path->literal_sums;
    const hx_option *options = path->options;
    int32_t *savings = path->savings + FILL;
    int32_t *filled = savings + size + 1;
    uint32_t *taken = path->taken;
    int32_t best = 0;
    for (size_t i = option_count; i-- > 0;) {
        const hx_option option = options[i];
        int32_t *here = savings + option.start;
        for (; HX_UNLIKELY(filled > here + 1); filled -= FILL) {
            fill_before(filled, best);
        }
        const int32_t saving = saving_of(literal_sums, &path->costs, option) + here[option.length];
        *taken = (uint32_t)i;
        taken += saving > best;
        best = HX_MAX(best, saving);
        fill_before(here + 1, best);
        filled = here + 1 - FILL;
    }
    return (size_t)(taken - path->taken);
}

void hx_path_parse(const hx_path *path, const hx_segment *segment, size_t option_count,
                   hx_parse *parse)
{
    /* From any place, the best way on is by the first of the improvements that starts there or
     * later. Those of the whole way gather at the list's end. */
    const size_t count =
        take_improvements(path, (size_t)(segment->end - segment->start), option_count);
    uint32_t *way = path->taken + count;
    uint32_t reached = 0;
    for (size_t i = count; i-- > 0;) {
        const hx_option option = path->options[way[-1] = path->taken[i]];
        const bool fits = option.start >= reached;
        way -= fits;
        reached = HX_MAX(reached, (option.start + option.length) * fits);
    }
    hx_parse made = {.literals = parse->literals, .sequences = parse->sequences};
    const uint8_t *from = segment->start;
    for (const uint32_t *step = path->taken + count; step > way;) {
        const hx_option option = path->options[*--step];
        const uint8_t *start = segment->start + option.start;
        hx_parse_add(&made, from, start, (hx_match){option.length, option.distance});
        from = start + option.length;
    }
    hx_parse_add_literals(&made, from, segment->end);
    *parse = made;
}
