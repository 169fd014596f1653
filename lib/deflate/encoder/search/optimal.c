/* The parse that takes the fewest bits, as far as the index shows its matches and an earlier parse
 * shows their prices. It lists the options at every position, and then takes turns at finding the
 * best path through them and pricing the symbols by that path. */
#include "deflate/encoder/search/optimal.h"

#include "deflate/encoder/search/list.h"

enum {
    PASSES = 2,
    SAMPLES = 4000 /* of literals and of matches, for their prices */
};

hexr_status hx_optimal_init(hx_optimal *optimal, size_t longest, uint32_t table_bits,
                            hx_scratch *scratch, hexr_error *error)
{
    const size_t room =
        HX_OPTIONS_PER_BYTE * longest + HX_OPTIONS_PER_BLOCK + longest / HX_SHORTEST_MATCH;
    const size_t sums = longest + HX_PATH_MARGIN;
    const size_t slots = (size_t)HX_MOST_KEYS << table_bits;
    hx_path *path = &optimal->path;
    path->options = hx_scratch_take(
        scratch, room * sizeof(hx_option) + (room + slots + 2 * sums) * sizeof(uint32_t), 1, error);
    if (path->options == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    path->taken = (void *)(path->options + room);
    optimal->index = (hx_index){.slots = path->taken + room, .bits = table_bits};
    path->literal_sums = (void *)(optimal->index.slots + slots);
    path->savings = path->literal_sums + sums;
    return HEXR_OK;
}

/* Merges the matches of a parse into the list, from the end, and returns its new length. */
static size_t add_parse(hx_option *options, size_t count, const hx_parse *parse)
{
    size_t total = count;
    uint32_t start = 0;
    for (size_t i = 0; i < parse->sequence_count; i++) {
        total += parse->sequences[i].times;
        start +=
            parse->sequences[i].literals + parse->sequences[i].length * parse->sequences[i].times;
    }
    size_t place = total;
    for (size_t i = parse->sequence_count; i-- > 0;) {
        const hx_sequence sequence = parse->sequences[i];
        for (uint32_t left = sequence.times; left > 0; left--) {
            start -= sequence.length;
            while (count > 0 && options[count - 1].start > start) {
                options[--place] = options[--count];
            }
            options[--place] = (hx_option){start, sequence.length, sequence.distance};
        }
        start -= sequence.literals;
    }
    return total;
}

static void price_by(hx_path *path, const hx_segment *segment, const hx_parse *parse)
{
    hx_counts counts;
    hx_count_literals(&counts, parse, SAMPLES);
    hx_count_matches(&counts, parse, SAMPLES);
    hx_match_costs costs;
    hx_price_matches(&costs, &counts);
    hx_path_price(path, segment, counts.literal_costs, &costs);
}

void hx_parse_optimally(hx_optimal *optimal, const hx_segment *segment, const hx_counts *counts,
                        hx_parse *parse)
{
    hx_path *path = &optimal->path;
    hx_match_costs costs;
    hx_guess_match_costs(&costs);
    hx_path_price(path, segment, counts->literal_costs, &costs);
    /* With the earlier parse among the options, the leaps of the list cannot lose to it. */
    const size_t option_count =
        add_parse(path->options, hx_list_matches(segment, counts, &optimal->index, path), parse);
    for (int pass = 0; pass < PASSES; pass++) {
        if (pass > 0) {
            price_by(path, segment, parse);
        }
        hx_path_parse(path, segment, option_count, parse);
    }
}
