/* Trials of the deflate encoder's inner loops. */
#include "base/scratch.h"
#include "deflate/encoder/kernels.h"
#include "kernels/trial.h"
#include "support/byte_kinds.h"

enum { SIZE = 2000, PLACES = 100 };

/* Stretches of one input, each with BYTE_ROW bytes before it. */
typedef struct stretches {
    const uint8_t *at[PLACES];
    size_t size[PLACES];
    uint16_t distances[PLACES][HX_CANDIDATES];
} stretches;

static stretches make_stretches(trial *t, byte_kind usual)
{
    const byte_kind kind = (byte_kind)trial_pick(t, BYTE_KINDS, usual);
    const uint8_t *data = trial_keep(t, bytes_of_kind(kind, SIZE, t->round));
    stretches made;
    for (size_t i = 0; i < PLACES; i++) {
        const uint32_t at = BYTE_ROW + random_below(&t->seed, SIZE - BYTE_ROW);
        made.at[i] = data + at;
        made.size[i] = trial_pick(t, HX_MIN(SIZE - at, 400) + 1, SIZE - at);
        made.distances[i][0] = 1;
        made.distances[i][1] = (uint16_t)(1 + random_below(&t->seed, 8));
        made.distances[i][2] = BYTE_ROW;
        for (size_t k = 3; k < HX_CANDIDATES; k++) {
            made.distances[i][k] = (uint16_t)(1 + random_below(&t->seed, BYTE_ROW));
        }
    }
    return made;
}

static void try_find_granule(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const stretches in = make_stretches(t, BYTES_WIDE);
    ptrdiff_t found[PLACES];
    TIMED(
        t, for (size_t i = 0; i < PLACES; i++) {
            const uint32_t likely[HX_LIKELY_DISTANCES] = {1, in.distances[i][1], BYTE_ROW};
            found[i] = kernels->find_granule(in.at[i], in.at[i] + in.size[i], likely) - in.at[i];
        });
    trial_record(t, found, sizeof found);
}

static void try_match_length(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const stretches in = make_stretches(t, BYTES_ROWS);
    size_t lengths[PLACES];
    TIMED(
        t, for (size_t i = 0; i < PLACES; i++) {
            lengths[i] = kernels->match_length(in.at[i], in.distances[i][i % 4], in.size[i]);
        });
    trial_record(t, lengths, sizeof lengths);
}

static void try_best_match(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const stretches in = make_stretches(t, BYTES_ROWS);
    hx_match matches[PLACES];
    TIMED(
        t, for (size_t i = 0; i < PLACES; i++) {
            matches[i] =
                kernels->best_match(in.at[i], in.distances[i], HX_MIN(in.size[i], HX_COMPARED));
        });
    trial_record(t, matches, sizeof matches);
}

static void try_find_anchor(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const stretches in = make_stretches(t, BYTES_WIDE);
    size_t anchors[PLACES];
    TIMED(
        t, for (size_t i = 0; i < PLACES; i++) { anchors[i] = kernels->find_anchor(in.at[i]); });
    trial_record(t, anchors, sizeof anchors);
}

/* Three of the four kinds of literals get a banded code. */
static hx_parse make_parse(trial *t)
{
    hx_parse parse = {.literal_count = t->round, .sequence_count = trial_pick(t, 40, 8)};
    parse.sequences = trial_bytes(t, parse.sequence_count * sizeof(hx_sequence));
    for (size_t i = 0; i < parse.sequence_count; i++) {
        hx_sequence *sequence = &parse.sequences[i];
        *sequence = (hx_sequence){.literals = trial_pick(t, 200, 2000), .times = 1};
        sequence->length = (uint16_t)(3 + random_below(&t->seed, 256));
        sequence->distance = (uint16_t)(1 + random_below(&t->seed, HX_WINDOW_SIZE));
        parse.literal_count += sequence->literals;
    }
    const byte_kind kind = (byte_kind)trial_pick(t, BYTES_SPIKY + 1, BYTES_WIDE);
    parse.literals = trial_keep(t, bytes_of_kind(kind, parse.literal_count, t->round));
    /* A stretch of the rarest bytes makes the longest words. */
    memset(parse.literals, 3, HX_MIN(parse.literal_count, t->round % 3 * 8));
    return parse;
}

static void try_put_sequences(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const hx_parse parse = make_parse(t);
    hx_counts counts;
    hx_count_literals(&counts, &parse, 500);
    hx_count_matches(&counts, &parse);
    hx_code code;
    hx_code_header header;
    hx_code_build(&code, &header, &counts);
    require(code.banded || !t->timing);

    const size_t enough = 2 * parse.literal_count + 8 * parse.sequence_count + 8;
    const size_t room = trial_pick(t, 8, 1) == 0 ? enough / 4 : enough;
    uint8_t *out = trial_bytes(t, room + HX_PADDING);
    const uint32_t pending = trial_pick(t, 8, 0);
    hx_bits bits = {out, out + room, 0x55U >> (8 - pending), pending};
    TIMED(t, kernels->put_sequences(&bits, &code, &parse));
    if (!hx_bits_overflowed(&bits)) {
        trial_record(t, out, (size_t)(bits.at - out));
        trial_record_number(t, bits.count);
        trial_record_number(t, bits.pending);
    }
}

TRIALS(deflate, ENTRY(deflate, find_granule), ENTRY(deflate, match_length),
       ENTRY(deflate, best_match), ENTRY(deflate, find_anchor), ENTRY(deflate, put_sequences));
