/* Trials of the deflate encoder's inner loops. */
#include "base/scratch.h"
#include "deflate/encoder/search/list.h"
#include "kernels/trial.h"
#include "support/byte_kinds.h"

enum { SIZE = 2000, PLACES = 100, DISTANCES = 4, TABLE_BITS = 10 };

/* Stretches of one input, each with BYTE_ROW bytes before it. */
typedef struct stretches {
    const uint8_t *at[PLACES];
    size_t size[PLACES];
    uint16_t distances[PLACES][DISTANCES];
} stretches;

static const uint8_t *make_bytes(trial *t, byte_kind usual)
{
    return trial_keep(t,
                      bytes_of_kind((byte_kind)trial_pick(t, BYTE_KINDS, usual), SIZE, t->round));
}

static stretches make_stretches(trial *t, byte_kind usual)
{
    const uint8_t *data = make_bytes(t, usual);
    stretches made;
    for (size_t i = 0; i < PLACES; i++) {
        const uint32_t at = BYTE_ROW + random_below(&t->seed, SIZE - BYTE_ROW);
        made.at[i] = data + at;
        made.size[i] = trial_pick(t, HX_MIN(SIZE - at, 400) + 1, SIZE - at);
        made.distances[i][0] = 1;
        made.distances[i][1] = (uint16_t)(1 + random_below(&t->seed, 8));
        made.distances[i][2] = BYTE_ROW;
        made.distances[i][3] = (uint16_t)(1 + random_below(&t->seed, BYTE_ROW));
    }
    return made;
}

/* The kernels that the one on trial calls are the portable ones. */
static hx_segment make_segment(trial *t, byte_kind usual)
{
    hx_deflate_kernels *others = trial_bytes(t, sizeof *others);
    hx_deflate_fill(others, HX_CPU_PORTABLE);
    const uint8_t *data = make_bytes(t, usual);
    return (hx_segment){.kernels = others,
                        .history = data,
                        .start = data + trial_pick(t, 2, 0) * 800,
                        .end = data + SIZE - trial_pick(t, 100, 0),
                        .distances = {HX_RUN_DISTANCE, 3 + trial_pick(t, 20, 0), BYTE_ROW},
                        .granule = trial_pick(t, 2, 0) == 0 ? HX_GRANULE : HX_SMALL_GRANULE};
}

static hx_parse empty_parse(trial *t)
{
    return (hx_parse){.literals = trial_bytes(t, SIZE + HX_PADDING),
                      .sequences = trial_bytes(t, SIZE / HX_SHORTEST_MATCH * sizeof(hx_sequence))};
}

static void record_parse(trial *t, const hx_parse *parse)
{
    trial_record(t, parse->literals, parse->literal_count);
    trial_record(t, parse->sequences, parse->sequence_count * sizeof(hx_sequence));
}

static void try_scan(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const hx_segment segment = make_segment(t, BYTES_WIDE);
    hx_parse parse = empty_parse(t);
    TIMED(t, kernels->scan(&segment, &parse));
    record_parse(t, &parse);
}

/* A block that ends where the segment does. */
static hx_positions last_block(trial *t, const hx_segment *segment)
{
    const uint32_t stride = 1 + trial_pick(t, 2, 1);
    const uint32_t count = 1 + trial_pick(t, HX_BLOCK, HX_BLOCK - 1);
    const uint8_t *at = segment->end - count * stride;
    return (hx_positions){at, (uint32_t)(at - segment->history), count, stride};
}

/* A table that knows the positions before a block. */
static hx_key_table filled_table(trial *t, const hx_segment *segment, hx_positions block,
                                 uint32_t key_size)
{
    hx_index index = {.slots = trial_bytes(t, sizeof(uint32_t) << TABLE_BITS), .bits = TABLE_BITS};
    const hx_key_table table = hx_index_table(&index, 0, key_size);
    block.count = block.offset / block.stride < HX_BLOCK ? HX_BLOCK / 2 : HX_BLOCK - 1;
    block.at -= block.count * block.stride;
    block.offset -= block.count * block.stride;
    hx_candidates unused;
    hx_no_candidates(&unused, block.count);
    segment->kernels->look_up(table, block, &unused);
    return table;
}

static void find_candidates(trial *t, const hx_segment *segment, hx_positions block,
                            uint32_t key_size, hx_candidates *candidates)
{
    hx_no_candidates(candidates, block.count);
    segment->kernels->look_up(filled_table(t, segment, block, key_size), block, candidates);
}

static void try_look_up(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const hx_segment segment = make_segment(t, BYTES_PAIRS);
    const hx_positions block = last_block(t, &segment);
    const hx_key_table table = filled_table(t, &segment, block, 3 + trial_pick(t, 22, 3));
    hx_candidates candidates;
    find_candidates(t, &segment, block, 4, &candidates);
    size_t hits = 0;
    TIMED(t, hits = kernels->look_up(table, block, &candidates));
    trial_record_number(t, hits);
    trial_record(t, candidates.distances, block.count * sizeof candidates.distances[0]);
    trial_record(t, table.slots, sizeof(uint32_t) << TABLE_BITS);
}

static void try_choose(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const hx_segment segment = make_segment(t, BYTES_PAIRS);
    const hx_positions block = last_block(t, &segment);
    hx_candidates candidates;
    find_candidates(t, &segment, block, 4, &candidates);
    hx_sweeper sweeper = {&segment, trial_pick(t, 2, 0) * BYTE_ROW,
                          block.at - 20 + trial_pick(t, 22, 0), empty_parse(t)};
    TIMED(t, kernels->choose(&sweeper, block, &candidates));
    record_parse(t, &sweeper.parse);
}

static void try_list_options(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const hx_segment segment = make_segment(t, BYTES_PAIRS);
    hx_keyed_block block = {.positions = last_block(t, &segment),
                            .keys = 2 + trial_pick(t, HX_MOST_KEYS - 1, 2)};
    for (uint32_t key = 0; key < block.keys; key++) {
        find_candidates(t, &segment, block.positions, 3 + 2 * key, &block.by_key[key]);
    }
    hx_option *options = trial_bytes(t, HX_OPTIONS_PER_BLOCK * sizeof *options);
    hx_option *end = options;
    TIMED(
        t, for (size_t i = 0; i < block.positions.count;
                i++) { i = kernels->list_options(&segment, &block, i, &end); });
    trial_record(t, options, (size_t)(end - options) * sizeof *options);
}

static void try_match_length(trial *t)
{
    const hx_deflate_kernels *kernels = t->kernels;
    const stretches in = make_stretches(t, BYTES_ROWS);
    size_t lengths[PLACES];
    TIMED(
        t, for (size_t i = 0; i < PLACES; i++) {
            lengths[i] =
                kernels->match_length(in.at[i], in.distances[i][i % DISTANCES], in.size[i]);
        });
    trial_record(t, lengths, sizeof lengths);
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

/* Most of these kinds of literals get a banded code. */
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
    const byte_kind kind = (byte_kind)trial_pick(t, BYTES_SKEWED + 1, BYTES_WIDE);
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
    hx_count_matches(&counts, &parse, SIZE_MAX);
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

TRIALS(deflate, ENTRY(deflate, scan), ENTRY(deflate, match_length), ENTRY(deflate, look_up),
       ENTRY(deflate, choose), ENTRY(deflate, list_options), ENTRY(deflate, find_anchor),
       ENTRY(deflate, put_sequences));
