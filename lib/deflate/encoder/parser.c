/* Deciding how hard to look for matches.
 *
 * Most of a photograph or a render is noise of some width, which only a Huffman code can
 * shrink, and searching it is what makes general encoders slow. So each segment is first
 * scanned for the obvious matches, and searched only if a probe promises more. The
 * thresholds are set so that no kind of image falls far behind a general encoder. */
#include "deflate/encoder/parser.h"

enum {
    NEVER = INT32_MAX,
    LARGEST_TABLE_BITS = 13,
    TINY_SEGMENT = 1024,   /* a plane of a small tile */
    QUICK_LITERALS = 16384 /* with fewer, no search takes long */
};

static const hx_tuning tunings[] = {
    /*                     samples, sparseness, stored_from, few, refine_from, search_from */
    [HEXR_EFFORT_FAST] = {256, 64, 6 * HX_BIT, 0, 400, NEVER},
    [HEXR_EFFORT_DEFAULT] = {384, 24, NEVER, 2048, 72, 400},
    [HEXR_EFFORT_SMALL] = {HX_MOST_SAMPLES, 1, NEVER, 2048, 48, 160},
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
    const uint32_t table_bits =
        HX_MIN(hx_highest_bit((uint32_t)longest | 256) - 1, LARGEST_TABLE_BITS);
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

/* A search takes time for each literal, so the saving for each is the measure of its worth.
 * But where the output has under 4 bits for each literal no saving would look large, and
 * where it has over 12 not even a large one would show. */
static hx_prospect weighed(const hx_parser *parser, hx_prospect prospect)
{
    const uint64_t literals = parser->parse.literal_count;
    const uint64_t bits = HX_MAX(bits_besides_matches(parser), 1);
    const uint64_t weight = HX_MIN(HX_MAX(bits, 4 * literals), 12 * literals);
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
    /* A drawing with long matches is refined first, which shows whether it needs more. */
    if (mostly_matches(parser, segment) && probed.by_short_matches < 48) {
        return false;
    }
    /* Short matches count five times: the probe misses them most, and refining does worst
     * on them. It does badly too on a pattern of cheap literals, which needs long keys. */
    const hx_prospect prospect = weighed(parser, probed);
    const bool pattern = 3 * probed.in_all > parser->counts.mean_literal_cost * (256 / HX_BIT);
    return prospect.in_all + 4 * prospect.by_short_matches >=
           parser->tuning.search_from / (pattern ? 4 : 1);
}

static bool mostly_short(const hx_parser *parser, hx_prospect prospect)
{
    /* In noise, short keys cost little: they do not repeat by chance. */
    const uint32_t tenths = parser->counts.noise ? 5 : 7;
    return 10 * prospect.by_short_matches > tenths * prospect.in_all;
}

/* Where matches take over a quarter of the output, it pays to choose them with care. */
static bool matches_weigh(const hx_parser *parser)
{
    enum { BITS_PER_MATCH = 20 };
    return 5 * parser->parse.sequence_count * BITS_PER_MATCH > 2 * bits_besides_matches(parser);
}

/* Whether to refine on suspicion, as there is too little for the probe to go by. */
static bool too_few_to_probe(const hx_parser *parser, const hx_segment *segment)
{
    const size_t literals = parser->parse.literal_count;
    const bool tiny = segment->end - segment->start <= TINY_SEGMENT && !parser->counts.noise;
    const bool dwarfed = 16 * literals <= parser->other_bits;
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
    const bool eager = quick || promise >= 3 * tuning->refine_from;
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
