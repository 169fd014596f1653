/* Deciding how hard to look for matches.
 *
 * Most of a photograph or a render is noise of some width, which only a Huffman code can
 * shrink, and searching it is what makes general encoders slow. So every segment gets two quick
 * steps, and then one of two searches or none. They are all in search/:
 *
 *   scan     finds the long matches at a few likely distances
 *   probe    estimates, from a sample, what more matches would save for each literal
 *
 *   refine   looks only among the literals that are left; for drawings and long repeats
 *   sweep    parses afresh, looking at every position; for floats, and for many short matches
 *
 * The small effort then makes an optimal parse, from those matches and all that it can find.
 *
 * Savings are in 256ths of a bit for each literal. All the thresholds trade time for size, and
 * are set so that no kind of image falls far behind a general encoder. */
#include "deflate/encoder/parser.h"

enum {
    NEVER = INT32_MAX,

    /* Each table of the index has 2 to 4 slots for a byte of a segment, within these bounds. A
     * larger one would forget less, but take longer to clear and leave the cache. Floats fill it
     * most, and there the small effort goes one size further. */
    SMALLEST_TABLE_BITS = 7,
    LARGEST_TABLE_BITS = 15,

    /* A search takes time for each literal, so the saving for each is the measure of its worth.
     * But where the output has fewer bits for each literal than the first of these, a small
     * saving is a large share of it; where it has more than the second, even a large one does
     * not show. Outside them, savings are scaled by the share. */
    FEWEST_BITS_PER_LITERAL = 4,
    MOST_BITS_PER_LITERAL = 12,

    /* With this many bits in the other plane for each literal here, nothing here would show. */
    DWARFING_BITS = 16,

    /* A sweep takes every match that it finds, and among cheaper literals too many would lose. */
    DEAR_LITERAL = 3 * HX_BIT,

    /* A code saves a few hundredths of literals this dear, and a copy reads many times faster. */
    NEARLY_NOISE = 7 * HX_BIT + 7,

    /* A saving in a drawing counts for so many thirds, as its matches go on into the flat areas. */
    DRAWING_THIRDS = 4,

    /* A saving that is worth longer keys in a sweep. */
    RICH = 240,

    /* For is_short_and_ordinary(). */
    TINY_SEGMENT = 1024,
    ORDINARY_LOW_BYTE = 4 * HX_BIT,

    /* Literals of floats are swept if they come in pairs at so many of so many places. */
    PAIRED_PLACES = 4,
    PLACES = 16,
    PLACE_SIZE = 65,

    /* So many matches give a code that fits them all well enough. */
    MATCH_SAMPLES = 1500
};

static const hx_tuning tunings[] = {
    [HEXR_EFFORT_FAST] = {.samples = 256,
                          .sparseness = 64,
                          .stored_from = 6 * HX_BIT,
                          .few = 0,
                          .refine_from = 400,
                          .sweep_from = NEVER},
    [HEXR_EFFORT_DEFAULT] = {.samples = 384,
                             .sparseness = 24,
                             .stored_from = NEARLY_NOISE,
                             .few = 2048,
                             .refine_from = 144,
                             .sweep_from = 48},
    [HEXR_EFFORT_SMALL] = {.samples = HX_MOST_SAMPLES,
                           .sparseness = 1,
                           .stored_from = NEVER,
                           .few = 2048,
                           .refine_from = 48,
                           .sweep_from = 30,
                           .optimal = true},
};

static hx_tuning tuning_for(hexr_effort effort, const hx_deflate_hints *hints)
{
    hx_tuning chosen = tunings[effort];
    if (effort == HEXR_EFFORT_FAST) {
        return chosen;
    }
    /* A code for each plane puts the encoder ahead of general ones. Data without planes has no such
     * lead, and floats have little, so they are searched as readily as for the small effort. */
    if (hints->split == 0 || hints->wide) {
        chosen.refine_from = tunings[HEXR_EFFORT_SMALL].refine_from / (hints->wide ? 2 : 1);
        chosen.sweep_from = tunings[HEXR_EFFORT_SMALL].sweep_from;
        chosen.stored_from = NEVER;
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
    const hx_tuning tuning = tuning_for(effort, hints);
    const uint32_t fitting_bits = hx_highest_bit(4 * (uint32_t)longest | 1U << SMALLEST_TABLE_BITS);
    const uint32_t bits =
        HX_MIN(fitting_bits, LARGEST_TABLE_BITS + (uint32_t)(tuning.optimal && hints->wide));
    const size_t slots = (size_t)HX_SWEEP_KEYS << bits;
    const size_t sequences = longest / HX_SHORTEST_MATCH;
    const size_t size = slots * sizeof(uint32_t) + 2 * sequences * sizeof(hx_sequence) + longest;
    uint32_t *memory = hx_scratch_take(scratch, size, 1, error);
    if (memory == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    parser->tuning = tuning;
    parser->hints = *hints;
    parser->has_searched = false;
    parser->index = (hx_index){.slots = memory, .bits = bits};
    parser->parse.sequences = (void *)(memory + slots);
    parser->spare_sequences = parser->parse.sequences + sequences;
    parser->parse.literals = (void *)(parser->spare_sequences + sequences);
    return tuning.optimal ? hx_optimal_init(&parser->optimal, longest, bits, scratch, error)
                          : HEXR_OK;
}

static void count_literals(hx_parser *parser)
{
    const hx_tuning *tuning = &parser->tuning;
    const size_t samples = tuning->samples + parser->parse.literal_count / tuning->sparseness;
    hx_count_literals(&parser->counts, &parser->parse, HX_MIN(samples, HX_MOST_SAMPLES));
}

/* Scales the savings by how much they would show in the output. */
static hx_prospect weighed(const hx_parser *parser, hx_prospect prospect)
{
    const uint64_t literals = parser->parse.literal_count;
    const uint64_t own_bits = literals * parser->counts.mean_literal_cost / HX_BIT;
    const uint64_t bits = HX_MAX(own_bits + parser->other_bits, 1);
    const uint64_t weight =
        HX_MIN(HX_MAX(bits, FEWEST_BITS_PER_LITERAL * literals), MOST_BITS_PER_LITERAL * literals);
    return (hx_prospect){(uint32_t)(prospect.in_all * weight / bits),
                         (uint32_t)(prospect.by_short_matches * weight / bits)};
}

static bool has_pairs(const hx_parse *parse)
{
    const size_t size = HX_MIN(parse->literal_count, PLACE_SIZE);
    size_t paired = 0;
    for (size_t i = 0; i < PLACES && paired < PAIRED_PLACES; i++) {
        /* Steps of the golden ratio fall in step with no size of row. */
        const uint64_t share = (uint16_t)(i * 40503);
        const size_t at = (size_t)(share * (parse->literal_count - size) >> 16);
        const hx_pairing pairing = hx_pairing_of(parse->literals + at, size);
        paired += pairing == HX_PAIRS_FROM_FIRST_BYTE || pairing == HX_PAIRS_FROM_SECOND_BYTE;
    }
    return paired == PAIRED_PLACES;
}

/* A probe takes long beside the rest of a short segment. It is spared where it nearly never finds
 * enough: in cheap high bytes whose low bytes had no matches, and in a small tile, unless that has
 * the few odd values or the cheap low bytes of a pattern. */
static bool is_short_and_ordinary(const hx_parser *parser, const hx_segment *segment, bool drawing)
{
    const uint32_t cost = parser->counts.mean_literal_cost;
    const bool high_bytes = parser->other_bits > 0;
    if (segment->end - segment->start <= TINY_SEGMENT) {
        return parser->counts.banded && (high_bytes || cost >= ORDINARY_LOW_BYTE);
    }
    return segment->end - segment->start < HX_SHORT_SEGMENT && high_bytes && !drawing &&
           cost < DEAR_LITERAL && !parser->has_searched;
}

typedef enum search { NO_SEARCH, REFINE, SWEEP, SWEEP_THOROUGHLY } search;

static search choose_search(const hx_parser *parser, const hx_segment *segment)
{
    const hx_tuning *tuning = &parser->tuning;
    const hx_deflate_hints *hints = &parser->hints;
    const hx_parse *parse = &parser->parse;
    const bool drawing = hx_is_drawing(segment, parse);
    const bool few = parse->literal_count < tuning->few;
    /* Floats need no probe where their literals are a drawing's ramps, deep samples or pairs. */
    if (tuning->sweep_from != NEVER && hints->wide &&
        (drawing ? !few : hints->mixed || has_pairs(parse))) {
        return SWEEP_THOROUGHLY;
    }
    if (is_short_and_ordinary(parser, segment, drawing) && !hints->mixed) {
        return NO_SEARCH;
    }
    if (drawing && few) {
        return DWARFING_BITS * parse->literal_count > parser->other_bits ? REFINE : NO_SEARCH;
    }
    const hx_prospect prospect = weighed(parser, hx_probe(segment, parse, &parser->counts));
    if (!drawing && parser->counts.mean_literal_cost >= DEAR_LITERAL &&
        prospect.by_short_matches >= tuning->sweep_from) {
        return hints->wide || prospect.in_all >= RICH ? SWEEP_THOROUGHLY : SWEEP;
    }
    const uint32_t saving = prospect.in_all + HX_MIN(prospect.by_short_matches, prospect.in_all);
    const uint32_t promise = saving * (drawing ? DRAWING_THIRDS : 3) / 3;
    return promise >= tuning->refine_from ? REFINE : NO_SEARCH;
}

static void improve(hx_parser *parser, const hx_segment *segment, search how)
{
    const hx_parse scanned = parser->parse;
    parser->parse.sequences = parser->spare_sequences;
    parser->spare_sequences = scanned.sequences;
    parser->has_searched = true;
    if (how == REFINE) {
        hx_refine(segment, &parser->counts, &scanned, &parser->parse);
    } else {
        /* In deep samples, matches of three bytes are far and only hide better ones. */
        const hx_sweep_keys several =
            parser->hints.mixed ? HX_KEYS_FROM_FOUR_BYTES : HX_KEYS_FROM_THREE_BYTES;
        hx_sweep(segment, &parser->counts, &parser->index, how == SWEEP ? HX_ONE_KEY : several,
                 &scanned, &parser->parse);
    }
    count_literals(parser);
}

void hx_parser_run(hx_parser *parser, const hx_segment *segment)
{
    const bool optimal = parser->tuning.optimal;
    segment->kernels->scan(segment, &parser->parse);
    count_literals(parser);
    const search how = choose_search(parser, segment);
    if (how != NO_SEARCH) {
        improve(parser, segment, how);
    }
    if (optimal) {
        hx_parse_optimally(&parser->optimal, segment, &parser->counts, &parser->parse);
        count_literals(parser);
    }
    hx_count_matches(&parser->counts, &parser->parse, optimal ? SIZE_MAX : MATCH_SAMPLES);
    parser->counts.noise |= parser->counts.mean_literal_cost >= parser->tuning.stored_from;
}
