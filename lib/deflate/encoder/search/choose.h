/* Choosing among the candidates of a block, greedily: the body that each instruction set's kernel
 * inlines.
 *
 * Where the next match starts is known only once this one has been measured, which is a long
 * wait. So several lanes start at different places in the block, and take turns. Their matches are
 * then joined, and cut where they overlap. */
#ifndef HX_DEFLATE_CHOOSE_H
#define HX_DEFLATE_CHOOSE_H

#include "deflate/encoder/search/matches.h"

enum {
    HX_CHOOSING_LANES = 4,
    HX_BITS_SEEN = 56 /* a lane looks so far ahead, and stops there if it sees no candidate */
};

typedef struct hx_choice {
    uint16_t position; /* in the block */
    uint16_t length;   /* up to HX_COMPARED */
} hx_choice;

typedef struct hx_lane_choices {
    size_t ends[HX_CHOOSING_LANES]; /* each lane has choices up to and including one past this */
    hx_choice choices[HX_BLOCK + 2 * HX_CHOOSING_LANES]; /* turn by turn */
} hx_lane_choices;

/* A bit for each position that has a candidate, and for the one past the last. */
HX_INLINE void hx_candidate_bits(uint8_t *bits, const hx_candidates *candidates, size_t count)
{
    uint8_t found[HX_BLOCK + 8];
    for (size_t i = 0; i < count; i++) {
        found[i] = candidates->distances[i] != HX_NO_CANDIDATE;
    }
    hx_store64(found + count, 1);
    for (size_t i = 0; i <= count / 8; i++) {
        bits[i] = (uint8_t)(hx_load64(found + 8 * i) * 0x0102040810204080 >> 56);
    }
    hx_store64(bits + count / 8 + 1, 0);
}

/* What all the lanes of a block go by. */
typedef struct hx_lane_input {
    const uint8_t *at;
    size_t count, stride;
    const uint8_t *bits;
    const uint32_t *distances;
    hx_compare_fn *compare;
} hx_lane_input;

/* Takes the first candidate from `*next` on, and moves that past it. Returns its position. */
HX_INLINE size_t hx_take_turn(hx_lane_input in, size_t *next, hx_choice *choice)
{
    size_t i = HX_MIN(*next, in.count);
    i += hx_trailing_zeros(hx_load64(in.bits + i / 8) >> i % 8 | UINT64_C(1) << HX_BITS_SEEN);
    const size_t length = in.compare(in.at + i * in.stride, (uint16_t)in.distances[i], HX_COMPARED);
    choice->position = (uint16_t)i;
    choice->length = (uint16_t)length;
    *next = i + (length + (length == 0) + in.stride - 1) / in.stride;
    return i;
}

HX_INLINE void hx_run_choosing_lanes(hx_lane_choices *chosen, hx_lane_input in, size_t first)
{
    _Static_assert(HX_CHOOSING_LANES == 4, "each lane has a line of its own");
    size_t *ends = chosen->ends;
    for (size_t lane = 0; lane < HX_CHOOSING_LANES; lane++) {
        ends[lane] = first + (in.count - first) * (lane + 1) / HX_CHOOSING_LANES;
    }
    size_t next[HX_CHOOSING_LANES] = {first, ends[0], ends[1], ends[2]};
    /* A lane that is done goes on to no purpose, until none is short of its end. */
    size_t shortfalls = 0;
    hx_choice *turn = chosen->choices;
    do {
        shortfalls = hx_take_turn(in, &next[0], &turn[0]) - ends[0];
        shortfalls |= hx_take_turn(in, &next[1], &turn[1]) - ends[1];
        shortfalls |= hx_take_turn(in, &next[2], &turn[2]) - ends[2];
        shortfalls |= hx_take_turn(in, &next[3], &turn[3]) - ends[3];
        turn += HX_CHOOSING_LANES;
    } while (shortfalls > SIZE_MAX / 2);
}

HX_INLINE void hx_join_lane(hx_sweeper *sweeper, hx_positions block, size_t stride,
                            const hx_candidates *candidates, const hx_choice *choice, size_t end,
                            hx_compare_fn *compare)
{
    const hx_segment *segment = sweeper->segment;
    const uint32_t likely = sweeper->likely <= block.offset ? sweeper->likely : 0;
    const ptrdiff_t room = segment->end - block.at - HX_COMPARED;
    const uint8_t *from = sweeper->from;
    hx_parse parse = sweeper->parse;
    for (; choice->position < end; choice += HX_CHOOSING_LANES) {
        const uint8_t *at = block.at + choice->position * stride;
        hx_match match = {choice->length, (uint16_t)candidates->distances[choice->position]};
        if (HX_UNLIKELY(at < from)) {
            if (at + match.length < from + HX_SHORTEST_MATCH) {
                continue;
            }
            match.length -= match.length < HX_COMPARED ? (uint32_t)(from - at) : 0;
            at = from;
        }
        /* Near the end, what was compared may not all be input. */
        const bool near_end = at - block.at > room;
        if (likely != 0 && !near_end) {
            const uint32_t other = (uint32_t)compare(at, likely, HX_COMPARED);
            match.distance = other > match.length + 1 ? likely : match.distance;
            match.length = other > match.length + 1 ? other : match.length;
        }
        if (HX_UNLIKELY(match.length == HX_COMPARED || near_end)) {
            sweeper->from = from;
            sweeper->parse = parse;
            hx_add_long_match(sweeper, at, match.distance);
            from = sweeper->from;
            parse = sweeper->parse;
            continue;
        }
        if (HX_LIKELY(match.length >= HX_SHORTEST_MATCH)) {
            hx_parse_add(&parse, from, at, match);
            from = at + match.length;
        }
    }
    sweeper->from = from;
    sweeper->parse = parse;
}

HX_INLINE void hx_choose_with_stride(hx_sweeper *sweeper, hx_positions block, size_t stride,
                                     const hx_candidates *candidates, hx_compare_fn *compare)
{
    const size_t covered = (size_t)HX_MAX(sweeper->from - block.at, 0);
    uint8_t bits[HX_BLOCK / 8 + 9];
    hx_candidate_bits(bits, candidates, block.count);
    const hx_lane_input in = {block.at, block.count, stride, bits, candidates->distances, compare};
    hx_lane_choices chosen;
    hx_run_choosing_lanes(&chosen, in, HX_MIN((covered + stride - 1) / stride, block.count));
    for (size_t lane = 0; lane < HX_CHOOSING_LANES; lane++) {
        hx_join_lane(sweeper, block, stride, candidates, &chosen.choices[lane], chosen.ends[lane],
                     compare);
    }
}

/* `compare` is a constant, to be inlined. */
HX_INLINE void hx_choose(hx_sweeper *sweeper, hx_positions block, const hx_candidates *candidates,
                         hx_compare_fn *compare)
{
    if (block.stride == 2) {
        hx_choose_with_stride(sweeper, block, 2, candidates, compare);
    } else {
        hx_choose_with_stride(sweeper, block, 1, candidates, compare);
    }
}

#endif
