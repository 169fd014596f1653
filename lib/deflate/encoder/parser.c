/* Deciding how hard to look for matches.
 *
 * Most of a photograph or a render is noise of some width, which only a Huffman code can
 * shrink, and searching it is what makes general encoders slow. So a segment goes through up to
 * four steps, which matches.h declares:
 *
 *   scan     finds the long matches at a few likely distances; always
 *   probe    estimates, from a sample, what more matches would save for each literal; always
 *   refine   looks up one candidate for each of the literals that are left; for a modest saving
 *   search   parses afresh, with several candidates for each position; for a large one
 *
 * Savings are in 256ths of a bit for each literal. All the thresholds trade time for size, and
 * are set so that no kind of image falls far behind a general encoder. */
#include "deflate/encoder/parser.h"

enum {
    NEVER = INT32_MAX,

    /* The search's table has a bucket for every 2 to 4 bytes of a segment, within these bounds.
     * A larger one would remember more, but take longer to clear and leave the cache. */
    SMALLEST_TABLE_BITS = 7,
    LARGEST_TABLE_BITS = 13,

    /* A search takes time for each literal, so the saving for each is the measure of its worth.
     * But where the output has fewer bits for each literal than the first of these, a small
     * saving is a large share of it; where it has more than the second, even a large one does
     * not show. Outside them, savings are scaled by the share. */
    FEWEST_BITS_PER_LITERAL = 4,
    MOST_BITS_PER_LITERAL = 12,

    /* If short matches would save less than this in a drawing, it is only refined at first:
     * that is much quicker, and shows whether a search is needed. */
    DRAWING_SHORT_SAVING = 48,

    /* How many times more a saving by short matches counts toward a search. The probe misses
     * them most often, and refining does worst on them. */
    SHORT_MATCH_BONUS = 4,

    /* A saving of more than one part in so many of what literals cost marks a pattern of cheap
     * literals. Refining does badly on those, so the threshold for a search is divided. */
    PATTERN_PARTS = 3,
    PATTERN_DISCOUNT = 4,

    /* The share of the saving, in tenths, above which short matches are worth refining for, at
     * several times the time. In noise less will do: there short keys do not repeat by chance. */
    SHORT_TENTHS = 7,
    SHORT_TENTHS_IN_NOISE = 5,

    /* Once the matches, at about so many bits each, take this many fifths of what all else takes,
     * it pays to choose among them with a search. */
    BITS_PER_MATCH = 20,
    WEIGHTY_FIFTHS = 2,

    /* A plane of a small tile: up to this many bytes give the probe too few samples. */
    TINY_SEGMENT = 1024,

    /* With this many bits in the other plane for each literal here, nothing here would show. */
    DWARFING_BITS = 16,

    /* Refining skips ahead quickly where it finds nothing, and so misses matches. It takes its
     * time if there are fewer literals than this, or if the saving is so many times enough. */
    QUICK_LITERALS = 16384,
    STEADY_MULTIPLE = 3
};

static const hx_tuning tunings[] = {
    [HEXR_EFFORT_FAST] = {.samples = 256,
                          .sparseness = 64,
                          .stored_from = 6 * HX_BIT,
                          .few = 0,
                          .refine_from = 400,
                          .search_from = NEVER},
    [HEXR_EFFORT_DEFAULT] = {.samples = 384,
                             .sparseness = 24,
                             .stored_from = NEVER,
                             .few = 2048,
                             .refine_from = 72,
                             .search_from = 400},
    [HEXR_EFFORT_SMALL] = {.samples = HX_MOST_SAMPLES,
                           .sparseness = 1,
                           .stored_from = NEVER,
                           .few = 2048,
                           .refine_from = 48,
                           .search_from = 160},
};

static hx_tuning tuning_for(hexr_effort effort, const hx_deflate_hints *hints)
{
    hx_tuning chosen = tunings[effort];
    if (effort == HEXR_EFFORT_FAST) {
        return chosen;
    }
    /* A code for each plane puts the encoder ahead of general ones. Data without planes has
     * no such lead, and is searched as readily as for the small effort. */
    if (hints->split == 0) {
        chosen.refine_from = tunings[HEXR_EFFORT_SMALL].refine_from;
        chosen.search_from = tunings[HEXR_EFFORT_SMALL].search_from;
    }
    /* A match also saves what an ill-fitting code wastes, and the probe does not see that. */
    if (hints->mixed) {
        chosen.refine_from = 0;
    }
    return chosen;
}

hexr_status hx_parser_init(hx_parser *parser, hexr_effort effort, const hx_deflate_hints *hints,
                           size_t longest, hx_scratch *scratch, hexr_error *error)
{
    const uint32_t fitting_bits = hx_highest_bit((uint32_t)longest | 2U << SMALLEST_TABLE_BITS) - 1;
    const uint32_t table_bits = HX_MIN(fitting_bits, LARGEST_TABLE_BITS);
    const size_t buckets = (size_t)1 << table_bits;
    const size_t sequences = longest / HX_SHORTEST_MATCH;
    const size_t size = buckets * (sizeof(uint64_t) + sizeof(uint32_t)) +
                        2 * sequences * sizeof(hx_sequence) + longest;
    uint64_t *memory = hx_scratch_take(scratch, size, 1, error);
    if (memory == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *parser = (hx_parser){.tuning = tuning_for(effort, hints),
                          .table = {memory, (void *)(memory + buckets), table_bits}};
    parser->parse.sequences = (void *)(parser->table.by_long_key + buckets);
    parser->spare_sequences = parser->parse.sequences + sequences;
    parser->parse.literals = (void *)(parser->spare_sequences + sequences);
    return HEXR_OK;
}

static void count_literals(hx_parser *parser)
{
    const hx_tuning *tuning = &parser->tuning;
    const size_t samples = tuning->samples + parser->parse.literal_count / tuning->sparseness;
    hx_count_literals(&parser->counts, &parser->parse, HX_MIN(samples, HX_MOST_SAMPLES));
}

static void search(hx_parser *parser, const hx_segment *segment)
{
    if (!parser->table_is_clear) {
        memset(parser->table.by_short_key, 0, sizeof(uint64_t) << parser->table.bits);
        memset(parser->table.by_long_key, 0, sizeof(uint32_t) << parser->table.bits);
        parser->table_is_clear = true;
    }
    hx_search(segment, &parser->counts, &parser->table, &parser->parse);
}

static void refine(hx_parser *parser, const hx_segment *segment, hx_refinement how)
{
    const hx_parse scanned = parser->parse;
    parser->parse.sequences = parser->spare_sequences;
    parser->spare_sequences = scanned.sequences;
    hx_refine(segment, &parser->counts, how, &scanned, &parser->parse);
}

static size_t bits_besides_matches(const hx_parser *parser)
{
    return parser->parse.literal_count * parser->counts.mean_literal_cost / HX_BIT +
           parser->other_bits;
}

/* Scales the savings by how much they would show in the output. */
static hx_prospect weighed(const hx_parser *parser, hx_prospect prospect)
{
    const uint64_t literals = parser->parse.literal_count;
    const uint64_t bits = HX_MAX(bits_besides_matches(parser), 1);
    const uint64_t weight =
        HX_MIN(HX_MAX(bits, FEWEST_BITS_PER_LITERAL * literals), MOST_BITS_PER_LITERAL * literals);
    return (hx_prospect){(uint32_t)(prospect.in_all * weight / bits),
                         (uint32_t)(prospect.by_short_matches * weight / bits)};
}

/* The mark of a drawing or a mask, as opposed to a photograph. */
static bool mostly_matches(const hx_parser *parser, const hx_segment *segment)
{
    return 2 * parser->parse.literal_count < (size_t)(segment->end - segment->start);
}

static bool calls_for_search(const hx_parser *parser, const hx_segment *segment, hx_prospect probed)
{
    if (mostly_matches(parser, segment) && probed.by_short_matches < DRAWING_SHORT_SAVING) {
        return false;
    }
    const hx_prospect prospect = weighed(parser, probed);
    const bool pattern = PATTERN_PARTS * probed.in_all >
                         parser->counts.mean_literal_cost * (HX_PROSPECT_BIT / HX_BIT);
    return prospect.in_all + SHORT_MATCH_BONUS * prospect.by_short_matches >=
           parser->tuning.search_from / (pattern ? PATTERN_DISCOUNT : 1);
}

static bool mostly_short(const hx_parser *parser, hx_prospect prospect)
{
    const uint32_t tenths = parser->counts.noise ? SHORT_TENTHS_IN_NOISE : SHORT_TENTHS;
    return 10 * prospect.by_short_matches > tenths * prospect.in_all;
}

static bool matches_weigh(const hx_parser *parser)
{
    return 5 * parser->parse.sequence_count * BITS_PER_MATCH >
           WEIGHTY_FIFTHS * bits_besides_matches(parser);
}

/* Whether to refine whatever the probe says, as it had too little to go by. */
static bool too_few_to_probe(const hx_parser *parser, const hx_segment *segment)
{
    const size_t literals = parser->parse.literal_count;
    const bool tiny = segment->end - segment->start <= TINY_SEGMENT && !parser->counts.noise;
    const bool dwarfed = DWARFING_BITS * literals <= parser->other_bits;
    return literals < parser->tuning.few && !dwarfed && (tiny || mostly_matches(parser, segment));
}

/* Improves on the scan as far as that promises to pay, and returns whether it tried. */
static bool find_more_matches(hx_parser *parser, const hx_segment *segment)
{
    const hx_tuning *tuning = &parser->tuning;
    const hx_prospect probed = hx_probe(segment->kernels, &parser->parse, &parser->counts);
    if (calls_for_search(parser, segment, probed)) {
        search(parser, segment);
        return true;
    }
    const hx_prospect prospect = weighed(parser, probed);
    const uint32_t promise = prospect.in_all + prospect.by_short_matches;
    if (promise < tuning->refine_from && !too_few_to_probe(parser, segment)) {
        return false;
    }
    const bool quick =
        parser->parse.literal_count < QUICK_LITERALS || mostly_matches(parser, segment);
    const bool eager = quick || promise >= STEADY_MULTIPLE * tuning->refine_from;
    const hx_refinement for_long = eager ? HX_REFINE_STEADILY : HX_REFINE_HASTILY;
    refine(parser, segment, mostly_short(parser, prospect) ? HX_REFINE_SHORT : for_long);
    if (quick && tuning->search_from != NEVER && mostly_matches(parser, segment) &&
        matches_weigh(parser)) {
        search(parser, segment);
    }
    return true;
}

void hx_parser_run(hx_parser *parser, const hx_segment *segment)
{
    hx_scan(segment, &parser->parse);
    count_literals(parser);
    if (find_more_matches(parser, segment)) {
        count_literals(parser);
    }
    hx_count_matches(&parser->counts, &parser->parse);
    parser->counts.noise |= parser->counts.mean_literal_cost >= parser->tuning.stored_from;
}
